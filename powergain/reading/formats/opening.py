"""From a path or an open file to its bytes."""

import bz2
import gzip
import lzma
from contextlib import suppress
from io import BytesIO
from os import PathLike
from pathlib import Path
from typing import Any

from .. import limits

_PACKERS = {b"\x1f\x8b": gzip, b"BZh": bz2, b"\xfd7zXZ": lzma}


def path_of(source: Any) -> str | None:
    """The path of a file, whether or not it is open, if it has one."""
    path = getattr(source, "name", None) if hasattr(source, "read") else source
    return str(path) if isinstance(path, str | PathLike) else None


def content(source: Any) -> tuple[bytes, str | None]:
    """All of a file, unpacked, and the encoding with which it was opened, if any."""
    declared = None
    if isinstance(source, str | PathLike):
        path = Path(source).expanduser()
        if not path.is_file():
            raise FileNotFoundError(
                f"There is no file {str(source)[:200]!r}. Check the spelling, or give the "
                f"full path: a relative one starts from {Path.cwd()}."
            )
        limits.check(path.stat().st_size, limits.MAX_BYTES, "bytes")
        data = path.read_bytes()
    elif hasattr(source, "read"):
        data, declared = _from_the_start(source)
        limits.check(len(data), limits.MAX_BYTES, "bytes")
    else:
        raise TypeError(
            "read_scores takes a path, an open file or a DataFrame, not an object of type "
            f"{type(source).__name__}. For a list of results, pass "
            "pandas.DataFrame({'result': results})."
        )
    if packer := next((p for k, p in _PACKERS.items() if data.startswith(k)), None):
        try:
            data = packer.open(BytesIO(data)).read(limits.MAX_BYTES + 1)
        except Exception as error:  # Each packer has errors of its own.
            message = f"The compressed file is damaged ({error}). Save it again."
            raise ValueError(message) from None
        limits.check(len(data), limits.MAX_BYTES, "bytes once unpacked")
    return data, declared


def _from_the_start(file: Any) -> tuple[bytes, str | None]:
    """Read an open file whole, and leave it where it was."""
    if getattr(file, "closed", False):
        raise ValueError("The file has been closed. Open it again, or pass its path.")
    stream, place = file, None
    if getattr(file, "seekable", bool)():
        with suppress(AttributeError, OSError):
            file.flush()
        # Go beneath any decoder, which may have the wrong encoding or have read ahead.
        stream = getattr(file, "buffer", None) or getattr(file, "stream", file)
        place = stream.tell()
        stream.seek(0)
    data = stream.read(limits.MAX_BYTES + 1)
    if place is not None:
        stream.seek(place)
    if isinstance(data, str):
        return data.encode("utf-8-sig", errors="replace"), None
    return data, getattr(file, "encoding", None)
