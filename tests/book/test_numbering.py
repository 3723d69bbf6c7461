from bs4 import BeautifulSoup

from tools.numbering import link_numbers


def linked(html):
    link_numbers(page := BeautifulSoup(html, "html.parser"))
    return page


def test_only_mentions_in_prose_become_links():
    page = linked(
        "<p>By (4.5) and Figure 3.5, not Figure 99.1, a &lt;b&gt; gain of 7.2 (4.5).</p>"
        "<pre>(4.5)</pre><div class='cell_output'>Figure 3.5</div>"
    )
    assert [a["href"] for a in page.select("a")] == [
        "04-svd.html#equation-4-5",
        "03-blur.html#figure-3-5",
    ]
    assert "a <b> gain" in page.text


def test_an_equations_number_leaves_the_formula():
    page = linked(r'<div class="math">\[a &lt; b . \qquad (4.5)\]</div>')
    assert page.select_one("#equation-4-5 .math").text == r"\[a < b .\]"
    assert page.select_one("#equation-4-5 > a").text == "(4.5)"
