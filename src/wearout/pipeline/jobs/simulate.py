"""Plays one shard of every simulation that a notebook asked for: a line of totals for each."""

import json
from pathlib import Path
from typing import Any

from wearout.errors import InputError
from wearout.pipeline import layout
from wearout.pipeline.fingerprint import digest


def run(
    paper: str, table: str, cycles: int, seed: int, shard: int, shards: int
) -> dict[str, bytes]:
    record = json.loads(Path(layout.RECORD.format(paper=paper, table=table)).read_bytes())
    lines = []
    for trial in record["trials"]:
        # Seeded by its place alone, so that no other cell, table or paper can move a result.
        own_seed = int(digest(seed, paper, trial["table"], trial["cell"]), 16)
        try:
            totals = _play(trial["scenario"], cycles, own_seed, slice(shard, None, shards))
        except InputError as error:
            raise InputError(f"cannot simulate {trial['cell']}: {error}") from None
        lines.append(json.dumps(totals) + "\n")
    return {layout.SHARD.format(paper=paper, table=table, shard=shard): "".join(lines).encode()}


def _play(scenario: dict[str, Any], cycles: int, seed: int, share: slice) -> object:
    # Imported here, so that a table without trials does not wait for NumPy.
    from wearout.model import Scenario
    from wearout.simulation import block_count, play_blocks

    return play_blocks(
        Scenario.from_dict(scenario), cycles, seed, range(block_count(cycles))[share]
    )
