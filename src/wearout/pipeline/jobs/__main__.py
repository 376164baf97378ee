"""Runs the job given as JSON, and puts its files in place."""

import json
import os
import platform
import signal
import sys
import threading
import time
from datetime import UTC, datetime
from importlib import import_module
from pathlib import Path

from wearout.errors import InputError
from wearout.pipeline.job import BAD_INPUT, RUNNER_VARIABLE, Job
from wearout.pipeline.results import ResultsFolder


def main(job: Job) -> int:
    started = time.time()
    results = ResultsFolder(Path.cwd())
    try:
        files = import_module(f"wearout.pipeline.jobs.{job.rule}").run(**job.arguments)
        run = {
            "started": datetime.fromtimestamp(started, UTC).isoformat(timespec="seconds"),
            "seconds": round(time.time() - started, 2),
            "host": platform.node(),
        }
        results.publish(job.name, files, fingerprint=job.fingerprint, run=run)
    except InputError as error:
        print(f"{BAD_INPUT}{error}", file=sys.stderr)
        return 2
    return 0


def die_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.1)
    os.kill(os.getpid(), signal.SIGKILL)


if __name__ == "__main__":
    # Nothing needs tidying: files appear whole, and a kernel's guard outlives its job.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=die_with, args=[int(os.environ[RUNNER_VARIABLE])], daemon=True).start()
    code = main(Job(**json.loads(sys.argv[1])))
    sys.stdout.flush()
    # Unloading the scientific libraries takes a tenth of a short job.
    os._exit(code)
