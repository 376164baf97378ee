import csv
import io
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wearout.files import csv_text, unescape_cell, write_atomically
from wearout.files.writing import replacing


def written(value):
    return list(csv.reader(io.StringIO(csv_text(["a", "b"], [[value, 0]]), newline="")))[1][0]


@pytest.mark.parametrize("text", ["=SUM(A1)", "+A1", "-2+3", "@x", " =A1", "\tx", "＝A1", "-1|x"])
def test_text_that_a_spreadsheet_would_run_is_defused(text):
    assert written(text) == f"'{text}"


@pytest.mark.parametrize("text", ["-0.85", "−0.85", "+3%", "-1.2e-3", "-50,669", "-", "007", "'s"])
def test_numbers_and_plain_text_are_untouched(text):
    assert written(text) == text


def test_floats_keep_every_digit_and_none_is_empty():
    values = [0.1 + 0.2, np.float64(-1e-300), np.inf, None]
    assert list(map(written, values)) == ["0.30000000000000004", "-1e-300", "inf", ""]


@settings(derandomize=True, max_examples=300, database=None)
@given(st.text("'=+-@1a \t\n\",", max_size=5))
def test_escaping_can_be_undone(text):
    assert unescape_cell(written(text)) == text


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    path = tmp_path / "new" / "out.csv"
    write_atomically(path, "李\n")
    with pytest.raises(KeyboardInterrupt), replacing(path) as file:
        file.write(b"half")
        raise KeyboardInterrupt
    assert path.read_bytes() == "李\n".encode()
    assert list(path.parent.iterdir()) == [path]


def test_the_next_write_clears_what_a_killed_one_left(tmp_path):
    code = (
        "import os, pathlib, wearout.files.writing as w\n"
        "with w.replacing(pathlib.Path('out.csv')): os._exit(0)"
    )
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True)
    (leftover,) = tmp_path.iterdir()
    write_atomically(tmp_path / "other.csv", "")
    assert leftover.exists()
    write_atomically(tmp_path / "out.csv", "")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["other.csv", "out.csv"]


def test_importing_loads_no_heavy_library():
    code = "import sys, wearout.files; print({'numpy', 'pandas', 'openpyxl'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
