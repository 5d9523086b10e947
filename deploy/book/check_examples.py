"""Runs the examples of the manual, and compares what they print with the page.

Each page has an empty directory of its own, in which its blocks run in order. CONTRIBUTING.md says how to write one.
"""

import argparse
import contextlib
import os
import re
import signal
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BLOCK = re.compile(r"^(?:<!-- (?P<note>[^\n]*) -->\n)?```(?P<language>\w*)\n(?P<text>.*?)^```$", re.M | re.S)
LANGUAGES = ["console", "python", "gap"]
TIME_LIMIT_SECONDS = 120
OMITTED_LINES = "..."
# A time may come out in another unit.
FIGURE = re.compile(r"\d[\d,.]*( ?(ns|µs|ms|s|min|h|seconds?|minutes?)\b)?")


@dataclass
class Command:
    text: str
    shown: list[str]


@dataclass
class Outcome:
    status: int
    stdout: list[str]
    stderr: list[str]


def run(words: list[str], directory: Path) -> tuple[int, str]:
    """The status and the output of a program. Whatever it leaves running is ended."""
    environment = {name: value for name, value in os.environ.items() if name not in ("COLUMNS", "MEDIAL_LOG")}
    with tempfile.TemporaryFile("w+", encoding="utf-8") as output:
        process = subprocess.Popen(
            words,
            cwd=directory,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            start_new_session=True,
        )
        try:
            status = process.wait(TIME_LIMIT_SECONDS)
        except subprocess.TimeoutExpired:
            return 1, f"{words[0]} did not end within {TIME_LIMIT_SECONDS} s"
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()
        output.seek(0)
        return status, output.read()


def commands_of(block: str) -> list[Command]:
    commands: list[Command] = []
    for line in block.splitlines():
        if line.startswith("$ "):
            commands.append(Command(line[2:], []))
        else:
            commands[-1].shown.append(line)
    return commands


def without_figures(line: str) -> str:
    return " ".join(FIGURE.sub("0", line).split())


def agrees(command: Command, outcome: Outcome, figures_vary: bool) -> bool:
    """All of standard output must be shown. A line of standard error may be shown."""
    plain = without_figures if figures_vary else str.rstrip
    printed = [plain(line) for line in outcome.stdout]
    remarks = {plain(line) for line in outcome.stderr if line}
    pattern = ""
    shows_a_remark = False
    for line in command.shown:
        if line == OMITTED_LINES:
            pattern += r"(.*\n)*?"
        elif plain(line) not in printed and plain(line) in remarks:
            shows_a_remark = True
        else:
            pattern += re.escape(plain(line)) + "\n"
    # Status 1 is a negative answer. Any other failure must be the point of the example.
    if outcome.status > 1 and not shows_a_remark:
        return False
    text = "\n".join(printed).rstrip("\n")
    return re.fullmatch(pattern, text + "\n" if text else "") is not None


def check_console(block: str, directory: Path, figures_vary: bool) -> list[str]:
    commands = commands_of(block)
    with tempfile.TemporaryDirectory() as logs:
        # One shell runs them all, so that `&` and `wait` work.
        script = "set -o pipefail\n"
        for index, command in enumerate(commands):
            log = f'"$1/{index}"'
            script += f"{{ {command.text}\n}} >{log}.out 2>{log}.err; echo $? >{log}.status\n"
        status, complaint = run(["bash", "-c", script, "bash", logs], directory)
        if status != 0:
            return [complaint]
        faults = []
        for index, command in enumerate(commands):
            outcome = Outcome(
                status=int(Path(logs, f"{index}.status").read_text()),
                stdout=Path(logs, f"{index}.out").read_text(encoding="utf-8").splitlines(),
                stderr=Path(logs, f"{index}.err").read_text(encoding="utf-8").splitlines(),
            )
            if not agrees(command, outcome, figures_vary):
                ending = f"(status {outcome.status}, and on standard error)"
                faults.append("\n".join([f"$ {command.text}", *outcome.stdout, ending, *outcome.stderr]))
    return faults


def check_python(session: str, directory: Path) -> list[str]:
    (directory / "session.txt").write_text(session, encoding="utf-8")
    status, report = run([sys.executable, "-m", "doctest", "session.txt"], directory)
    return [report] if status != 0 else []


def check_gap(session: str, directory: Path) -> list[str]:
    (directory / "session.tst").write_text(session, encoding="utf-8")
    program = f"""SetPackagePath("medial", "{ROOT / "bindings/gap"}");
        QuitGap(Test("session.tst", rec(compareFunction := "uptowhitespace")));"""
    status, report = run(["gap", "-q", "-A", "--quitonbreak", "-c", program], directory)
    return [report] if status != 0 else []


def check_page(page: Path, languages: list[str], directory: Path) -> tuple[int, list[str]]:
    """How many blocks it ran, and what went wrong. Those in Python, and in GAP, run last as one session."""
    blocks = 0
    faults = []
    sessions = {"python": "", "gap": ""}
    for block in BLOCK.finditer(page.read_text(encoding="utf-8")):
        note = block["note"] or ""
        language = block["language"]
        if note.startswith("file: "):
            (directory / note.removeprefix("file: ")).write_text(block["text"], encoding="utf-8")
        elif language in languages and note != "not run":
            blocks += 1
            if language == "console":
                faults += check_console(block["text"], directory, figures_vary=note == "figures vary")
            else:
                sessions[language] += block["text"] + "\n"
    if sessions["python"]:
        faults += check_python(sessions["python"], directory)
    if sessions["gap"]:
        faults += check_gap(sessions["gap"], directory)
    return blocks, faults


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", nargs="*", type=Path, help="without any, the README and all of docs/")
    parser.add_argument("--only", action="append", choices=LANGUAGES, help="run only the blocks in this language")
    arguments = parser.parse_args()
    all_blocks = 0
    all_faults = 0
    for page in arguments.pages or [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]:
        with tempfile.TemporaryDirectory() as directory:
            blocks, faults = check_page(page, arguments.only or LANGUAGES, Path(directory))
        for fault in faults:
            print(f"{os.path.relpath(page)} does not show what this prints:\n{fault}\n")
        all_blocks += blocks
        all_faults += len(faults)
    print(f"Blocks of examples: {all_blocks}. Faults: {all_faults}.")
    return 1 if all_faults or not all_blocks else 0


if __name__ == "__main__":
    sys.exit(main())
