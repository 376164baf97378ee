"""The document tree as a PDF.

The tree goes to supplement.typ as JSON, so no text is ever read as Typst code.
"""

import json
from collections.abc import Iterator, Sequence
from dataclasses import fields, is_dataclass, replace
from importlib.resources import files
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import typst

from wearout.report.document import Block, Fold, Formula, Link, Paragraph, Section, Table, plain
from wearout.report.render.mathml import to_mathml

TEMPLATE = Path(__file__).with_name("supplement.typ")
APPENDIX = "Appendix: number by number"
# In characters of a table's type, across an upright page and across the appendix's turned one.
UPRIGHT, TURNED = 125, 190
# Text that is longer than this wraps within its column.
WRAP = 18
PADDING = 3


def to_pdf(front: Section, chapters: Sequence[Section]) -> bytes:
    appendix: list[Section] = []
    chapters = [_without_folds(chapter, chapter.title, appendix) for chapter in chapters]
    document = {
        "front": _data(front, UPRIGHT),
        "chapters": _data(chapters, UPRIGHT),
        "appendix": _data(Section(APPENDIX, "appendix", appendix), TURNED) if appendix else None,
        "targets": dict.fromkeys(_targets([front, *chapters, *appendix])),
    }
    fonts = typst.Fonts(
        include_system_fonts=False, font_paths=[str(files("noto_cjk_sans_jp_regular"))]
    )
    return typst.compile(
        str(TEMPLATE),
        font_paths=fonts,
        ignore_system_fonts=True,
        sys_inputs={"document": json.dumps(document)},
    )


def _without_folds(section: Section, chapter: str, appendix: list[Section]) -> Section:
    """Moves each fold to the appendix, and leaves a link to it."""
    body: list[Block] = []
    for block in section.body:
        if isinstance(block, Section):
            body.append(_without_folds(block, chapter, appendix))
        elif not isinstance(block, Fold):
            body.append(block)
        elif not block.bulky:
            href = f"appendix-{len(appendix)}"
            appendix.append(Section(f"{chapter}: {section.title}", href, [block.table]))
            body.append(
                Paragraph([f"{block.title}: ", Link("see the appendix", href), "."], "aside")
            )
    return replace(section, body=body)


def _targets(blocks: Sequence[Block]) -> Iterator[str]:
    for block in blocks:
        if isinstance(block, Section):
            yield block.href
            yield from _targets(block.body)


def _data(node: Any, width: int) -> Any:
    if isinstance(node, Table):
        return [{**_fields(part, width), "head": part.head()} for part in _panels(node, width)]
    if isinstance(node, Formula):
        tree = to_mathml(node.latex, block=True)
        return {**_fields(node, width), "tree": None if tree is None else _math(tree)}
    if isinstance(node, list | tuple):
        return [_data(item, width) for item in node]
    return _fields(node, width) if is_dataclass(node) else node


def _fields(node: Any, width: int) -> dict[str, Any]:
    values = {field.name: _data(getattr(node, field.name), width) for field in fields(node)}
    return {"kind": type(node).__name__, **values}


def _math(element: Element) -> dict[str, Any]:
    return {
        **element.attrib,
        "tag": element.tag,
        "text": element.text or "",
        "parts": [_math(part) for part in element],
    }


def _panels(table: Table, width: int) -> Iterator[Table]:
    """A table that is wider than the page, as several that repeat its stubs."""
    if table.listing:
        yield table
        return
    widths = [_width(table, i) for i in range(len(table.columns))]
    room = width - sum(widths[: table.stubs])
    panels: list[list[int]] = [[]]
    for i in range(table.stubs, len(widths)):
        if panels[-1] and sum(widths[j] for j in [*panels[-1], i]) > room:
            panels.append([])
        panels[-1].append(i)
    for panel in panels:
        kept = [*range(table.stubs), *panel]
        rows = [[row[i] for i in kept] for row in table.rows]
        yield replace(table, columns=[table.columns[i] for i in kept], rows=rows)


def _width(table: Table, i: int) -> int:
    column = table.columns[i]
    lines = [line for row in table.rows for line in plain(row[i].text).split("\n")]
    longest = max(map(len, [*lines, *column.headings[-1].split()]))
    return PADDING + (longest if column.numeric else min(longest, WRAP))
