"""The audit as files: two tables for people, and the whole of it for the reports."""

from pathlib import Path

from wearout.audit.records import Audit, Row
from wearout.files import csv_text, write_atomically

COMPARISON = "comparison.csv"
CLAIMS = "claims.csv"
AUDIT = "audit.json"
COMPARISON_COLUMNS = [
    *("paper", "table", "cell", "quantity", "printed"),
    *("recomputed", "relative_difference", "verdict", "cause", "explained"),
    *("corrected", "simulated", "simulated_se"),
    *("corrected_cost", "simulated_cost", "simulated_cost_se", "printed_cost", "extra_cost"),
    *("formula", "model_check", "formula_check", "severity", "notebook"),
]
CLAIM_COLUMNS = ["paper", "claim", "verdict", "statement", "tried", "counterexample", "notebook"]


def comparison_rows(rows: list[Row]) -> list[list[object]]:
    return [[getattr(row, column) for column in COMPARISON_COLUMNS] for row in rows]


def write_results(audit: Audit, results: Path) -> None:
    claims = [
        [paper.id, c.name, c.verdict, c.statement, c.tried, c.counterexample, c.notebook]
        for paper in audit.papers
        for c in paper.claims
    ]
    write_atomically(
        results / COMPARISON, csv_text(COMPARISON_COLUMNS, comparison_rows(audit.rows))
    )
    write_atomically(results / CLAIMS, csv_text(CLAIM_COLUMNS, claims))
    write_atomically(results / AUDIT, audit.model_dump_json())
