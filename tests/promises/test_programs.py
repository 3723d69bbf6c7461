"""A program that was written against a release keeps working."""

import importlib
import pkgutil
import subprocess
import sys

import pytest

import powergain as pg
from powergain.inputs.cautions import quiet
from powergain.old_names import MOVED
from powergain.teaching.exercises.marking import EARLIER_KEYS
from tests.promises import promised, record
from tools.notebooks import NOTEBOOKS


def each(part):
    entries = promised(part)
    return pytest.mark.parametrize(
        ("name", "then"), entries, ids=[e[0] for e in entries]
    )


@pytest.fixture(scope="module")
def examples():
    with quiet():
        return record.examples()


def breaks(then, now):
    """The ways in which a call that suited the arguments ``then`` could fail ``now``."""
    found = [f"lost or changed: {old[0]}" for old in then if old not in now]
    found += [
        f"now required: {a[0]}" for a in now if a[2] == "required" and a not in then
    ]
    before, after = (
        [a for a in x if a[1].startswith("POSITIONAL")] for x in (then, now)
    )
    return found + ["reordered"] * (after[: len(before)] != before)


@each("names")
def test_a_name_takes_its_arguments(name, then):
    value = pkgutil.resolve_name(name)
    assert then is None or breaks(then, record.arguments(value)) == []


@each("members")
def test_an_object_has_its_attributes_and_methods(examples, name, then):
    now = record.members(examples[name])
    assert set(then) <= set(now)
    for member, arguments in then.items():
        assert (arguments is None) == (now[member] is None), member
        assert breaks(arguments or [], now[member] or []) == [], member


@each("frames")
def test_a_result_has_its_columns_and_numbers(examples, name, then):
    now = examples[name].to_frame().iloc[0]
    assert list(now.index[: len(then)]) == list(then)
    drawn = {
        "Simulation": ["mean", "sd", "mean_se", "coverage"],
        "ZCurveEstimate": ["se", "low", "high"],
    }
    # To the three decimals that are printed: a fit stops once it is that close.
    for column in set(then) - {"fit_pvalue", *drawn.get(name, [])}:
        assert now[column] == pytest.approx(then[column], abs=5e-4, nan_ok=True), column


@pytest.fixture(scope="module")
def exercises():
    return record.exercises(NOTEBOOKS)


@each("exercises")
def test_a_notebook_that_was_handed_out_can_still_check_its_answers(
    exercises, name, then
):
    """Today's notebooks prove that their own keywords work, by running."""
    has_earlier_key = any((name, keyword) in EARLIER_KEYS for keyword in then)
    assert has_earlier_key or exercises[name] == then


@each("homes")
def test_a_name_is_still_in_the_module_that_defined_it(name, then):
    assert getattr(importlib.import_module(then), name) is getattr(pg, name)


@pytest.mark.slow
def test_old_paths_import_in_a_new_process_and_are_not_copies():
    modules = promised("modules")
    lines = ["import powergain as pg, sys"]
    for old, new in MOVED.items():  # First as an attribute, with no import of its own.
        lines += [f"assert pg.{old} is sys.modules['powergain.{new}']"]
        lines += [f"assert pg.{old}.__spec__.name == 'powergain.{new}'"]
    lines += [f"import powergain.{name}" for name in modules]
    lines += ["assert not hasattr(pg, 'estimater')"]
    done = subprocess.run([sys.executable, "-c", "\n".join(lines)], capture_output=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize(
    "now",
    [
        lambda t, *, cv=1.96: 0,
        lambda t, n, *, cv=2: 0,
        lambda n, t, *, cv=1.96: 0,
        lambda t, n, *, cv=1.96, extra: 0,
        lambda t, *, n, cv=1.96: 0,
    ],
)
def test_a_break_would_be_noticed(now):
    then = record.arguments(lambda t, n, *, cv=1.96: 0)
    assert breaks(then, record.arguments(now))
    assert not breaks(then, record.arguments(lambda t, n, m=1, *, cv=1.96, extra=0: 0))
