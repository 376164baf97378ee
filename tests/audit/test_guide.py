import re

from wearout.pipeline.project import ROOT


def test_the_guides_example_reproduces(paper, finish, monkeypatch):
    blocks = re.findall(
        r"```(\w+)\n(.*?)```", (ROOT / "docs/own-paper.md").read_text("utf-8"), re.S
    )
    files = dict(blocks)
    folder = paper(files["csv"], files["yaml"])
    folder.validate()
    monkeypatch.chdir(folder.path)

    notebook = {}
    exec("\n".join(code for language, code in blocks if language == "python"), notebook)
    assert [row.verdict for row in finish(notebook["review"]).rows] == ["match"] * 5
