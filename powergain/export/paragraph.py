"""A draft of a paper's methods and results, written from the fits."""

from ..estimators.comparison import Comparison
from ..estimators.constrained import ConstrainedEstimate
from ..estimators.robustness import Sensitivity
from ..estimators.spectral import Estimate
from ..reading.account import DRAWS, Reading
from ..wording.answer import spectral_cautions
from .templates import ENVIRONMENT


def methods_paragraph(
    fit: Sensitivity | Estimate | Comparison,
    *,
    constrained: ConstrainedEstimate | None = None,
    comparison: Comparison | None = None,
    reading: Reading | None = None,
) -> str:
    """A draft of a paper's methods and results, with every number filled in.

    It describes the data, gives the paper's estimate with its assumption, then what holds
    under weaker assumptions, and last any comparison of groups.

    Parameters
    ----------
    fit : Sensitivity, Estimate or Comparison
        The result of :func:`sensitivity`. To describe the paper's estimator alone, pass
        that of :func:`estimate`, and for two groups alone that of :func:`compare`.
    constrained : ConstrainedEstimate, optional
        Beside the paper's estimator, a result of :func:`estimate_constrained` for the same
        scores and question.
    comparison : Comparison, optional
        Beside a fit, a result of :func:`compare` for the same ``factor`` and ``cv``. Its
        groups have no names, so the draft calls them the first and the second.
    reading : Reading, optional
        The ``reading`` of the table from :func:`read_scores`, to describe the data.

    Notes
    -----
    Every caution of the results ends the paragraph, in square brackets.
    """
    _check(fit, constrained, comparison, reading)
    if isinstance(fit, Comparison):
        comparison = fit
    sources = (reading, fit, constrained)
    notes = dict.fromkeys(note for each in sources if each for note in each.cautions)
    if isinstance(fit, Sensitivity):
        notes |= dict.fromkeys(spectral_cautions(fit))
    # A comparison labels its groups' cautions, which the fit may have given already.
    for note in comparison.cautions if comparison else ():
        if not note.endswith(tuple(notes)):
            notes[note] = None
    text = account_of(fit, reading, constrained, comparison)
    return " ".join([text, *(f"[Resolve before use: {note}]" for note in notes)])


def account_of(
    fit: Sensitivity | Estimate | Comparison,
    reading: Reading | None,
    constrained: ConstrainedEstimate | None = None,
    comparison: Comparison | None = None,
) -> str:
    """The paragraph without its cautions. Its sentences are in ``paragraph.txt``."""
    answer = fit if isinstance(fit, Sensitivity) else None
    # The fits whose figures come before the comparison, which does not repeat them.
    given: list[object] = [constrained, fit]
    if answer and not answer.inconclusive:
        given += [
            answer.main_fit,
            None if answer.spectral_withheld else answer.spectral,
        ]
    template = ENVIRONMENT.get_template("paragraph.txt")
    text = template.render(
        spectral=fit if isinstance(fit, Estimate) else answer and answer.spectral,
        answer=answer,
        constrained=constrained,
        comparison=comparison,
        reading=reading,
        given=given,
        draws=DRAWS,
    )
    return " ".join(filter(None, map(str.strip, text.splitlines())))


def _check(
    fit: object, constrained: object, comparison: object, reading: object
) -> None:
    if not isinstance(fit, Sensitivity | Estimate | Comparison) or not isinstance(
        constrained, ConstrainedEstimate | None
    ):
        raise TypeError(
            "Pass the result of sensitivity or of compare. Or pass that of estimate first, "
            "and that of estimate_constrained as constrained=."
        )
    if not isinstance(comparison, Comparison | None):
        raise TypeError("Pass the result of compare as comparison=.")
    if not isinstance(reading, Reading | None):
        raise TypeError(
            "Pass reading=scores.reading, where scores is from read_scores."
        )
    if isinstance(fit, Comparison):
        if constrained or comparison:
            raise TypeError(
                "constrained= and comparison= go beside a fit. Pass the result of "
                "sensitivity or of estimate first."
            )
        return
    if comparison and (comparison.factor, comparison.cv) != (fit.factor, fit.cv):
        raise ValueError("Make the comparison with the same factor and cv as the fit.")
    main = fit.main_fit if isinstance(fit, Sensitivity) else fit
    if constrained and not (
        (main.factor, main.cv) == (constrained.factor, constrained.cv)
        and main.has_the_data_of(constrained)
    ):
        raise ValueError(
            "Fit both results to the same scores, clusters, factor and cv."
        )
    if reading and reading.n < main.n:
        raise ValueError("The fit has more scores than were read. Leave reading= out.")
