"""Typing in an editable table."""

from playwright.sync_api import expect


def select_cell(page, row, column):
    """The grid is a canvas, so go by keys from its first cell."""
    page.get_by_role("tabpanel").locator(".dvn-scroller").click(position={"x": 60, "y": 52})
    for key in ["ArrowDown"] * row + ["ArrowRight"] * column:
        page.keyboard.press(key, delay=30)
    expect(page.locator(f"#glide-cell-{column + 1}-{row}")).to_have_attribute("aria-selected", "true")


def type_in_cell(page, text, keeps_focus=True):
    """Ends one row further down. It does not wait for the server, as a quick typist would not."""
    page.keyboard.press("Enter")
    box = page.locator(".gdg-input")
    box.fill(text)
    box.press("Enter")
    expect(box).to_have_count(0)
    if keeps_focus:
        page.wait_for_function("document.activeElement.closest('canvas')")
