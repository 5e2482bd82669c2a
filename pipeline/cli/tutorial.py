"""`striation new tutorial`, which copies a folder where the other workflows are one file."""

from importlib import resources
from pathlib import Path

from striation.cli.console import say
from striation.cli.editors import SCHEMA_LINE, copy_schema
from striation.inputs.errors import InputError

TUTORIAL = {"tutorial": "A folder with the tutorials' cases, a deck, and synthetic tables to try the commands on."}


def copy_tutorial(folder: Path) -> None:
    """Writes the files that the folder lacks, so that a user's edits are never lost."""
    files = [file for file in (resources.files("striation.workflows") / "tutorial").iterdir() if file.is_file()]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        missing = [file for file in files if not (folder / file.name).exists()]
        for file in missing:
            (folder / file.name).write_bytes(SCHEMA_LINE.encode() * file.name.endswith(".toml") + file.read_bytes())
        copy_schema(folder)
    except OSError as error:
        raise InputError(f"{folder} cannot be written ({error.strerror}); choose another folder with -o") from None
    kept = f", and left the {len(files) - len(missing)} that were there" * (len(missing) < len(files))
    say(f"Wrote {len(missing)} files to {folder}{kept}. The data are synthetic; the manual's tutorials use them.")
