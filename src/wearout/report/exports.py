"""Corrected tables for a spreadsheet and for a manuscript."""

import re
import unicodedata

from wearout.audit.records import PaperReview, TableReview
from wearout.files import csv_text
from wearout.report.content import tables
from wearout.report.content.wording import table_name
from wearout.report.document import Cell, Styled, plain

LINES_ON_A_PAGE = 45

_GREEK = (
    "α alpha β beta γ gamma δ delta ε varepsilon ζ zeta η eta θ theta ι iota κ kappa λ lambda "
    "μ mu µ mu ν nu ξ xi π pi ρ rho σ sigma ς varsigma τ tau υ upsilon φ varphi χ chi ψ psi "
    "ω omega Γ Gamma Δ Delta Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma Φ Phi Ψ Psi Ω Omega"
)
_SYMBOLS = "∞ infty ± pm × times · cdot ≤ leq ≥ geq ≠ neq ≈ approx → to ∗ ast"
# What pdfLaTeX would run, misprint or refuse. Braces keep [ and * from joining the \\ before them.
REPLACEMENTS = {
    **{char: rf"\{char}" for char in "#$%&_{}"},
    **{char: f"{{{char}}}" for char in "[]*"},
    **{char: f"${char}$" for char in "<>|"},
    **{char: rf"$\{name}$" for char, name in re.findall(r"(\S) (\w+)", f"{_GREEK} {_SYMBOLS}")},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "`": r"\textasciigrave{}",
    '"': r"\texttt{\char34}",
    "-": "{-}",
    "−": "$-$",
}


def corrected_csv(table: TableReview) -> str:
    header = [*table.rows[0].keys, "quantity", "printed", "corrected"]
    rows = [[*row.keys.values(), row.quantity, row.printed, row.should_read] for row in table.rows]
    return csv_text(header, rows)


def corrected_latex(paper: PaperReview, review: TableReview) -> str:
    table = tables.corrected(paper, review)
    columns = "".join("r" if column.numeric else "l" for column in table.columns)
    caption = rf"\caption{{{escape(table_name(review))}, corrected. Changed numbers are bold.}}"
    head = [
        " & ".join(_heading(text, span) for text, span in level) + r" \\" for level in table.head()
    ]
    body = [" & ".join(map(_cell, row)) + r" \\" for row in table.rows]
    if len(body) <= LINES_ON_A_PAGE:
        opening = [r"\begin{table}", r"\centering", caption, rf"\begin{{tabular}}{{{columns}}}"]
        lines = [
            *opening,
            r"\hline",
            *head,
            r"\hline",
            *body,
            r"\hline",
            r"\end{tabular}",
            r"\end{table}",
        ]
    else:
        opening = [
            r"% Needs \usepackage{longtable}.",
            rf"\begin{{longtable}}{{{columns}}}",
            rf"{caption} \\",
        ]
        lines = [
            *opening,
            r"\hline",
            *head,
            r"\hline",
            r"\endhead",
            *body,
            r"\hline",
            r"\end{longtable}",
        ]
    return "\n".join(lines) + "\n"


def escape(text: str) -> str:
    return "".join(map(_character, " ".join(text.split())))


def _character(char: str) -> str:
    if script := re.match("<(sub|super)>", unicodedata.decomposition(char)):
        return rf"\text{script[1]}script{{{escape(unicodedata.normalize('NFKC', char))}}}"
    return REPLACEMENTS.get(char, char if char.isprintable() else "")


def _heading(text: str, span: int) -> str:
    return escape(text) if span == 1 else rf"\multicolumn{{{span}}}{{c}}{{{escape(text)}}}"


def _cell(cell: Cell) -> str:
    text = escape(re.sub(r"^-(?=\.?\d)", "−", plain(cell.text)))
    return rf"\textbf{{{text}}}" if isinstance(cell.text, Styled) else text
