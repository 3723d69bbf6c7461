import pytest
from scipy import optimize, stats

import powergain as pg
from powergain.results.scale import well_powered_gains


@pytest.mark.parametrize("factor", [2, 3.5])
def test_the_two_fields_have_80_percent_power(factor):
    def gain(effects):
        size = optimize.brentq(lambda x: pg.Literature(effects(x)).power() - 0.8, 1, 20)
        return pg.Literature(effects(size)).gain(factor)

    expected = gain(lambda x: stats.halfnorm(scale=x)), gain(stats.norm)
    assert well_powered_gains(factor, 1.96) == pytest.approx(expected, abs=2e-4)
