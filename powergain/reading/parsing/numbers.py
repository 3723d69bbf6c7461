"""One number, as somebody typed it."""

import re
import unicodedata
from functools import lru_cache
from html import unescape
from math import isfinite, nan

_MINUS = str.maketrans("−–—‒‑‐﹣－∗", "--------*", "\u200b\ufeff\u200e\u200f")
_OPERATORS = str.maketrans("≪⋘≫⩽≦⩾≧", "<<>≤≤≥≥")
_ESCAPED = re.compile(r"&#?\w+;|\$?\\(?:[lg]eq?|ll|textless)\b\$?|\$[<>]\$|<<+|>>+")
_SUPERSCRIPT = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺ᵃᵇᶜᵈᵉ]+")
_RAISED_POINT = re.compile(r"(?<=\d)·(?=\d)(?!10[-^])")  # The Lancet writes 2·31.
MISSING = re.compile(r"#.*|n/?a|n\.a\.|nan|none|null|missing|nr|[.?]?|--?")

PLAIN = re.compile(r"-?(?:0|[1-9][0-9]{0,14}+)(?:\.[0-9]{1,40}+)?+(?:e-[0-9]{2})?+")
FRACTION = re.compile(r"-?\d*[.,]\d+")
POWER = r"(?:e[+-]?\d{1,4}|\s?[x×*·]\s?10\s?(?:\^\s?\(?[+-]?\d{1,4}\)?|-\d{1,4}))"
# A number inside a sentence: at most one decimal mark, and no grouping of thousands.
NUMBER = rf"(?:[+-]\s?)?(?:\d+(?:[.,]\d+)?|[.,]\d+){POWER}?"
MARKS = r"(?:\s?(?:[*†‡§]|\^\w))*"  # significance stars and footnote marks

_CELL = re.compile(
    rf"'?[(\[]?\s?(?P<sign>[+-]?)\s?(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?\.?)(?P<power>{POWER})?"
    rf"\s?(?P<percent>%?)(?P<late>-?){MARKS}\s?[)\]]?{MARKS}"
)
_NO_NUMBER = re.compile(r"=|^[A-Za-z]")  # A quick way to pass over most text.
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*(?:(?!\1)[.,](\d+))?")
_SIMPLE = re.compile(r"(\d*)(?:[.,](\d*))?")
_EITHER = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")


def tidy(cell: str) -> str:
    """Lower case, with plain signs and single spaces. Superscripts follow a ^."""
    cell = _ESCAPED.sub(_unescape, cell)
    if not cell.isascii():
        cell = _SUPERSCRIPT.sub(r"^\g<0>", cell)
        cell = unicodedata.normalize("NFKC", cell).translate(_MINUS)
        cell = _RAISED_POINT.sub(".", cell.translate(_OPERATORS))
    return " ".join(cell.lower().split())


def _unescape(match: re.Match[str]) -> str:
    """A sign as HTML or LaTeX writes it, or one that was doubled for emphasis."""
    if match[0].startswith("&"):
        return unescape(match[0])
    return ">" if re.search(r">|\\g", match[0]) else "<"


def is_missing(cell: str) -> bool:
    """Whether a cell says that there is no value, as NA and Excel's #N/A do."""
    return "=" not in cell and bool(MISSING.fullmatch(tidy(cell[:200])))


@lru_cache(maxsize=2**16)  # Rounded numbers repeat.
def parse(cell: str, thousands: str = "") -> tuple[float, float] | None:
    """A cell's number and the size of its last digit, or None if it holds anything else.

    1,234 and 1.234 are read as decimals, unless ``thousands`` holds their mark.

    >>> parse("(−0,10)**")
    (-0.1, 0.01)
    """
    if not thousands and PLAIN.fullmatch(cell):
        return float(cell), last_digit(cell)
    possible = len(cell) < 100 and not _NO_NUMBER.search(cell)
    match = _CELL.fullmatch(tidy(cell)) if possible else None
    if not match:
        return None
    digits = match["digits"]
    either, grouped = _EITHER.fullmatch(digits), _GROUPED.fullmatch(digits)
    if grouped and (not either or either[1] in thousands):
        fraction = grouped[2] or ""
        whole = digits.replace(grouped[1], "").replace(",", ".").partition(".")[0]
    elif simple := _SIMPLE.fullmatch(digits):
        whole, fraction = simple[1], simple[2] or ""
    else:
        return None
    power = re.findall(r"[+-]?\d+", match["power"] or "0")[-1]
    exponent = int(power) - (2 if match["percent"] else 0)
    sign = match["sign"] or match["late"]  # Ledgers put the minus last.
    value = float(f"{sign}0{whole}.{fraction}0e{exponent}")
    return (value, float(f"1e{exponent - len(fraction)}")) if isfinite(value) else None


def marks(cell: str) -> tuple[str, str]:
    """The decimal mark that a cell proves, and the mark that it leaves in doubt.

    >>> marks("0,25"), marks("1,250"), marks("1.250,5")
    ((',', ''), ('', ','), (',', ''))
    """
    match = _CELL.fullmatch(tidy(cell)) if len(cell) < 100 else None
    digits = match["digits"] if match else ""
    if either := _EITHER.fullmatch(digits):
        return "", either[1]
    last = max(".,", key=digits.rfind)
    return (last if digits.count(last) == 1 else ""), ""


def together(*cells: str) -> list[tuple[float, float] | None]:
    """The numbers of one result, in which each shows what a mark means in the others.

    >>> together("12,345", "890.2"), together("1,234", "567")
    ([(12345.0, 1.0), (890.2, 0.1)], [None, None])
    """
    proved, unsure = (set(each) - {""} for each in zip(*map(marks, cells), strict=True))
    if len(proved) == 1:
        return [parse(cell, "".join(unsure - proved)) for cell in cells]
    # A whole number beside 1,234 may be on either scale, and so may a large one beside 1.234.
    whole = r"\D*\d+\D*" if "," in unsure else r"\D*\d{3,}\D*"
    beside = any(re.fullmatch(whole, cell) for cell in cells)
    doubt = unsure and (beside or len(proved | unsure) > 1)
    return [None if doubt else parse(cell) for cell in cells]


def value(cell: str) -> float:
    """A cell's number, or NaN if it holds anything else."""
    return (parse(cell) or [nan])[0]


def last_digit(plain: str) -> float:
    """The size of the last digit of a number that matches ``PLAIN``.

    >>> last_digit("0.10"), last_digit("1.5e-05")
    (0.01, 1e-06)
    """
    digits, _, power = plain.partition("e")
    return float(f"1e{int(power or 0) - len(digits.partition('.')[2])}")
