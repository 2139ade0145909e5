"""One value that is not what it should be, and the rule for when two numbers agree."""

import json
from math import inf
from typing import Any, NamedTuple

RTOL = 1e-6
OF_SCALE = 1e-9


class Missing:
    """Stands for a value that one side does not have."""


class Difference(NamedTuple):
    """`line` is that of the `expect`, or 0 for a stored output."""

    path: str
    old: Any
    new: Any
    line: int = 0

    @property
    def relative(self) -> float:
        """Infinite where it is no matter of size."""
        return (
            abs(self.new - self.old) / abs(self.old)
            if is_number(self.old) and is_number(self.new) and self.old
            else inf
        )


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def agree(old: Any, new: Any, scale: float, rtol: float) -> bool:
    if is_number(old) and is_number(new):
        return abs(new - old) <= rtol * abs(old) + OF_SCALE * scale
    return type(old) is type(new) and old == new


def shown(value: Any) -> str:
    if value is Missing:
        return "(absent)"
    if isinstance(value, dict | list):
        return "(present)"
    return f"{value:.10g}" if is_number(value) else json.dumps(value, ensure_ascii=False)
