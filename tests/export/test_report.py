import dataclasses
import html
import re
from base64 import b64decode

import numpy as np
import pandas as pd
import pytest

import powergain as pg
from powergain.export.report.findings import Findings
from powergain.export.report.subgroups import group_labels
from powergain.inputs.cautions import quiet
from tests.reading import sheets

QUESTION = {"factor": 2, "cluster": None, "cv": 1.96}
HOSTILE = ["<script>alert(1)</script>", r"$5 or $\oops {{ 7 * 7 }}", "实验\x07室"]


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    """A report on a sheet with bounds, rows left out, and names that could do harm."""
    folder = tmp_path_factory.mktemp("report")
    t = pg.Literature("bimodal", theta=0.7).draw(600)
    frame = pd.DataFrame(
        {
            "study": [f"{sheets.NAMES[i // 5 % 5]} {i // 5}" for i in range(600)],
            "<b>kind": np.repeat([*HOSTILE, "tiny"], [200, 200, 180, 20]),
            "result": np.where(np.abs(t) > 3.3, "p < .001", np.char.mod("z = %.3f", t)),
        }
    )
    frame.loc[0, "<b>kind"] = " " + HOSTILE[0].upper()
    frame.loc[5, "result"] = "<img src=y>"
    frame.to_csv(folder / "a & b.csv", index=False)
    with quiet():
        scores = pg.read_scores(folder / "a & b.csv", bounds=True)
    path = pg.write_report(
        scores, folder / "new" / "report.html", by="<b>kind", factor=3, target=0.7
    )
    return scores, path


def words(path):
    page = re.sub(r"(?s)<style>.*</style>", "", path.read_text("utf-8"))
    return " ".join(html.unescape(re.sub("<[^>]*>", "", page)).split())


def test_its_numbers_are_the_librarys_and_come_in_order(written):
    scores, path = written
    with quiet():
        sharp = pg.estimate_constrained(scores, factor=3)
        part = pg.estimate_constrained(
            scores[scores["<b>kind"] == HOSTILE[1]], factor=3
        )
        spectral = pg.estimate(scores, factor=3)

    def span(ends):
        return f"{100 * ends[0]:.1f} to {100 * ends[1]:.1f}"

    text, place = words(path), 0
    for expected in [
        "Source: a & b.csv. 599 results in 120 clusters",
        "With every sample 3 times as large",
        f"would rise by about {100 * sharp.gain:.1f}",
        span(sharp.ci()),
        f"would gain {100 * pg.Literature(2.8).gain(3):.1f}",
        *spectral.cautions,
        "It does not mean that power is high",
        f"about {100 * sharp.share_corrected:.1f}% ({span(sharp.power_ci())})",
        f"would be {span(sharp.power_ci(3))}%",
        f"reach 70% power? {sharp.factor_for(0.7).sentence}",
        f"expect {100 * sharp.expected_width(2):.1f}",
        f"{100 * sharp.expected_width(4):.1f}",
        "Under all the models that fit",
        f"{HOSTILE[1]}200{span(part.ci())}",
        "differ only in case or spaces",
        "no estimate of their own: 'tiny' (20)",
        "Read 599 scores and left out 1",
        "<img src=y>",
        f"powergain {pg.__version__}, with factor=3",
        pg.methods_paragraph(spectral, constrained=sharp, reading=scores.reading),
        "Faridani, S.",
    ]:
        place = text.index(expected, place)


def test_in_a_browser_it_stands_alone_keeps_text_as_text_and_prints(page, written):
    requests, problems = [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: problems.append(message.text))
    page.on("dialog", lambda dialog: problems.append(dialog.message))
    page.set_viewport_size({"width": 375, "height": 700})
    page.goto(written[1].as_uri())
    assert [url for url in requests if not url.startswith("data:")] == [
        written[1].as_uri()
    ]
    assert problems == []
    assert page.locator("script, a, b b").count() == 0
    images = page.eval_on_selector_all(
        "img", "all => all.map(e => [e.src, e.alt, e.naturalWidth])"
    )
    assert [bool(alt and width) for _, alt, width in images] == [True] * 5
    assert HOSTILE[1] in b64decode(images[-1][0].partition(",")[2]).decode()
    assert HOSTILE[0] in page.locator("#subgroups table").inner_text()
    assert not page.evaluate("document.documentElement.scrollWidth > innerWidth")
    assert 3 <= len(re.findall(rb"/Type ?/Page\b", page.pdf())) <= 8


def test_it_leads_with_what_the_book_advises():
    with quiet():
        found = Findings(
            pd.DataFrame({"t": pg.Literature("bimodal").draw(5001)}), None, **QUESTION
        )
    low, high = found.spectral.ci(allow_for_bias=True)
    assert f"{100 * low:.1f} to {100 * high:.1f}" in found.lead[0]
    assert "spectral" in found.lead[1]
    found.spectral = dataclasses.replace(found.spectral, gain=-0.01)
    assert "constrained" in found.lead[1]


def test_a_rejected_model_neither_leads_nor_answers_the_questions():
    field = pg.Literature("large", theta=lambda t: np.interp(t, [1, 2.6], [0.25, 1]))
    table = pd.DataFrame({"t": field.draw(12_000), "half": np.arange(12_000) % 2})
    with quiet():
        found = Findings(table, "half", **QUESTION)
    wide = found.sensitivity
    assert f"rise by {100 * wide.low:.1f} to {100 * wide.high:.1f}" in found.lead[0]
    assert found.fit.floor == found.subgroups.fits["0"].floor == 0.2
    assert any("poorly" in note for note in found.cautions)
    assert list(found.subgroups.gaps) == [("0", "1")]


def test_when_nothing_fits_no_number_leads(tmp_path):
    t = np.abs(pg.Literature("bimodal").draw(4000))
    table = pd.DataFrame({"t": t[(t < 3.5) | (t > 4.2)]})
    text = words(pg.write_report(table, tmp_path / "report.html"))
    assert "cannot say how much larger samples would help" in text
    assert "a table in memory" in text
    assert not re.search(r"\bnan\b", text)


def test_labels_that_differ_in_case_or_spaces_are_one_group():
    column = ["Lab work", "Lab work", "lab  work ", "LABWORK", "Field", None, " "]
    labels, notes = group_labels(pd.DataFrame({"kind": column}), "kind")
    assert labels.tolist() == ["Lab work"] * 4 + ["Field"] + ["(blank)"] * 2
    assert "'lab  work '" in notes[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"path": "report.pdf"}, r"in \.html"),
        ({"by": "Sight"}, "Choose from .*'site'"),
        ({"by": "many"}, "at most 12"),
        ({"target": 80}, "from 0 to 1"),
        ({"cluster": [1, 2]}, "names of columns"),
        ({"scores": [1.5, 2.5]}, "takes a table"),
    ],
)
def test_bad_requests(scores, tmp_path, options, message):
    table = pd.concat([scores] * 2).assign(many=np.arange(1182) % 13)
    with pytest.raises((ValueError, TypeError), match=message):
        pg.write_report(**{"scores": table, "path": tmp_path / "report.html"} | options)


def test_no_number_leads_when_every_score_is_significant():
    t = np.abs(pg.Literature("bimodal").draw(600))
    with quiet():
        finding, reason = Findings(pd.DataFrame({"t": t[t > 2]}), None, **QUESTION).lead
    assert "cannot say" in finding
    assert "Every one is significant" in reason
