"""Checksums of a HAR database's headers, kept among its notes.

HAR editors copy the notes along with an edit, which therefore looks like damage. So a change is
mentioned, and never refused.
"""

import json
import zlib
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from termcore.errors import listing, warn_user
from termcore.formats.har import Har, Header


def add_checksums(notes: Mapping[str, Any], headers: Iterable[Header]) -> dict[str, Any]:
    listed = {**notes, "checksums": {header.name: _sum_header(header) for header in headers}}
    return listed | {"checksum": _sum_text(listed)}


def mention_changes(har: Har, notes: Mapping[str, Any], notes_header: str) -> None:
    if not notes.keys() & {"checksum", "checksums"}:
        return
    written = notes.get("checksums", {})
    changed = [
        name for name in written if name not in har or _sum_header(har[name]) != written[name]
    ]
    if _sum_text({key: notes[key] for key in notes if key != "checksum"}) != notes.get("checksum"):
        changed = [notes_header]
    if changed:
        warn_user(
            f"{har.path}: by its checksum, header {listing(changed)} is not as termcore wrote it. "
            "Unless you edited it, the file is damaged: copy it again. To accept an edit, save the "
            "database anew with `termcore convert`."
        )


def _sum_text(value: object) -> int:
    return zlib.crc32(json.dumps(value).encode())


def _sum_header(header: Header) -> int:
    if header.kind == "1C":
        return _sum_text(header.strings)
    checksum = _sum_text([(axis.name, axis.labels) for axis in header.axes])
    for part in np.atleast_2d(header.values):
        with np.errstate(all="ignore"):
            single = np.add(part, 0, dtype="<f4", order="C")  # sparse storage has no -0
        checksum = zlib.crc32(single.tobytes(), checksum)
    return checksum
