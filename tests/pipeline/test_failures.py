"""Notebooks that fail, bad input, and other people's files."""

import json
import shutil

import pytest
from pipeline.harness import (
    WEAROUT,
    command,
    jobs_run,
    marked_processes,
    published,
    run,
    succeed,
    wait_until,
    write_paper,
)

FAULTS = {
    "raises": ("1 / 0", "ZeroDivisionError: division by zero"),
    "exits": ("import sys; sys.exit(0)", "SystemExit: 0"),
    "dies": ("import os; os.kill(os.getpid(), 9)", "The kernel died"),
}


def only_notebooks_are_left(out):
    return {name.split("/")[0] for name in published(out)} == {"notebooks"}


def test_failed_notebooks_stop_no_other_paper_and_leave_no_old_report(clean, papers, out):
    for paper, (code, _) in FAULTS.items():
        write_paper(papers / paper, first=code)
    write_paper(papers / "works")
    shutil.rmtree(out / ".snakemake")
    done = run(command(papers, out))

    assert done.returncode == 1
    assert jobs_run(out) == {"notebook/works/table1", "simulate/works/table1/0"}
    assert only_notebooks_are_left(out)
    logs = out / ".wearout" / "logs" / "notebook"
    for paper, (_, cause) in FAULTS.items():
        assert f"notebook/{paper}/table1: {cause}" in done.stdout
        assert f"see {logs / paper / 'table1.log'}" in done.stdout
        assert not (out / "notebooks" / paper / "table1.ipynb").exists()
    assert "----> 1 1 / 0" in (logs / "raises" / "table1.log").read_text()
    assert "ZeroDivisionError" in (logs / "raises" / "table1.ipynb").read_text()

    for paper in [*FAULTS, "works"]:
        shutil.rmtree(papers / paper)
    succeed(command(papers, out))
    assert published(out) == clean.files


def test_a_hung_notebook_times_out_with_all_that_it_started(tmp_path):
    hang = "import subprocess; subprocess.run(['sleep', '1000'])"
    write_paper(tmp_path / "papers" / "hangs", first=hang)
    words = command(tmp_path / "papers", tmp_path / "out", "--", "--config", "notebook_timeout=5")
    done = run(words, env={"RUN_MARK": tmp_path})
    assert done.returncode == 1
    assert "Timed out after 5 s" in done.stdout
    wait_until(lambda: not marked_processes(tmp_path), patience=30)


def test_each_bad_folder_is_named_with_its_cause_and_good_ones_still_run(tmp_path):
    papers, out = tmp_path / "papers", tmp_path / "out"
    write_paper(papers / "good")
    write_paper(papers / "bra{ces}")
    write_paper(papers / "silent", code="", last="")
    write_paper(
        papers / "inside",
        code="from wearout.errors import InputError",
        last="raise InputError('no such pump')",
    )
    (write_paper(papers / "misspelt") / "paper.yaml").write_text("parameters: {powr: 3}")
    (write_paper(papers / "garbled") / "table1.ipynb").write_text("print(1)")
    (write_paper(papers / "lonely") / "table1.ipynb").unlink()
    done = run(command(papers, out))

    assert done.returncode == 2
    assert "Traceback" not in done.stdout
    ending = done.stdout.partition("the run failed")[2]
    for cause in (
        "rename 'bra{ces}'",
        "silent/table1.ipynb: it ran, but showed no review",
        "notebook/inside/table1: no such pump",
        "'powr', which is not a parameter here; did you mean 'power'?",
        "garbled/table1.ipynb: not a Jupyter notebook",
        "lonely/table1.csv: no notebook",
    ):
        assert cause in ending
    assert set(published(out)) == {"notebooks/good/table1.ipynb"}


def test_a_bad_folder_fails_the_run_when_all_else_is_up_to_date(papers, out):
    (papers / "squares" / "paper.yaml").write_text("nmae: Squares")
    shutil.rmtree(out / ".snakemake")
    done = run(command(papers, out))
    assert done.returncode == 2
    assert "did you mean 'name'?" in done.stdout
    assert set(published(out)) == {"notebooks/âge #2/table1.ipynb"}


def test_parameters_arrive_as_what_they_are(tmp_path):
    given = {"power": 1e-3, "flag": False, "text": '"; import os # {x} \\ 李\n', "many": [1, None]}
    folder = write_paper(
        tmp_path / "papers" / "typed",
        first=f"assert [power, flag, text, many] == {list(given.values())!r}",
    )
    notebook = folder / "table1.ipynb"
    notebook.write_text(notebook.read_text().replace("power = 2", "power = flag = text = many = 2"))
    (folder / "paper.yaml").write_text(json.dumps({"parameters": given}))
    succeed(command(folder.parent, tmp_path / "out", "--", "--until", "notebook"))
    assert "injected-parameters" in (tmp_path / "out/notebooks/typed/table1.ipynb").read_text()


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        (["sqares"], "no paper 'sqares'; did you mean 'squares'?"),
        (["--", "--config", "cycels=5000"], "config: cycels: no such key; did you mean 'cycles'?"),
    ],
)
def test_a_mistyped_command_changes_nothing(clean, out, more, cause):
    done = run(command(clean.papers, out, *more))
    assert done.returncode == 2
    assert done.stdout.count("\n") == 1
    assert cause in done.stdout
    assert published(out) == published(clean.out)


@pytest.mark.parametrize("more", [["--config", "cycles"], ["--configfile", "absent.yaml"]])
def test_arguments_that_snakemake_cannot_read_give_one_line(clean, tmp_path, more):
    done = run(command(clean.papers, tmp_path, "--", *more))
    assert (done.returncode, done.stdout.count("\n")) == (2, 1)
    assert more[1] in done.stdout


def test_drift_from_an_own_baseline_shows_in_junit_without_failing_the_run(clean, out):
    succeed([*WEAROUT, "check", out, "--update"])
    baseline = out / "baseline.csv"
    baseline.write_bytes(baseline.read_bytes().replace(b"unexplained", b"match"))
    assert "<failure" not in (out / "junit.xml").read_text()
    succeed(command(clean.papers, out))
    assert jobs_run(out) == {"junit", "archive"}
    assert "verdict was match, is now unexplained" in (out / "junit.xml").read_text()


def test_work_that_is_replaced_during_a_run_does_not_pass(papers, out):
    shard = out / ".wearout" / "shards" / "âge #2" / "table1" / "0.json"
    swap_its_cells = f"""
import pathlib
shard = pathlib.Path({str(shard)!r})
shard.write_text("".join(reversed(shard.read_text().splitlines(keepends=True))))
"""
    write_paper(papers / "meddler", first=swap_its_cells)
    shutil.rmtree(out / ".snakemake")
    done = run(command(papers, out))
    assert done.returncode == 1
    assert "simulate/âge #2/table1/0: Its files were replaced during the run" in done.stdout
    assert only_notebooks_are_left(out)


def test_files_in_the_way_are_refused_before_any_job_runs(clean, tmp_path):
    for name in ("comparison.csv", "report", "notes.txt"):
        (tmp_path / name).write_text("mine")
    before = published(tmp_path)
    done = run(command(clean.papers, tmp_path, "--", "--forceall"))
    assert done.returncode == 2
    assert "in the way of comparison.csv, report/index.html;" in done.stdout
    assert published(tmp_path) == before


def test_a_file_is_no_results_folder(clean, tmp_path):
    (tmp_path / "out").write_text("mine")
    done = run(command(clean.papers, tmp_path / "out"))
    assert (done.returncode, done.stdout.endswith("it is a file\n")) == (2, True)


def test_added_and_edited_files_survive_while_the_results_are_restored(clean, out):
    theirs = ["README.md", "report/notes.html", "notebooks/squares/scratch.ipynb", "comparison.csv"]
    for name in theirs:
        (out / name).write_text("mine")
    assert "it is now comparison.edited-1.csv" in succeed(command(clean.papers, out))
    kept = [*theirs[:-1], "comparison.edited-1.csv"]
    assert [(out / name).read_text() for name in kept] == ["mine"] * 4
    assert {name: sum_ for name, sum_ in published(out).items() if name not in kept} == clean.files
