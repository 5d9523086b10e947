import subprocess
import sys

import pytest


@pytest.fixture
def command():
    """Runs the command `medial` that the wheel holds."""

    def run(*arguments, status=0, text=None):
        words = [sys.executable, "-m", "medial", *map(str, arguments)]
        done = subprocess.run(words, input=text, capture_output=True, encoding="utf-8", timeout=120)
        assert done.returncode == status, done.stderr
        return done.stdout if status < 2 else done.stderr

    return run
