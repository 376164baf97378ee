"""The results folder, which may also hold other people's files.

Before a job puts its files in place, it writes a receipt with its fingerprint and their checksums.
The receipts tell which files are ours to remove, and whether they are whole and current.
"""

import fcntl
import hashlib
import itertools
import json
import os
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from wearout.errors import InputError
from wearout.pipeline import layout
from wearout.pipeline.fingerprint import checksum


class ResultsFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._receipts = path / layout.STATE / "receipts"
        self._scratch = path / layout.SCRATCH

    @contextmanager
    def locked(self) -> Iterator[None]:
        """The system drops this lock when its owner dies, however that happens."""
        (self.path / layout.LOGS).mkdir(parents=True, exist_ok=True)
        with (self.path / layout.STATE / "lock").open("a") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError(
                    f"{self.path}: another run is using this folder; "
                    "wait for it, or choose another with --out"
                ) from None
            shutil.rmtree(self._scratch, ignore_errors=True)
            self._scratch.mkdir(exist_ok=True)
            yield

    def jobs(self) -> list[str]:
        """The names of all jobs that have a receipt."""
        receipts = self._receipts.rglob("*.json")
        return sorted(str(path.relative_to(self._receipts))[: -len(".json")] for path in receipts)

    def receipt(self, job: str) -> dict[str, Any]:
        try:
            return dict(json.loads((self._receipts / f"{job}.json").read_bytes()))
        except (FileNotFoundError, ValueError):
            return {"fingerprint": None, "files": {}}

    def is_current(self, job: str, fingerprint: str) -> bool:
        receipt = self.receipt(job)
        return receipt["fingerprint"] == fingerprint and all(
            self._holds(name, expected) for name, expected in receipt["files"].items()
        )

    def publish(self, job: str, files: Mapping[str, bytes], **facts: object) -> None:
        """Replace the job's files by these. Each appears whole or not at all."""
        self.withdraw(job)
        self.refuse_foreign(files)
        sums = {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}
        self._place(self._receipts / f"{job}.json", json.dumps(facts | {"files": sums}).encode())
        for name, data in files.items():
            self._place(self.path / name, data)

    def withdraw(self, job: str) -> None:
        """Remove the job's files. One that was edited since is renamed, so that no work is lost."""
        for name, expected in self.receipt(job)["files"].items():
            if self._holds(name, expected) or name.startswith(layout.STATE):
                self._remove(name)
            elif (self.path / name).is_file():
                self._set_aside(self.path / name)
        (self._receipts / f"{job}.json").unlink(missing_ok=True)

    def withdraw_shipped(self) -> None:
        """In an unpacked supplement.zip, remove the results that came with it, to remake them."""
        root = self.path.parent
        if not ((root / "SHA256SUMS").is_file() and (root / "src" / "wearout").is_dir()):
            return
        made_here = self._ours() | {layout.OWN_BASELINE}
        for line in (root / "SHA256SUMS").read_text(encoding="utf-8").splitlines():
            expected, _, listed = line.partition("  ")
            folder, _, name = listed.partition("/")
            if folder == self.path.name and name not in made_here and self._holds(name, expected):
                self._remove(name)

    def refuse_foreign(self, names: Iterable[str]) -> None:
        """Raise if writing these files would replace one that no job wrote."""
        present = [
            name for name in names if not name.startswith(layout.STATE) and self._taken(name)
        ]
        in_the_way = sorted(set(present) - self._ours()) if present else []
        if in_the_way:
            more = f" and {len(in_the_way) - 3} more" if len(in_the_way) > 3 else ""
            raise InputError(
                f"{self.path}: files that wearout did not write are in the way of "
                f"{', '.join(in_the_way[:3])}{more}; move them, or choose another folder with --out"
            )

    def _ours(self) -> set[str]:
        return {name for job in self.jobs() for name in self.receipt(job)["files"]}

    def _taken(self, name: str) -> bool:
        folders = [self.path / folder for folder in Path(name).parents]
        return os.path.lexists(self.path / name) or any(
            os.path.lexists(folder) and not folder.is_dir() for folder in folders
        )

    def _holds(self, name: str, expected: str) -> bool:
        return (self.path / name).is_file() and checksum(self.path / name) == expected

    def _place(self, path: Path, data: bytes) -> None:
        # Written in scratch, so that a killed job leaves nothing among the results.
        with tempfile.TemporaryDirectory(dir=self._scratch) as folder:
            whole = Path(folder, "file")
            whole.write_bytes(data)
            path.parent.mkdir(parents=True, exist_ok=True)
            whole.replace(path)

    def _remove(self, name: str) -> None:
        (self.path / name).unlink(missing_ok=True)
        # Other jobs may be about to write in the folders that are not the site's.
        if name.startswith(f"{layout.SITE}/"):
            with suppress(OSError):
                for folder in Path(name).parents[:-1]:
                    (self.path / folder).rmdir()

    @staticmethod
    def _set_aside(path: Path) -> None:
        names = (path.with_stem(f"{path.stem}.edited-{n}") for n in itertools.count(1))
        kept = path.rename(next(name for name in names if not os.path.lexists(name)))
        print(f"{path} was changed after the last run; it is now {kept.name}", file=sys.stderr)
