"""How a run ends: a few lines on what was found or what failed, and the run record."""

import csv
import json
import os
import platform
import shutil
import time
from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import UTC, datetime
from importlib.metadata import distributions
from typing import get_args

from wearout.audit.records import Verdict
from wearout.pipeline import layout
from wearout.pipeline.job import BAD_INPUT
from wearout.pipeline.plan import Plan
from wearout.pipeline.progress import Progress
from wearout.pipeline.results import ResultsFolder

RUN_RECORD_JOB = "run"
"""The name of the run record's receipt."""


@dataclass(frozen=True)
class Failure:
    message: str
    is_bad_input: bool


def failures(results: ResultsFolder, jobs: list[str]) -> list[Failure]:
    found = []
    for job in jobs:
        log = results.path / layout.log_of(job)
        text = log.read_text(encoding="utf-8", errors="replace").strip() if log.is_file() else ""
        _, bad_input, cause = text.rpartition(BAD_INPUT)
        if not bad_input:
            cause = f"{text.splitlines()[-1] if text else 'it left no message'}\n    see {log}"
        found.append(Failure(f"{job}: {cause}", bool(bad_input)))
    return found


def what_failed(results: ResultsFolder, plan: Plan, jobs: list[str]) -> str:
    # With problems in the plan, `collect` fails only to repeat them.
    own = [job for job in jobs if not (plan.problems and job == "collect")]
    lines = plan.problems + [failure.message for failure in failures(results, own)]
    if shutil.disk_usage(results.path).free < 2**20:
        lines.append(f"{results.path}: the disk is full")
    return "\n  ".join(["the run failed. What did finish is kept for the next run.", *lines])


def what_was_found(results: ResultsFolder) -> str:
    verdicts = get_args(Verdict)
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    with (results.path / layout.COMPARISON).open(encoding="utf-8-sig", newline="") as file:
        for row in csv.DictReader(file):
            counts[row["paper"]][row["verdict"]] += 1
    table = [["paper", "numbers", *verdicts]] + [
        [paper, str(count.total()), *(str(count[verdict]) for verdict in verdicts)]
        for paper, count in counts.items()
    ]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = [
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in table
    ]
    return "\n".join(["", *lines, "", f"Report: {results.path / layout.INDEX}"])


def write_run_record(results: ResultsFolder, plan: Plan, progress: Progress, code: int) -> None:
    """Clock times, durations and hosts: what differs between runs, and is in no other result."""
    receipts = {name: results.receipt(name) for name in plan.jobs}
    record = {
        "started": datetime.fromtimestamp(progress.started_at, UTC).isoformat(timespec="seconds"),
        "seconds": round(time.time() - progress.started_at, 2),
        "exit_code": code,
        "host": platform.node(),
        "platform": platform.platform(),
        "cpus": os.cpu_count(),
        "python": platform.python_version(),
        "ran": progress.finished,
        "failed": progress.failed,
        "jobs": {name: receipt["run"] for name, receipt in receipts.items() if "run" in receipt},
        "packages": dict(sorted((found.name, found.version) for found in distributions())),
    }
    results.publish(
        RUN_RECORD_JOB,
        {layout.RUN_RECORD: json.dumps(record, indent=1).encode() + b"\n"},
        fingerprint=None,
    )
