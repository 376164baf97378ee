"""The one error that stands for the user's input rather than for a fault of ours."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input. The message names the file, the place and the cause."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """What to tell someone who wrote an unknown `word`: the nearest known one, or all of them."""
    choices = sorted(known)
    nearest = get_close_matches(word.lower(), choices, n=1)
    return f"did you mean '{nearest[0]}'?" if nearest else f"choose from {', '.join(choices)}"
