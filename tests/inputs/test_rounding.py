import numpy as np
import pytest

import powergain as pg


def test_derounding_fills_the_rounding_interval_and_is_seeded():
    values, decimals = np.tile([0.1, 12.0], 5000), np.tile([2, 0], 5000)
    drawn = pg.deround(values, decimals=decimals, seed=3)
    assert (drawn[::2].min(), drawn[::2].max()) == pytest.approx(
        (0.095, 0.105), abs=2e-5
    )
    assert (drawn[1::2].min(), drawn[1::2].max()) == pytest.approx(
        (11.5, 12.5), abs=2e-3
    )
    assert (drawn == pg.deround(values, decimals=decimals, seed=3)).all()
    assert (drawn != pg.deround(values, decimals=decimals, seed=4)).all()
    with pytest.raises(ValueError, match="whole numbers"):
        pg.deround(values, decimals=0.01)
