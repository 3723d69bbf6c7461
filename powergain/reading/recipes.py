"""A few lines of pandas for a table that no call can read as it stands."""

from .options import Options
from .parsing import names
from .parsing.names import Hint
from .table import Format, Table

_ANY_TABLE = (
    "Name the columns with t=, z=, p=, text=, estimate= and se=, r= or d= and n=, means=, "
    "or counts= (each group's events and its total). Or work out each score yourself:",
    'table["your estimate"] / table["its standard error"]',
)


def write(table: Table, options: Options, source: str) -> str:
    """A sentence of advice, and the lines that follow it."""
    advice, formula = _fisher(table) or _ANY_TABLE
    comma = ', decimal=","' if table.separator == ";" else ""
    opening = {
        Format.MEMORY: f"{source}.copy()",
        Format.TEXT: f'pd.read_csv({source}, sep=None, engine="python"{comma})',
        Format.WORKBOOK: f"pd.read_excel({source}, {options.sheet or 0!r}, engine='calamine')",
        Format.STATISTICAL: 'pd.read_csv("sheet.csv")  # after you export it as CSV',
    }[table.format]
    steps = f'table["t"] = {formula}\npg.read_scores(table, t="t")'
    return f"{advice}\n\nimport pandas as pd\ntable = {opening}\n{steps}"


def _fisher(table: Table) -> tuple[str, str] | None:
    sizes = [n for n in table.names if names.hints(n, Hint.N) and table[n].are_sizes]
    found = [name for name in table.names if names.hints(name, Hint.FISHER)]
    if not (found and sizes) or names.hints(found[0], Hint.D):
        return None
    advice = f"If {found[0]!r} is Fisher's z, its standard error is 1/√(n − 3):"
    return advice, f"table[{found[0]!r}] * (table[{sizes[0]!r}] - 3) ** 0.5"
