import numpy as np

from powergain.core.variance import Variance
from powergain.inputs.clusters import read_clusters


def test_two_way_covariance_is_the_double_sum_over_linked_scores(scores):
    t, study, site = (np.asarray(scores[name]) for name in ("t", "study", "site"))
    values = np.array([np.abs(t), np.cos(t)])
    centred = (values - values.mean(axis=1, keepdims=True)) / len(t)
    linked = (study[:, None] == study) | (site[:, None] == site)
    found = Variance(read_clusters((study, site), t)).covariance(values)
    np.testing.assert_allclose(found, centred @ linked @ centred.T)
