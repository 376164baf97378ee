"""What the site says, read from its HTML."""

import csv
import io
from html.parser import HTMLParser

import pytest
from markdown_it import MarkdownIt
from report import reviews

from wearout.report.site import build_site


class Read(HTMLParser):
    """A page's words, the tags in it, and the words of each table row."""

    def __init__(self, html):
        super().__init__()
        self.words, self.tags, self.rows, self.in_row = "", set(), [], False
        self.feed(html)
        self.words = " ".join(self.words.split())
        self.rows = [" ".join(row.split()) for row in self.rows]

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        if tag == "tr":
            self.rows.append("")
            self.in_row = True
        if tag not in ("a", "b", "span", "strong", "code"):
            self.handle_data(" ")

    def handle_endtag(self, tag):
        self.in_row &= tag != "tr"

    def handle_data(self, data):
        self.words += data
        if self.in_row:
            self.rows[-1] += data


@pytest.fixture
def site_of(tmp_path):
    def build(audit):
        site = build_site(audit, reviews.write_notebooks(audit, tmp_path))
        return {name: data.decode() for name, data in site.items()}

    return build


def test_the_front_page_answers_the_three_questions(site_of):
    words = Read(site_of(reviews.full())["index.html"]).words
    for answer in (
        "6 numbers in 3 tables and 1 in the text",
        "4 of 7 numbers match. valves reproduces but for small differences.",
        "Pumps does not reproduce as printed.",
        "3 numbers differ. We found a cause for 2 of them.",
        "In Pumps, the formula is not that of the policy described.",
        "1 of 2 claims does not hold. 1 equation needs a correction.",
        "costs up to 15.2% more. The worst case: Pumps, Table 1.",
        "4 numbers need correcting, of which 1 only for a wrong formula.",
        "1 costly, 2 large, 1 small.",
    ):
        assert answer in words


def test_findings_keep_their_rank(site_of):
    rows = Read(site_of(reviews.full())["index.html"]).rows
    assert rows[-4:] == [
        "Pumps, Table 1: age T* ●●● costly unexplained 1 0.68% 15.2%",
        "Pumps, Table 1: age T* ●●○ large a dropped factor 1 11.4%",
        "Pumps, Table 2: cost ●●○ large formula is not the described policy 1 1.3%",
        "valves, t1: cost ●○○ small one wrong digit 1 0.074%",
    ]


def test_a_wrong_formula_is_not_counted_against_reproduction(site_of):
    pumps = reviews.full().papers[0]
    words = Read(
        site_of(reviews.audit(reviews.paper("pumps", [pumps.tables[1]])))["index.html"]
    ).words
    assert "Does it reproduce? Yes, in full. 1 of 1 number matches." in words
    assert "No number differs. The formula is not that of the policy described." in words


def test_the_front_page_owns_up_when_simulation_rejects_our_model(site_of):
    row = reviews.row("pumps", "t", {}, "cost", "5.0", 5.0, corrected=5.0, model_check="rejected")
    site = site_of(reviews.audit(reviews.paper("pumps", [reviews.table([row])])))
    assert "Simulation rejects our own model for 1 number." in Read(site["index.html"]).words


def test_a_table_keeps_its_arrangement_and_marks_cells_with_symbols(site_of):
    rows = Read(site_of(reviews.full())["papers/pumps/index.html"]).rows
    start = rows.index("σ₁ k = 1 k = 2")
    assert rows[start + 1 : start + 3] == ["0.1 2.95 ? 2.93 3.10 ✓", "0.2 4.5 ≠ 4.0 −0.85 ✓"]


def test_each_number_is_shown_printed_recomputed_corrected_and_simulated(site_of):
    rows = Read(site_of(reviews.full())["papers/pumps/index.html"]).rows
    assert "1 cost 455.7 455.653 ✓ match 449.657 449.81 ± 0.21 ✓ 455.660 ✗" in rows
    assert "0.2 1 T* 4.5 4.040 +11.4% ≠ explained a dropped factor" in rows
    decision = next(row for row in rows if row.startswith("0.1 1 T*"))
    assert decision.endswith("2.9301 cost 51.5000 cost 51.480 ± 0.034 15.2%")


def test_a_paper_page_leaves_nothing_out(site_of):
    words = Read(site_of(reviews.full())["papers/pumps/index.html"]).words
    for text in (
        "李曉成, 이영희, Łucja Żółć, Σοφία. When to replace a pump. An invented example.",
        "Or at failure.",
        "The text was transcribed.",
        "Optimal ages. Inputs. repair cost = 50, drift = −0.5.",
        "Inferred. The rows are p = 0.1 and 0.2.",
        "±0.000001 on T*. Ten-digit arithmetic.",
        "One age is costly.",
        "The shape is left out. Table 1: gives 3 of 4 printed numbers, and explains 1 difference.",
        "Simulation confirms our model for 1 of 1 number.",
        "Simulation rejects the paper’s formula for 1 of 1 number.",
        "✓ Holds. The cost is unimodal.",
        "✗ Does not hold. The age grows with p. Counterexample: It falls at p = 0.2.",
        "Eq. (5) It drops a factor.",
        "The slope is not zero.",
        "The cost against the age.",
        "0.1 2.93 3.10 0.2 4.0 −0.85 2 numbers change",
    ):
        assert text in words


@pytest.mark.parametrize("page", ["index.html", "method.html", "papers/tides/index.html"])
def test_a_plain_review_shows_no_trace_of_what_it_lacks(site_of, page):
    words = Read(site_of(reviews.bare())[page]).words.lower()
    assert "tides" in words
    for absent in ("simulat", "policy", "claim", "errat", "figure", "cost", "inferred"):
        assert absent not in words


def test_users_text_stays_text(site_of):
    site = site_of(reviews.awkward())
    for name, text in site.items():
        if name.endswith((".html", ".md")):
            page = Read(
                MarkdownIt("gfm-like", {"linkify": False}).render(text)
                if name.endswith(".md")
                else text
            )
            assert not page.tags & {"script", "em", "iframe", "style"}, name
            assert reviews.AWKWARD in page.words, name
    assert Read(site["papers/index/index.html"]).words.count(reviews.AWKWARD) > 50


def test_the_summary_keeps_its_tables_whole_and_starts_no_list(site_of):
    summary = site_of(reviews.awkward())["summary.md"]
    page = Read(MarkdownIt("gfm-like", {"linkify": False}).render(summary))
    assert f"{reviews.AWKWARD} 0 3 0 0 of 1 1" in page.rows
    assert f"- {reviews.AWKWARD}" in page.words


def test_the_csv_export_defuses_formulas_and_keeps_negative_numbers(site_of):
    text = site_of(reviews.awkward())["papers/index/corrected/index.csv"]
    (row,) = csv.DictReader(io.StringIO(text))
    assert row[reviews.AWKWARD] == "'=SUM(A1)"
    assert (row["k"], row["printed"], row["corrected"]) == (reviews.AWKWARD, "−1.5", "-2.5")


def test_a_long_table_leads_with_what_is_off_and_still_has_every_number(site_of):
    audit = reviews.grid(30, 40)
    html = site_of(audit)["papers/big/index.html"]
    unfolded = Read(html[: html.index("<details>")]).rows
    assert sum("? unexplained" in row for row in unfolded) == 12
    assert sum("✓ match" in row for row in Read(html).rows[3:]) == 1188


def test_the_site_does_not_depend_on_where_it_is_built(tmp_path):
    audit = reviews.full()
    here, there = (reviews.write_notebooks(audit, tmp_path / name) for name in ("a", "b c"))
    assert build_site(audit, here) == build_site(audit, there)
