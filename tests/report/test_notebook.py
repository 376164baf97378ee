"""An executed notebook as a page."""

import pytest
from report import reviews

from wearout.audit.records import RECORD_MIME
from wearout.report.render.notebook import to_html


def page(*cells):
    return to_html(reviews.notebook(*cells))


@pytest.mark.parametrize(
    "source",
    [
        r"$\frac{a}{b}$",
        r"$$\frac{a}{b}$$",
        r"x $$\frac{a}{b}$$ y",
        "\\begin{equation}\n\\frac{a}{b}\n\\end{equation}",
    ],
)
def test_markdown_formulas_are_set(source):
    assert "<mfrac><mrow><mi>a</mi></mrow><mrow><mi>b</mi></mrow></mfrac>" in page(
        reviews.markdown(source)
    )


def test_prices_are_not_a_formula():
    assert "It costs $5 or $6." in page(reviews.markdown("It costs $5 or $6."))


def test_an_output_keeps_its_table_and_loses_what_runs_or_fetches():
    html = page(
        reviews.code("x", {"text/html": f"<table><tr><td>7</td></tr></table>{reviews.FETCHING}"})
    )
    assert "<td>7</td>" in html
    assert '<p style="color:red">kept</p>' in html
    for gone in ("script", "missing", "onerror"):
        assert gone not in html


def test_prose_keeps_harmless_tags_and_shows_the_others_as_text():
    html = page(reviews.markdown("H<sub>2</sub>O <script>alert(1)</script> ![a plot](plot.png)"))
    assert "H<sub>2</sub>O &lt;script&gt;alert(1)&lt;/script&gt;" in html
    assert '<img alt="a plot">' in html


def test_an_output_that_is_all_script_gives_way_to_its_text():
    bundle = {"text/html": "<div><script>draw()</script></div>", "text/plain": "<Chart>"}
    assert "<pre>&lt;Chart&gt;</pre>" in page(reviews.code("chart", bundle))


def test_the_record_is_hidden_and_its_conclusion_shown():
    html = page(reviews.code("finish()", {RECORD_MIME: '{"rows": []}', "text/plain": "It holds."}))
    assert "It holds." in html
    assert "rows" not in html


def test_images_are_embedded():
    attached = reviews.markdown(
        "![](attachment:my%20a.png)", attachments={"my a.png": {"image/png": "AAAA"}}
    )
    html = page(attached, reviews.code("plot", {"image/png": "BBBB\n", "text/plain": "<Figure>"}))
    assert 'src="data:image/png;base64,AAAA"' in html
    assert 'src="data:image/png;base64,BBBB"' in html


def test_streams_are_text_without_terminal_colours():
    cell = reviews.code("print()")
    cell["outputs"] = [{"output_type": "stream", "text": ["\x1b[31m<b>", "late\x1b[0m"]}]
    assert "<pre>&lt;b&gt;late</pre>" in page(cell)
