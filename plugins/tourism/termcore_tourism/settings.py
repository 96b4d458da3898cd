"""The recipe's table [tourism]. docs/how-to/plugin-tourism.md describes each key."""

from pathlib import Path

from attrs import frozen

TABLE = "tourism"


@frozen(kw_only=True)
class Settings:
    """[tourism]. For the United States, what it leaves out comes from the bundled estimates."""

    packages: Path | None = None
    lodging: tuple[str, ...] = ()
    education: tuple[str, ...] = ()
    local: tuple[str, ...] | None = None
    visitors: Path | None = None
    students: Path | None = None
    holidays: Path | None = None
