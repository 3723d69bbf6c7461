from io import BytesIO

import matplotlib.pyplot as plt
import pytest
from PIL import Image

from powergain.teaching import panels, setup
from tools.phone_figures import stacked


@pytest.mark.parametrize("count", [2, 3])
@pytest.mark.parametrize("ylabel", ["", "Density"])
def test_each_panel_gets_a_row_and_keeps_its_labels(count, ylabel, monkeypatch):
    monkeypatch.setattr("warnings.formatwarning", None)  # setup() replaces it.
    with plt.rc_context():
        setup()
        panels(*[("|t|", ylabel)] * count)[0].figure.savefig(file := BytesIO())
    row = Image.open(file).convert("RGB")
    column = stacked(row)
    assert column.height == count * row.height
    assert column.width < 1.2 * row.width / count
