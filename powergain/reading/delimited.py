"""Text files: working out the encoding and the separator, and splitting the rows."""

import codecs
import csv
import re
from collections import Counter
from collections.abc import Iterator
from io import StringIO
from itertools import chain, islice

from . import limits
from .table import CountNames, Row, Table, from_rows, holds_result

ONE_COLUMN = "\x1f"  # a separator that no file uses
SEPARATORS = {
    "\t": "tabs",
    ";": "semicolons",
    "|": "bars",
    ",": "commas",
    " ": "spaces",
}
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_STARTS_A_RESULT = re.compile(r"\W*\d+$|.*[=<>]|\S*\(\d+$")
_END = "\x1eend"


def read(data: bytes, encoding: str | None, count_names: CountNames) -> Table:
    """The table in a CSV or TSV file."""
    content, encoding, guessed = _decode(data, encoding)
    content = content.lstrip("\ufeff").rstrip("\x1a")
    if "\0" in content:
        raise ValueError(
            "The file is not text, nor an Excel, Stata or R (.rds) table. Save it as CSV, "
            "or pass encoding= if it is text in an unusual encoding."
        )
    if declared := re.match(
        r'"?sep=(.)"?[,;]*(?=[\r\n])', content
    ):  # Excel's own hint.
        separator, content = declared[1], content[declared.end() :]
    else:
        separator = _separator(content[: 2 * limits.MAX_CELL_LENGTH], count_names)

    rows, lines = [], []
    for line, row in _rows(content, separator):
        rows.append(row)
        lines.append(line)
    layout = SEPARATORS.get(separator, "one column")
    table = from_rows(rows, lines, f"text in {encoding}, {layout}", count_names)
    if guessed:
        table.notes.append(
            f"The encoding {encoding} is a guess. If names look wrong, pass encoding=."
        )
    return table


def _decode(data: bytes, encoding: str | None) -> tuple[str, str, bool]:
    """The file's text, its encoding, and whether that was a guess."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    start = data[:2000]
    if (
        not marked and start.count(0) > len(start) / 4
    ):  # UTF-16 with no byte-order mark.
        marked = (
            "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
        )
    name = encoding or marked or "utf-8"
    try:
        return data.decode(name), name, False
    except (UnicodeError, LookupError) as error:
        if encoding or marked:
            raise ValueError(
                f"The file cannot be read as {name} text ({error}). Pass the right "
                "encoding=, or save the file as CSV UTF-8."
            ) from None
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
    odd = (
        r"[^\x00-\x7f]{4}|[\ufffd¤¦¨¬¯¸¼½¾ƒˆ˜‰]|[a-z][À-ÞŠŒŽŸ‚„…‡†]\B|[a-z][À-ÞŠŒŽŸ]\b"
    )
    if not re.search(odd, western):
        return "cp1252"
    best = from_bytes(sample).best()
    return best.encoding if best else "cp1252"


def _separator(start: str, count_names: CountNames) -> str:
    """The separator that gives the most known column names, then the most even rows."""

    def merit(separator: str) -> tuple[int, float]:
        reader = csv.reader(
            StringIO(start, newline=""), delimiter=separator, skipinitialspace=True
        )
        try:
            rows = list(islice((row for row in reader if any(row)), limits.SAMPLE_ROWS))
        except csv.Error:
            return -1, 0
        if not rows:
            return -1, 0
        header = max(rows, key=count_names)
        names = count_names(header)
        width, count = Counter(map(len, rows)).most_common(1)[0]
        evenness = count / len(rows)
        if separator == ONE_COLUMN:
            if re.search("[,;\t]", header[0]):
                names = 0
            return names, 2 if names else 0.6
        # Spaces split titles and names too, so they must give a perfectly even table.
        if separator == " " and (evenness < 1 or not names):
            return -1, 0
        if names:
            return (names, evenness) if len(header) > 1 else (-1, 0)
        if separator == "," and all(holds_result(",".join(row)) for row in rows[1:]):
            # These commas may lie within results, as in 2,31 and F(1, 20) = 4.
            within = [row for row in rows[1:] if len(row) > 1]
            if all(_STARTS_A_RESULT.match(row[0]) for row in within):
                return -1, 0
        return (0, evenness) if width > 1 else (-1, 0)

    return max([*SEPARATORS, ONE_COLUMN], key=merit)


def _rows(content: str, separator: str) -> Iterator[tuple[int, Row]]:
    """Each row that has something in it, with the line on which it starts."""
    lines = chain(StringIO(content, newline=""), [_END])
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            joined = "".join(row)
            if len(joined) > limits.MAX_CELL_LENGTH < max(map(len, row)):
                raise limits.long_cell(f"line {line}")
            if reader.line_num > line and _swallows_rows(row, separator):
                raise ValueError(
                    f"A quotation mark on line {line} is not closed there, and swallows "
                    "the rows below it. Remove it, or close it."
                )
            if joined.strip() and joined != _END:
                yield line, tuple(row)  # The garbage collector soon ignores a tuple.
            line = reader.line_num + 1
    except csv.Error:
        raise limits.long_cell(f"line {line}") from None


def _swallows_rows(row: Row, separator: str) -> bool:
    """Whether a cell of several lines holds what are really rows of the table."""
    shape = re.compile(
        rf"(?:^|{re.escape(separator)})-?\d*[.,]\d+(?:$|{re.escape(separator)})"
    )
    for cell in row:
        inner = cell.splitlines()[1:]
        if cell.endswith(_END) or any(
            line.count(separator) >= len(row) - 1 and shape.search(line)
            for line in inner
        ):
            return True
    return False
