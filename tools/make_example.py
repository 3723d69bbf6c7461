"""Write the simulated coding sheet that ships with the package.

Run ``python -m tools.make_example``. The sheet is untidy on purpose.
"""

import csv

import numpy as np
from scipy import stats

import powergain as pg

HEADER = [
    "Study",
    "Setting",
    "Year",
    "Result",
    "Estimate",
    "SE",
    "CI lower",
    "CI upper",
]
SETTINGS = {
    "Lab": pg.Literature(
        {0: 0.15, stats.norm(2, 0.5): 0.85}, theta=0.6, correlation=0.2
    ),
    "Field": pg.Literature(
        {stats.norm(0, 0.4): 0.6, stats.norm(4.5, 1): 0.4}, theta=0.6, correlation=0.2
    ),
}


def write_up(z: float, style: int, rng: np.random.Generator) -> list[str]:
    """The last five cells of a row, in one of five styles of reporting."""
    df, se = int(rng.integers(18, 240)), rng.uniform(0.02, 0.3)
    t, p = (
        np.sign(z) * stats.t.isf(stats.norm.sf(abs(z)), df),
        2 * stats.norm.sf(abs(z)),
    )
    stars = "*" * sum(p < level for level in (0.1, 0.05, 0.01))
    luck = rng.random()
    if luck < 0.012:
        return ["p < .05" if p < 0.05 else "ns", "", "", "", ""]
    if luck < 0.016:
        return ["", f"{z * se:.2f}", "n/a" if luck < 0.014 else "(0.00)", "", ""]
    if luck < 0.02:
        return [f"F(2, {df}) = {t * t / 2:.2f}", "", "", "", ""]
    return [
        [f"t({df}) = {t:.2f}".replace("-", "−"), "", "", "", ""],
        [f"F(1, {df}) = {t * t:.2f}", "", "", "", ""],
        [f"p = {p:.3f}" if p > 0.001 else f"p = {p:.1e}", "", "", "", ""],
        ["", f"{z * se:.2f}{stars}", f"({se:.2f})", "", ""],
        ["", f"{z * se:.3f}", "", f"{(z - 1.96) * se:.3f}", f"{(z + 1.96) * se:.3f}"],
    ][style]


def rows() -> list[list[str]]:
    rng = np.random.default_rng(0)
    sheet = [["SIMULATED coding sheet: no real studies"], [], HEADER]
    for number in range(1, 241):
        setting, style = list(SETTINGS)[rng.integers(2)], int(rng.integers(5))
        year, size = str(rng.integers(2005, 2025)), int(rng.integers(1, 7))
        for z in SETTINGS[setting].draw(size, cluster=[0] * size, seed=rng):
            name = f"Study {number:03}"
            if rng.random() < 0.05:
                name += " "
            sheet.append([name, setting, year, *write_up(z, style, rng)])
        if number % 60 == 0:
            sheet.append([])
    return sheet


if __name__ == "__main__":
    with pg.datasets.simulated_sheet().open(
        "w", encoding="utf-8-sig", newline=""
    ) as file:
        csv.writer(file, delimiter=";", lineterminator="\n").writerows(rows())
