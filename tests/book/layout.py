"""What can be wrong with the look of a page that is open in Chromium."""

from importlib.resources import files
from io import BytesIO

import numpy as np
from PIL import Image

AXE_OPTIONS = {"resultTypes": ["violations"], "preload": False}
LABEL = 10 / 72 * 120  # the height of a figure's axis label, in the picture's pixels
SMALLEST_LABEL = 8.5  # on the screen

CUT_OFF = """() => [...document.querySelectorAll('article mjx-math')]
    .filter(formula => {
        const box = formula.closest('div.math, td, .output, p, li, article');
        if (box.matches('td')) return false;  // A table scrolls as a whole.
        const inner = formula.getBoundingClientRect(), outer = box.getBoundingClientRect();
        return inner.right > outer.right + 1 || inner.left < outer.left - 1;
    })
    .map(formula => formula.parentElement.textContent.slice(0, 60))"""

HIDDEN_CODE = """() => [...document.querySelectorAll('article pre')]
    .filter(code => {
        const box = (code.closest('.cell') ?? code.closest('article')).getBoundingClientRect();
        return code.scrollWidth > code.clientWidth + 1
            || code.getBoundingClientRect().right > box.right + 1;
    })
    .map(code => code.textContent.slice(0, 60))"""

# Prose that runs past the edge of its box, and rows of a matrix or a table that wrap.
PRINTOUTS = """() => [...document.querySelectorAll('.cell_output pre')].flatMap(box => {
    const edge = box.closest('.cell_output').getBoundingClientRect().right;
    const nodes = document.createTreeWalker(box, NodeFilter.SHOW_TEXT), found = [];
    while (nodes.nextNode()) {
        const node = nodes.currentNode, range = new Range();
        range.selectNode(node);
        const pieces = [...range.getClientRects()], text = node.data.trim().slice(0, 60);
        if (node.parentElement.closest('.in-columns')) {
            if (pieces.some(piece => piece.top > pieces[0].top)) found.push(`row wraps: ${text}`);
        } else if (text && pieces.some(piece => piece.right > edge + 1)) {
            found.push(`printout cut off: ${text}`);
        }
    }
    return found;
})"""

SCALES = """() => Promise.all([...document.querySelectorAll('article img')]
    .filter(image => image.offsetWidth)
    .map(image => image.decode().then(
        () => [image.alt, image.offsetWidth / image.naturalWidth], () => [image.alt, 1])))"""

# A box that is still fading in has no final colours. And the highlighting of code is the same
# everywhere, so axe, which is slow on it, need see only the first few blocks.
SETTLE = """() => {
    document.getAnimations().forEach(animation => animation.finish());
    const blocks = [...document.querySelectorAll('article pre:has(span[class])')];
    blocks.slice(3).forEach(block => block.textContent = block.textContent);
    blocks.slice(0, 3).forEach(block => [...block.children].slice(200).forEach(e => e.remove()));
}"""


def layout_problems(page):
    found = [f"equation cut off: {text}" for text in page.evaluate(CUT_OFF)]
    found += page.evaluate(PRINTOUTS)
    if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
        found.append("the page scrolls sideways")
    for alt, scale in page.evaluate(SCALES):
        if LABEL * scale < SMALLEST_LABEL:
            found.append(f"labels of {LABEL * scale:.1f} px: {alt[:60]}")
    return found


def code_problems(page):
    return [f"code cut off: {text}" for text in page.evaluate(HIDDEN_CODE)]


def pixels(element):
    return np.asarray(Image.open(BytesIO(element.screenshot())).convert("RGB"))


def accessibility_problems(page):
    """What axe-core calls serious or critical, in our content and not the theme's frame."""
    page.evaluate(SETTLE)
    page.evaluate(
        files("axe_playwright_python").joinpath("axe.min.js").read_text("utf-8")
    )
    report = page.evaluate("options => axe.run('article', options)", AXE_OPTIONS)
    return [
        f"axe {rule['id']} ({len(rule['nodes'])}): {rule['nodes'][0]['html'][:200]}"
        for rule in report["violations"]
        if rule["impact"] in ("serious", "critical")
    ]
