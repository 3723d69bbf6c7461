"""Other readings that a sheet allows, and whether its cells rule them out."""

import re
from collections.abc import Iterator
from contextlib import suppress
from difflib import SequenceMatcher
from itertools import chain, islice

import numpy as np

from . import names, numbers, rows, text
from .cells import Cells
from .request import Doubt, Request, Roles, choosing, label
from .statistics import Reason
from .table import Table

_SCORING = (*names.SOURCES, "estimate")
_ERROR = re.compile(
    r"z?(?:s|se[im]?|vi?|var)z?|e|st\w*|err\w*|varia\w*|sigma|robust|of|sampling"
)


def proposals(table: Table, roles: Roles) -> Iterator[Roles]:
    """The sources that the spare columns could be, going by their cells and names."""
    taken = [n for r in (*_SCORING, "df", "df1", "study") for n in roles.get(r, [])]
    free = [name for name in table.names if name not in taken]
    numeric = [name for name in free if table.mostly(name, numbers.parse)]

    def hinted(*kinds: str) -> list[str]:
        return [name for name in numeric if any(names.hints(name, k) for k in kinds)]

    errors, means, sds = hinted("se", "variance"), hinted("mean"), hinted("sd")
    events = hinted("events")
    sizes = [name for name in hinted("n") if name not in events + means + sds]
    fractions = [n for n in numeric if not table.is_whole(n) and n not in errors]
    alone = roles.keys().isdisjoint(_SCORING)
    yield from ({"text": [n]} for n in free if table.mostly(n, text.is_written))
    # Fisher's z and a "result" are estimates as often as they are scores. A mean is not.
    estimates = roles.get("z", []) + roles.get("text", [])
    estimates += [name for name in fractions if alone or name not in means]
    for error in errors:
        role = "se" if names.hints(error, "se") else "variance"
        for name in _partners(table, error, role, estimates):
            yield {"estimate": [name], role: [error]}
    for name in (name for name in fractions if name not in means + sds):
        for role in _could_be(table, name, lone=alone and len(fractions) == 1):
            if role != "r" or sizes:
                yield {role: [name]} | ({"n": sizes[:1]} if role == "r" else {})
    if len(sizes) == 3:  # One may be the two groups together.
        sizes = [name for name in sizes if names.role_of(name) != "n"]
    if len(sizes) == len(means) == len(sds) == 2:
        yield {"means": _by_group(means, sds, sizes)}
    if len(sizes) == len(events) == 2:
        yield {"counts": _by_group(events, sizes)}


def _could_be(table: Table, name: str, *, lone: bool) -> Iterator[str]:
    """Which of r, p and t a column may hold. If its name is no guide, its values must be."""
    values = table.values(name)
    size, unnamed = np.abs(values), not table.has_header
    is_r, is_p, is_t = (names.hints(name, role) for role in "rpt")
    small, signed = size.max() <= 1, values.min() < 0
    if small and (is_r or (lone and signed)) and "z" not in names.key(name):
        yield "r"
    if small and not signed and (is_p or unnamed or (lone and size.min() < 0.05)):
        yield "p"
    varies = size.min() < 1.5 and size.max() > 2
    if np.median(size) < 15 and ((is_t and not is_p) or unnamed or (lone and varies)):
        yield "t"


def _by_group(first: list[str], *others: list[str]) -> list[str]:
    """Pairs of columns, sorted into two groups by the likeness of their names."""

    def likeness(pair: list[str]) -> float:
        each = zip(map(names.key, first), map(names.key, pair), strict=True)
        return sum(SequenceMatcher(None, *both).ratio() for both in each)

    turned = (max(pair, pair[::-1], key=likeness) for pair in others)
    return list(chain(*zip(first, *turned, strict=True)))


def _partners(table: Table, error: str, role: str, estimates: list[str]) -> list[str]:
    """The columns that give plausible scores over an error, the likeliest first."""
    size = np.median(np.abs(table.values(error))) ** (1 if role == "se" else 0.5)
    numeric = [name for name in estimates if table.mostly(name, numbers.parse)]
    fit = [name for name in numeric if np.median(abs(table.values(name))) < 15 * size]
    # An error is named after its estimate, if after anything. Else it tends to follow it.
    if stems := [word for word in names.words(error) if not _ERROR.fullmatch(word)]:
        kin = [n for n in fit if any(w.startswith((*stems,)) for w in names.words(n))]
        fit = [n for n in kin if set(names.words(n)) <= set(stems)] or kin
    place = table.names.index
    return sorted(fit, key=lambda name: abs(place(error) - 0.9 - place(name)))


def check(table: Table, roles: Roles, request: Request) -> None:
    """Stop if spare columns contradict the scores, or would give many more of them."""
    if not (others := list(islice(proposals(table, roles), 100))):
        return
    trial = table.for_trial()
    main = rows.parse(trial, roles, request)
    kept = main.reasons == 0
    lost = ~kept & (main.reasons < Reason.MANY_DF)
    sizes = np.choose(main.choice, [source.sizes for source in main.sources])
    borne_out = main.has_two_sources
    ours = {role: each for role, each in roles.items() if role in _SCORING}
    parts = {role: roles[role] for role in ("df", "df1", "test") if role in roles}
    against, fuller, helpful, p_values = [], [], [], {}
    for other in others:
        theirs = np.full(len(kept), np.nan)
        with suppress(Doubt):
            whole = (parts if "text" in other else {}) | other
            theirs = rows.sources(Cells(trial, whole, request), request)[0].sizes
        found = ~np.isnan(theirs)
        gaps = (np.abs(sizes - theirs) - 0.1 * sizes)[kept & found]
        agrees = len(gaps) > 0 and np.median(gaps) < 0.05
        # A chance column of fractions proves nothing. But z beside r may be Fisher's.
        firm = "text" in other or "estimate" in other or ("r" in other and "z" in ours)
        borne_out |= agrees and firm
        name = label(other)
        if "p" in other and names.hints(name, "p") and len(gaps) > 2:
            p_values[name] = np.median(gaps) < 0.2 or names.hints(name, "adjusted")
        if firm and not agrees and 2 * len(gaps) > kept.sum():
            against.append(other)
        if (lost & found).any() and (agrees or firm or not len(gaps)):
            helpful.append(other)
            is_fuller = "estimate" in other or found.sum() > kept.sum()
            # Beside other results, r is as likely to be an effect size or a covariate.
            is_fuller &= "r" not in other or not kept.any()
            if is_fuller and (lost & found).mean() >= 0.1:
                fuller.append(((not agrees, -found.sum()), other))
    first = main.sources[0].roles
    bare = len(first) == 1 and table.mostly(next(chain(*first.values())), numbers.parse)
    if against and bare and not borne_out:
        raise Doubt(
            f"{label(first)!r} could be a score, or an estimate (such as Fisher's z) or "
            f"something else: {label(against[0])!r} gives other scores.",
            *map(choosing, [*against[:5], ours]),
        )
    if best := [other for _, other in sorted(fuller, key=lambda each: each[0])]:
        raise Doubt(
            f"{label(best[0])!r} would give a score in many rows where {label(first)!r} "
            "gives none.",
            *map(choosing, [ours | best[0], *best[:5], ours]),
        )
    if p_values and bare and not (borne_out or any(p_values.values())):
        table.cautions.append(
            f"The p-values in {next(iter(p_values))!r} do not match the scores from "
            f"{label(first)!r}. If they belong together, the scores may be F or chi-squared."
        )
    if helpful:
        advice = "was not used, but could fill some rows that were left out."
        table.cautions.append(f"{label(helpful[0])!r} {advice}")
