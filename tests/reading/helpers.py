"""Reading a sheet as its user would: by pasting the calls that an error offers."""

import re

import pytest

import powergain as pg
from powergain.inputs.cautions import quiet


def offered(source, **options):
    """The tables from each call that the error prints, in its order."""
    with pytest.raises(ValueError, match="These calls run") as caught, quiet():
        pg.read_scores(source, **options)
    calls = re.findall(r"^pg\.read_scores\(.*", str(caught.value), re.MULTILINE)
    with quiet():
        return [eval(call, {"pg": pg, "source": source}) for call in calls]


def saved(folder, sheet):
    """A sheet as a file. A slash ends a line, and ' stands for a quotation mark."""
    path = folder / "Ada's sheet.csv"
    path.write_text(sheet.replace(" / ", "\n").replace("'", '"'), "utf-8")
    return path
