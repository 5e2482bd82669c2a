"""What a user should hear at once, and not only with the results."""

import logging

from striation.inputs.display.caller import for_caller
from striation.inputs.display.current import spoken


def notify(text: str) -> None:
    """Writes a line to standard error, unless the calling program has set up logging of its own."""
    logging.getLogger("striation").warning("note: %s", for_caller(spoken(text)))
