import json
from pathlib import Path

import pytest

from wearout.cli import main

EXAMPLES = Path(__file__).parents[2] / "examples"


def output(capsys, *arguments):
    assert main(list(map(str, arguments))) == 0
    return capsys.readouterr().out


@pytest.mark.parametrize("example", sorted(EXAMPLES.glob("*.yaml")), ids=lambda path: path.stem)
def test_simulation_confirms_every_example(capsys, example):
    exact = json.loads(output(capsys, "optimize", example, "--json"))
    played = json.loads(output(capsys, "simulate", example, "--json"))
    assert played["policy"] == exact["policy"]
    for name in ("cost_rate", "availability"):
        assert played[name] == pytest.approx(exact[name], abs=4 * played[f"{name}_se"] + 1e-12)


def test_the_seed_and_the_cycles_decide_the_result(capsys):
    def run(seed):
        return output(capsys, "simulate", EXAMPLES / "pump.yaml", "--cycles", "1e3", "--seed", seed)

    assert run(1) == run(1)
    assert run(1).splitlines()[3] != run(2).splitlines()[3]
    assert "From 1,000 cycles with seed 1" in run(1)


def test_too_few_failures_are_pointed_out(capsys):
    assert "too few" in output(capsys, "simulate", EXAMPLES / "pump.yaml", "--cycles", 20)
    assert "too few" not in output(capsys, "simulate", EXAMPLES / "pump.yaml")


def test_cycles_that_cannot_end_are_refused(capsys, tmp_path):
    path = tmp_path / "endless.yaml"
    path.write_text(
        "events: {distribution: exponential, mean: 1}\nreplacement: {preventive_cost: 1}"
    )
    assert main(["simulate", str(path)]) == 2
    assert "endless.yaml: policy: the unit is never replaced" in capsys.readouterr().err
