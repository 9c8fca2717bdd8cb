import subprocess
import sys

import pytest


@pytest.fixture(autouse=True)
def _in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def python():
    """Runs another interpreter, and gives what it prints."""

    def run(*arguments, stdin="", status=0):
        done = subprocess.run([sys.executable, *arguments], input=stdin, capture_output=True, text=True, check=False)
        assert done.returncode == status, done.stdout + done.stderr
        return done.stdout

    return run


@pytest.fixture
def command(python):
    return lambda *arguments, **rest: python("-m", "knotary", *arguments, **rest)
