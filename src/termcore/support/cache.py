"""Where termcore keeps what it can make again."""

import os
from pathlib import Path


def cache_folder() -> Path:
    """Where built databases are kept: TERMCORE_CACHE, or else the user's cache folder."""
    if chosen := os.environ.get("TERMCORE_CACHE"):
        return Path(chosen).expanduser().absolute()
    from platformdirs import user_cache_path

    return user_cache_path("termcore")
