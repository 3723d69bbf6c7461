"""Build the site with no data, and read every page of it in Chromium."""

import json
import os
import re
import shutil
import subprocess
import sysconfig
import threading
import tomllib
import venv
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote, urlsplit

import numpy as np
import pytest
import yaml
from bs4 import BeautifulSoup
from markdown_it import MarkdownIt
from playwright.sync_api import expect

import powergain as pg
from tests.book.layout import (
    accessibility_problems,
    code_problems,
    layout_problems,
    pixels,
)
from tests.promises import promised
from tests.promises.record import imports
from tools.notebooks import CHAPTERS, NOTEBOOKS, ROOT, read

TOC = yaml.safe_load((ROOT / "_toc.yml").read_text("utf-8"))
PAGES = [
    TOC["root"],
    *(entry["file"] for part in TOC["parts"] for entry in part["chapters"]),
]
RAW_MARKUP = re.compile(
    r"\$|:::|```|\*\*|\]\(|\\[a-zA-Z(\[]|\{(ref|doc|note|class|func)\}|:\w+:`"
)

PROSE = """() => {
    const article = document.querySelector('article').cloneNode(true);
    article.querySelectorAll('pre, code, mjx-container, script, style, .sig, .cell_output')
        .forEach(element => element.remove());
    return article.textContent;
}"""


ASIDES_SHOWN = """() => [...document.querySelectorAll(
    '.dropdown:not(.solution) > p, .tag_hide-cell:not(.tag_solution) .cell_output')]
    .map(e => e.offsetHeight > 0 && e.checkVisibility({opacityProperty: true}))"""

FOLDS = """() => [
    document.documentElement.dataset.theme,
    ...[...document.querySelectorAll('details, .dropdown')].map(e => e.open ?? e.className),
]"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The built site. Set POWERGAIN_SITE to check one that is built already."""
    if built := os.environ.get("POWERGAIN_SITE"):
        return Path(built).resolve()
    folder = tmp_path_factory.mktemp("site")
    # With no data to find and downloads sent to a closed port, a page that needed either
    # would fail the build.
    closed = "http://127.0.0.1:9"
    offline = {
        "POWERGAIN_DATA": "",
        "XDG_CACHE_HOME": str(folder),
        "https_proxy": closed,
    }
    return build(ROOT, folder, offline, "-W")


def build(source, folder, environment, *options):
    program = shutil.which("jupyter-book", path=sysconfig.get_path("scripts"))
    done = subprocess.run(
        [program, "build", source, "--path-output", folder, *options],
        env=os.environ | environment,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return folder / "_build" / "html"


@pytest.fixture(scope="module")
def address(site):
    server = ThreadingHTTPServer(
        ("127.0.0.1", 0), partial(QuietHandler, directory=site)
    )
    threading.Thread(target=server.serve_forever, daemon=True).start()
    yield f"http://127.0.0.1:{server.server_port}/"
    server.shutdown()
    server.server_close()


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        pass


def problems_on(page, site, address, name):
    """Open one page on a phone and then on a desktop, and list all that is wrong with it."""
    found = []

    def route(request):
        if request.request.url.startswith(address):
            request.continue_()
        else:
            found.append(f"external request: {request.request.url}")
            request.abort()

    page.route("**/*", route)
    page.on(
        "console", lambda m: m.type == "error" and found.append(f"console: {m.text}")
    )
    page.on("pageerror", lambda error: found.append(f"script error: {error}"))
    page.set_viewport_size({"width": 390, "height": 700})
    page.goto(f"{address}{name}.html")
    page.evaluate("window.MathJax?.startup?.promise")
    page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")

    def each(selector, script):
        return page.eval_on_selector_all(selector, f"all => all.map(e => {script})")

    maths = "mjx-merror, mjx-mtext[style*='red'], .math:not(:has(mjx-container))"
    found += [f"maths error: {text}" for text in each(maths, "e.textContent")]
    prose = page.evaluate(PROSE)
    found += [
        f"raw markup: {prose[m.start() :][:40]}" for m in RAW_MARKUP.finditer(prose)
    ]
    for alt, width in each("article img", "[e.alt, e.naturalWidth]"):
        found += [] if width else [f"broken image: {alt}"]
        found += [f"no alt text: {alt}"] if not alt or alt.endswith(".png") else []
    for text in each(".cell_output .stderr", "e.innerText"):
        found += [] if text.startswith("PowergainWarning") else [f"stderr: {text}"]
    for text in each(".cell_output pre", "e.innerText"):
        found += [f"stray output: {text}"] if re.search(" at 0x|<Axes", text) else []
    for link in set(each("a[href]", "e.href")):
        if link.startswith(address) and not link_works(site, link):
            found.append(f"broken link: {link}")
    found += layout_problems(page) + accessibility_problems(page)
    page.set_viewport_size({"width": 1280, "height": 800})
    found += layout_problems(page) + code_problems(page)
    for slider in page.locator(".powergain-slider").all():
        found += (
            [] if slider_works(slider) else ["a slider does not change its picture"]
        )
    return found


def link_works(site, link):
    parts = urlsplit(link)
    path = site / unquote(parts.path).lstrip("/")
    anchor = f'id="{unquote(parts.fragment)}"'
    return path.is_file() and (not parts.fragment or anchor in path.read_text("utf-8"))


def slider_works(slider):
    control, shown = slider.locator("input"), slider.locator("img:visible")
    stops = int(control.get_attribute("max")) + 1
    control.press("Home")
    pictures = set()
    for _ in range(stops):
        pictures.add(shown.get_attribute("src"))
        control.press("ArrowRight")
    return len(pictures) == stops


@pytest.mark.parametrize("name", PAGES)
def test_page(page, site, address, name):
    assert problems_on(page, site, address, name) == []
    source = ROOT / f"{name}.ipynb"
    if source.exists():
        cells = read(source).cells
        sliders = sum("\nslider(" in cell.source for cell in cells)
        assert page.locator(".powergain-slider").count() == sliders
        link = page.locator("a.btn-download-source-button").first.evaluate(
            "e => e.href"
        )
        assert len(json.loads(page.request.get(link).body())["cells"]) == len(cells)


def test_the_checks_can_fail(page, site, address):
    faulty = site / "faulty.html"
    faulty.write_text(
        """<article><p style="width:900px">**bold**</p><span class="math">x</span>
        <img src="gone.png"><a href="book/api.html#gone">link</a>
        <img alt="Far away" src="http://127.0.0.1:9/x.png">
        <div class="powergain-slider"><input type="range" max="1"><img alt="A" src="x"></div>
        <p style="width:50px"><mjx-math style="display:inline-block;width:99px"></mjx-math></p>
        <div class="cell_output"><img alt="Tiny" width="99" src="_static/known-answer.png"></div>
        <pre style="width:50px;overflow:auto">a_line = "that is too long"</pre>
        <div class="cell_output" style="width:50px"><pre>A long sentence
        <span class="in-columns" style="white-space:normal">[1 2 3 4 5 6]</span></pre></div>
        <script>undefined.x</script></article>"""
    )
    found = " ".join(problems_on(page, site, address, "faulty"))
    faulty.unlink()
    kinds = ["external request", "console", "script error", "maths error", "raw markup"]
    kinds += ["equation cut off", "code cut off", "labels of", "axe image-alt"]
    kinds += ["printout cut off", "row wraps"]
    for kind in [*kinds, "broken image", "no alt", "broken link", "sideways", "slider"]:
        assert kind in found


def test_a_cited_equation_or_figure_is_a_link_to_it(page, address):
    for name, target in (("(4.7)", "equation-4-7"), ("Figure 4.6", "figure-4-6")):
        page.goto(f"{address}book/05-cutoff.html")
        page.get_by_role("link", name=name, exact=True).first.click()
        page.wait_for_url(f"**/04-svd.html#{target}")
        expect(page.locator(f"#{target}")).to_be_in_viewport()
        expect(page.locator(f"a[href='#{target}']")).to_contain_text(name)


def test_each_link_to_the_playground_opens_its_preset(page, address):
    text = "".join(path.read_text("utf-8") for path in CHAPTERS)
    anchors = set(re.findall(r"playground\.ipynb#([\w-]+)", text))
    page.goto(f"{address}book/playground.html")
    assert len(anchors) == page.locator("[data-preset]").count()
    for anchor in anchors:
        page.goto("about:blank")
        page.goto(f"{address}book/playground.html#{anchor}")
        chosen = page.locator("[data-preset][aria-pressed=true]")
        assert chosen.inner_text().lower() == anchor.replace("-", " ")
        expect(chosen).to_be_in_viewport()


@pytest.mark.parametrize("link", ["nav.page-toc a", "a.headerlink"])
def test_a_link_within_the_playgrounds_page_keeps_the_settings(page, address, link):
    page.emulate_media(reduced_motion="reduce")
    page.goto(f"{address}book/playground.html")
    page.get_by_label("Multiplier").fill("3")
    for anchor in ("#things-to-try", "#true-nulls", "#a-file-drawer"):
        with page.expect_console_message(lambda message: message.text == "moved"):
            page.evaluate("onhashchange = () => console.log('moved')")
            page.locator(f"{link}[href='{anchor}']").dispatch_event("click")
        expect(page.locator("[data-shows=factor]")).to_have_text("3")
        expect(page.locator(f"{anchor} > :is(h2, h3)").first).to_be_in_viewport()


@pytest.mark.parametrize("anchor", ["", "#true-nulls"])
def test_the_playground_is_as_it_was_left_after_back(page, address, anchor):
    def state():
        return page.locator(".powergain-playground").evaluate(
            """e => [e.innerText, ...[...e.querySelectorAll('input, textarea, button')]
                .map(x => [x.value, x.checked, x.ariaPressed])]"""
        )

    def leave_and_return(link):
        before = state()
        link.click()
        page.wait_for_url("**/template.html")
        page.go_back()
        expect(page.locator("[data-shows=pasted]")).not_to_be_empty()
        assert state() == before

    page.goto(f"{address}book/playground.html{anchor}")
    page.locator("textarea").fill("study,effect\nA,0.4\nB,2.5")
    leave_and_return(page.locator("[data-shows=pasted] a"))
    page.locator("textarea").fill("1.5 Lee\n2.5 Lee\n0.3 Kim")
    page.get_by_role("button", name="A file drawer").click()
    in_prose = page.locator("#how-to-read-it").get_by_role("link", name="template")
    leave_and_return(in_prose)
    page.get_by_label("Multiplier").fill("3")
    page.get_by_label("Correct for publication bias").click()
    page.locator(".bar").nth(2).press("End")
    leave_and_return(in_prose)
    leave_and_return(in_prose)
    expect(page.locator("[data-shows=pasted]")).to_contain_text("3 times as large")


def search(page, address, query):
    """The results of a search that is typed on the front page."""
    page.goto(f"{address}book/index.html")
    page.locator(".search-button__button:visible").first.click()
    page.keyboard.type(query)
    page.keyboard.press("Enter")
    expect(page.locator(".search-summary")).to_contain_text(
        "Search finished", timeout=60_000
    )
    return page.locator("#search-results li > a")


def expect_a_match_in_view(page, within="article"):
    """Some highlighted word is on the screen, with nothing over it. Returns its passage."""
    return page.wait_for_function(
        """within => [...document.querySelectorAll(`${within} .highlighted`)].find(mark => {
            const box = mark.getClientRects()[0];
            return box && mark === document.elementFromPoint(
                box.left + box.width / 2, box.top + box.height / 2);
        })?.parentElement.textContent""",
        arg=within,
    ).json_value()


@pytest.mark.parametrize(
    ("query", "name", "within", "words", "width"),
    [
        ("Tikhonov", "05-cutoff", ".dropdown", "Tikhonov", 390),
        ("caliper", "06-publication-bias", "p", "caliper", 1280),
        ("calipers", "07-inference", "p", "caliper", 390),  # another form
        ("the wild score", "05-cutoff", "h3", "wild score", 1280),
        ("even_totals", "05-cutoff", "details.hide", "even_totals", 390),
        ("theta", "06-publication-bias", "p", "theta", 1280),  # also in formulas
    ],
)
def test_a_search_opens_at_the_passage(
    page, address, query, name, within, words, width
):
    errors = []
    page.on("pageerror", lambda error: errors.append(error))
    page.set_viewport_size({"width": width, "height": 700})
    results = search(page, address, query)
    results.and_(page.locator(f"[href*='{name}']:not([href*='#'])")).click()
    assert words in expect_a_match_in_view(page, f"article {within}")
    assert page.locator("mjx-merror, .math:not(:has(mjx-container))").count() == 0
    assert page.locator(".solution:not(.toggle-hidden)").count() == 0
    assert errors == []


def test_every_result_is_highlighted_in_any_tab_and_no_other_page_is(page, address):
    links = search(page, address, "caliper").evaluate_all("all => all.map(e => e.href)")
    sections = [link for link in links if "#" in link]
    assert sections
    for link in [*sections[:2], *links[-2:]]:
        with page.context.new_page() as tab:
            tab.goto(link)
            anchor = urlsplit(link).fragment
            expect_a_match_in_view(tab, f"[id='{anchor}']" if anchor else "article")
    page.goto(f"{address}book/06-publication-bias.html")
    page.evaluate("window.MathJax.startup.promise")
    assert page.evaluate("scrollY") == page.locator(".highlighted").count() == 0


@pytest.mark.parametrize(
    ("name", "theme"),
    [("04-svd", "light"), ("05-cutoff", "dark"), ("09-economics", "chosen dark")],
)
def test_a_chapter_prints_as_a_handout(page, address, name, theme):
    if theme == "chosen dark":
        page.add_init_script("localStorage.mode = localStorage.theme = 'dark'")
    else:
        page.emulate_media(color_scheme=theme)
    page.goto(f"{address}book/{name}.html")
    page.evaluate("window.MathJax.startup.promise")
    page.locator(".solution > .admonition-title").first.click()
    page.locator(".tag_solution summary").first.click()
    on_screen = page.evaluate(FOLDS)

    page.set_viewport_size({"width": 688, "height": 1000})  # A4, less its margins
    page.emulate_media(media="print")
    expect(page.locator("html")).to_have_attribute("data-theme", "light")
    assert set(page.evaluate(ASIDES_SHOWN)) == {True}
    solutions = page.locator(".solution, .tag_solution")
    assert solutions.count() == 2 * page.locator("h3", has_text="Exercise").count()
    assert solutions.locator("visible=true").count() == 0
    for selector in (".cell_output img", ".cell_input pre", "section > p"):
        shades = pixels(page.locator(f"{selector}:visible").first).mean(axis=2)
        assert np.median(shades) > 235
        assert shades.min() < 100  # the ink
    assert layout_problems(page) + code_problems(page) == []
    page.emulate_media(media="screen")
    expect(page.locator("html")).to_have_attribute("data-theme", theme.split()[-1])
    assert page.evaluate(FOLDS) == on_screen


def test_printing_changes_the_page_only_while_it_lasts(page, address):
    page.emulate_media(color_scheme="dark")
    page.goto(f"{address}book/05-cutoff.html")
    on_screen = page.evaluate(FOLDS)
    # The paper gets the page as it is at that instant, before any box could fade in.
    page.evaluate(
        f"""() => matchMedia('print').onchange = event => event.matches
            && (window.onPaper = [({FOLDS})()[0], ({ASIDES_SHOWN})()])"""
    )
    page.pdf()
    theme, shown = page.evaluate("onPaper")
    assert (theme, set(shown)) == ("light", {True})
    assert page.evaluate(FOLDS) == on_screen


def test_on_a_phone_prose_wraps_and_a_matrix_scrolls(page, address):
    page.set_viewport_size({"width": 320, "height": 700})
    hidden = "e => e.scrollWidth - e.clientWidth"
    page.goto(f"{address}book/12-your-data.html")
    prose = page.locator(".output.text_plain pre:not(:has(.in-columns))").all()
    assert max(len(box.text_content()) for box in prose) > 70
    assert [box.evaluate(hidden) for box in prose] == [0] * len(prose)
    page.goto(f"{address}book/04-svd.html")
    matrix = page.locator(".cell_output pre", has_text="[[").first
    rows = matrix.text_content().strip().splitlines()
    assert matrix.locator(".in-columns").all_text_contents() == rows
    assert matrix.evaluate(hidden) > 30
    assert matrix.evaluate("e => (e.scrollLeft = 30, e.scrollLeft)") == 30


def test_code_has_the_width_that_ruff_allows_and_wraps_beyond_it(page, address):
    ruff = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["ruff"]
    page.set_viewport_size({"width": 1280 - 15, "height": 800})  # less a scroll bar
    page.goto(f"{address}book/08-simulations.html")
    page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
    heights = [
        page.locator(".cell_input pre").evaluate_all(
            "(all, n) => all.map(e => (e.textContent = 'x'.repeat(n), e.offsetHeight))",
            columns,
        )
        for columns in (1, ruff["line-length"], 200)
    ]
    assert heights[0] == heights[1] != heights[2]
    assert code_problems(page) == []


@pytest.mark.parametrize(
    ("name", "selector"),
    [
        ("08-simulations", ".cell_output img[src$='.png']"),
        ("08-simulations", ".powergain-slider img"),
        ("14-known-answer", ".cell_output img[src$='.png']"),  # a stored output
    ],
)
@pytest.mark.parametrize("width", [390, 1280])
def test_a_figure_has_the_pages_colour_behind_it(page, address, name, selector, width):
    page.set_viewport_size({"width": width, "height": 800})
    for scheme, paper in (("light", 255), ("dark", 18)):
        page.emulate_media(color_scheme=scheme)
        page.goto(f"{address}book/{name}.html")
        shades = pixels(page.locator(f"{selector}:visible").first).mean(axis=2)
        assert np.median(shades) == pytest.approx(paper, abs=3)
        assert np.abs(shades - paper).max() > 150  # the ink


@pytest.mark.parametrize("scheme", ["light", "dark"])
@pytest.mark.parametrize("name", ["09-economics", "15-larger-studies", "files"])
def test_a_table_is_marked_at_each_edge_that_hides_columns(page, address, name, scheme):
    def marked(box):
        """Whether the left and the right edge have a colour, on a page that is grey."""
        colour = np.median(np.ptp(pixels(box), axis=2), axis=0)
        return colour[:4].max() > 60, colour[-4:].max() > 60

    page.set_viewport_size({"width": 390, "height": 2000})
    page.emulate_media(color_scheme=scheme)
    page.goto(f"{address}book/{name}.html")
    page.evaluate("window.MathJax?.startup?.promise")
    boxes = page.locator(
        "table.table:visible, .text_html:has(.dataframe):visible"
    ).all()
    hidden = [box.evaluate("e => e.scrollWidth - e.clientWidth") for box in boxes]
    assert max(hidden) > 30
    for box, width in zip(boxes, hidden, strict=True):
        if width == 0:
            assert marked(box) == (False, False)
        elif width > 30:
            assert marked(box) == (False, True)
            box.evaluate("e => e.scrollLeft = e.scrollWidth")
            assert marked(box) == (True, False)


def test_the_playground_follows_dark_mode(page, address):
    brightness = {}
    for scheme in ("light", "dark"):
        page.emulate_media(color_scheme=scheme)
        page.goto(f"{address}book/playground.html")
        label = page.locator(".powergain-playground svg text").first
        colour = label.evaluate("e => getComputedStyle(e).fill")
        brightness[scheme] = max(map(float, re.findall(r"\d+", colour)[:3]))
    assert brightness["light"] < 100 < 180 < brightness["dark"]


def test_the_phone_menu_opens(page, address):
    page.set_viewport_size({"width": 375, "height": 700})
    page.goto(address)
    page.locator("button.primary-toggle:visible").click()
    page.get_by_role("link", name="Blur").first.click()
    page.wait_for_url("**/03-blur.html")
    assert "Blur" in page.title()


@pytest.fixture(scope="module")
def download(site, tmp_path_factory):
    folder = tmp_path_factory.mktemp("download")
    shutil.unpack_archive(site / "student-notebooks.zip", folder)
    return folder / "student-notebooks"


def test_the_student_download_has_exercises_and_no_solutions(download):
    for path in NOTEBOOKS:
        kept = read(download / path.name).cells
        public = [
            c for c in read(path).cells if "solution" not in c.metadata.get("tags", [])
        ]
        assert [cell.id for cell in kept] == [cell.id for cell in public]
        assert not any(cell.get("outputs") for cell in kept)


def test_the_student_download_has_no_dead_link_and_no_myst(download):
    pages = {}
    for path in download.glob("*.ipynb"):
        text = "\n\n".join(
            c.source for c in read(path).cells if c.cell_type == "markdown"
        )
        assert not re.search(r":::|```\{", text), path.name
        pages[path.name] = BeautifulSoup(
            MarkdownIt().enable("table").render(text), "html.parser"
        )
    links = [
        (name, urlsplit(tag.get("href") or tag["src"]))
        for name, page in pages.items()
        for tag in page.select("a[href], img")
    ]
    assert len(links) > 300
    for name, link in links:
        if not link.scheme:
            target = link.path or name
            assert (download / target).is_file(), (name, link)
            assert not link.fragment or pages[target].find(id=link.fragment), (
                name,
                link,
            )


def test_the_student_download_installs_and_runs_without_the_repository(
    download, tmp_path
):
    """Offline, so the dependencies are borrowed. `make test-install` fetches them too."""
    venv.create(tmp_path)
    paths = sysconfig.get_paths("venv", vars={"base": tmp_path, "platbase": tmp_path})
    Path(paths["purelib"], "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    python = shutil.which("python", path=paths["scripts"])
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONPATH"}
    environment["PATH"] = paths["scripts"] + os.pathsep + environment["PATH"]

    def run(*command):
        done = subprocess.run(
            [python, *command],
            cwd=download,
            env=environment,
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr[-3000:]
        return done.stdout

    assert "pip install -r requirements.txt" in (download / "README.md").read_text(
        "utf-8"
    )
    run(
        "-m",
        "pip",
        "install",
        "--no-index",
        "-I",
        "--no-deps",
        next(download.glob("*.whl")),
    )
    run("-m", "pip", "install", "--no-index", "-r", "requirements.txt")
    assert str(tmp_path) in run("-c", "import powergain; print(powergain.__file__)")
    printed = run(
        "-m", "nbconvert", "--execute", "--to=notebook", "--stdout", "01-question.ipynb"
    )
    assert printed.count("is not answered yet") == 4


def test_the_slides_work_offline_and_hold_each_answer_back(page, site, tmp_path):
    problems = []
    page.on("pageerror", lambda error: problems.append(error))
    alone = Path(shutil.copy(site / "slides.html", tmp_path)).as_uri()
    page.on(
        "request",
        lambda r: r.url.startswith((alone, "data:")) or problems.append(r.url),
    )
    page.set_viewport_size({"width": 1280, "height": 720})
    page.goto(alone)
    slides = page.locator(".slides > section").all()
    for slide in slides:
        expect(slide).to_have_class(re.compile("present"))
        assert len(slide.locator("aside.notes").text_content()) > 50
        assert slide.evaluate("e => e.scrollHeight") <= 720, slide.inner_text()
        assert all(
            slide.locator("img").evaluate_all("all => all.map(e => e.naturalWidth)")
        )
        for slider in slide.locator(".powergain-slider").all():
            assert slider_works(slider)
            slider.locator("input").click()
            expect(slider.locator("input")).not_to_be_focused()
        if slide.locator(".powergain-playground").count():
            slide.get_by_role("button", name="True nulls").click()
            expect(slide.locator("[data-shows=tally]")).to_contain_text("Truth 0.0")
            slide.get_by_text("Correct for publication bias").click()
            expect(slide.locator("input:focus")).to_have_count(0)
        if "vote" in slide.get_attribute("class"):
            expect(slide.locator(".answer")).to_be_hidden()
            page.keyboard.press("ArrowRight")
            expect(slide.locator(".answer")).to_be_visible()
        page.keyboard.press("ArrowRight")
    assert page.locator("section.vote").count() == 6
    with page.expect_popup() as opened:
        page.keyboard.press("s")
    expect(opened.value.locator(".speaker-controls-notes")).to_contain_text(
        "Both exercises"
    )
    assert problems == []


def test_only_the_visible_slide_takes_focus_and_esc_gives_the_keys_back(page, address):
    page.goto(f"{address}slides.html")
    page.wait_for_function("Reveal.isReady()")
    slides = page.locator(".slides > section").all()
    for i, slide in enumerate(slides):
        page.evaluate("i => Reveal.slide(i)", i)
        for key in ["Tab"] * 4 + ["Shift+Tab"] * 4:
            page.keyboard.press(key)
            assert page.locator("section:not(.present) :focus").count() == 0, i
        for control in slide.locator("input:visible, button, .bar").all()[::4]:
            page.evaluate("i => Reveal.slide(i, 0, 99)", i)
            control.focus()
            page.keyboard.press("Escape")
            assert not page.evaluate("Reveal.isOverview()")
            page.keyboard.press("ArrowRight")
            expect(slides[i + 1]).to_have_class(re.compile("present"))
    page.evaluate("document.activeElement.blur()")
    page.keyboard.press("Escape")
    assert page.evaluate("Reveal.isOverview()")
    expect(slides[-2].locator("h2")).to_be_visible()


def test_every_released_page_keeps_its_address(site):
    pages = [
        "index.html",
        "student-notebooks.zip",
        *(f"{p}.html" for p in promised("pages")),
    ]
    assert [page for page in pages if not (site / page).is_file()] == []


def test_the_api_page_lists_all_that_notebooks_may_import(site):
    page = (site / "book" / "api.html").read_text("utf-8")
    names = {f"powergain.{name}" for name in pg.__all__} | imports(NOTEBOOKS)
    listed = re.findall(r'id="(?:module-)?(powergain[\w.]*)"', page)
    assert names - set(listed) == set()


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_a_chapter_links_to_its_source_and_the_site_shows_it(site, path):
    (name,) = re.findall(r"\]\(\.\./(powergain/\S+\.py)\)", path.read_text("utf-8"))
    chapter, listing = (
        BeautifulSoup(
            (site / "book" / f"{page}.html").read_text("utf-8"), "html.parser"
        )
        for page in (path.stem, "source")
    )
    anchor = chapter.find("code", string=name).find_parent("a")["href"]
    shown = listing.find(id=anchor.removeprefix("source.html#")).find("pre").text
    assert shown == (ROOT / name).read_text("utf-8")


def test_launch_buttons_appear_only_with_an_address(site, tmp_path):
    for folder in ("book", "tools"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    (tmp_path / "_toc.yml").write_text("format: jb-book\nroot: book/03-blur\n")
    config = yaml.safe_load((ROOT / "_config.yml").read_text("utf-8"))
    config["execute"]["execute_notebooks"] = "off"
    ours, config["repository"]["url"] = (
        config["repository"]["url"],
        "https://github.com/A/B",
    )
    (tmp_path / "_config.yml").write_text(yaml.safe_dump(config))
    built = build(tmp_path, tmp_path, {})
    there, here = ((x / "book/03-blur.html").read_text("utf-8") for x in (built, site))
    assert "colab.research.google.com/github/A/B/blob/main/book/03-blur.ipynb" in there
    assert "mybinder.org" in there
    assert ["colab.research" in here, "mybinder.org" in here] == [bool(ours)] * 2
