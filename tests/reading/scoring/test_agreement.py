"""Where a sheet has two routes to a score, their agreement chooses the reading."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import powergain as pg
from powergain.inputs.cautions import quiet
from tests.reading.helpers import offered

Z = np.array([2.6, 0.4, 1.5, 3.1, 1.0, 2.1])
P = 2 * stats.norm.sf(Z)
DF = np.array([12, 20, 9, 30, 15, 11])
T = stats.t.isf(P / 2, DF)
SE = np.array([0.2, 0.3, 0.25, 0.1, 0.4, 0.15])


def read(**columns):
    with quiet():
        return pg.read_scores(pd.DataFrame(columns).round(4))


@pytest.mark.parametrize(
    "columns",
    [
        {"statistic": Z, "p": P},
        {"statistic": Z**2, "p": P},
        {"statistic": Z**2, "df": 1, "p": P},
        {"statistic": T, "df": DF, "p": P},
        {"statistic": T**2, "df": DF, "p": P},
        {"statistic": np.where(Z > 2.5, Z**2, Z), "p": P},
        {"statistic": Z**2, "estimate": Z * SE, "se": SE},
        {"b": Z * SE, "se": SE, "df": 1, "p": P},
        {"effect": np.exp(Z * SE), "se": SE, "p": P, "measure": "OR"},
        {
            "b": Z * SE,
            "lower": (Z - 2.576) * SE,
            "upper": (Z + 2.576) * SE,
            "x": 99,
            "p": P,
        },
    ],
)
def test_the_second_route_decides(columns):
    scores = read(**columns)
    np.testing.assert_allclose(scores.t, Z, atol=0.01)
    assert not scores.reading.cautions


def test_a_joint_chi_squared_is_known_by_its_p_value():
    df = np.array([1, 3, 1, 2, 1, 1])
    scores = read(statistic=stats.chi2.isf(P, df), df=df, p=P)
    np.testing.assert_allclose(scores.t, Z[df == 1], atol=0.01)
    assert all("joint" in reason for reason in scores.left_out.reason)


def test_with_no_second_route_it_still_asks():
    source = pd.DataFrame({"effect": np.exp(Z * SE), "se": SE, "measure": "OR"})
    assert [each.t.round(6).tolist() for each in offered(source)] == [Z.tolist()]


@pytest.mark.parametrize(
    ("statistic", "last"),
    [(Z, 4), (Z**2, 2), (np.where(Z > 2.5, Z**2, Z), 4)],
    ids=["all t", "all F", "mixed"],
)
def test_a_row_with_no_second_route_goes_with_the_rest_if_they_agree(statistic, last):
    scores = read(statistic=[*statistic, 4], p=[*P, np.nan])
    assert scores.t.iloc[-1] == last
