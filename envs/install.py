"""Builds .venv from the pins in this folder, unless it is up to date. The Makefile calls it.

It needs only the standard library: pip installs the pinned uv, and uv installs the rest.
"""

from __future__ import annotations

import hashlib
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = VENV / "bin" / "python"
UV = [PYTHON, "-m", "uv", "--quiet"]
# Without bytecode, every notebook would compile NumPy, SciPy and Matplotlib again.
UV_INSTALL = [*UV, "pip", "install", "--python", PYTHON, "--compile-bytecode"]
PIP_INSTALL = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]


def main(pin_files: list[str]) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("wearout needs Python 3.11 or newer. Name one, as in: make PYTHON=python3.12")
    # An environment holds absolute paths, so it survives neither a move nor its Python's removal.
    if stamp_file("place").exists() and not (PYTHON.exists() and is_stamped("place", bytes(ROOT))):
        shutil.rmtree(VENV)
    if not stamp_file("place").exists():
        print("Preparing .venv", flush=True)
        if not PYTHON.exists():
            venv.create(VENV, symlinks=True)
        run("pip", [PYTHON, "-m", "ensurepip"], stdout=subprocess.DEVNULL)
        stamp("place", bytes(ROOT))
    install("envs/installer.txt", [*PIP_INSTALL, "--require-hashes", "-r", "envs/installer.txt"])
    for pins in pin_files:
        install(pins, [*UV_INSTALL, "--require-hashes", "-r", pins])
    if pin_files:
        project = ["--no-deps", "--no-build-isolation", "--editable", "."]
        install("pyproject.toml", [*UV_INSTALL, *project])


def install(file: str, command: list[str | Path]) -> None:
    content = (ROOT / file).read_bytes()
    if not is_stamped(Path(file).name, content):
        print(f"Installing from {file}", flush=True)
        run(file, command)
        stamp(Path(file).name, content)


def run(what: str, command: list[str | Path], stdout: int | None = None) -> None:
    if subprocess.run(command, cwd=ROOT, stdout=stdout, check=False).returncode:
        sys.exit(f"Could not install {what}")


def is_stamped(name: str, content: bytes) -> bool:
    path = stamp_file(name)
    return path.is_file() and path.read_text() == hashlib.sha256(content).hexdigest()


def stamp(name: str, content: bytes) -> None:
    stamp_file(name).write_text(hashlib.sha256(content).hexdigest())


def stamp_file(name: str) -> Path:
    return VENV / f".{name}.sha256"


if __name__ == "__main__":
    main(sys.argv[1:])
