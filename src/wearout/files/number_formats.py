"""The digits that a spreadsheet's number format shows."""

import re
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache

_DECORATION = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].')
_DIGITS = re.compile(r"(?=\.?[0#?])([0#?,]*)(?:\.([0#?]*))?,*([eE][+-])?")
_SPREADSHEET = Context(prec=400, rounding=ROUND_HALF_UP)


@dataclass(frozen=True)
class _Format:
    whole_digits: int
    least_decimals: int
    most_decimals: int
    scientific: bool
    percent: bool


def as_shown(number: float, code: str, *, rounded: bool) -> str:
    """`number` in the format `code`, without grouping or currency signs.

    Unless `rounded`, a format that would hide digits is ignored.
    """
    # A spreadsheet shows 15 digits at most, which hides the 4 of 0.30000000000000004.
    stored = str(number) if isinstance(number, int) or not rounded else f"{number:.15g}"
    stored = stored.removesuffix(".0")
    style = _parse(code, negative=number < 0)
    if style is None or not Decimal(stored).is_finite():
        return stored
    value = Decimal(stored).scaleb(2 if style.percent else 0)
    power = value.adjusted() if style.scientific and value else 0
    step = Decimal(1).scaleb(-style.most_decimals)
    shown = value.scaleb(-power).quantize(step, context=_SPREADSHEET)
    if style.scientific and abs(shown) == 10:
        shown, power = (shown / 10).quantize(step), power + 1
    if not rounded and shown.scaleb(power) != value:
        return stored
    whole, _, decimals = f"{shown.copy_abs():f}".partition(".")
    decimals = decimals.rstrip("0").ljust(style.least_decimals, "0")
    return "".join(
        [
            "-" if shown < 0 else "",
            whole.zfill(style.whole_digits),
            f".{decimals}" if decimals else "",
            f"E{power:+03d}" if style.scientific else "",
            "%" if style.percent else "",
        ]
    )


@lru_cache(maxsize=256)
def _parse(code: str, *, negative: bool) -> _Format | None:
    """None for General, text and fractions, which fix no decimal digits."""
    sections = _DECORATION.sub("", code).split(";")
    section = sections[1] if negative and len(sections) > 1 else sections[0]
    digits = _DIGITS.search(section)
    if digits is None or "/" in section:
        return None
    whole, decimals, scientific = digits.groups("")
    return _Format(
        whole.count("0"), decimals.count("0"), len(decimals), bool(scientific), "%" in section
    )
