"""What the review comes to, for one paper or for all: three answers, and the ranked findings."""

from collections import Counter
from collections.abc import Sequence

from wearout.audit.ranking import SEVERITIES, WRONG_FORMULA
from wearout.audit.records import Finding, PaperReview, Row, verdict_counts
from wearout.report import paths
from wearout.report.content import wording as say
from wearout.report.content.tables import without_empty_columns
from wearout.report.document import Answers, Column, Link, Styled, Table, Text

# How far a paper's numbers follow from it, as said of one paper and of several.
IN_FULL = ("reproduces in full", "reproduce in full")
NEARLY = ("reproduces but for small differences", "reproduce but for small differences")
NOT_AS_PRINTED = ("has large differences", "have large differences")


def answers(papers: Sequence[PaperReview], findings: Sequence[Finding]) -> Answers:
    question = "Does it reproduce?" if len(papers) == 1 else "Which papers reproduce?"
    return Answers(
        [
            (question, _which_reproduce(papers, findings)),
            ("What is wrong?", _what_is_wrong(papers)),
            ("Does it matter?", _does_it_matter(papers, findings)),
        ]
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


def _which_reproduce(papers: Sequence[PaperReview], findings: Sequence[Finding]) -> Text:
    rows = [row for paper in papers for row in paper.rows]
    matches = verdict_counts(rows)["match"]
    verb = "matches" if matches == 1 else "match"
    sentences: list[Text] = [
        [Styled("strong", f"{matches:,} of {say.count(len(rows), 'number')} {verb}"), "."]
    ]
    for standing in (IN_FULL, NEARLY, NOT_AS_PRINTED):
        if alike := [paper for paper in papers if _standing(paper, findings) == standing]:
            subject = "The paper" if len(papers) == 1 else _names(alike)
            sentences.append([subject, f" {standing[len(alike) > 1]}."])
    return say.joined(sentences, " ")


def _standing(paper: PaperReview, findings: Sequence[Finding]) -> tuple[str, str]:
    grades = {f.severity for f in findings if f.paper == paper.id and f.reason != WRONG_FORMULA}
    return NOT_AS_PRINTED if grades & {"costly", "large"} else NEARLY if grades else IN_FULL


def _what_is_wrong(papers: Sequence[PaperReview]) -> Text:
    counts = verdict_counts(row for paper in papers for row in paper.rows)
    explained, unexplained = counts["explained"], counts["unexplained"]
    differ = say.count(explained + unexplained, "number differs", "numbers differ")
    if explained and unexplained:
        causes = (
            f": {explained:,} with a cause that gives the printed digits, {unexplained:,} without."
        )
    else:
        causes = (
            ", with a cause that gives the printed digits."
            if explained
            else ", for no cause that we found."
        )
    sentences: list[Text] = [
        [Styled("strong", differ), causes]
        if explained + unexplained
        else [Styled("strong", "No number differs"), " from its recomputation."]
    ]
    if wrong := [paper for paper in papers if formula_is_wrong(paper.rows)]:
        place: Text = "The" if len(papers) == 1 else ["In ", _names(wrong), " the"]
        sentences.append([place, " formula is not that of the policy described."])
    claims = [claim for paper in papers for claim in paper.claims]
    if failed := sum(not claim.holds for claim in claims):
        verb = "does" if failed == 1 else "do"
        sentences.append(f"{failed} of {say.count(len(claims), 'claim')} {verb} not hold.")
    if errata := sum(len(paper.errata) for paper in papers):
        sentences.append(f"{say.count(errata, 'equation needs', 'equations need')} a correction.")
    return say.joined(sentences, " ")


def _does_it_matter(papers: Sequence[PaperReview], findings: Sequence[Finding]) -> Text:
    if not findings:
        return [Styled("strong", "No printed number needs to change"), "."]
    worst = findings[0]
    if worst.severity == "costly":
        harm = (
            f"Following a printed decision costs up to {say.percent(worst.largest_extra_cost)} more"
        )
    elif worst.largest_difference is None:
        harm = "A number is off altogether"
    else:
        harm = f"The largest difference is {say.percent(worst.largest_difference)}"
    grades = Counter(row.severity for paper in papers for row in paper.rows if row.severity)
    weights: list[Text] = [f"{grades[grade]:,} {grade}" for grade in SEVERITIES if grades[grade]]
    return [
        Styled("strong", harm),
        [" (", _where(papers, worst), "). "],
        Link("By weight", paths.href(paths.METHOD, "weight")),
        [", the numbers to correct are: ", say.joined(weights, ", "), "."],
    ]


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
