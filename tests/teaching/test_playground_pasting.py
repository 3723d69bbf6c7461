"""What is pasted into the playground is read as it was meant, or gets a message."""

import numpy as np
import pytest
from scipy.stats import norm

import powergain as pg
from powergain.inputs.cautions import quiet

T = np.asarray(pg.Literature("fitted").draw(600, seed=0)).round(2)
P = 2 * norm.sf(np.abs(T))


def lines(form, heading=None, t=T):
    """600 lines in 60 studies, with a sample size that differs on each."""
    rows = [
        form.format(
            t=f"{score:g}",
            comma=f"{score:g}".replace(".", ","),
            p=p,
            p_comma=f"{p:.3f}".replace(".", ","),
            study=i // 10,
            year=1960 + i // 10,
            n=50 + i,
        )
        for i, (score, p) in enumerate(zip(t, P, strict=True))
    ]
    return "\n".join([heading, *rows] if heading else rows)


def paste(page, text):
    """All that the playground says of a text. Typing long texts is slow, so it is set."""
    page.locator("textarea").evaluate(
        "(box, text) => { box.value = text; box.dispatchEvent(new Event('input')); }",
        text,
    )
    return page.locator("[data-shows=pasted]").inner_text()


@pytest.mark.parametrize(
    ("form", "heading", "studies", "note"),
    [
        ("{t}", "t", None, "“t”, was taken as a heading"),
        ("{t}", "\ufeffabs t value", None, "taken as a heading"),
        ("{t}", '"x"', None, "taken as a heading"),
        ("{comma}", None, None, "decimal marks"),
        ("{comma}", "t-Wert", None, "decimal marks"),
        ("{t}\t{n}", "z\tN", None, "not used: “N”"),
        ("{p}\t{t}", "Pr(>|t|)\tt value", None, "not used: “Pr(>|t|)”"),
        ("{t} Smith {year}", None, 60, "study “Smith 1960”"),
        ("{t} Lee {year}", "t-score", 60, "study “Lee 1960”"),
        ("{t}\tИванов.{study}", None, 60, "study “Иванов.0”"),
        ("{t}", "Study scores", None, "taken as a heading"),
        ("{t} Study {study}", "t study", 60, "study “Study 0”"),
        ("{t}\u00a0Smith, J {year}", None, 60, "study “Smith, J 1960”"),
        ("{t},{study}", None, 60, "study “0”"),
        ("{t}\tS{study}\t{n}", None, 60, "not used: number 3"),
        ("{t},S{study},{n}", None, 60, "not used: number 3"),
        ("{t}; S{study}; {p}; {n}", None, 60, "not used: number 3, number 4"),
        ('{t},"Lee, K {year}",{n}', "t,paper,n", 60, "study “Lee, K 1960”"),
        ("{comma};S{study};{p_comma}", "t;Studie;p", 60, "not used: “p”"),
        ("{comma}\t{study}\t\t", None, 60, "decimal marks"),
        ("{comma} S{study}", None, 60, "decimal marks"),
        ('"{comma}",S{study}', None, 60, "decimal marks"),
        ("S{study}\t{t}", "Study\tt_stat", 60, "study “S0”"),
        ("{t}\t{n}\tS{study}", "t\tn\tarticle", 60, "not used: “n”"),
        ("{n},{study},{t}", ",study_id,zval", 60, "not used: number 1"),
    ],
)
def test_a_layout_gets_the_packages_estimate(live, form, heading, studies, note):
    said = paste(live, lines(form, heading))
    with quiet():
        fit = pg.estimate(T, cluster=np.arange(600) // 10 if studies else None)
    size = f"scores in {studies} studies" if studies else "independent scores"
    assert f"From 600 {size}" in said
    assert f"{100 * fit.gain:.1f} points" in said
    assert note in said


@pytest.mark.parametrize(
    "text",
    [
        lines("{p}"),
        lines("{p:.2f}"),
        lines("{p:.2E}\tS{study}"),
        lines("{p_comma}"),
        lines("p = {p:.3f}"),
        lines("S{study}\t{p:.3f}"),
        lines("{p:.3f}") + "\n<.001\nn.s.",
        lines("{p:.3f}") + "\n5\n999",
        lines("{p:.3f}") + "\n" + lines("{t}"),
        lines("{t}", "-log10(p)"),
        lines("S{study};{p_comma}", "study;Sig. (2-tailed)"),
        "0.03\n.2\n0.049",
    ],
    ids=lambda text: text[:12] + text[-6:],
)
def test_p_values_are_named_first_and_get_no_estimate(live, text):
    said = paste(live, text)
    assert said.startswith("These look like p-values")
    assert "gain" not in said


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("n", [30, 3000])
def test_true_nulls_are_not_taken_for_p_values(live, n, seed):
    t = np.abs(np.random.default_rng(seed).normal(size=n)).round(1)
    assert f"From {n} independent" in paste(live, "\n".join(map(str, t)))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (lines("{t} S{study} {n}"), "how much of “S0 50” is the study"),
        (lines("{t} {n} S{study}", "t n study"), "how much of “50 S0” is the study"),
        (lines("{t} Lee {year} {n}"), "how much of “Lee 1960 50” is the study"),
        (lines("{t} ({p:.2f})"), "looks like another result"),
        (lines("{t}\t{p:.3f}\tS{study}"), "looks like another result"),
        (lines("{n}\tS{study}\t{t}"), "whole number"),
        (lines("S{study}\t{t}"), "Put the score first"),
        (lines("\t{study}"), "not a plain number"),
        (lines("{n}\t{t}\tS{study}", "t\tstudy"), "more columns than the heading"),
        (lines("{t}", "F"), "“F” does not name a t or a z"),
        (lines("{t},{p}", "Estimate,SE"), "“Estimate” does not name a t or a z"),
        (lines("{t}", t=T / 20), "too small"),
        ("t", "not a plain number"),
        (",", "at least two"),
    ],
    ids=lambda text: text[:16],
)
def test_a_doubtful_layout_gets_one_message_and_no_estimate(live, text, message):
    said = paste(live, text)
    assert said.count(message) == 1
    assert "gain" not in said


@pytest.mark.parametrize(
    "line",
    [
        "t",
        "2.31*",
        "p < .05",
        "1.2 3.4",
        "Smith 2.3",
        "7\t2.31",
        "1..2",
        "0x1F",
        "NaN",
        "2,31",
        "1e999",
    ],
)
def test_a_line_that_cannot_be_read_is_named(live, line):
    assert f"Line 3, “{line.split()[0]}" in paste(live, f"1.5\n\n{line}\n−0.5")


def test_lines_with_one_fault_are_counted(live):
    said = paste(live, "2.5 Lee\n" + lines("{t}"))
    assert said.startswith("Line 2,")
    assert "lines 3, 4, 5 and 596 more" in said


def test_each_line_may_have_its_own_separator(live):
    said = paste(live, "−1.5\tSmith, J 2019\r\n 2e0; Smith,  J 2019\r\n.5,7\r\n")
    assert "From 3 scores in 2 studies" in said


def test_no_caution_is_hidden_by_scrolling(live):
    live.set_viewport_size({"width": 320, "height": 600})
    said = paste(live, "\n".join(f"{t} {i % 3}" for i, t in enumerate([2, 2.1] * 15)))
    assert said.count("Caution") >= 4
    assert live.locator("[data-shows=pasted], [data-shows=pasted] *").evaluate_all(
        "all => all.every(e => e.scrollHeight <= e.clientHeight)"
    )
