import fcntl
import os
import subprocess
import sys

import pytest


@pytest.fixture(scope="session")
def results(tmp_path_factory):
    """The results folder of one real, cold run of all the papers. Read it; change only a copy."""
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    out = shared / "results"
    with (shared / "results.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        # For a worker that comes second, this finds nothing to do.
        done = subprocess.run(
            [sys.executable, "-m", "wearout", "reproduce", "--out", out],
            capture_output=True,
            text=True,
        )
    assert done.returncode == 0, done.stdout + done.stderr
    return out
