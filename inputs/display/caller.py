"""Messages are written with the command line's flags. Here, and only here, they are reworded for a Python caller."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

ARGUMENTS = {
    "--force": "force=True",
    "--no-estimate": "estimate=False",
    "--no-report": "report=False",
    "--tolerance": 'tolerance="2%"',
    "--jobs": "`jobs`",
    "--out": "`out`",
    "-o": "`out`",
}
_FLAG = rf"(?<![^\s(])(?:--tolerance ([\d.]+%)|(?:{'|'.join(ARGUMENTS)})(?![\w/-]|\.\w))"
_PACKAGES = ("striation", "pydantic", "contextlib")

_keeps_flags = False


@contextmanager
def keeping_flags() -> Iterator[None]:
    """Within this messages stay as they are written: on the command line, and where they are to be stored."""
    global _keeps_flags
    before, _keeps_flags = _keeps_flags, True
    try:
        yield
    finally:
        _keeps_flags = before


def for_caller(text: str) -> str:
    """The message with the arguments of `run` in place of its flags, unless the command line is the caller."""
    if _keeps_flags:
        return text
    return re.sub(_FLAG, lambda flag: f'tolerance="{flag[1]}"' if flag[1] else ARGUMENTS[flag[0]], text)


def told_briefly[E: BaseException](error: E) -> E:
    """One of Python's own errors, whose message says all, made to show in a notebook as Striation's do."""
    error._render_traceback_ = partial(short_traceback, error, error.args[0])  # type: ignore[attr-defined]
    return error


def short_traceback(error: BaseException, message: str) -> list[str]:
    """What a notebook shows of an error: the user's own lines that led to it, and the message."""
    import linecache
    import traceback

    lines = []
    for frame, number in traceback.walk_tb(error.__traceback__):
        package = frame.f_globals.get("__name__", "").partition(".")[0]
        if package in _PACKAGES:
            break
        if package != "IPython" and (source := linecache.getline(frame.f_code.co_filename, number).strip()):
            lines.append(f"line {number}: {source}")
    return [*lines, f"\x1b[31m{type(error).__name__}\x1b[0m: {message}"]
