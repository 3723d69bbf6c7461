import html
import re
from math import ceil, floor

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import powergain as pg
from powergain.export.report.contents import Contents
from powergain.export.report.figures import power_curve
from powergain.inputs.cautions import quiet
from tests import codes
from tests.estimators.test_weights import uneven
from tests.reading import sheets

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
    options = {"by": "<b>kind", "factor": 3, "target": 0.7, "missing": 0.2}
    path = pg.write_report(
        scores, folder / "new" / "report.html", title=HOSTILE[0], **options
    )
    return scores, path


def words(path, until=None):
    page = re.sub(r"(?s)<style>.*</style>", "", path.read_text("utf-8"))
    page = page.partition(until)[0] if until else page
    return " ".join(html.unescape(re.sub("<[^>]*>", "", page)).split())


def parts(path):
    """The id of each part of a report."""
    return set(re.findall(r' id="([\w-]+)"', path.read_text("utf-8")))


def whole(ends):
    return f"{floor(100 * ends[0])} to {ceil(100 * ends[1])}"


def percents(ends):
    return f"{floor(100 * ends[0])}% to {ceil(100 * ends[1])}%"


@pytest.mark.slow
def test_its_numbers_are_the_librarys_and_come_in_order(written):
    scores, path = written
    with quiet():
        answer = pg.sensitivity(scores, factor=3, missing=0.2)
        fit = pg.estimate_constrained(scores, factor=3, missing=0.2)
        rows = scores[scores["<b>kind"] == HOSTILE[1]]
        part = pg.estimate_constrained(rows, factor=3, missing=0.2)
    paragraph = pg.methods_paragraph(answer, reading=scores.reading)
    text, place = words(path), 0
    for expected in [
        HOSTILE[0],
        "599 results in 120 studies, from a & b.csv.",
        answer.sentence,
        *(label + value for label, value in answer.details),
        *(note.plain for note in answer.cautions),
        f"pay if participants are under {floor(50 * fit.relative_ci()[0])}% of a study",
        f"do not if they are over {ceil(50 * fit.relative_ci()[1])}%.",
        "results were p-hacked, larger samples",
        f"and none was p-hacked. The gain is then {whole(fit.ci())} in",
        f"published or not, {percents(fit.power_ci())} are significant, against "
        f"{np.mean(scores.t_min > 1.96):.0%} of the published",
        f"would be {percents(fit.power_ci(3))},",
        f"significant results by {percents(fit.relative_ci())}.",
        f"reach 70% power? {fit.factor_for(0.7).sentence}",
        "Wrong standard errors.",
        f"{HOSTILE[1]}200{percents(part.power_ci())}{whole(part.ci())}",
        "differ only in case or spaces",
        "no range of their own: 'tiny' (20)",
        f"a gain of {100 * answer.spectral.gain:.1f} percentage points",
        "Check their rows for coding errors",
        *(
            f"{row.Index}{row.scores}{row.variance_share:.0%}{100 * row.gain:.1f}"
            for row in answer.spectral.leave_one_out().head(3).itertuples()
        ),
        "gave 599 results",
        "<img src=y>",
        paragraph.partition(" [Resolve")[0],
        f"powergain {pg.__version__}, with factor=3",
        "Faridani, S.",
    ]:
        place = text.index(expected, place)


@pytest.mark.slow
def test_code_and_the_other_estimator_stay_out_of_the_text(tmp_path):
    """This sheet draws cautions from the reader, from the fit, and from the caliper."""
    t = np.abs(pg.Literature("bimodal").draw(70))
    cells = [*np.char.mod("z = %.2f", t[(t < 1.4) | (t > 1.96)]), *["z = 0.00"] * 20]
    cells += ["p < .001", "ns"]
    sheet = pd.DataFrame({"result": cells, "study": np.arange(len(cells)) % 9})
    with quiet():
        scores = pg.read_scores(sheet)
        assert any("Tuning" in note for note in pg.estimate(scores).cautions)
    path = pg.write_report(scores, tmp_path / "report.html", missing=0)
    text = words(path, until='<section id="methods">')
    assert "a heap at 0" in text
    assert "Left out 2" in text
    assert not re.findall(r"\w=|[a-z]_[a-z]|\w\(\)|Tuning|caliper|[Ss]pectral|θ", text)
    assert "as_bounds(scores, at=0)" in words(path)


def test_the_first_screen_holds_the_answer_and_the_picture(page, written):
    for width, height in ((1280, 720), (390, 760)):
        page.set_viewport_size({"width": width, "height": height})
        page.goto(written[1].as_uri())
        box = page.locator("#answer img").bounding_box()
        assert page.locator(".finding").bounding_box()["y"] < box["y"]
        assert box["y"] + box["height"] <= height


def test_long_lists_are_folded_on_screen_and_open_on_paper(page, written):
    page.goto(written[1].as_uri())

    def heights():
        return [
            page.locator(x).bounding_box()["height"] for x in ("#models", "#left-out")
        ]

    folded = heights()
    page.emulate_media(media="print")
    assert max(folded) < 40 < min(heights())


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
    assert page.locator("script, a:not([href^='#']), b b").count() == 0
    images = page.eval_on_selector_all(
        "img", "all => all.map(e => [e.src, e.alt, e.naturalWidth])"
    )
    assert [bool(alt and width) for _, alt, width in images] == [True] * 4
    assert HOSTILE[0] in page.locator("#subgroups table").inner_text()
    assert not page.evaluate("document.documentElement.scrollWidth > innerWidth")
    assert 3 <= len(re.findall(rb"/Type ?/Page\b", page.pdf())) <= 8


@pytest.mark.slow
def test_when_nothing_fits_no_number_leads(tmp_path):
    t = np.abs(pg.Literature("bimodal").draw(4000))
    table = pd.DataFrame({"t": t[(t < 3.5) | (t > 4.2)]})
    path = pg.write_report(table, tmp_path / "report.html")
    assert "None of our models" in words(path)
    assert "a table in memory" in words(path)
    assert parts(path) == {"answer", "evidence", "methods"}


@pytest.mark.slow
def test_an_inconclusive_report_gives_its_reason_and_no_figure(tmp_path):
    t = pg.Literature("bimodal").draw(120)
    table = pd.DataFrame({"t": t, "lab": np.arange(120) // 2, "kind": ["A", "B"] * 60})
    path = pg.write_report(table, tmp_path / "report.html", cluster="lab", by="kind")
    text = words(path)
    assert "120 results in 60 groups of related results" in text
    assert "The split by kind is left out" in text
    assert re.search("Inconclusive.*120 results from 60 studies are too few", text)
    assert (
        path.read_text("utf-8").count("<img") == 1
    )  # The scores themselves are shown.
    assert parts(path) == {"answer", "evidence", "methods"}


@pytest.mark.slow
def test_a_column_is_reported_at_the_critical_value_that_is_asked_for(tmp_path):
    t = pd.Series(pg.Literature({0: 0.5, 3: 0.2, 6: 0.3}).draw(1500), name="score")
    text = words(pg.write_report(t, tmp_path / "report.html", cv=2.576, missing=0))
    strict, usual = (pg.sensitivity(t, cv=cv, missing=0) for cv in (2.576, 1.96))
    assert strict.sentence != usual.sentence
    assert strict.sentence in text
    assert f"against {np.mean(t.abs() > 2.576):.0%} of the published" in text


@pytest.mark.slow
@pytest.mark.parametrize(("weights", "other"), [(None, "cluster"), ("cluster", None)])
def test_it_says_what_it_counted_and_gives_the_other_count_if_that_differs(
    tmp_path, weights, other
):
    path, table = tmp_path / "report.html", uneven()
    text = words(pg.write_report(table, path, weights=weights, missing=0))
    assert f"report counts every {'study equally' if weights else 'test once'}" in text
    lead = pg.sensitivity(table, weights=other, missing=0).sentence.partition(". ")[0]
    assert lead in text.partition("changes the answer")[2]


@pytest.mark.slow
def test_the_other_count_goes_unmentioned_if_it_changes_nothing(tmp_path):
    t = pg.Literature({0: 0.6, 6: 0.4}).draw(3000)
    table = pd.DataFrame({"t": t, "study": np.arange(3000) * 2 // 5})
    text = words(pg.write_report(table, tmp_path / "report.html"))
    assert "with many tests counts for more. To p-hack is" in text


@pytest.mark.slow
def test_the_bold_advice_and_the_limit_hold_under_all_the_models(tmp_path):
    t = pd.Series(pg.Literature({0: 0.5, 2: 0.2, 5: 0.3}).draw(3000))
    answer = pg.sensitivity(t)
    kept = {name: fit for name, fit in answer.fits.items() if not fit.rejected}
    most = ceil(100 * max(fit.relative_ci()[1] for fit in kept.values()))
    path = pg.write_report(t, tmp_path / "report.html")
    bold = re.search('(?s)id="decision"><b>(.*?)</b>', path.read_text("utf-8"))[1]
    assert re.search(f"Under every model[^.]* over {most}%", bold)
    assert "A third is only an example" in words(path)
    assert max(fit.high for fit in kept.values()) == answer.high


@pytest.mark.slow
def test_rows_left_out_are_counted_by_reason_and_are_not_a_subsets(tmp_path):
    cells = [*np.char.mod("z = %.3f", pg.Literature("bimodal").draw(600))]
    cells += ["F(2, 40) = 3.1"] * 300 + ["unclear"] * 200
    with quiet():
        scores = pg.read_scores(pd.DataFrame({"result": cells}))
    path = tmp_path / "report.html"
    text = words(pg.write_report(scores, path, missing=0))
    for reason, count in scores.left_out.reason.value_counts().items():
        assert f"{reason}{count} Line" in text
    assert text.count("F(2, 40)") == text.count("unclear") == 3
    assert "Left out 500" in text
    assert "cautions" in parts(path)
    text = words(pg.write_report(scores[:300], path, missing=0))
    with quiet():
        subset = Contents(scores[:300], None, scores.reading, missing=0)
    assert codes(subset) == codes(scores.reading) - {"left_out"}
    assert "Rows of the whole sheet that were left out: 500" in text


@pytest.mark.slow
def test_a_caution_about_the_sheet_is_not_repeated_for_each_group():
    t = pg.Literature("bimodal").draw(1500).round(2)
    columns = {"t": t, "study": np.arange(1500) // 30, "arm": np.arange(1500) // 400}
    with quiet():
        scores = pg.read_scores(pd.DataFrame(columns))
        subset = scores.assign(t=pg.deround(scores.t, decimals=2))[:1200]
        contents = Contents(subset, "arm", scores.reading, missing=0.3)
    found = [note.code for note in contents.cautions]
    assert all("rows_added" in codes(fit) for fit in contents.subgroups.fits.values())
    assert found.count("rows_added") == 1
    assert set(found) == {"rows_added", "few_clusters"}  # Only the groups have few.


@pytest.mark.slow
def test_the_papers_estimate_is_made_once(tmp_path, monkeypatch):
    calls = []

    def counting(*given, **options):
        calls.append(given)
        return pg.estimate(*given, **options)

    monkeypatch.setattr("powergain.estimators.robustness.analysis.estimate", counting)
    table = uneven().assign(arm=lambda rows: rows.index % 2)
    path = pg.write_report(table, tmp_path / "report.html", by="arm", missing=0)
    assert {"subgroups", "count"} <= parts(path)
    assert len(calls) == 1


def test_the_power_curve_draws_the_interval_for_power(scores):
    fit, ax = pg.estimate_constrained(scores, missing=0.1), Figure().add_subplot()
    power_curve(fit, 0.7, ax)
    x, y = ax.collections[0].get_paths()[0].vertices.T
    for factor in (1, 4, 16):
        drawn = y[x == factor].min(), y[x == factor].max()
        assert drawn == pytest.approx(100 * np.array(fit.power_ci(factor)))
    assert ax.lines[-1].get_ydata()[0] == 70


@pytest.mark.slow
@pytest.mark.parametrize(("share", "cautioned"), [(1, True), (0.01, False)])
def test_bounds_with_two_meanings_draw_a_caution_if_the_choice_matters(
    tmp_path, share, cautioned
):
    t = np.abs(pg.Literature("bimodal").draw(2000))
    vague = (t > 1.96) & (np.arange(2000) < share * 2000)
    bounds = np.where(t > 2.576, "p < .01", "p < .05")
    cells = np.where(vague, bounds, np.char.mod("z = %.3f", t))
    with quiet():
        sheet = pd.DataFrame({"result": cells, "study": np.arange(2000) // 20})
        scores = pg.read_scores(sheet, bounds=True)
    assert scores.reading.both_meanings
    text = words(pg.write_report(scores, tmp_path / "report.html", missing=0))
    assert ("Reading the bounds the other way" in text) == cautioned


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"path": "report.pdf"}, r"in \.html"),
        ({"by": "Sight"}, "Choose from .*'site'"),
        ({"by": "many"}, "at most 12"),
        ({"target": 80}, "from 0 to 1"),
        ({"cluster": [1, 2]}, "names of columns"),
        ({"scores": [1.5, 2.5]}, "takes a table"),
        ({"title": None}, "title must be some text"),
        ({"missing": 10}, "from 0 to 1"),
        ({"selection": "alike"}, "selection must be"),
        ({"selection": "same", "by": "site"}, "needs missing="),
        ({"selection": "same", "missing": 0.1}, "groups of by="),
        (
            {"selection": "same", "by": "site", "missing": 0, "hacked": 0.1},
            "no hacking",
        ),
        ({"weights": "cluster", "cluster": False}, "have no studies"),
    ],
)
def test_bad_requests(scores, tmp_path, options, message):
    table = pd.concat([scores] * 2).assign(many=np.arange(1182) % 13)
    with pytest.raises((ValueError, TypeError), match=message):
        pg.write_report(**{"scores": table, "path": tmp_path / "report.html"} | options)
