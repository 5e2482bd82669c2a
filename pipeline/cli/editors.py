"""Sets a new case file up for editors that complete TOML, such as Taplo and Even Better TOML."""

from contextlib import suppress
from importlib import resources
from pathlib import Path

SCHEMA = "striation.schema.json"
SCHEMA_LINE = f"#:schema ./{SCHEMA}\n"


def copy_schema(folder: Path) -> None:
    """Puts the schema beside the cases. One that is there is left, since it may have the user's own laws."""
    with suppress(FileExistsError), (folder / SCHEMA).open("xb") as file:
        file.write((resources.files("striation") / SCHEMA).read_bytes())
