"""One job, as the plan hands it to a process of its own."""

import json
from dataclasses import dataclass
from typing import Any

RUNNER_VARIABLE = "WEAROUT_RUNNER"
"""Holds the process id of the Snakemake that started a job, which the job must not outlive."""
TIMEOUT_VARIABLE = "WEAROUT_TIMEOUT"
BAD_INPUT = "Bad input: "
"""Begins the last lines of a job's log when the fault lies in the user's files."""


@dataclass(frozen=True)
class Job:
    name: str
    """The rule, then its wildcards: notebook/lai/table1. The rule is a module of jobs/."""
    arguments: dict[str, Any]
    fingerprint: str
    outputs: tuple[str, ...] = ()
    needs: tuple[str, ...] = ()
    """The names of the jobs whose outputs it reads."""

    @property
    def rule(self) -> str:
        return self.name.partition("/")[0]

    def to_json(self) -> str:
        """What the process needs; `Job(**json.loads(...))` reads it back."""
        return json.dumps(
            {"name": self.name, "arguments": self.arguments, "fingerprint": self.fingerprint}
        )
