"""Where compiled code is kept."""

import os
import tempfile
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path


@cache
def cache_folder() -> Path:
    """STRIATION_CACHE, the user's cache, or failing those a temporary folder."""
    folder = Path(os.environ.get("STRIATION_CACHE") or user_cache_path("striation"))
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="striation-"))
    return folder
