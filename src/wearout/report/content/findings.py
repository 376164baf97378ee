"""What the review comes to, for one paper or for all: three answers, and the ranked findings."""

from collections import Counter
from collections.abc import Sequence

from wearout.audit.ranking import SEVERITIES, WRONG_FORMULA
from wearout.audit.records import Finding, PaperReview, Row, verdict_counts
from wearout.report import paths
from wearout.report.content import wording as say
from wearout.report.content.tables import without_empty_columns
from wearout.report.document import Answer, Answers, Column, Link, Styled, Table, Text

IN_FULL, NEARLY, NOT_AS_PRINTED = "In full", "But for small differences", "Not as printed"


def answers(papers: Sequence[PaperReview], findings: Sequence[Finding]) -> Answers:
    return Answers(
        [_which_reproduce(papers, findings), _what_is_wrong(papers), _matters(papers, findings)]
    )


def ranked(papers: Sequence[PaperReview], findings: Sequence[Finding]) -> Table:
    columns = [
        Column(("Where",)),
        Column(("Weight",)),
        Column(("Reason",)),
        Column(("Numbers",), numeric=True),
        Column(("Off by up to",), numeric=True),
        Column(("Extra cost, up to",), numeric=True),
    ]
    rows: list[list[Text]] = [
        [
            [_where(papers, found), Styled("below", _quantity(papers, found))],
            say.SEVERITY_MARKS[found.severity],
            found.reason,
            *(
                text and say.notebook_link(found.paper, found.notebook, text)
                for text in (
                    f"{found.count:,}",
                    say.percent(found.largest_difference),
                    say.percent(found.largest_extra_cost),
                )
            ),
        ]
        for found in findings
    ]
    return without_empty_columns(columns, rows, listing=True)


def formula_is_wrong(rows: Sequence[Row]) -> bool:
    return any(row.formula_departs or row.formula_check == "rejected" for row in rows)


def _which_reproduce(papers: Sequence[PaperReview], findings: Sequence[Finding]) -> Answer:
    rows = [row for paper in papers for row in paper.rows]
    matches = verdict_counts(rows)["match"]
    verb = "matches" if 1 in (matches, len(rows)) else "match"
    tally = f"{matches:,} of {say.count(len(rows), 'number')} {verb}."
    if len(papers) == 1:
        return Answer("Does it reproduce?", f"{_standing(papers[0], findings)}.", [tally])
    details: list[Text] = [
        [f"{standing}: ", _names(alike), "."]
        for standing in (IN_FULL, NEARLY, NOT_AS_PRINTED)
        if (alike := [paper for paper in papers if _standing(paper, findings) == standing])
    ]
    return Answer("Which papers reproduce?", tally, details)


def _standing(paper: PaperReview, findings: Sequence[Finding]) -> str:
    """How far its numbers follow from the paper, whether or not its formula is right."""
    grades = {f.severity for f in findings if f.paper == paper.id and f.reason != WRONG_FORMULA}
    return NOT_AS_PRINTED if grades & {"costly", "large"} else NEARLY if grades else IN_FULL


def _what_is_wrong(papers: Sequence[PaperReview]) -> Answer:
    counts = verdict_counts(row for paper in papers for row in paper.rows)
    explained, differ = counts["explained"], counts["explained"] + counts["unexplained"]
    headline = "No number differs."
    details: list[Text] = []
    if differ:
        headline = f"{say.count(differ, 'number differs', 'numbers differ')}."
        share = f"{explained:,} of them" if explained < differ else "it" if differ == 1 else "each"
        details.append(f"We found a cause for {share}." if explained else "We found no cause.")
    if wrong := [paper for paper in papers if formula_is_wrong(paper.rows)]:
        place: Text = "The" if len(papers) == 1 else ["In ", _names(wrong), ", the"]
        details.append([place, " formula is not that of the policy described."])
    claims = [claim for paper in papers for claim in paper.claims]
    if failed := sum(not claim.holds for claim in claims):
        verb = "does" if failed == 1 else "do"
        details.append(f"{failed} of {say.count(len(claims), 'claim')} {verb} not hold.")
    if errata := sum(len(paper.errata) for paper in papers):
        details.append(f"{say.count(errata, 'equation needs', 'equations need')} a correction.")
    return Answer("What is wrong?", headline, details)


def _matters(papers: Sequence[PaperReview], findings: Sequence[Finding]) -> Answer:
    question = "Does it matter?"
    if not findings:
        return Answer(question, "No printed number needs to change.")
    worst = findings[0]
    if worst.severity == "costly":
        extra = say.percent(worst.largest_extra_cost)
        headline = f"Following a printed decision costs up to {extra} more."
    elif worst.largest_difference is None:
        headline = "A number is off by more than a ratio can say."
    else:
        headline = f"The largest difference is {say.percent(worst.largest_difference)}."
    grades = Counter(row.severity for paper in papers for row in paper.rows if row.severity)
    weights = ", ".join(f"{grades[grade]:,}\u00a0{grade}" for grade in SEVERITIES if grades[grade])
    by_weight = Link("by weight", paths.href(paths.METHOD, "weight"))
    return Answer(
        question,
        headline,
        [["That is in ", _where(papers, worst), "."], ["Differences ", by_weight, f": {weights}."]],
    )


def _names(papers: Sequence[PaperReview]) -> Text:
    return say.series([say.paper_link(paper) for paper in papers])


def _paper(papers: Sequence[PaperReview], found: Finding) -> PaperReview:
    return next(paper for paper in papers if paper.id == found.paper)


def _where(papers: Sequence[PaperReview], found: Finding) -> Link:
    paper = _paper(papers, found)
    table = say.table_name(next(table for table in paper.tables if table.name == found.table))
    text = table if len(papers) == 1 else f"{say.paper_name(paper)}, {table}"
    return Link(text, paths.table_href(paper.id, found.table))


def _quantity(papers: Sequence[PaperReview], found: Finding) -> str:
    return say.label(_paper(papers, found), found.quantity)
