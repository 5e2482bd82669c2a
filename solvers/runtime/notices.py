"""What a user should hear at once, and not only with the results."""

import logging

from striation.inputs.display.caller import for_caller
from striation.inputs.display.current import spoken
from striation.inputs.errors import printable

forewarned: set[str] = set()  # so that the command line need not say it again with the results


def forewarn(warning: str) -> None:
    """Gives a warning before the work that it concerns, as `notify` gives a note."""
    forewarned.add(warning := spoken(warning))
    logging.getLogger("striation").warning("warning: %s", printable(for_caller(warning)))


def notify(text: str) -> None:
    """Writes a line to standard error, unless the calling program has set up logging of its own."""
    logging.getLogger("striation").warning("note: %s", for_caller(spoken(text)))
