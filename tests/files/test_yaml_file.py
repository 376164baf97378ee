import json
import math

import pytest

from wearout.errors import InputError
from wearout.files import read_yaml

CLEAN = "# Pumpe Süd\nevents:\n  shape: 2.5\n  size: {mean: 12}\n"


@pytest.fixture
def read(tmp_path):
    def read(content, **settings):
        path = tmp_path / "pump.yaml"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_yaml(path, **settings)

    return read


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("cp1252"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("  ", "\t").replace(": ", ":\t"),
        CLEAN.replace(" ", "\u00a0"),
        CLEAN.replace("2.5", "2,5"),
        f"---\n{CLEAN}---\n",
        '{"events":{"shape":2.5,"size":{"mean":12}}}',
    ],
)
def test_a_file_as_people_save_it_reads_like_a_clean_one(read, content):
    assert read(content) == {"events": {"shape": 2.5, "size": {"mean": 12}}}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1e-3", 0.001),
        ("1E3", 1000.0),
        ("5.", 5.0),
        ("010", 10),
        ("1_000", 1000),
        ("1.350", 1.35),
        ("1,350.5", 1350.5),
        ("−0.85", -0.85),
        ("10%", 0.1),
        (".inf", math.inf),
        ("∞", math.inf),
        ("1:30", "1:30"),
        ("0x10", "0x10"),
        ("no", "no"),
        ("2024-03-01", "2024-03-01"),
        ("'5'", "5"),
        ("!!str 5", "5"),
        ("False", False),
        ("~", None),
        ("", None),
    ],
)
def test_a_value_means_what_was_written(read, text, value):
    found = read(f"key: {text}")["key"]
    assert (found, type(found)) == (value, type(value))


def test_keys_stay_text(read):
    assert list(read("4.10: a\nno: b\nnull: c")) == ["4.10", "no", "null"]


def test_json_s_escapes_are_understood(read):
    assert read(json.dumps({"name": "𝛽 李"})) == {"name": "𝛽 李"}


def test_aliases_and_merges_work(read):
    assert read("a: &a {x: 1, y: 2}\nb: {y: 3, <<: *a}")["b"] == {"x": 1, "y": 3}


def test_a_setting_or_the_file_itself_settles_what_is_ambiguous(read):
    assert read("scale: 1,350", decimal=".")["scale"] == 1350
    assert read('scale: 1,350\nsd: 1.350\ndecimal: ","') == {
        "scale": 1.35,
        "sd": 1.35,
        "decimal": ",",
    }
    assert read("name: Süd\nencoding: cp1252".encode("cp1252"))["name"] == "Süd"


def bomb(leaf, levels):
    lines = [f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]" for n in range(1, levels)]
    return "\n".join([f"a0: &a0 {leaf}", *lines])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a: 1\nb: 2\na: 3", "line 3: 'a' is given twice"),
        ("a: 1\nscale: 1,350", "line 2: '1,350' may be"),
        ("a: 1\nb: {shape: 2,5}", "line 2: inside { } a comma ends the value"),
        ("a:\n  b: 1\n\tc: 2", "line 3: .*tab"),
        ("a: {b: 1\nc: 2", "line 2: not valid YAML.*from line 1"),
        ("a: *nowhere", "line 1: not valid YAML"),
        ("a: 1\nb: \x07", "line 2: .*control characters"),
        ("a: 1\n---\na: 2", "line 3: a second document"),
        ("- a", "line 1: expected lines of `key: value`"),
        ("a: 1\nname: Süd".encode("cp1252"), "line 2: .*not UTF-8"),
        ("a: !!python/name:os.getcwd", "line 1: the tag"),
        ("a: &a [*a]", "limit of 50 levels"),
        ("a: " + "[" * 5000, "limit of 50 levels"),
        (bomb("[1]", 12), "aliases"),
        (bomb("x" * 100_000, 5), "aliases"),
        ("#" * 1_000_001, "limit of 1 MB"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_refusals_name_the_file_the_line_and_the_cause(read, content, message):
    with pytest.raises(InputError, match=rf"pump\.yaml.*{message}"):
        read(content)
