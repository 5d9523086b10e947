//! Running the built program in a scratch directory. Shared with the benchmark.

use std::fs::{self, File};
use std::io;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

pub const MEDIAL: &str = env!("CARGO_BIN_EXE_medial");
/// No wait in a test is longer.
const PATIENCE: Duration = Duration::from_secs(240);

pub struct Sandbox {
    directory: tempfile::TempDir,
    logs: tempfile::TempDir,
    started: AtomicUsize,
}

/// A child that is killed when it is dropped.
pub struct Process {
    child: Child,
    logs: [PathBuf; 2],
    started: Instant,
    /// Its status as a shell gives it, what it used, and how long it ran.
    ended: Option<(i32, libc::rusage, Duration)>,
}

pub struct Finished {
    pub code: i32,
    pub out: String,
    pub err: String,
}

pub fn wait_for<T>(what: &str, mut probe: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = probe() {
            return found;
        }
        assert!(start.elapsed() < PATIENCE, "timed out waiting for {what}");
        std::thread::sleep(
            (start.elapsed() / 200).clamp(Duration::from_micros(100), Duration::from_millis(20)),
        );
    }
}

impl Sandbox {
    pub fn new() -> Self {
        Self {
            directory: tempfile::tempdir().unwrap(),
            logs: tempfile::tempdir().unwrap(),
            started: AtomicUsize::new(0),
        }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.directory.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn launch(&self, command: &mut Command) -> Process {
        let number = self.started.fetch_add(1, Ordering::Relaxed);
        let logs = ["out", "err"].map(|stream| self.logs.path().join(format!("{number}.{stream}")));
        let [out, err] = logs.each_ref().map(|path| File::create(path).unwrap());
        command
            .current_dir(self.directory.path())
            .stdin(Stdio::null())
            .stdout(out)
            .stderr(err);
        Process {
            started: Instant::now(),
            child: command.spawn().unwrap(),
            logs,
            ended: None,
        }
    }

    /// The arguments are split at spaces.
    pub fn start(&self, arguments: &str) -> Process {
        self.launch(Command::new(MEDIAL).args(arguments.split_whitespace()))
    }

    pub fn run(&self, arguments: &str) -> Finished {
        self.start(arguments).finish()
    }

    /// The output of a command that must succeed.
    pub fn output(&self, arguments: &str) -> String {
        self.run(arguments).expect(0, "").out
    }

    /// A coordinator on `run.db` and `access`, once it has written its own access file.
    pub fn coordinator(&self, arguments: &str) -> Process {
        let read = || fs::read(self.path("access")).ok();
        let before = read();
        let mut process = self.start(&format!(
            "coordinator {arguments} --db run.db --access-file access"
        ));
        wait_for("the access file", || {
            (read() != before || !process.is_running()).then_some(())
        });
        process
    }

    pub fn worker(&self) -> Process {
        self.start("worker --access-file access --threads 1")
    }

    pub fn status(&self, source: &str) -> Option<serde_json::Value> {
        serde_json::from_str(&self.run(&format!("status {source} --format json")).out).ok()
    }
}

impl Process {
    pub fn signal(&mut self, signal: i32) {
        if self.is_running() {
            // SAFETY: a plain system call, on a child that has not been reaped.
            unsafe { libc::kill(self.child.id() as i32, signal) };
        }
    }

    pub fn is_running(&mut self) -> bool {
        if self.ended.is_none() {
            let mut status = 0;
            // SAFETY: `rusage` is plain integers, and both pointers are valid for the call.
            let (reaped, usage) = unsafe {
                let mut usage = std::mem::zeroed();
                (
                    libc::wait4(
                        self.child.id() as i32,
                        &mut status,
                        libc::WNOHANG,
                        &mut usage,
                    ),
                    usage,
                )
            };
            assert!(reaped >= 0, "{}", io::Error::last_os_error());
            let code = if libc::WIFEXITED(status) {
                libc::WEXITSTATUS(status)
            } else {
                -libc::WTERMSIG(status)
            };
            self.ended = (reaped > 0).then(|| (code, usage, self.started.elapsed()));
        }
        self.ended.is_none()
    }

    /// Waits up to an hour, for a benchmark that is longer than any test.
    #[allow(dead_code)]
    pub fn outlast(&mut self) {
        while self.is_running() && self.started.elapsed() < Duration::from_secs(3600) {
            std::thread::sleep(Duration::from_millis(10));
        }
    }

    /// The status is minus the signal if one killed it.
    pub fn wait(&mut self) -> (i32, libc::rusage, Duration) {
        wait_for("a process to end", || {
            if self.is_running() { None } else { self.ended }
        })
    }

    pub fn finish(&mut self) -> Finished {
        let code = self.wait().0;
        let [out, err] = self
            .logs
            .each_ref()
            .map(|path| fs::read_to_string(path).unwrap());
        Finished { code, out, err }
    }

    /// Waits until standard error has this text.
    pub fn until_it_says(&mut self, text: &str) {
        wait_for(text, || {
            let (running, said) = (
                self.is_running(),
                fs::read_to_string(&self.logs[1]).unwrap(),
            );
            assert!(
                running || said.contains(text),
                "it ended without saying '{text}': {said}"
            );
            said.contains(text).then_some(())
        });
    }

    /// Waits until standard output has this text once more.
    pub fn until_it_prints_again(&self, text: &str) {
        let times = || {
            fs::read_to_string(&self.logs[0])
                .unwrap()
                .matches(text)
                .count()
        };
        let before = times();
        wait_for(text, || (times() > before).then_some(()));
    }

    pub fn kill(&mut self) -> Finished {
        self.signal(libc::SIGKILL);
        self.finish()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.signal(libc::SIGKILL);
        self.wait();
    }
}

impl Finished {
    /// Asserts the status, and a part of standard error.
    #[track_caller]
    pub fn expect(self, code: i32, message: &str) -> Self {
        assert!(
            self.code == code && self.err.contains(message),
            "status {}, errors: {}\noutput: {}",
            self.code,
            self.err,
            self.out
        );
        self
    }
}
