"""What is pasted into the playground is read as it was meant, or is refused."""

import re

import numpy as np
import pytest
from scipy.stats import norm

import powergain as pg
from powergain.inputs.cautions import quiet
from tests.teaching.helpers import paste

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


def refusal(page, text):
    """The code of the refusal that a text gets, which is all that it gets."""
    paste(page, text)
    reason, advice = page.locator("[data-shows=pasted] > *").all()
    assert advice.get_by_role("link").get_attribute("href") == "template.html"
    return reason.get_attribute("data-refused")


@pytest.mark.parametrize(
    ("form", "heading", "study", "unused"),
    [
        ("{t}", None, None, None),
        ("{t}\r", "t\r", None, None),
        ("{t}", "\ufeffabs t value", None, None),
        ("{t}", '"Z"', None, None),
        ("{comma}", None, None, None),
        ("{comma}", "t-statistic", None, None),
        ("{t} Smith {year}", None, "Smith 1960", None),
        ("  {t}   Lee et al. ({year})", None, "Lee et al. (1960)", None),
        ("{t}\tИванов.{study}", None, "Иванов.0", None),
        ("{t}\u00a0Smith, J {year}", None, "Smith, J 1960", None),
        ("{t},{study}", None, "0", None),
        ("{t}; Lee {year}, part 1", None, "Lee 1960, part 1", None),
        ('{t},"Lee, K {year}"', None, "Lee, K 1960", None),
        ("{t}\t10.1000/{study}", None, "10.1000/0", None),
        ("{comma}\t{study}\t\t", None, "0", None),
        ("{comma} S{study}", None, "S0", None),
        ("{comma};S{study}", None, "S0", None),
        ("{t} Study {study}", "t study", "Study 0", None),
        ("S{study}\t{t}", "Study\tt_stat", "S0", None),
        ("{study}.1\t{t}", "study\t|t|", "0.1", None),
        ('S{study},"{comma}"', "study,z", "S0", None),
        ("{comma};S{study};{p_comma}", "t;STUDY;p, exact", "S0", "“p, exact”"),
        ("{n},{study},{t}", ",study,zval", "0", "one with no heading"),
        ("A{n}\tS{study}\t{t}", "author\tstudy\tt", "S0", "“author”"),
        ("{t}\t{n}\tS{study}", "t\tstudy size\tstudy", "S0", "“study size”"),
        ("{p}\t{n}\t{t}\t{study}", "effect\tse\tz\tstudy", "0", "“effect”, “se”"),
        ("{t}\t{n}", "z\tN", None, "“N”"),
        ("{p}\t{t}", "Pr(>|t|)\tt value", None, "“Pr(>|t|)”"),
        ("{t}\tO{n}\tS{study}", "t\toutcome\tsource", None, "“outcome”, “source”"),
        ("{t},S{study}", "t,study type", None, "“study type”"),
        ("{t},S{study}", "t,paper", None, "“paper”"),
    ],
)
def test_a_layout_gets_the_packages_estimate(live, form, heading, study, unused):
    said = paste(live, lines(form, heading))
    with quiet():
        fit = pg.estimate(T, cluster=np.arange(600) // 10 if study else None)
    size = "scores in 60 studies" if study else "independent scores"
    assert f"From 600 {size}" in said
    assert f"{100 * fit.gain:.1f} points" in said
    ends = re.search(r"interval: (\S+) to (\S+)\)", said).groups()
    assert list(map(float, ends)) == pytest.approx(100 * np.array(fit.ci()), abs=0.1)
    assert re.findall(r"in study “(.*?)”", said) == ([study] if study else [])
    assert re.findall(r"not used: (.*?)\.", said) == ([unused] if unused else [])
    assert ("give its column that heading" in said) == bool(unused and not study)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("n", [30, 3000])
def test_true_nulls_are_not_taken_for_p_values(live, n, seed):
    t = np.abs(np.random.default_rng(seed).normal(size=n)).round(1)
    assert f"From {n} independent" in paste(live, "\n".join(map(str, t)))


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (lines("S{study}\t{t}\t{p}", "study\ttreatment effect\tse"), "heading"),
        (lines("S{study},{t}", "study,difference"), "heading"),
        (lines("{t},{p}", "Estimate,SE"), "heading"),
        (lines("{t}\tS{study}", "Fisher's z\tstudy"), "heading"),
        (lines("{t}\tS{study}", "t2\tstudy"), "heading"),
        (lines("{t}\tS{study}", "P>|z|\tstudy"), "heading"),
        (lines("{t}\t{t}", "t\tz"), "heading"),
        (lines("{t}\tA{n}\tS{study}", "t\tstudy\tStudy"), "heading"),
        (lines("{t}", "F"), "heading"),
        (lines("{t}", "score"), "heading"),
        (lines("{t}", "-log10(p)"), "heading"),
        (lines("S{study}\t{t}"), "heading"),
        (lines("\t{study}"), "heading"),
        (lines("p = {p:.3f}"), "heading"),
        (lines("{t} S{study} {n}"), "spaces"),
        (lines("{t} Lee {year} {n}"), "spaces"),
        (lines("{t} {n} S{study}", "t n study"), "spaces"),
        (lines("{t} Lee {year}", "t value study"), "spaces"),
        (lines("{t}\tS{study}\t{n}"), "columns"),
        (lines("{t},O{n},S{study}"), "columns"),
        (lines("{t}\t\tS{study}"), "columns"),
        (lines("{n}\t{t}\tS{study}", "t\tstudy"), "columns"),
        (lines("S{study},{t},{p}", "author,year,t,p"), "columns"),
        (lines("{t} Lee {year}", "t"), "columns"),
        ("2.5 Lee\n" + lines("{t}"), "columns"),
        (lines("{t} Lee {year}") + "\n2,31 Lee 1960", "number"),
        (lines("{study},{t}"), "number"),
        (lines("{p:.3f}") + "\n<.001", "number"),
        (lines("{t} ({p:.2f})"), "study"),
        (lines("{t}\t{p:.2E}"), "study"),
        (lines("{t}\tn = {n}"), "study"),
        (lines("{t}\t**"), "study"),
        (lines("{study}\t{t}"), "study"),
        (lines("{t},S{study}", "t,study") + "\n1.5,NA", "study"),
        (lines("{t},S{study}", "t,study") + "\n1.5,", "study"),
        (lines("{p}"), "small"),
        (lines("{p:.2f}", "t"), "small"),
        (lines("{p:.2E}\tS{study}"), "small"),
        (lines("{p_comma}"), "small"),
        (lines("{p:.3f}") + "\n5\n999", "small"),
        (lines("{p:.3f}") + "\n" + lines("{t}"), "small"),
        (lines("{t}", t=T / 20), "small"),
        (lines("{n}\tS{study}"), "whole"),
        (lines("{t} Lee"), "alike"),
        ("t\n2.5", "few"),
        (",", "few"),
    ],
    ids=lambda text: text[:24],
)
def test_anything_else_is_refused_and_sent_to_the_template(live, text, code):
    assert refusal(live, text) == code


@pytest.mark.parametrize(
    "line",
    ["t", "2.31*", "p < .05", "1.2 3.4", "1..2", "0x1F", "NaN", "2,31", "1e999"],
)
def test_a_line_that_cannot_be_read_is_named(live, line):
    assert f"Line 3, “{line}”" in paste(live, f"1.5\n\n{line}\n−0.5")


def test_no_caution_is_hidden_by_scrolling(live):
    live.set_viewport_size({"width": 320, "height": 600})
    said = paste(live, "\n".join(f"{t} {i % 3}" for i, t in enumerate([2, 2.1] * 15)))
    assert said.count("Caution") >= 4
    assert live.locator("[data-shows=pasted], [data-shows=pasted] *").evaluate_all(
        "all => all.every(e => e.scrollHeight <= e.clientHeight)"
    )
