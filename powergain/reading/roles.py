"""What a column can be for."""

from enum import StrEnum


class Role(StrEnum):
    """The part that a column plays in giving a score."""

    # A column that can hold a whole result.
    T = "t"
    Z = "z"
    TEXT = "text"
    R = "r"
    P = "p"
    VERDICT = "verdict"
    # Columns that give a result together.
    ESTIMATE = "estimate"
    SE = "se"
    VARIANCE = "variance"
    CI = "ci"
    LOW = "low"
    HIGH = "high"
    D = "d"
    COUNTS = "counts"
    MEANS = "means"
    # Columns that change what another one means.
    N = "n"
    DF = "df"
    NUMERATOR_DF = "df1"
    TEST = "test"
    OPERATOR = "operator"
    P_OPERATOR = "p_operator"
    TAILS = "tails"
    LEVEL = "level"
    STUDY = "study"
    # What a heading may say. The layout turns each into one of the above, or drops it.
    F = "f"
    CHI2 = "chi2"
    WALD = "wald"
    VALUE = "value"
    MODEL_DF = "model_df"
    AUTHOR = "author"
    SAVED = "saved"


Roles = dict[Role, list[str]]  # for each role, the columns that play it

STATISTICS = frozenset({Role.T, Role.Z, Role.TEXT})
WRITTEN = STATISTICS | {Role.R, Role.P, Role.VERDICT}
ERRORS = frozenset({Role.SE, Role.VARIANCE, Role.CI, Role.LOW, Role.HIGH})
SUMMARIES = frozenset({Role.D, Role.COUNTS, Role.MEANS})
RESULTS = WRITTEN | ERRORS | SUMMARIES | {Role.ESTIMATE}
# A source with one of these has an estimate, if only as the middle of its interval.
ESTIMATES = (Role.ESTIMATE, Role.LOW, Role.CI)


def columns_of(roles: Roles) -> list[str]:
    """Every column that has a role."""
    return [name for names in roles.values() for name in names]


def label(roles: Roles) -> str:
    """The names of a source's columns."""
    return ", ".join(columns_of(roles))
