"""Follows Snakemake's log events: which jobs finished or failed, and a line for each if asked."""

import logging
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from snakemake.logging import logger
from snakemake_interface_logger_plugins.common import LogEvent

_OF_NO_USE = (
    "Assuming unrestricted shared filesystem",
    "Config file ",
    # The ending says these once, with the cause.
    "RuleException",
    "Exiting because a job execution failed",
)


class Progress(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.started_at = time.time()
        self.finished: list[str] = []
        self.failed: list[str] = []
        self.interrupted = False
        self._names: dict[int, str] = {}
        self._total = 0
        self._brief = False

    @contextmanager
    def listening(self) -> Iterator[None]:
        logger.addHandler(self)
        yield
        logger.removeHandler(self)

    def replace_snakemakes(self, while_: Callable[[], bool]) -> None:
        """Leave the terminal only Snakemake's warnings. Its log file still gets everything."""
        self._brief = True
        for handler in logger.handlers:
            if handler.name == "DefaultStreamHandler":
                handler.addFilter(lambda record: not while_() or self._is_news(record))
                handler.addFilter(lambda record: not str(record.msg).startswith(_OF_NO_USE))

    def emit(self, record: Any) -> None:
        event = getattr(record, "event", None)
        if event == LogEvent.RUN_INFO:
            self._total = sum(n for rule, n in record.stats.items() if rule not in ("all", "total"))
            self._say(f"Running {self._total} job{'s' * (self._total != 1)}")
        elif event == LogEvent.JOB_INFO and record.rule_msg:
            self._names[record.jobid] = record.rule_msg
        elif event == LogEvent.JOB_FINISHED and record.job_id in self._names:
            self.finished.append(self._names.pop(record.job_id))
            self._count(self.finished[-1])
        elif event == LogEvent.JOB_ERROR and record.jobid in self._names and not self.interrupted:
            self.failed.append(self._names.pop(record.jobid))
            self._count(f"{self.failed[-1]} FAILED")
        elif str(record.msg).startswith("Nothing to be done"):
            self._say("Nothing to be done: the results are up to date.")

    def _is_news(self, record: logging.LogRecord) -> bool:
        return (
            record.levelno >= logging.WARNING
            and not self.interrupted
            and getattr(record, "event", None) != LogEvent.JOB_ERROR
        )

    def _count(self, news: str) -> None:
        done = len(self.finished) + len(self.failed)
        seconds = time.time() - self.started_at
        self._say(f"[{done:>{len(str(self._total))}}/{self._total}] {seconds:5.1f} s  {news}")

    def _say(self, line: str) -> None:
        if self._brief:
            print(line, file=sys.stderr, flush=True)
