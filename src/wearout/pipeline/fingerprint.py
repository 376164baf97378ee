"""Content hashes of all that a job depends on. Clock times would miss an edit to an older file."""

import ast
import hashlib
import json
import sys
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from importlib.util import find_spec, resolve_name
from pathlib import Path

from wearout.pipeline.project import PACKAGE, files_under

# They shape results also where only another library imports them.
_ALWAYS = ("matplotlib", "numpy", "pandas", "scipy")


def digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


class Fingerprints:
    """Reads each file once, so it serves one run."""

    def __init__(self) -> None:
        self._checksum = cache(checksum)
        self._imports = cache(_imports)
        self._data_files = cache(_data_files)
        self._release = cache(_release)

    def of_named(self, files: Mapping[str, Path]) -> str:
        return digest({name: self._checksum(file) for name, file in files.items()})

    def of_files(self, files: Iterable[Path], root: Path) -> str:
        return self.of_named({file.relative_to(root).as_posix(): file for file in files})

    def of_code(self, *sources: Path) -> str:
        """Of these modules and notebooks' imports: the package's files, and libraries' releases."""
        files, libraries = self.reach(*sources)
        releases = {name: self._release(name) for name in libraries}
        return digest(self.of_files(files, PACKAGE), releases, sys.version_info[:3])

    def reach(self, *sources: Path) -> tuple[set[Path], set[str]]:
        """The package's files and the libraries that running `sources` can touch."""
        files, libraries = {PACKAGE / "__init__.py"}, set(_ALWAYS)
        waiting, seen = list(sources), set(sources)
        while waiting:
            source = waiting.pop()
            if source.suffix == ".py" and source.is_relative_to(PACKAGE):
                files.add(source)
                if source.parent != PACKAGE:
                    files.update(self._data_files(source.parent))
            modules, names = self._imports(source)
            libraries |= names
            waiting += modules - seen
            seen |= modules
        return files, libraries


def _imports(source: Path) -> tuple[set[Path], set[str]]:
    """The package's modules that one file imports, anywhere in it, and the libraries."""
    try:
        names = set(_imported_names(source))
    except (SyntaxError, ValueError, LookupError, TypeError):
        # Whatever cannot be read may import anything. Its job will say what is wrong with it.
        return set(files_under(PACKAGE)), set()
    ours = {name for name in names if name.partition(".")[0] == PACKAGE.name}
    libraries = {name.partition(".")[0] for name in names - ours}
    modules = {file for name in ours for file in _module_files(name)}
    return modules, libraries - sys.stdlib_module_names - {"", "__main__"}


def _imported_names(source: Path) -> Iterator[str]:
    for node in _statements(ast.parse(_python_in(source))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = "." * node.level + (node.module or "")
            if node.level and source.is_relative_to(PACKAGE):
                module = resolve_name(
                    module, ".".join(source.parent.relative_to(PACKAGE.parent).parts)
                )
            yield from (f"{module}.{alias.name}" for alias in node.names)


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """Faster than `ast.walk`, since no import hides in an expression."""
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, ast.expr):
            yield child
            yield from _statements(child)


def _python_in(source: Path) -> str | bytes:
    if source.suffix == ".ipynb":
        cells = json.loads(source.read_bytes())["cells"]
        return "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    return source.read_bytes() if source.suffix == ".py" else ""


def _module_files(name: str) -> list[Path]:
    """The module that defines a dotted name, and the subpackages on the way to it.

    The top package loads its public names lazily, so it counts only when it is what was asked for.
    """
    found, path = [], PACKAGE
    for part in name.split(".")[1:]:
        path /= part
        found += [
            file for file in (path / "__init__.py", path.with_suffix(".py")) if file.is_file()
        ]
    return found or [PACKAGE / "__init__.py"]


def _data_files(folder: Path) -> list[Path]:
    return [file for file in files_under(folder) if file.suffix != ".py"]


def _release(library: str) -> str | None:
    try:
        return version(library)
    except PackageNotFoundError:
        # Installed under another name, as yaml is. Any upgrade writes its files anew.
        spec = find_spec(library)
        if spec is None or spec.origin is None or not spec.has_location:
            return None
        return str(Path(spec.origin).stat().st_mtime_ns)
