def paste(page, text):
    """All that the playground says of a text. Typing long texts is slow, so it is set."""
    page.locator("textarea").evaluate(
        "(box, text) => { box.value = text; box.dispatchEvent(new Event('input')); }",
        text,
    )
    return page.locator("[data-shows=pasted]").inner_text()
