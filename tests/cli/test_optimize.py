import json
from pathlib import Path

import pytest

from wearout.cli import main

EXAMPLES = Path(__file__).parents[2] / "examples"
PUMP = (EXAMPLES / "pump.yaml").read_text()


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("pump.yaml").write_text(PUMP)


def answer(capsys, *arguments):
    assert main(["optimize", "--json", *map(str, arguments)]) == 0
    return json.loads(capsys.readouterr().out, parse_constant=pytest.fail)


@pytest.mark.parametrize(
    ("paper", "policy", "cost_rate"),
    [
        ("lee_shocks", {"shocks": 5}, 50.669),
        ("lee_two_failures", {"age": 2255, "repairs": 5}, 18.682),
    ],
)
def test_an_example_gives_what_its_paper_prints(capsys, paper, policy, cost_rate):
    result = answer(capsys, EXAMPLES / f"{paper}.yaml")
    assert result["policy"] == pytest.approx(policy, abs=0.5)
    assert result["cost_rate"] == pytest.approx(cost_rate, abs=0.0005)


def test_the_deteriorating_example_gives_the_plain_sum(capsys):
    def cost(last):
        failures = range(1, last + 1)
        repairs = sum(150 * n**0.85 for n in failures)
        return (5000 + repairs) / sum(10 * n**-0.75 for n in failures) - 50

    result = answer(capsys, EXAMPLES / "alpha_series.yaml")
    assert result["policy"] == {"failures": min(range(1, 50), key=cost)}
    assert result["cost_rate"] == pytest.approx(cost(5))


def test_never_is_null(capsys):
    Path("pump.yaml").write_text(PUMP.replace("shape: 2.5", "shape: 0.8"))
    assert answer(capsys, "pump.yaml")["policy"] == {"age": None}


@pytest.mark.parametrize(("name", "start"), [("a.PNG", b"\x89PNG"), ("a.svg", b"<?xml")])
def test_a_plot_has_the_format_of_its_name_and_leaves_the_json_clean(capsys, name, start):
    assert answer(capsys, "pump.yaml", "--plot", name) == answer(capsys, "pump.yaml")
    assert Path(name).read_bytes().startswith(start)


def test_the_decimal_mark_is_a_flag(capsys):
    clean = answer(capsys, "pump.yaml")
    Path("pump.yaml").write_text(
        "events:\n  distribution: weibull\n  shape: 2.5\n  scale: 9,000\n" + PUMP.split("}\n", 1)[1]
    )
    assert main(["optimize", "pump.yaml"]) == 2
    assert "pump.yaml, line 4: '9,000' may be" in capsys.readouterr().err
    assert answer(capsys, "pump.yaml", "--decimal", ".") == clean


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("shape", "shap", "events.shap: unknown key; did you mean 'shape'?"),
        ("share: 1", "share: 1.5", "fatal.share"),
        ("1200", "-1200", "replacement.preventive_cost"),
        ("9000", ".nan", "events.scale"),
        ("policy", "min_availability: 0.9999\npolicy", "min_availability"),
        (PUMP, "", "events"),
    ],
)
def test_a_bad_scenario_names_its_file_and_key(capsys, old, new, message):
    Path("pump.yaml").write_text(PUMP.replace(old, new))
    assert main(["optimize", "pump.yaml", "--plot", "a.png"]) == 2
    assert f"pump.yaml: {message}" in capsys.readouterr().err
    assert list(Path().iterdir()) == [Path("pump.yaml")]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--plot a.gif", "must end in .png"),
        ("--plot absent/a.png", "absent/a.png: cannot be written"),
        ("--fleet a.csv", "go together"),
        ("--out a.csv", "go together"),
        ("--fleet a.csv --out b.csv --plot a.png", "does not go with --fleet"),
    ],
)
def test_bad_arguments_are_refused(capsys, arguments, message):
    assert main(["optimize", "pump.yaml", *arguments.split()]) == 2
    assert message in capsys.readouterr().err
