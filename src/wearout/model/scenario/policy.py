"""The rules for replacing a unit that still works, or that could be repaired."""

import math
from dataclasses import dataclass
from typing import ClassVar, Final, Literal, TypeAlias

from wearout.errors import InputError, suggestion
from wearout.model.arrays import Number
from wearout.model.checks import AGE, COUNT, LEVEL, Domain, checked

OPTIMIZE: Final = "optimize"
Setting: TypeAlias = Number | Literal["optimize"] | None

_WORDS = {OPTIMIZE: OPTIMIZE, "optimise": OPTIMIZE, "never": None}


class Settings:
    """Each setting is a number, "optimize", or None or infinity for never."""

    DOMAINS: ClassVar[dict[str, Domain]]

    def __post_init__(self) -> None:
        for name, domain in self.DOMAINS.items():
            object.__setattr__(self, name, _setting(name, getattr(self, name), domain))

    @property
    def free(self) -> list[str]:
        """The settings marked "optimize"."""
        return [name for name, value in vars(self).items() if isinstance(value, str)]

    @property
    def given(self) -> list[str]:
        """The settings that have a value or are marked "optimize"."""
        return [name for name, value in vars(self).items() if value is not None]

    def value(self, name: str) -> Number:
        """A setting as a number: infinity if it never triggers or is still to be optimised."""
        value = getattr(self, name)
        return math.inf if value is None or isinstance(value, str) else value


@dataclass(frozen=True)
class Policy(Settings):
    """Replace preventively at whichever comes first.

    Attributes
    ----------
    age
        The unit reaches this age.
    repairs
        The repairable failure of this number occurs. It is not repaired.
    shocks
        The damaging event of this number occurs.
    damage
        The total damage exceeds this level.
    repair_limit
        The estimate for a repair exceeds this cost.
    """

    DOMAINS: ClassVar = {
        "age": AGE,
        "repairs": COUNT,
        "shocks": COUNT,
        "damage": LEVEL,
        "repair_limit": LEVEL,
    }
    age: Setting = None
    repairs: Setting = None
    shocks: Setting = None
    damage: Setting = None
    repair_limit: Setting = None


@dataclass(frozen=True)
class FailurePolicy(Settings):
    """Replace a deteriorating unit at its failure number `failures`."""

    DOMAINS: ClassVar = {"failures": COUNT}
    failures: Setting = None


def _setting(key: str, value: object, domain: Domain) -> object:
    if value is None:
        return None
    if isinstance(value, str):
        word = value.strip().lower()
        if word in _WORDS:
            return _WORDS[word]
        if word.isalpha() and word not in ("inf", "infinity", "nan"):
            hint = suggestion(word, [OPTIMIZE, "never"])
            raise InputError(f"{key}: expected a number or a word, not {value!r}; {hint}")
    if isinstance(value, list):
        value = [math.inf if entry is None else entry for entry in value]
    return checked(key, value, domain)
