import shutil
import time
from types import SimpleNamespace

import pytest
from pipeline.harness import AGE_REPLACEMENT, command, published, succeed, write_paper

# All of this differs from run to run unless the pipeline sees to it.
RESTLESS = """\
import warnings
import matplotlib.pyplot as plt
import pandas as pd
from helper import VALUES

print("one"), warnings.warn("a warning names its file"), print("two", {"a", "b", "c", "d"})
display(object(), pd.DataFrame({"a": VALUES}).style.highlight_max())
plt.plot(VALUES)
"""


@pytest.fixture(scope="session")
def clean(tmp_path_factory):
    """An undisturbed run of two small papers, in awkward paths. Read it; change only a copy."""
    base = tmp_path_factory.mktemp("clean")
    papers, out = base / "my {papers}: it's #1", base / "the {out} $HOME"
    write_paper(papers / "squares", first=RESTLESS)
    (papers / "squares" / "helper.py").write_text("VALUES = [1, 4]")
    write_paper(papers / "âge #2", code=AGE_REPLACEMENT)
    started = time.monotonic()
    said = succeed(command(papers, out, "--cores", 2))
    seconds = time.monotonic() - started
    return SimpleNamespace(papers=papers, out=out, said=said, seconds=seconds, files=published(out))


@pytest.fixture
def out(clean, tmp_path):
    """A results folder that is up to date with `clean.papers`."""
    return shutil.copytree(clean.out, tmp_path / "out")


@pytest.fixture
def papers(clean, tmp_path):
    return shutil.copytree(clean.papers, tmp_path / "papers")
