import html
import re

import numpy as np
import pandas as pd
import pytest

import powergain as pg
from powergain.inputs.cautions import in_plain_words, quiet
from powergain.results.scale import well_powered_gains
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
    path = pg.write_report(
        scores, folder / "new" / "report.html", by="<b>kind", factor=3, target=0.7
    )
    return scores, path


def words(path, until=None):
    page = re.sub(r"(?s)<style>.*</style>", "", path.read_text("utf-8"))
    page = page.partition(until)[0] if until else page
    return " ".join(html.unescape(re.sub("<[^>]*>", "", page)).split())


def whole(ends):
    return f"{100 * ends[0]:.0f} to {100 * ends[1]:.0f}"


def percents(ends):
    return f"{ends[0]:.0%} to {ends[1]:.0%}"


@pytest.mark.slow
def test_its_numbers_are_the_librarys_and_come_in_order(written):
    scores, path = written
    with quiet():
        answer = pg.sensitivity(scores, factor=3)
        fit = pg.estimate_constrained(scores, factor=3, missing=1 / 3)
        rows = scores[scores["<b>kind"] == HOSTILE[1]]
        part = pg.estimate_constrained(rows, factor=3, missing=1 / 3)
    paragraph = pg.methods_paragraph(answer, reading=scores.reading)
    text, place = words(path), 0
    for expected in [
        "599 results in 120 studies, from a & b.csv.",
        answer.sentence.partition(". ")[0],
        *(label + value for label, value in answer.details),
        *map(in_plain_words, answer.cautions),
        f"went unpublished. The gain is then {whole(fit.ci())} in",
        f"would gain about {whole(well_powered_gains(3, 1.96))}",
        f"rise by {percents(fit.relative_ci())}, for 200% more observations",
        f"published or not, {percents(fit.power_ci())} are",
        f"would be {percents(fit.power_ci(3))}.",
        f"reach 70% power? {fit.factor_for(0.7).sentence}",
        f"expect about {100 * fit.expected_width(4, draws=6):.0f}.",
        f"{HOSTILE[1]}200{percents(part.power_ci())}{whole(part.ci())}",
        "differ only in case or spaces",
        "no range of their own: 'tiny' (20)",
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
    cells = [*np.char.mod("z = %.2f", t[(t < 1.4) | (t > 1.96)]), *["z = 0.00"] * 12]
    cells += ["p < .001", "ns"]
    sheet = pd.DataFrame({"result": cells, "study": np.arange(len(cells)) % 9})
    with quiet():
        scores = pg.read_scores(sheet)
        assert any("Tuning" in note for note in pg.estimate(scores).cautions)
    path = pg.write_report(scores, tmp_path / "report.html")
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
    assert [bool(alt and width) for _, alt, width in images] == [True] * 3
    assert HOSTILE[0] in page.locator("#subgroups table").inner_text()
    assert not page.evaluate("document.documentElement.scrollWidth > innerWidth")
    assert 3 <= len(re.findall(rb"/Type ?/Page\b", page.pdf())) <= 8


@pytest.mark.slow
def test_when_nothing_fits_no_number_leads(tmp_path):
    t = np.abs(pg.Literature("bimodal").draw(4000))
    table = pd.DataFrame({"t": t[(t < 3.5) | (t > 4.2)]})
    text = words(pg.write_report(table, tmp_path / "report.html"))
    assert "cannot say how much doubling every sample would help" in text
    assert "What is power today" not in text
    assert "a table in memory" in text
    assert not re.search(r"\bnan\b", text)


@pytest.mark.slow
def test_an_inconclusive_report_says_what_its_first_figures_count(tmp_path):
    t = pg.Literature("bimodal").draw(40)
    table = pd.DataFrame({"t": t, "lab": np.arange(40) // 2})
    text = words(pg.write_report(table, tmp_path / "report.html", cluster="lab"))
    assert "40 results in 20 groups of related results" in text
    assert re.search("Inconclusive.*significant results per 100 is: If up to", text)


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
