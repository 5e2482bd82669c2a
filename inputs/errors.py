"""The two ways a run ends early, and help with wording them."""

import re
from collections.abc import Iterable
from difflib import get_close_matches

from striation.inputs.display.caller import for_caller, short_traceback
from striation.inputs.display.current import Worded, keep_as_typed, spoken

# Control characters, the marks that turn the direction of writing, and bytes that were not text.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


class _Explained(Worded):
    """An error whose message says all that a user needs."""

    def __str__(self) -> str:
        return for_caller(spoken(super().__str__(), self.units))

    def _render_traceback_(self) -> list[str]:
        """IPython shows this in place of the traceback."""
        return short_traceback(self, str(self))


class InputError(_Explained, ValueError):
    """Raised for bad input. The message names the key or the file at fault, and says how to correct it.

    Attributes:
        key: The dotted case key or the argument at fault, such as `"specimen.width"`. It may be empty.
    """

    def __init__(self, problem: str, key: str = "") -> None:
        super().__init__(problem, key)
        self.problem = problem
        self.key = key

    def __str__(self) -> str:
        problem = for_caller(spoken(self.problem, self.units))
        return printable(f"{_shortened(self.key, 200)}: {problem}" if self.key else problem)


class RunError(_Explained, RuntimeError):
    """Raised when the input was valid but the run could not finish. The message says why, and what to try."""


def suggest(word: str, choices: Iterable[str]) -> str:
    """The mend for an unknown word: the nearest choice, or else all of them."""
    choices = list(choices)
    nearest = get_close_matches(word.lower()[:100], choices, n=1)
    return f"did you mean {nearest[0]}?" if nearest else f"choose from {', '.join(choices)}"


def quote(value: object) -> str:
    """A user's value as it may appear in a one-line message."""
    try:
        quoted = _shortened(repr(value).replace("'", '"'), 60)
    except ValueError:  # Python will not write an integer of thousands of digits
        return "the value"
    keep_as_typed(quoted)
    return quoted


def printable(text: str) -> str:
    """The text on one line, with whatever a terminal would obey spelt out instead."""
    return _UNPRINTABLE.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def _shortened(text: str, longest: int) -> str:
    return text if len(text) <= longest else text[: longest - 3] + "..."
