"""Other readings that a sheet allows, and whether its cells rule them out."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice

import numpy as np

from . import names, numbers, rows, text
from .cells import Cells
from .request import Doubt, Request, Roles, choosing, label
from .statistics import Reason
from .table import Table

_SCORING = (*names.SOURCES, "estimate")
_ERROR = re.compile(
    r"(?:s|se[im]?|vi?|var)z?|e|st\w*|err\w*|varia\w*|robust|of|sampling"
)


def proposals(table: Table, roles: Roles) -> Iterator[Roles]:
    """The sources that the spare columns could be, going by their cells and names."""
    scoring = [name for role in _SCORING for name in roles.get(role, [])]
    used = scoring + [name for role in ("df", "df1") for name in roles.get(role, [])]
    free = [name for name in table.names if name not in used + roles.get("study", [])]
    numeric = [name for name in free if table.mostly(name, numbers.parse)]

    def hinted(*kinds: str) -> list[str]:
        return [name for name in numeric if any(names.hints(name, k) for k in kinds)]

    errors = hinted("se", "variance")
    fractions = [n for n in numeric if not table.is_whole(n) and n not in errors]
    yield from ({"text": [n]} for n in free if table.mostly(n, text.is_written))
    # Fisher's z and a "result" are estimates as often as they are scores.
    estimates = roles.get("z", []) + roles.get("text", []) + fractions
    for error in errors:
        role = "se" if names.hints(error, "se") else "variance"
        for name in _partners(table, error, role, estimates):
            yield {"estimate": [name], role: [error]}
    events, means, sds = hinted("events"), hinted("mean"), hinted("sd")
    sizes = [name for name in hinted("n") if name not in events + means + sds]
    for name in fractions:
        values, lone = table.values(name), len(fractions) == 1 and not scoring
        is_r = (names.hints(name, "r") or lone) and "z" not in names.key(name)
        if is_r and sizes and np.abs(values).max() <= 1:
            yield {"r": [name], "n": sizes[:1]}
        free_choice = lone or not table.has_header
        if (names.hints(name, "p") or free_choice) and (abs(values - 0.5) <= 0.5).all():
            yield {"p": [name]}
        is_t = names.hints(name, "t") and not names.hints(name, "p")
        if (is_t or free_choice) and np.median(abs(values)) < 15:
            yield {"t": [name]}
    if len(sizes) == len(means) == len(sds) == 2:
        yield {"means": list(chain(*zip(means, sds, sizes, strict=True)))}
    if len(sizes) == len(events) == 2:
        yield {"counts": list(chain(*zip(events, sizes, strict=True)))}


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
    borne_out = sum((source.faults == 0).any() for source in main.sources) > 1
    ours = {role: each for role, each in roles.items() if role in _SCORING}
    parts = {role: roles[role] for role in ("df", "df1", "test") if role in roles}
    against, fuller, helpful = [], [], []
    for other in others:
        theirs = np.full(len(kept), np.nan)
        with suppress(Doubt):
            whole = (parts if "text" in other else {}) | other
            theirs = rows.sources(Cells(trial, whole, request), request)[0].sizes
        found = ~np.isnan(theirs)
        gaps = (np.abs(sizes - theirs) - 0.1 * sizes)[kept & found]
        agrees = len(gaps) > 0 and np.median(gaps) < 0.05
        # A chance column of fractions proves nothing. But z beside r may be Fisher's.
        firm = other.keys() & {"text", "estimate"} or ("r" in other and "z" in ours)
        borne_out |= agrees and bool(firm)
        if firm and not agrees and 2 * len(gaps) > kept.sum():
            against.append(other)
        if (lost & found).any() and (agrees or firm or not len(gaps)):
            helpful.append(other)
            # Beside other results, r is as likely to be an effect size or a covariate.
            more = "estimate" in other or found.sum() > kept.sum()
            more &= "r" not in other or not kept.any()
            if more and (lost & found).mean() >= 0.1:
                fuller.append((not agrees, -found.sum(), other))
    first = main.sources[0].roles
    bare = len(first) == 1 and table.mostly(next(chain(*first.values())), numbers.parse)
    if against and bare and not borne_out:
        raise Doubt(
            f"{label(first)!r} could be a score, or an estimate (such as Fisher's z) or "
            f"something else: {label(against[0])!r} gives other scores.",
            *map(choosing, [*against[:5], ours]),
        )
    if best := [each[2] for each in sorted(fuller, key=lambda each: each[:2])]:
        raise Doubt(
            f"{label(best[0])!r} would give a score in many rows where {label(first)!r} "
            "gives none.",
            *map(choosing, [ours | best[0], *best[:5], ours]),
        )
    if helpful:
        advice = "was not used, but could fill some rows that were left out."
        table.cautions.append(f"{label(helpful[0])!r} {advice}")
