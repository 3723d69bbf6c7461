"""Finding the columns that hold the results: those that were named, then the usual names."""

import re
from collections.abc import Iterable

import numpy as np

from ..diagnostics import Doubt
from ..options import Options, choosing
from ..parsing import names, text, words
from ..parsing.names import Hint
from ..roles import ERRORS, RESULTS, WRITTEN, Role, Roles, columns_of
from ..table import Table
from . import proposals

MOST_TESTS = 1000  # A column with more distinct cells names no tests.
_NEEDS = {
    Role.SE: Role.ESTIMATE,
    Role.VARIANCE: Role.ESTIMATE,
    Role.LOW: Role.HIGH,
    Role.HIGH: Role.LOW,
}


def find(table: Table, available: list[str], options: Options) -> Roles:
    """The columns of the results, with their tests, sizes and degrees of freedom."""
    roles = _by_name(table, available, options)
    _choose_among_estimates(table, roles)
    _drop_incomplete(table, roles)
    _place_statistics(table, roles, options)
    if not _has_source(roles):
        roles |= _by_content(table, roles, available, options)
    _check_sizes(table, roles, options)
    return {role: each for role, each in roles.items() if each}


def _by_name(table: Table, available: list[str], options: Options) -> Roles:
    roles: Roles = {}
    for role, given in options.named.items():
        keyword = Role.CI if role in (Role.LOW, Role.HIGH) else role
        if given:
            roles[role] = [table.find(name, keyword) for name in given]
    free = [name for name in available if name not in columns_of(roles)]
    for name in free:
        is_possible = names.hints(name, Hint.TEST) and table[name].n_labels < MOST_TESTS
        if is_possible and table[name].mostly(words.kind_of_test):
            roles[Role.TEST] = [name]
            free.remove(name)
            break
    closed = _closed_roles(options)
    for name in free:
        usual = _usual_role(table, name, has_test=Role.TEST in roles)
        if usual and usual not in closed:
            roles.setdefault(usual, []).append(name)
    return roles


def _closed_roles(options: Options) -> set[Role]:
    """Once the user names a source, no other is looked for."""
    named = options.named
    closed = set(named) | (WRITTEN if Role.ESTIMATE in named else set())
    if named.keys() & (RESULTS - {Role.ESTIMATE}):
        closed |= RESULTS - {Role.ESTIMATE}
    if named.get(Role.DF) == [] or Role.N in named:
        closed |= {Role.DF, Role.NUMERATOR_DF}
    return closed


def _usual_role(table: Table, name: str, *, has_test: bool) -> Role | None:
    """The role that a column's name gives it, unless its cells say otherwise."""
    role, column = names.role_of(name), table[name]
    if role in (None, Role.STUDY, Role.AUTHOR, Role.SAVED):
        return None
    if role == Role.VERDICT or names.key(name).startswith("sig"):
        if len(column.numbers) and not column.is_whole:
            return Role.P if role == Role.P else None
        return Role.VERDICT if column.mostly(words.is_verdict, numbers=True) else None
    if role in (Role.ESTIMATE, Role.T, Role.Z, Role.R) and column.is_dummy:
        return None
    if role == Role.CI and column.is_numeric and not _unheaded_next(table, name):
        return None  # It is the intervals' level, or metafor's count of control events.
    if role == Role.TEXT and column.is_whole and not has_test:
        # A "result" of 0, 1 or 2 is a code.
        has_df = Role.DF in map(names.role_of, table.names)
        return role if has_df and "stat" in names.key(name) else None
    if len(column.numbers) or not column.n_labels:
        return role
    # A column of words, such as an "effect" that names each effect, holds no results.
    if role != Role.TEXT and re.search(r"\d", "".join(column.filled_cells)):
        return role
    if any(map(text.holds_result, column.texts)):
        return role
    takes_verdicts = role in (Role.P, Role.TEXT)
    return role if takes_verdicts and column.mostly(words.is_verdict) else None


def _unheaded_next(table: Table, name: str) -> list[str]:
    """The next column, if it has no heading: "95% CI" may span two."""
    following = table.names[table.names.index(name) + 1 :][:1]
    return [n for n in following if re.fullmatch(r"column \d+|Unnamed: \d+", n)]


def _choose_among_estimates(table: Table, roles: Roles) -> None:
    """Drop estimates that only repeat a result in another form."""
    estimates = roles.get(Role.ESTIMATE, [])
    if len(estimates) > 1 and roles.keys() & {Role.T, Role.Z}:
        del roles[Role.ESTIMATE]  # SPSS prints both B and Beta.
    elif len(estimates) == 2 and roles.keys() & {Role.SE, Role.VARIANCE}:
        ratio, logged = sorted(estimates, key=names.says_logged)
        if _is_log_of(table, logged, ratio):
            roles[Role.ESTIMATE] = [logged]
            for role in (Role.LOW, Role.HIGH, Role.CI):
                roles.pop(role, None)


@np.errstate(all="ignore")
def _is_log_of(table: Table, logged: str, ratio: str) -> bool:
    logs, ratios = table[logged].values, table[ratio].values
    given = ~np.isnan(ratios)
    are_close = np.allclose(np.exp(logs[given]), ratios[given], 0.02, 0.01)
    return are_close and bool(given.any())


def _drop_incomplete(table: Table, roles: Roles) -> None:
    """Keep only the columns that add up to a source of scores."""
    # statcheck gives both the whole result and its number.
    if len(texts := roles.get(Role.TEXT, [])) > 1:
        written = [name for name in texts if table[name].mostly(text.is_written)]
        roles[Role.TEXT] = written or texts
    for name in roles.get(Role.CI, [])[:1]:
        if table[name].is_numeric and (upper := _unheaded_next(table, name)):
            roles[Role.LOW], roles[Role.HIGH] = roles.pop(Role.CI), upper
    for role in [role for role in roles if _NEEDS.get(role, role) not in roles]:
        del roles[role]
    if not roles.keys() & ERRORS:
        # With no error beside it, an estimate counts only if it has one in brackets.
        for name in roles.pop(Role.ESTIMATE, []):
            if any(text.parse_estimate(cell).kind for cell in table[name].texts):
                roles.setdefault(Role.ESTIMATE, []).append(name)


def _place_statistics(table: Table, roles: Roles, options: Options) -> None:
    """Make sources of F, chi-squared and "value", if the other columns complete them."""
    squares = roles.pop(Role.F, []) + roles.pop(Role.CHI2, [])
    walds, values = roles.pop(Role.WALD, []), roles.pop(Role.VALUE, [])
    numerators = roles.pop(Role.MODEL_DF, [])
    # Beside a t or an estimate, "df model" describes the regression and not the result.
    not_an_f = {Role.T, Role.Z, Role.ESTIMATE, Role.NUMERATOR_DF}
    if Role.DF in roles and roles.keys().isdisjoint(not_an_f):
        first, last = (table[roles[Role.DF][i]].numbers for i in (0, -1))
        # Both of an F's columns may be called df.
        if len(first) == len(last) > 0 and (first < last).all():
            numerators = [roles[Role.DF].pop(0)]
        if numerators:
            roles[Role.NUMERATOR_DF] = numerators
    if options.named_sources:
        return
    sized = roles.keys() & {Role.N, Role.DF}
    if Role.R in roles and _has_source(roles.keys() - {Role.R}):
        del roles[Role.R]  # Beside another source, r is likely an effect size.
    elif not sized and all(table[n].is_numeric for n in roles.get(Role.R, [])):
        roles.pop(Role.R, None)
    if not _has_source(roles.keys() - {Role.P}):
        squares = squares or walds  # Beside a score, Q may be heterogeneity or quality.
    if squares and roles.keys() & {Role.DF, Role.NUMERATOR_DF}:
        roles[Role.TEXT] = roles.get(Role.TEXT, []) + squares
    typed = roles.keys() & {Role.TEST, Role.NUMERATOR_DF}
    if values and typed and not roles.keys() & {Role.T, Role.TEXT, Role.ESTIMATE}:
        roles[Role.TEXT] = values


def _has_source(roles: Iterable[Role]) -> bool:
    return bool({*roles} & (RESULTS - {Role.VERDICT}))


def _check_sizes(table: Table, roles: Roles, options: Options) -> None:
    named, sizes = options.named, len(options.named.get(Role.N, []))
    for role, enough in ((Role.R, roles.keys() & {Role.N, Role.DF}), (Role.D, sizes)):
        if role in named and not enough:
            raise ValueError(f"{role}= needs n=, the sample sizes. {table.listing}")
    if sizes and not roles.keys() & {Role.R, Role.TEXT, Role.D}:
        raise ValueError("n= goes with r= or d=, the effect sizes. Name that too.")
    if sizes == 2 and Role.D not in roles:
        raise ValueError("Two sample sizes go with d=. With r=, pass one column as n=.")


def _has_its_own_error(source: Roles) -> bool:
    """Whether a usual estimate has an error that is named after it, as "g_se" is."""
    if list(source) != [Role.ESTIMATE, Role.SE]:
        return False
    estimate, error = map(names.key, columns_of(source))
    return names.role_of(estimate) == Role.ESTIMATE and error == f"{estimate}se"


def _by_content(
    table: Table, roles: Roles, available: list[str], options: Options
) -> Roles:
    """With no helpful name, go by the cells, but only if they leave no choice."""
    found = proposals.sources(table, roles, available)
    if options.named_sources:
        named = options.named_sources.items()
        given = {role: [table.find(each[0], role)] for role, each in named if each}
        raise Doubt(
            "The named columns are not enough for a score. An estimate needs se=, "
            f"variance= or ci=, and the first two need estimate=. {table.listing}",
            *(choosing(each) for each in found if each | given == each),
        )
    sure = (
        [each for each in found if Role.TEXT in each]
        or proposals.conventional(table, available)
        or [each for each in found if _has_its_own_error(each) or not table.has_header]
    )
    if len(sure) == 1:
        return sure[0]
    if Role.VERDICT in roles:
        return {}
    raise Doubt(
        f"It is not clear which column holds the results, or of what kind. {table.listing}",
        about_source=True,
    )
