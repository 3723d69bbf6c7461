import pytest
from scipy import stats

import powergain as pg


@pytest.mark.parametrize(("h", "factor", "cv"), [(0, 4, 1.645), (-1.5, 3, 2.576)])
def test_power_is_a_tail_of_the_noncentral_chi_squared(h, factor, cv):
    today, larger = (stats.ncx2.sf(cv**2, 1, f * h**2) for f in (1, factor))
    assert pg.conditional_power(h, factor=factor, cv=cv) == pytest.approx(larger)
    assert pg.conditional_gain(h, factor=factor, cv=cv) == pytest.approx(larger - today)
