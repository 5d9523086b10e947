"""What takes a whole session of GAP to test: Ctrl-C, and saved workspaces. Run it with pytest."""

import contextlib
import os
import pathlib
import signal
import subprocess
import time
from collections.abc import Callable, Iterator

import pytest

PACKAGE = pathlib.Path(__file__).parents[1]
LOAD = f'SetPackagePath("medial", "{PACKAGE}");; LoadPackage("medial");; plain := rec(as := "table");;\n'
PATIENCE_SECONDS = 60


@contextlib.contextmanager
def session(directory: pathlib.Path, *flags: str) -> Iterator[subprocess.Popen[str]]:
    """GAP in a session of its own, as under a terminal. Its errors open no break loop."""
    with subprocess.Popen(
        ["gap", "-q", "-A", "-T", *flags],
        cwd=directory,
        env={**os.environ, "TMPDIR": str(directory)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
        # A shell's background job inherits an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as gap:
        try:
            yield gap
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(gap.pid, signal.SIGKILL)


def send(gap: subprocess.Popen[str], text: str) -> None:
    gap.stdin.write(text + "\n")
    gap.stdin.flush()


def programs(gap: subprocess.Popen[str]) -> list[str]:
    """The command lines of the session's living copies of the program."""
    lines = []
    for process in pathlib.Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            if os.getsid(int(process.name)) == gap.pid:
                lines.append((process / "cmdline").read_text().replace("\0", " "))
    return [line for line in lines if "--framed" in line]


def wait_until(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def interrupt(gap: subprocess.Popen[str], word: str) -> None:
    """Presses Ctrl-C once a program with this argument runs, and waits for every program to end."""
    wait_until(lambda: any(word in line for line in programs(gap)))
    time.sleep(0.3)
    os.killpg(gap.pid, signal.SIGINT)
    wait_until(lambda: not programs(gap))


@pytest.mark.parametrize(
    "call, word",
    [
        ("RandomMedialQuandles(48, 100000)", "random"),
        ("NrMedialQuandles(100)", "count"),
        ("Number(MedialQuandles(14))", "list"),
        # This shard gets nothing for a long time.
        ('MedialQuandles(24, rec(shard := "999999999999/1000000000000"))', "list"),
    ],
)
def test_ctrl_c_says_so_and_leaves_nothing_behind(tmp_path: pathlib.Path, call: str, word: str) -> None:
    with session(tmp_path) as gap:
        send(gap, f"{LOAD}{call};;")
        interrupt(gap, word)
        output, _ = gap.communicate("NrMedialQuandles(8);\n", timeout=PATIENCE_SECONDS)
    assert "interrupt" in output.lower() and "cut off" not in output
    assert output.endswith("1410\n")
    assert list(tmp_path.iterdir()) == []


def test_an_iterator_outlives_ctrl_c_in_another_function(tmp_path: pathlib.Path) -> None:
    with session(tmp_path) as gap:
        send(gap, f"{LOAD}open := MedialQuandles(9, plain);; first := NextIterator(open);;")
        send(gap, "RandomMedialQuandles(48, 100000);;")
        interrupt(gap, "random")
        check = "Concatenation([first], List(open)) = List(MedialQuandles(9, plain));\n"
        output, _ = gap.communicate(check, timeout=PATIENCE_SECONDS)
    assert output.endswith("true\n")


def test_an_iterator_goes_on_in_a_saved_workspace(tmp_path: pathlib.Path) -> None:
    with session(tmp_path) as gap:
        start = "open := MedialQuandles(8, plain);; first := List([1 .. 10], i -> NextIterator(open));;"
        gap.communicate(f'{LOAD}{start}\nSaveWorkspace("saved");\n', timeout=PATIENCE_SECONDS)
    with session(tmp_path, "-L", "saved") as gap:
        # The new list takes the number of the stream that is gone.
        check = """
            other := MedialRacks(7, plain);;
            Concatenation(first, List(open)) = List(MedialQuandles(8, plain));
            Number(other);
        """
        output, _ = gap.communicate(check, timeout=PATIENCE_SECONDS)
    assert output.split() == ["true", "1965"]
