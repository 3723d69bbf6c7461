"""How much selection or hacking it takes to put a comparison with some gain in doubt."""

from math import isnan

from ..estimators.robustness import Sensitivity
from ..estimators.robustness.models import NO_SELECTION, ONE_STEP


def verdict(answer: Sensitivity, benchmark: float) -> str:
    """Where the gain lies beside the benchmark, and the amounts that overturn that."""
    fits, floor, hacked = (
        answer.fits,
        answer.overturning_floor,
        answer.overturning_hacked,
    )
    step, name = fits[ONE_STEP], f"the benchmark of {100 * benchmark:.1f}"
    if step.low <= benchmark <= step.high:
        return f"Even with one step, the gain cannot be told apart from {name}."
    side = "below" if step.high < benchmark else "above"
    rising = f"Rising selection overturns that at a floor of {floor:g} or less."
    if isnan(floor):
        rising = "No rising selection overturns that, down to a floor of 0.01."
    elif floor == 1 and fits[NO_SELECTION].rejected:
        rising = (
            "Every interval for rising selection holds the benchmark, but each contains "
            "that for no selection, which is a rejected model."
        )
    model = "one step (a rejected model)" if step.rejected else "one step"
    parts = [
        f"With {model}, the gain is {side} {name}.",
        rising,
        "No share of hacking overturns it."
        if isnan(hacked)
        else f"Hacking of {hacked:.0%} or more of the insignificant results overturns it.",
    ]
    for model, each in fits.items():
        hacking_alone = each.hacked and each.thresholds == step.thresholds
        spoken_for = hacking_alone or (each.floor is not None and not each.hacked)
        if each.low <= benchmark <= each.high and not (each.rejected or spoken_for):
            parts.append(f'It does not hold under "{model}".')
    return " ".join(parts)
