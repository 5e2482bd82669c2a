"""Who may write a result folder: one run at a time, and never over something else unasked."""

import errno
import shutil
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from striation.inputs.errors import InputError, RunError
from striation.postprocess.result import open_result
from striation.postprocess.whereabouts import POINTS
from striation.solvers.runtime.locks import Busy, locked
from striation.solvers.runtime.machine import MachineError
from striation.storage.atomic import PARTIAL

WORK, STAGING, CASE_DATA = ".striation", ".writing-", "case-data"
CHECKPOINTS, SHARED = Path(WORK, "checkpoints"), Path(WORK, "shared")

LOCK, _OWNER = Path(WORK, "lock"), Path(WORK, "running")
_NOBODYS = (WORK, STAGING, ".DS_Store", "Thumbs.db", "desktop.ini")


@contextmanager
def claimed(folder: Path, digest: str, force: bool, extends: Callable[[], bool] = lambda: False) -> Iterator[None]:
    """Holds the folder for the case of this digest. `extends` says whether it carries on another's points."""

    def check() -> None:
        if not (force or _may_write(folder, digest, extends)):
            raise InputError(
                f"{folder} holds another case (or this one with other data files) or other files; "
                "choose another folder with -o, or add --force"
            )

    with ExitStack() as stack:
        try:
            if not (folder / WORK).is_dir():
                folder.mkdir(parents=True, exist_ok=True)
                check()  # before anything is put among someone's files
                (folder / WORK).mkdir(exist_ok=True)
            stack.enter_context(locked(folder / LOCK))
            check()
            _clear_leftovers(folder)
            if owner_of(folder) != digest:
                (folder / _OWNER).write_text(digest, encoding="ascii")
        except Busy:
            raise InputError(
                f"another run is writing {folder}; wait for it, or choose another folder with -o"
            ) from None
        except OSError as error:
            if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
                raise RunError(f"{folder} cannot be written ({error.strerror}); make room and run again") from None
            raise InputError(
                f"results cannot be written to {folder} ({error.strerror}); choose another with -o"
            ) from None
        try:
            yield
        except (InputError, RunError, MemoryError) as error:
            # A case that cannot run must not stand in the way of its mended self. A full disk is not its fault.
            if not (isinstance(error, MachineError) or isinstance(error.__context__, OSError)):
                if not isinstance(error, MemoryError):  # a job with more memory can go on from it
                    shutil.rmtree(folder / CHECKPOINTS / digest, ignore_errors=True)
                (folder / _OWNER).unlink(missing_ok=True)
            raise
        shutil.rmtree(folder / CHECKPOINTS, ignore_errors=True)
        (folder / _OWNER).unlink(missing_ok=True)


def stored_summary(folder: Path) -> dict[str, Any]:
    """The summary of the run that finished in a folder; empty if none did."""
    try:
        return open_result(folder).summary
    except InputError:
        return {}


def has_work(folder: Path) -> bool:
    """Whether a run that was stopped here, or failed, left checkpoints or points."""
    saved = any((folder / CHECKPOINTS).glob("*/*.npz")) or any((folder / POINTS).rglob("*.*"))
    return saved and (folder / WORK).is_dir()


def _may_write(folder: Path, digest: str, extends: Callable[[], bool]) -> bool:
    owner, summary = owner_of(folder), stored_summary(folder)
    if owner == digest:
        return True
    if owner and any((folder / CHECKPOINTS).glob("*/*.npz")):
        return False
    names = {path.name for path in folder.iterdir() if not path.name.startswith(_NOBODYS)}
    if (folder / WORK).is_dir() and not (owner and any((folder / POINTS).rglob("*.*"))):
        names.discard(POINTS)  # left by a run that failed, or was stopped before it had anything to lose
    if (folder / WORK).is_dir():
        names.discard(CASE_DATA)  # copies, which are made before the results that name them
    return not names or summary.get("case_digest") == digest or extends()


def owner_of(folder: Path) -> str:
    """The digest of the case that began here and neither finished nor failed."""
    try:
        return (folder / _OWNER).read_text(encoding="ascii", errors="replace")
    except (FileNotFoundError, NotADirectoryError):
        return ""


def _clear_leftovers(folder: Path) -> None:
    for path in folder.glob(f"{STAGING}*"):
        shutil.rmtree(path, ignore_errors=True)
    for path in [*(folder / WORK).rglob(f"*{PARTIAL}"), *(folder / CASE_DATA).rglob(f".*{PARTIAL}")]:
        path.unlink()
