"""The units that the user is being spoken to in, and the texts that are the user's own."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal

type Units = Literal["si", "us"]

_current: ContextVar[Callable[[], Units] | None] = ContextVar("units", default=None)
_own_words: set[str] = set()
_MAY_HOLD_A_QUANTITY = re.compile(r"\d [mµunMGkN°]")
_NUMBER_AND_WORD = re.compile(r"\s*[-+\d.,eE]+ \S+\s*")


class Worded(Exception):
    """An error whose message is written in SI, and read in `units`."""

    units: Units = "si"


@contextmanager
def speaking(units: Units | Callable[[], Units]) -> Iterator[None]:
    """Sets the units of what is said within, and of an error that leaves. The outermost of these blocks decides.

    So an error that is caught within, to be stored as a warning or a point's reason, is still in SI.
    A function is asked each time, since a table shows its units only as it is read.
    """
    if _current.get():
        yield
        return
    chosen = units if callable(units) else lambda: units
    token = _current.set(chosen)
    try:
        yield
    except Worded as error:
        error.units = chosen()
        raise
    finally:
        _current.reset(token)


def is_speaking() -> bool:
    """Whether the units have been set."""
    return _current.get() is not None


def current_units() -> Units:
    """Those of the outermost `speaking`."""
    return chosen() if (chosen := _current.get()) else "si"


def spoken(text: str, units: Units | None = None) -> str:
    """A message in these units, or the current ones."""
    if (units or current_units()) == "si":
        return text
    from striation.inputs.display.messages import message_in  # which a case in SI never needs

    return message_in(text, "us")


def keep_as_typed(*texts: object) -> None:
    """Notes the user's own texts, such as the name of a file, so that no message converts a part of one.

    "3 mm sheet" is such a text, but "3 mm" is a quantity: to keep it would leave every later 3 mm unconverted.
    """
    suspects = (text for text in map(str, texts) if _MAY_HOLD_A_QUANTITY.search(text))
    _own_words.update(text for text in suspects if not _NUMBER_AND_WORD.fullmatch(text))


def own_words_in(messages: Iterable[str]) -> list[str]:
    """Those that stand in any of these messages, longest first."""
    whole = "\n".join(messages)
    return sorted((text for text in _own_words if text in whole), key=lambda text: (-len(text), text))
