"""Sources of scores that columns with unusual names could make, if their cells support it."""

import re
from collections.abc import Iterator
from difflib import SequenceMatcher
from functools import partial
from itertools import chain, islice, pairwise, zip_longest

import numpy as np

from ...inputs.arrays import Floats
from ..parsing import names, numbers, text
from ..parsing.names import Hint
from ..roles import RESULTS, Role, Roles, columns_of
from ..table import Table

LARGEST_MEDIAN = 15  # No literature has half of its scores above this.
MOST_PROPOSALS = 50
OFF_CENTRE = 0.1  # An estimate lies this near its interval's middle, in widths.
# The words of an error's name that say nothing of which estimate it belongs to.
_ERROR_WORD = re.compile(
    r"[dgz]?(?:s|se[im]?|vi?|var)[dgz]?|e|st\w*|err\w*|varia\w*|sigma|robust|of|sampling"
)


def sources(table: Table, roles: Roles, available: list[str]) -> list[Roles]:
    """What the columns that are not yet in use could be, the likeliest first."""
    in_use = {*RESULTS, Role.DF, Role.NUMERATOR_DF, Role.STUDY} & roles.keys()
    free = [n for n in available if not any(n in roles[role] for role in in_use)]
    columns = _Columns(table, roles, free)
    kinds = (
        ({Role.TEXT: [name]} for name in free if table[name].mostly(text.is_written)),
        conventional(table, free),
        *columns.estimates_with_errors(),
        columns.intervals(),
        _each_and_both(two_groups(table, free)),
        columns.single_columns(),
    )
    # The best of each kind come first, so that no one kind crowds out the rest.
    in_turn = filter(None, chain.from_iterable(zip_longest(*kinds)))
    return list(islice(in_turn, MOST_PROPOSALS))


def named_for_it(source: Roles) -> int:
    """How many signs a source's headings give that it holds the results: 0, 1 or 2."""
    role, (name, *_) = next(iter(source.items()))
    if role == Role.ESTIMATE:
        stem = names.key(name)
        is_kin = any(stem in names.key(each) for each in columns_of(source)[1:])
        return names.hints(name, Hint.ESTIMATE) + is_kin
    if role in (Role.T, Role.Z):  # The letter alone can stand for much else.
        return 2 * names.hints(name, Hint.SCORE)
    return 1 + (names.role_of(name) == role or role in (Role.TEXT, *names.TWO_GROUPS))


def conventional(table: Table, available: list[str]) -> list[Roles]:
    """Two groups under the names that R's packages for meta-analysis use."""
    by_key, found = {names.key(name): name for name in available}, []
    for role, conventions in names.TWO_GROUPS.items():
        for keys in map(str.split, conventions):
            columns = [by_key[key] for key in keys if key in by_key]
            if len(columns) == len(keys) and _are_groups(table, role, columns):
                found.append({role: columns})
    return found


def _are_groups(table: Table, role: Role, columns: list[str]) -> bool:
    if not all(table[name].is_numeric for name in columns):
        return False
    whole = columns[2::3] if role == Role.MEANS else columns
    if any(numbers.marks(cell)[1] == "." for n in whole for cell in table[n].cells):
        return False  # 4.000 may be four thousand.
    counts = np.array([table[name].values for name in whole])
    odd = counts % 1 > 0
    if role == Role.COUNTS:
        odd[::2] |= counts[::2] > counts[1::2]
    # A few slips do not change what the columns are, and their rows are left out.
    given = table.count(~np.isnan(counts).any(axis=0))
    return table.count(odd.sum(axis=0) > 0) <= max(given / 10, given > 2)


class _Columns:
    """The free columns of numbers, sorted by what their names suggest."""

    def __init__(self, table: Table, roles: Roles, free: list[str]) -> None:
        self.table, self.roles = table, roles
        self.numeric = [name for name in free if table[name].is_numeric]
        self.means, self.sds = self.hinted(Hint.MEAN), self.hinted(Hint.SD)
        self.events = self.hinted(Hint.EVENTS)
        others = self.events + self.means + self.sds
        sizes = (name for name in self.hinted(Hint.N) if name not in others)
        self.sizes = [name for name in sizes if table[name].are_sizes]
        if len(self.sizes) == 3:  # One may be the two groups together.
            self.sizes = [n for n in self.sizes if names.role_of(n) != Role.N]
        errors = self.hinted(Hint.SE, Hint.VARIANCE)
        self.errors = [name for name in errors if table[name].numbers.min() >= 0]
        if any(names.role_of(name) in (Role.SE, Role.VARIANCE) for name in self.errors):
            # Beside a plain "se", "sigma" is the name of what was estimated.
            self.errors = [name for name in self.errors if names.key(name) != "sigma"]
        fractions = (name for name in self.numeric if not table[name].is_whole)
        self.fractions = [name for name in fractions if name not in self.errors]
        self.alone = roles.keys().isdisjoint(RESULTS)

    def hinted(self, *hints: Hint) -> list[str]:
        return [n for n in self.numeric if names.hints(n, *hints)]

    def estimates_with_errors(self) -> Iterator[list[Roles]]:
        """For each error, the sources that it could be part of."""
        # Fisher's z and a "result" are estimates as often as they are scores.
        estimates = self.roles.get(Role.Z, []) + self.roles.get(Role.TEXT, [])
        estimates = [name for name in estimates if self.table[name].is_numeric]
        # One group's mean has an error too, but is no test unless it can be negative.
        levels = [n for n in self.means if not self.alone or self.is_positive(n)]
        unfit = levels + self.sds + self.hinted(Hint.COVARIANCE, Hint.SCORE)
        ends = self.hinted(Hint.LOW, Hint.HIGH)
        unfit += [name for name in ends if names.hints(name, Hint.LEVEL)]
        estimates += [name for name in self.fractions if name not in unfit]
        for error in self.errors:
            role = Role.SE if names.hints(error, Hint.SE) else Role.VARIANCE
            partners = self._partners(error, role, estimates)
            yield [{Role.ESTIMATE: [name], role: [error]} for name in partners]
        for name, error in pairwise([] if self.table.has_header else self.fractions):
            if self.is_positive(error):
                yield [{Role.ESTIMATE: [name], Role.SE: [error]}]

    def is_positive(self, name: str) -> bool:
        return bool(np.mean(self.table[name].numbers > 0) > 0.9)

    def _partners(self, error: str, role: Role, estimates: list[str]) -> list[str]:
        """The columns that give plausible scores over an error, the likeliest first."""
        table = self.table
        size = np.median(table[error].numbers) ** (1 if role == Role.SE else 0.5)
        limit = LARGEST_MEDIAN * size
        fit = [n for n in estimates if np.median(abs(table[n].numbers)) < limit]
        # An error is given in the same rows as its estimate, and is named after it.
        fit = [n for n in fit if table[n].filled[table[error].filled].mean() > 0.5]
        said = names.words(error)
        stems = tuple(w for w in said if not _ERROR_WORD.fullmatch(w))
        if not stems and said[0] in ("var", "se"):  # As in "var_V" beside "var_M".
            stems = tuple(said[1:])
        if stems:
            kin = [n for n in fit if any(w.startswith(stems) for w in names.words(n))]
            exact = [n for n in kin if set(names.words(n)) <= set(stems)]
            fit = exact or kin or (fit if self.alone and len(stems[0]) == 1 else [])

        def distance(name: str) -> tuple[bool, int, bool]:
            """Otherwise it is near its estimate, and after it more often than before."""
            gap = table.names.index(error) - table.names.index(name)
            is_usual = names.hints(name, Hint.ESTIMATE)
            return not is_usual, abs(gap - 1), gap < 0

        return sorted(fit, key=distance)

    def intervals(self) -> Iterator[Roles]:
        """Two columns that have a third in their middle."""
        lows, highs = self.hinted(Hint.LOW), self.hinted(Hint.HIGH)
        pairs = [(low, high) for low in lows for high in highs if low != high]
        ends = self.hinted(Hint.LEVEL) if self.table.has_header else self.fractions
        for low, high in dict.fromkeys([*pairs, *pairwise(ends)]):
            for name in (n for n in self.fractions if n not in (low, high)):
                if is_middle(*(self.table[each].values for each in (name, low, high))):
                    yield {Role.ESTIMATE: [name], Role.LOW: [low], Role.HIGH: [high]}

    def single_columns(self) -> Iterator[Roles]:
        """Columns of d, r, p or t. If a name is no guide, the values must be."""
        unnamed, keys = not self.table.has_header, set(map(names.key, self.numeric))
        lone = self.alone and len(self.fractions) == 1 and not self.errors
        # Beside "p.control", every such column is a proportion.
        proportions = any(names.hints(n, Hint.GROUP) for n in self.hinted(Hint.P))
        for name in (n for n in self.fractions if n not in self.means + self.sds):
            values, hints = self.table[name].numbers, partial(names.hints, name)
            size, signed = np.abs(values), values.min() < 0
            if self.alone and hints(Hint.D) and len(self.sizes) in (1, 2):
                yield {Role.D: [name], Role.N: self.sizes}
            is_r = (hints(Hint.R) or (lone and signed)) and "z" not in names.key(name)
            is_r &= not hints(Hint.P, Hint.PAIRED)
            if is_r and size.max() <= 1 and self.sizes:
                twin = name.lower().replace("r", "n", 1)  # "no" goes with "ro".
                n = max(self.sizes, key=lambda each: _likeness([twin], [each]))
                yield {Role.R: [name], Role.N: [n]}
            is_p = hints(Hint.P) or unnamed or (lone and size.min() < 0.05)
            if is_p and size.max() <= 1 and not (signed or proportions):
                yield {Role.P: [name]}
            is_t = unnamed or (lone and signed and size.max() > 2)
            is_t |= hints(Hint.T) and not hints(Hint.P, Hint.D)
            is_t &= f"{names.key(name)[:-1]}c" not in keys  # as "mt" is beside "mc"
            if is_t and np.median(size) < LARGEST_MEDIAN:
                yield {Role.T: [name]}


def _likeness(first: list[str], second: list[str]) -> float:
    pairs = zip(map(names.key, first), map(names.key, second), strict=True)
    return sum(SequenceMatcher(None, *pair).ratio() for pair in pairs)


@np.errstate(all="ignore")
def is_middle(*values: Floats) -> bool:
    """Whether an estimate is in the middle of its two ends, if only on the log scale."""
    plain, logged = (
        abs(m - (a + b) / 2) < OFF_CENTRE * (b - a)
        for m, a, b in (values, np.log(values))
    )
    given = ~np.isnan(values).any(axis=0) & (values[1] != values[2])
    return bool(given.any() and (plain | logged)[given].mean() > 0.8)


def two_groups(table: Table, free: list[str]) -> Roles:
    """The columns of two groups' counts, of their means, or of both."""
    columns, found = _Columns(table, {}, free), {}
    if len(sizes := columns.sizes) != 2:
        return {}
    # Where there are too many means or counts, those of the groups are named as their sizes.
    groups = set(names.words(sizes[0])) ^ set(names.words(sizes[1]))
    for role, parts in {
        Role.COUNTS: [columns.events, sizes],
        Role.MEANS: [columns.means, columns.sds, sizes],
    }.items():
        first, *others = (
            [n for n in part if len(part) == 2 or groups & {*names.words(n)}]
            for part in parts
        )
        if all(len(pair) == 2 for pair in (first, *others)):
            turned = (max(p, p[::-1], key=partial(_likeness, first)) for p in others)
            found[role] = list(chain(*zip(first, *turned, strict=True)))
    return {r: each for r, each in found.items() if _are_groups(table, r, each)}


def _each_and_both(groups: Roles) -> list[Roles]:
    alone = [{role: each} for role, each in groups.items()]
    return [groups, *alone] if len(groups) > 1 else alone
