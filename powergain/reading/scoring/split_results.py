"""Putting together a result whose parts are in several columns, such as F, 1, 23 and 5.1."""

import re
from functools import partial
from itertools import pairwise

from . import names, numbers, text
from .request import Roles
from .statistics import Reason
from .table import Column, Table, combine

_KINDS = {
    "t": r"t|.*\bt[ -]?(?:test|stat\w*|value)|.*product-moment.*",
    "z": r"z(?:[ -]?(?:test|stat\w*|score))?",
    "f": r"f(?:[ -]?(?:test|stat\w*|value))?|.*anc?ova",
    "chi2": r".*\b(?:chi|χ|x)\W?(?:2|sq).*|chi|q[bwm]?|kruskal.*",
    "r": r"r|(?:pearson'?s? )?correlation",
    "p": r"p(?:[ -]?value)?",
}
_KIND = re.compile("|".join(f"(?P<{kind}>{form})" for kind, form in _KINDS.items()))
_RELATION = re.compile(r"\s*'?(?:=|=?([<>≤≥])=?)\s*")
_BOUND = re.compile(r"\s*([<>≤≥])=?(.*)")
YES = dict.fromkeys(("1", "1.0", "true", "yes", "y"), "significant")
NO = dict.fromkeys(("0", "0.0", "false", "no", "n"), "ns")


def is_verdict(cell: str) -> bool:
    """Whether a cell only says how significant a result is."""
    stated = text.parse(cell).reason in (Reason.VERDICT, Reason.BOUND)
    return stated or numbers.tidy(cell) in YES | NO


def kind_of(cell: str) -> str | None:
    """The kind of statistic that the name of a test stands for."""
    match = _KIND.fullmatch(numbers.tidy(cell[:200]))
    return match.lastgroup if match else None


def join(table: Table, roles: Roles, role: str, name: str) -> Column:
    """A column's cells, with each plain number written out as a whole result if need be."""
    test, top, df, size = (roles.get(r, [None])[0] for r in ("test", "df1", "df", "n"))
    if (named := names.role_of(name)) in ("f", "chi2", "wald", "r") and role != "r":
        role = named.replace("wald", "chi2")
    elif role == "text" and names.hints(name, "r"):
        role = "r"
    elif role == "p" and table.mostly(name, is_verdict) and not table.is_whole(name):
        role = "p or word"
    is_p = role in ("p", "p or word", "verdict")
    test = test if is_p or role in ("t", "text") else None
    relation = _relation_column(table, name, is_p)
    pairs = top or (df and re.search("[,;/]", "".join(table.sample(df))))
    if role in ("t", "z", "text", "p") and not (test or relation or pairs):
        return table.column(name)
    if test and not is_p:
        table.notes.append(f"The type of each result in {name!r} comes from {test!r}.")
    elif top and df and role == "text" and table.mostly(name, numbers.parse):
        table.notes.append(f"A number in {name!r} with two degrees of freedom is an F.")
    parts = map(table.column, (name, test, relation, top, df, size))
    return combine(partial(_spell, role, is_p), *parts)


def _spell(role: str, is_p: bool, cell: str, *parts: str) -> str:
    """One result, in the form in which it would be written in an article."""
    test, relation, top, df, size = ("" if numbers.is_missing(p) else p for p in parts)
    df = df.strip(" ()[]")
    degrees = "; ".join(filter(None, (top, df)))
    # Beside 4.10, the comma in 2,90 is no decimal mark.
    is_pair = re.search(r"[;/]|, |,\d\d?$" if "." in cell else "[;/]|, ", degrees)
    kind = "f" if is_pair and (is_p or (role == "text" and "-" not in cell)) else role
    if test:  # A test that we do not know must not pass for a t.
        kind = kind_of(test) or "unknown"
    if is_p:
        described = f"{'f' if is_pair else kind}({degrees})"
        if kind not in ("t", "z", "r") and text.is_joint(described):
            return "f(2, 1), p = 1"  # Any joint test will do: none gives a score.
        if role == "verdict" or cell.isalpha():
            cell = (YES | NO).get(numbers.tidy(cell), cell)
        kind = "p"
    bound = _BOUND.fullmatch(cell) if kind != "text" else None
    value = bound[2] if bound else cell
    sign = bound or _RELATION.fullmatch(relation)
    if not numbers.parse(value) or (kind in ("text", "p") and not sign):
        return cell
    if kind not in ("f", "chi2"):  # A t may have its df in either column.
        degrees = df or (top if numbers.value(top) > 1 else "")
    name = kind.replace("text", "t")
    name += f"({degrees})" if degrees and kind not in ("p", "z") else ""
    claim = f"{name} {(sign and sign[1]) or '='} {value.strip(' ()[]')}"
    return type(cell)(f"{claim}, n = {size}" if kind == "r" and size else claim)


def _relation_column(table: Table, name: str, is_p: bool) -> str | None:
    """The column of <, = and > just before this one, or for a p-value any spare one."""
    for other, following in pairwise([*table.names, ""]):
        cells, named_p = table.sample(other), names.hints(other, "p")
        signs = [cell.strip() for cell in cells if _RELATION.fullmatch(cell)]
        taken = names.role_of(following) in ("t", "z", "text", "f", "chi2")
        # A mix of < and > alone is more likely the direction of an effect.
        only_signs = len(signs) == len(cells) and ("=" in signs or ">" not in signs)
        for_p = is_p and (named_p or (only_signs and not taken))
        if signs and (for_p or (following == name and not named_p)):
            return other
    return None
