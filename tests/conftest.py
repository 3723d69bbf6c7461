from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd
import pytest

import powergain as pg


@pytest.fixture
def scores():
    return pd.read_csv(Path(__file__).parent / "fixtures" / "scores.csv")


@pytest.fixture
def fit(scores):
    return pg.estimate(scores.t, cluster=scores.study)


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")
