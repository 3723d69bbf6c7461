"""Short ways to read a sheet, and to answer its questions as a user would."""

import io
import re

import pandas as pd
import pytest
from scipy import stats

import powergain as pg
from powergain.inputs.cautions import quiet
from tests import FIXTURES

MISREAD = FIXTURES / "misread"
PIECES = [
    *"tzFrpχ²()[]=<>,;.−-–*% eE×^019",
    "df",
    "N",
    "SE",
    "b",
    "10",
    "one-tailed",
    "٣",
]


def z_of(t, df):
    return stats.norm.isf(stats.t.sf(abs(t), df))


def read(content, **options):
    with quiet():
        return pg.read_scores(io.StringIO(content), **options)


def misread(name, **options):
    """One of the fixtures that are easy to misread."""
    with quiet():
        return pg.read_scores(MISREAD / f"{name}.csv", bounds=True, **options)


def one(cell, column="result"):
    """A cell's absolute score, or the reason why it has none."""
    with quiet():
        scores = pg.read_scores(pd.DataFrame({column: ["z = 1", "z = 2", cell]}))
    return abs(scores.t[2]) if len(scores) == 3 else scores.left_out.reason[0]


def calls(error):
    """The whole calls that an error offers. A recipe's last line is not one."""
    return re.findall(r"^# .*\n(pg\.read_scores\(.*)", str(error), re.MULTILINE)


def offered(source, **options):
    """The tables from each call that the error prints, in its order."""
    with pytest.raises(ValueError, match="can be read like this") as caught, quiet():
        pg.read_scores(source, **options)
    found = calls(caught.value)
    assert 1 <= len(found) <= 3
    with quiet():
        return [eval(call, {"pg": pg, "source": source}) for call in found]


def saved(folder, sheet):
    """A sheet as a file. A slash ends a line, and ' stands for a quotation mark."""
    path = folder / "Ada's sheet.csv"
    path.write_text(sheet.replace(" / ", "\n").replace("'", '"'), "utf-8")
    return path


def codes(scores):
    return [caution.code for caution in scores.reading.cautions]
