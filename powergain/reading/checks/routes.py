"""Signs that a table does not mean what it seems to. Most of them stop to ask."""

import re
from itertools import combinations, islice

import numpy as np
from scipy.special import chdtr

from ..inputs.arrays import Flags, Floats
from . import fragments, names, numbers, rivals, suspects
from .cells import Cells
from .request import Doubt, Keywords, Request, Roles, choosing, label
from .rows import ESTIMATES, Parsed, measured_as_ratio, sources
from .statistics import Kind, Reason, Statistics, normal_score
from .table import Table

_FAR_APART = 0.75
_RATIO_TITLE = re.compile(r"(?i)(?<!log.)(?:odds|risk|hazard|rate) ratio")


def check(table: Table, roles: Roles, parsed: Parsed, request: Request) -> None:
    """Stop unless the cells bear this reading out."""
    if "saved" in roles:
        return
    _one_table(table, roles, parsed)
    if request.is_open:
        rivals.check(table, roles, request)
    _degrees(table, roles, parsed, request)
    _ratios(table, roles, parsed, request)
    _agreement(table, parsed)
    for role in roles.keys() & {"t", "z", "text", "p", "estimate"}:
        _spread(table, roles, parsed, role, role in request.named)
    with np.errstate(all="ignore"):
        # Extreme numbers may overflow, and then give no sign.
        table.cautions += suspects.cautions(table, parsed, request)


def _one_table(table: Table, roles: Roles, parsed: Parsed) -> None:
    """Stop at a second header, below which the columns mean something else."""
    unused = np.isin(parsed.reasons, (Reason.UNREADABLE, Reason.RAGGED))
    for name in (n for s in parsed.sources for each in s.roles.values() for n in each):
        others = {"t", "z", "p", "estimate", "se"} - {names.role_of(name)}
        for line, cell in table.cells[name][unused].items() if table.from_grid else []:
            if names.role_of(cell) in others:
                raise ValueError(
                    f"Line {line} looks like the header of a second table: it has {cell!r} "
                    f"under {name!r}. Give each table a file or a sheet of its own."
                )


def _degrees(table: Table, roles: Roles, parsed: Parsed, request: Request) -> None:
    """Stop if degrees of freedom are being ignored, or may belong to some other test."""
    if "df" not in roles:
        spare = [n for n in table.names if names.hints(n, "df") and table.is_whole(n)]
        spare = [name for name in spare if names.role_of(name) != "top"]
        lacking = parsed.given_by("t", "text") & np.isnan(parsed.statistics["df"])
        if spare and lacking.any() and not request.named.keys() & {"df", "n"}:
            doubt = f"{spare[0]!r} may hold the degrees of freedom of the t-scores."
            raise Doubt(doubt, *({"df": name} for name in [*spare, False]))
        return
    name, used = roles["df"][0], (parsed.reasons == 0) & parsed.statistics.converted
    degrees = parsed.statistics["df"][used]
    few = len(degrees) > 2 and np.median(degrees) <= 2 and "df" not in request.named
    if few or (used.any() and (degrees == 1).all()):
        raise Doubt(
            f"{name!r} is 1 in every row or little more, so it seems to count the terms "
            "tested, as in SPSS and SAS output. Ignore it, or name the column of residual "
            "degrees of freedom. If the results are chi-squared, call their column chi2.",
            {"df": False},
            {"df": name},
        )
    if "df1" in roles and "t" in roles and request.is_open and "test" not in roles:
        top = table.column(roles["df1"][0]).map(numbers.value)
        joint = parsed.given_by("t") & (top > 1) & (parsed.cells.read("df")["a"] > top)
        if joint.any():
            t = roles["t"][0]
            doubt = f"{t!r} has an F's two degrees of freedom on {table.where(joint)}."
            raise Doubt(doubt, {"text": t}, {"t": t})
    kinds = (table.column(n).map(fragments.kind_of) for n in roles.get("test", []))
    other_test = names.key(name) == "df2" or any((each != "t").any() for each in kinds)
    other_test |= any(names.role_of(n) in ("f", "chi2", "df1") for n in table.names)
    converts = "df" not in request.named and parsed.given_by(*ESTIMATES)[used].any()
    if other_test and converts:
        doubt = f"{name!r} may belong to another test, not to the estimates."
        raise Doubt(doubt, {"df": False}, {"df": name})


def _ratios(table: Table, roles: Roles, parsed: Parsed, request: Request) -> None:
    """Stop if estimates look like ratios, whose null is 1, or like their logs already."""
    estimates, chosen = roles.get("estimate", []), parsed.statistics
    logged = any(map(names.says_logged, estimates))
    if request["ratio"] and logged:
        raise ValueError(
            f"{estimates[0]!r} is on the log scale already, so its log must not be taken "
            "again. Leave ratio= out."
        )
    used = parsed.given_by(*ESTIMATES, "text") & (chosen["kind"] >= Kind.SE)
    used &= chosen["ratio"] == 0
    if request["ratio"] is not None or logged or not used.any():
        return
    a, b, c = (chosen[name] for name in "abc")
    suspect = _is_geometric(chosen) | any(map(names.says_ratio, estimates))
    suspect |= bool(_RATIO_TITLE.search(table.above)) and not (a[used] <= 0).any()
    # An interval tells, even where the score comes from a standard error.
    for ends in ({"low", "high"}, {"ci"}):
        spare = {r: [n] for n in table.names if (r := names.role_of(n)) in ends}
        if estimates and spare.keys() == ends:
            cells = Cells(table, spare | {"estimate": estimates}, request)
            suspect |= _is_geometric(sources(cells, request)[0].statistics)
    ends_only = np.isnan(a) & (b > 0)
    around_one = (ends_only & (b < 1) & (c > 1))[used].any() and ends_only[used].all()
    if (around_one and used.sum() > 2) or any(map(names.says_ratio, table.names)):
        suspect |= ends_only
    answers: list[Keywords] = [{"ratio": True}, {"ratio": False}]
    for name in table.names:
        if names.hints(name, "measure") or table.mostly(name, names.is_ratio):
            marked = measured_as_ratio(table, name)
            suspect |= marked & ((a > 0) | ends_only)
            if 0 < marked[used].mean() < 1:
                answers.insert(0, {"ratio": name})
    if (suspect & used).any():
        raise Doubt(
            f"The estimates look like ratios, as on {table.where(suspect & used)}, and the "
            "null of a ratio is 1. ratio=True uses the log scale, ratio=False tests against "
            "0, and a column of yes and no, or of measures, marks some rows as ratios.",
            *answers,
        )


def _is_geometric(results: Statistics) -> Flags:
    """A ratio lies at its interval's geometric middle, as closely as rounding can tell."""
    a, b, c = (results[name] for name in "abc")
    slack = (results["unit_a"] + results["unit_b"] + results["unit_c"]) / 2
    plain, geometric = np.abs(a - (b + c) / 2), np.abs(a - np.sqrt(np.abs(b * c)))
    return (b > 0) & (plain > np.maximum(slack, 0.01 * (c - b)) + 2 * geometric)


def _agreement(table: Table, parsed: Parsed) -> None:
    """Stop if two sources mostly disagree, and caution if they do in a few rows."""
    kept = parsed.reasons == 0
    for first, second in combinations(parsed.sources, 2):
        one, two = label(first.roles), label(second.roles)
        gaps = np.where(kept, np.abs(first.sizes - second.sizes), np.nan)
        limit = 0.005 if {*first.roles, *second.roles} == {"t", "z"} else 0.4
        if not np.isnan(gaps).all() and np.nanmedian(gaps) > limit:
            worst = table.where(gaps == np.nanmax(gaps))
            doubt = f"The scores from {one!r} and from {two!r} disagree, as on {worst}."
            raise Doubt(doubt, *(choosing(source.roles) for source in parsed.sources))
        if (far := gaps > _FAR_APART).any():
            table.cautions.append(
                f"{one!r} and {two!r} give very different scores on {table.where(far)}. "
                "The first was used: check for a typing error."
            )
    for source in (s for s in parsed.sources if (s.statistics["p"] >= 0).any()):
        stated = np.minimum(normal_score(source.statistics["p"] / 2), 3.3)
        if (far := kept & (np.abs(source.sizes - stated) > _FAR_APART)).any():
            table.cautions.append(
                f"The statistic and the p-value beside it disagree on {table.where(far)}. "
                "The statistic was used: check for a typing error, or another kind of test."
            )


def _spread(table: Table, roles: Roles, parsed: Parsed, role: str, named: bool) -> None:
    """Stop if a column of bare numbers does not vary as its kind would."""
    name, column = roles[role][0], parsed.cells.columns[role]
    given, whole = parsed.given_by(role), table.is_whole(name)
    # The first distinct cells are enough to go by.
    values = [*map(numbers.value, column.cells[:2000]), np.nan]
    bare = np.abs(np.take(values, column.codes, mode="clip"))
    found = bare[given & ~np.isnan(bare)]
    if role == "estimate":
        odd = whole and len(found) > 1 and names.key(name) in ("effect", "es")
    elif parsed.has_two_sources:
        odd = False
    elif role == "p":
        odd = len(table.sample(name)) > 2 and (whole or (bare > 1).mean() > 0.5)
    else:
        odd = 2 * len(found) > given.sum() and _unlike_scores(table, name, role, found)
    if odd and (role == "text" or not named):
        ours = {"t" if role == "text" else role: [name]}
        raise Doubt(
            f"{name!r} does not vary as such a column would: it may hold some other "
            f"quantity, or just number the effects. {table.listing}",
            *map(choosing, [*islice(rivals.proposals(table, {}), 6), ours]),
        )
    if role in ("t", "z", "text") and whole and len(found) >= 10:
        advice = "Check that the column is not a count or a code."
        table.cautions.append(f"Every t-score is a whole number. {advice}")
    if role == "text" and len(found):
        table.notes.append("Results that are plain numbers were taken as t-scores.")
        if (small_rows := given & (bare <= 1)).any() and len(found) < given.sum():
            table.cautions.append(
                f"Plain numbers between 0 and 1 on {table.where(small_rows)} were taken as "
                't-scores. If they are p-values, write "p = " before them.'
            )


def _unlike_scores(table: Table, name: str, role: str, sizes: Floats) -> bool:
    """Whether numbers are too large to be scores, or smaller than even true nulls give."""
    if len(sizes) < 3:
        return role == "text" and sizes.min() > 15
    chance = chdtr(len(sizes), sizes @ sizes)
    if chance < 0.005 or np.median(sizes) > 15:
        return True
    # Among other numbers, a "z" or a "result" that is never significant is often Fisher's
    # z or a correlation, and a whole "T" that always is counts periods.
    small = role != "t" and sizes.max() < 1.96 and chance < 0.2
    counts = table.is_whole(name) and sizes.min() > 3
    others = (n for n in table.names if n != name and names.role_of(n) != "study")
    return bool(small or counts) and any(table.mostly(n, numbers.parse) for n in others)
