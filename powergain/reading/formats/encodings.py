"""From the bytes of a text file to its text."""

import codecs
import re
from contextlib import suppress
from itertools import islice

_MARKS = {
    (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE): "utf-32",
    (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE): "utf-16",
}


def decode(
    data: bytes, encoding: str | None, declared: str | None = None
) -> tuple[str, str, bool]:
    """The file's text, its encoding, and whether that was a guess.

    An ``encoding`` is obeyed. One that was only ``declared``, by opening the file with it,
    is tried if the file is not Unicode.
    """
    if data.startswith(codecs.BOM_UTF8):
        encoding = None
    marked = next((name for k, name in _MARKS.items() if data.startswith(k)), None)
    start = data[:2000]
    if not marked and start.count(0) > len(start) / 4:  # UTF-16 with no byte-order mark
        little = start[1::2].count(0) > start[::2].count(0)
        marked = "utf-16-le" if little else "utf-16-be"
    name = encoding or marked or "utf-8"
    try:
        return data.decode(name), name, False
    except (UnicodeError, LookupError) as error:
        if encoding or marked:
            raise ValueError(
                f"The file cannot be read as {name} text ({error}). Pass the right "
                "encoding=, or save the file as CSV UTF-8."
            ) from None
    with suppress(UnicodeError):
        if declared:
            return data.decode(declared), declared, False
    mended = data.decode("utf-8", errors="replace")
    broken = mended.count("\ufffd")
    if len(mended) - len(mended.encode("ascii", errors="ignore")) > 3 * broken:
        return mended, "utf-8", True  # UTF-8 with a stray byte or two.
    name = _code_page(data)
    return data.decode(name, errors="replace"), name, True


def _code_page(data: bytes) -> str:
    from charset_normalizer import from_bytes

    lines = (line for line in data.splitlines() if not line.isascii())
    sample = b"\n".join(islice(lines, 500))[:100_000]
    western = sample.decode("cp1252", errors="replace")
    # A detector has little to go on in a few accented names. So take the commonest code
    # page if it gives a scatter of letters and ordinary signs, not runs of them.
    odd = r"[^\x00-\x7f]{4}|[\ufffd¤¦¨¬¯¸¼½¾ƒˆ˜‰]|[a-z](?:[À-ÞŠŒŽŸ]|[‚„…‡†]\B)"
    best = re.search(odd, western) and from_bytes(sample).best()
    return best.encoding if best else "cp1252"
