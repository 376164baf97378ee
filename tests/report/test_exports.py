import re

import pytest
from report import reviews

from wearout.report.exports import corrected_latex, escape


def latex_of(audit):
    paper = audit.papers[0]
    return corrected_latex(paper, paper.tables[0])


def test_the_corrected_table_keeps_the_arrangement_and_bolds_what_changed():
    lines = latex_of(reviews.full()).splitlines()
    assert r"$\sigma$\textsubscript{1} & k = 1 & k = 2 \\" in lines
    assert r"0.1 & \textbf{2.93} & 3.10 \\" in lines
    assert r"0.2 & \textbf{4.0} & $-$0.85 \\" in lines


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        (r"\input{a}", r"\textbackslash{}input\{a\}"),
        ("#1 & $5 50% a_b", r"\#1 \& \$5 50\% a\_b"),
        ("^^5c ~", r"\textasciicircum{}\textasciicircum{}5c \textasciitilde{}"),
        ("<b>", "$<$b$>$"),
        ("[1] a--b", "{[}1{]} a{-}{-}b"),
        ("two\n\nparagraphs", "two paragraphs"),
        ("λ²", r"$\lambda$\textsuperscript{2}"),
        ("李曉成 Żółć", "李曉成 Żółć"),
    ],
)
def test_text_stays_text(text, latex):
    assert escape(text) == latex


def test_users_text_adds_no_command_and_no_column():
    latex = latex_of(reviews.awkward())
    ours = {"begin", "end", "centering", "caption", "hline", "textbf", "textbackslash"}
    ours |= {"small", "setlength", "tabcolsep"}
    assert set(re.findall(r"\\([a-z]+)", latex)) == ours
    lines = [line for line in latex.splitlines() if line.endswith(r"\\")]
    assert [len(re.split(r"(?<!\\)&", line)) for line in lines] == [3, 3]


def test_a_table_longer_than_a_page_can_break():
    assert r"\begin{longtable}" in latex_of(reviews.grid(60, 2))
    assert "longtable" not in latex_of(reviews.grid(6, 2))
