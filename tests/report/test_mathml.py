import pytest

from wearout.report.render.html import math
from wearout.report.render.mathml import to_mathml


@pytest.mark.parametrize(
    "latex",
    [
        r"\nosuchmacro x",
        r"\frac{1}",
        r"\frac{1}{",
        "x}",
        "x^",
        r"\left( x",
        r"\begin{cases} x",
        "",
        "a & b",
    ],
)
def test_an_invalid_formula_shows_as_its_source(latex):
    assert to_mathml(latex, block=True) is None
    assert latex.replace("&", "&amp;") + "</code>" in math(latex, block=True)


def test_a_formula_carries_no_markup_and_no_link():
    html = math(r"\text{<script>} \href{page.html}{x} \style{background:url(a)}{y}", block=True)
    assert "&lt;script&gt;" in html
    assert "page.html" not in html
    assert "url" not in html


@pytest.mark.parametrize(
    "latex",
    [r"a = b \\ c = d", r"a &= b \\ c &= d", r"\begin{aligned} a &= b \\ c &= d \end{aligned}"],
)
def test_a_broken_formula_has_its_lines(latex):
    lines = to_mathml(latex, block=True).iter("mtr")
    assert ["".join(line.itertext()) for line in lines] == ["a=b", "c=d"]


def test_a_function_name_stands_apart_from_its_argument_but_not_from_a_bracket():
    assert [part.tag for part in to_mathml(r"\ln x", block=False)[0]] == ["mi", "mspace", "mi"]
    assert to_mathml(r"\ln(x)", block=False).find(".//mspace") is None
