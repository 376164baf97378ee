"""LaTeX as a checked MathML tree, which browsers show and math.typ sets.

latex2mathml passes markup and unknown macros through, and builds fractions with one part, so its
tree is rebuilt here from known elements and attributes alone.
"""

import re
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

TOKENS = {"mi", "mn", "mo", "mtext", "mspace"}
ROWS = {
    "math",
    "mrow",
    "mstyle",
    "mpadded",
    "mphantom",
    "menclose",
    "msqrt",
    "mtable",
    "mtr",
    "mtd",
}
PARTS = {
    "mfrac": 2,
    "mroot": 2,
    "msub": 2,
    "msup": 2,
    "munder": 2,
    "mover": 2,
    "msubsup": 3,
    "munderover": 3,
}
TAGS = {*TOKENS, *ROWS, *PARTS}
ATTRIBUTES = {
    *("display", "displaystyle", "scriptlevel", "mathvariant", "linethickness", "width"),
    *("stretchy", "fence", "form", "accent", "movablelimits", "minsize", "maxsize", "columnalign"),
}  # fmt: skip

# Environments that latex2mathml lacks, and the ones that it sets in the same way.
ENVIRONMENTS = {"aligned": "align*", "gathered": "matrix", "gather": "matrix", "gather*": "matrix"}
# Symbols that it spaces as the wrong kind.
KINDS = {"∞": "mi", "∂": "mi", "/": "mi", ":": "mo", ";": "mo"}


def to_mathml(latex: str, *, block: bool) -> Element | None:
    """None where `latex` is not a formula that we can set."""
    source = re.sub(
        r"\\(begin|end)\{([\w*]+)\}", lambda m: rf"\{m[1]}{{{ENVIRONMENTS.get(m[2], m[2])}}}", latex
    )
    if _unbalanced(source):
        return None
    display = "block" if block else "inline"
    try:
        tree = convert_to_element(source, display=display)
        if tree.find("mrow/mspace[@linebreak]") is not None:
            lines = "align*" if "&" in source else "matrix"
            tree = convert_to_element(rf"\begin{{{lines}}}{source}\end{{{lines}}}", display=display)
        # Browsers shrink what stands in a table, which suits a matrix but not a broken line.
        if block and len(tree[0]) == 1 and tree[0][0].tag == "mtable":
            tree[0][0].set("displaystyle", "true")
        return _rebuilt(tree)
    except Exception:  # The converter's errors have no common base.
        return None


def _unbalanced(latex: str) -> bool:
    bare = re.sub(r"\\.", "", latex)
    return bare.count("{") != bare.count("}")


def _rebuilt(source: Element) -> Element:
    text = re.sub(r"&#x([0-9A-Fa-f]+);", lambda code: chr(int(code[1], 16)), source.text or "")
    unread = source.tag in ("mi", "mo") and re.match(r"\\.|&$", source.text or "")
    unread = unread or "linebreak" in source.attrib
    if source.tag not in TAGS or len(source) != PARTS.get(source.tag, len(source)) or unread:
        raise ValueError(f"cannot set {source.tag} {text}")
    tag = KINDS.get(text, source.tag) if source.tag in ("mi", "mo") else source.tag
    element = Element(tag, {k: v for k, v in source.attrib.items() if k in ATTRIBUTES})
    element.text = text.replace("―", "‾") if tag == "mo" else text
    if tag == "mi" and re.fullmatch("[Α-Ω/]", text):
        element.set("mathvariant", "normal")
    for child in map(_rebuilt, source):
        if tag in ROWS and len(element) and _needs_space(element[-1], child):
            element.append(Element("mspace", width="0.167em"))
        element.append(child)
    return element


def _needs_space(left: Element, right: Element) -> bool:
    """As on both sides of the function in `x ln y`."""
    named = any(
        side.tag == "mi" and re.fullmatch("[A-Za-z]{2,}", side.text or "") for side in (left, right)
    )
    return named and not {left.tag, right.tag} & {"mo", "mspace"}
