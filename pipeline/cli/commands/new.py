"""`striation new`."""

import shlex
from importlib import resources
from pathlib import Path
from typing import Annotated

import typer

from striation.cli.console import complain, say, say_values
from striation.cli.editors import SCHEMA_LINE, copy_schema
from striation.cli.tutorial import TUTORIAL, copy_tutorial
from striation.inputs.errors import InputError, quote, suggest

_RUN_WITH = {".toml": "striation run {}", ".slurm": "sbatch {} CASE.toml", ".py": "python {}"}


def command(
    workflow: Annotated[
        str, typer.Argument(metavar="WORKFLOW", help="The ready case to start from; see --list.")
    ] = "quickstart",
    out: Annotated[
        Path | None, typer.Option("--out", "-o", metavar="PATH", help="The file to write, or a folder for it.")
    ] = None,
    list_them: Annotated[bool, typer.Option("--list", help="List the workflows.")] = False,
) -> None:
    """Copy a ready case into this folder, to run or to edit.

    It also writes striation.schema.json, with which an editor completes the keys.
    """
    files = sorted(resources.files("striation.workflows").iterdir(), key=lambda file: file.name)
    ready = [file for file in files if file.name.endswith(tuple(_RUN_WITH)) and file.name != "__init__.py"]
    texts = {file.name.removesuffix(".toml"): file.read_text("utf-8") for file in ready}
    if list_them:
        say_values({name: _description(text) for name, text in texts.items()} | TUTORIAL)
        return
    name = workflow.lower().removesuffix(".toml")
    if name in TUTORIAL:
        copy_tutorial(out or Path(name))
        return
    if name not in texts:
        raise InputError(f"{quote(workflow)} is not a workflow; {suggest(name, texts | TUTORIAL)}")
    source = Path(name if name.endswith(tuple(_RUN_WITH)) else f"{name}.toml")
    path, is_a_case = out or source, source.suffix == ".toml"
    try:
        path = path / source if out and out.is_dir() else path
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists():
            raise InputError(f"{path} exists already and was left as it is; choose another name with -o")
        with path.open("x", encoding="utf-8") as file:
            file.write(SCHEMA_LINE * is_a_case + texts[name])
        if is_a_case:
            copy_schema(path.parent)
        written = [path]
        for named in (file for file in files if f'"{file.name}"' in texts[name]):
            if not (beside := path.parent / named.name).exists():
                beside.write_bytes(named.read_bytes())
                written.append(beside)
            elif beside.read_bytes() != named.read_bytes():
                complain(f"the case will read {beside}, which was there already and is not the workflow's", "warning")
    except OSError as error:
        raise InputError(f"{path} cannot be written ({error.strerror}); choose another name with -o") from None
    run_it = _RUN_WITH[source.suffix].format(shlex.quote(str(path)))
    say(f"Wrote {', '.join(map(str, written))}. Run it with: {run_it}")


def _description(text: str) -> str:
    return next(line for line in text.splitlines() if line.startswith("# ")).removeprefix("# ")
