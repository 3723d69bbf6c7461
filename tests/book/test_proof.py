"""Chapter 4's proof of the singular values passes as it stands, and fails if it is spoilt."""

import numpy as np
import pytest
import sympy as sp

import powergain as pg
from powergain.teaching import verify
from tools.notebooks import ROOT, read

CELLS = [
    cell
    for cell in read(ROOT / "book" / "04-svd.ipynb").cells
    if "proof" in cell.metadata.get("tags", [])
]
PROOF = "\n".join(cell.source for cell in CELLS)


def run(source):
    exec(source, {"np": np, "sp": sp, "pg": pg, "verify": verify})


def test_the_proof_holds_and_no_cell_of_it_is_folded():
    run(PROOF)
    assert {tag for cell in CELLS for tag in cell.metadata.tags} == {"proof"}


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("** (j / 2)", "** j"),  # the singular value
        ("V: sigma**2, v", "V: sigma, v"),  # λ alone, and only where σ is not 1
        ("G(noisy, u, V + v)", "G(noisy, u, V)"),  # the input's reference density
        ("G(X, w, V))", "G(X, w, V + v))"),  # polynomials that are not orthogonal
    ],
)
def test_a_mistake_in_the_proof_fails(right, wrong):
    assert PROOF.count(right) == 1
    with pytest.raises(AssertionError):
        run(PROOF.replace(right, wrong))


@pytest.mark.parametrize("name", ["eta", "lam"])
def test_one_wrong_singular_value_in_the_package_fails(name, monkeypatch):
    right = getattr(pg.SingularSystem, name)

    def wrong(system, j):
        return right(system, j) * np.where(j == 37, 1.001, 1)

    monkeypatch.setattr(pg.SingularSystem, name, wrong)
    with pytest.raises(AssertionError):
        run(PROOF)
