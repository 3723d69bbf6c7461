"""The constrained estimator: deconvolution by a mixture with no negative shares.

It is not part of the paper. With effects h_k on a ``grid``, the share of published scores
in bin b is

    p_b ∝ w_b (Σ_k π_k P_bk + m_b),    P_bk = P(|h_k + Z| in bin b),    π ≥ 0, Σπ = 1,

where w is the chance of publication and m is the net inflow from p-hacking. A
``distortion`` restricts w and m. The gain is Δ = Σ_k π_k g(h_k). It is point-identified
if w is a step function and m = 0, and otherwise only partially identified.

``histogram`` has the observed shares and the loss L(p), with ``coarsening`` for interval
data, and ``mixture`` minimises the loss. ``profile`` inverts a test to get the interval

    {δ : min_{Δ = δ} L − min L ≤ critical value},

and ``nesting`` makes it hold those of narrower models. ``fit_check`` is the goodness-of-fit
test. Users call ``estimator``, and get an ``answer``. An ``envelope`` is the union over
several models, ``joint`` fits two groups under one w, and ``multiplier`` turns a target
power into a sample size.
"""

from .answer import ConstrainedEstimate
from .estimator import estimate_constrained

__all__ = ["ConstrainedEstimate", "estimate_constrained"]
