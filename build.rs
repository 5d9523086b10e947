//! Gives `--version` its text: the version, and the commit if the source is a git checkout.

use std::env;
use std::path::Path;
use std::process::Command;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let version = env::var("CARGO_PKG_VERSION").expect("cargo sets it");
    match commit() {
        Some(commit) => println!("cargo::rustc-env=MEDIAL_VERSION={version} (commit {commit})"),
        None => println!("cargo::rustc-env=MEDIAL_VERSION={version}"),
    }
}

fn commit() -> Option<String> {
    // A copy of the source may lie within someone else's repository.
    if !Path::new(".git").exists() {
        return None;
    }
    let commit = git(&["rev-parse", "--short=10", "HEAD"])?;
    // A checkout changes HEAD, and a commit changes the branch and the log of HEAD.
    let branch = git(&["symbolic-ref", "HEAD"]);
    let names = ["HEAD", "logs/HEAD"].into_iter().chain(branch.as_deref());
    for name in names {
        let path = git(&["rev-parse", "--git-path", name])?;
        // Cargo takes a missing file for one that always changes.
        if Path::new(&path).exists() {
            println!("cargo::rerun-if-changed={path}");
        }
    }
    Some(commit)
}

fn git(arguments: &[&str]) -> Option<String> {
    let output = Command::new("git").args(arguments).output().ok()?;
    let text = String::from_utf8(output.stdout).ok()?;
    output.status.success().then(|| text.trim().to_owned())
}
