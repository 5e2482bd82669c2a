"""`striation schema`."""

import json
import re
import sys

from striation.cli.console import write


def command() -> None:
    """Print the JSON Schema with which an editor completes case files.

    Save it with `striation schema > striation.schema.json`, and begin a case file with the line
    `#:schema ./striation.schema.json`. It includes the laws and specimens that STRIATION_PLUGINS names.
    """
    from striation.case import Case
    from striation.inputs.schema.json_schema import schema_text

    # In JSON's escapes, since the output may be saved in any encoding.
    write(re.sub(r"[^\x00-\x7f]", lambda found: json.dumps(found[0])[1:-1], schema_text(Case).rstrip()), sys.stdout)
