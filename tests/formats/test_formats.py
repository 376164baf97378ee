"""Files as each release stored them. They are never edited, and must always give the same."""

import json
from pathlib import Path

import pytest

from wearout.cli import main

FIRST = Path(__file__).parent / "1"


@pytest.mark.parametrize(
    ("name", "cost_rate", "availability"),
    [
        ("general", 15.83042197, 0.9559693413),
        ("deteriorating", (1485 + 5 * 3) / (10 + 5) - 50, 15 / (15 + 3 + 2)),
    ],
)
def test_a_first_format_scenario(capsys, name, cost_rate, availability):
    assert main(["optimize", str(FIRST / f"{name}.yaml"), "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert (answer["cost_rate"], answer["availability"]) == pytest.approx((cost_rate, availability))


def test_a_first_format_paper_agrees_with_its_first_format_baseline(tmp_path):
    assert main(["reproduce", "--papers", str(FIRST / "papers"), "--out", str(tmp_path)]) == 0
    assert main(["check", str(tmp_path), "--baseline", str(FIRST / "baseline.csv")]) == 0
