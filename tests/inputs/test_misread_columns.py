"""Columns that an estimator could take wrongly, with no sign of it."""

import pickle

import numpy as np
import pandas as pd
import pytest

import powergain as pg
from powergain.inputs.cautions import quiet

ROUNDED = pg.Literature("fitted", theta=0.7).draw(5000, seed=0).round(2)
SINGLE = ROUNDED.astype(np.float32)


@pytest.mark.parametrize(
    "stored",
    [
        SINGLE,
        pd.Series(SINGLE, dtype="Float32"),
        pd.DataFrame({"t": SINGLE}),
        list(SINGLE),
        SINGLE.astype(float),
        np.r_[SINGLE[:2000], ROUNDED[2000:]],
    ],
    ids=["array", "nullable", "table", "list", "widened", "joined"],
)
def test_single_precision_is_read_as_the_decimals_that_it_stands_for(stored):
    assert float(np.float32(1.96)) > 1.96
    with quiet():
        fit, exact = pg.estimate(stored), pg.estimate(ROUNDED)
    np.testing.assert_array_equal(fit.scores, exact.scores)
    assert fit.gain == exact.gain


def test_so_are_the_ends_of_a_range_and_the_critical_value():
    table = pd.DataFrame({"t": ROUNDED, "t_min": 0.0, "t_max": 1.96})
    table.loc[(table.t.abs() < 1.96) & (table.index < 1000), "t"] = np.nan
    with quiet():
        single = pg.estimate_constrained(table.astype("float32"), cv=np.float32(1.96))
        assert single.ci() == pg.estimate_constrained(table).ci()


def test_doubles_and_the_callers_array_are_left_alone():
    t = np.r_[pg.Literature("bimodal").draw(500), 2**-10, 123456792, np.inf, 0]
    widened = SINGLE.astype(float)
    with quiet():
        np.testing.assert_allclose(pg.estimate(t).scores, np.abs(t), rtol=0, atol=0)
        pg.estimate(widened)
    np.testing.assert_array_equal(widened, SINGLE)


def table(**columns):
    return pd.DataFrame({"t": pg.Literature("bimodal").draw(600), **columns})


def of_table(result):
    """Its cautions, but for the one that these scores draw whatever their columns."""
    return [note for note in result.cautions if note.code != "theta_above_one"]


@pytest.mark.parametrize(
    "name", ["article", "Study", "paper_id", "Study ID", "doi", "trial", "author_year"]
)
@pytest.mark.parametrize("estimator", [pg.estimate, pg.estimate_constrained])
def test_an_unused_column_of_studies_draws_a_caution_that_names_it(estimator, name):
    scores = table(year=np.arange(600) % 5, **{name: np.arange(600) // 4})
    with pytest.warns(pg.PowergainWarning, match=f'cluster="{name}"'):
        (caution,) = of_table(estimator(scores))
    assert caution.code == "unclustered"
    assert not of_table(estimator(scores, cluster=name))
    assert not of_table(estimator(scores, cluster=False))


def test_a_column_that_joins_no_rows_draws_none():
    assert not of_table(pg.estimate(table(article=np.arange(600), year=2020)))


def test_a_caution_is_a_string_that_keeps_its_code_when_it_is_stored_or_carried():
    with quiet():
        fit = pg.estimate(table(paper=np.arange(600) // 4))
    (caution,) = of_table(pickle.loads(pickle.dumps(fit)))
    assert caution == f"{caution.plain} In code, {caution.in_code}" == fit.cautions[0]
    (carried,) = of_table(pg.compare(fit, pg.estimate(table())))
    assert (carried.code, carried) == ("unclustered", f"In the first: {caution}")
