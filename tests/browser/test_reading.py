"""The Import tab's questions and warnings about the files themselves."""

from playwright.sync_api import expect

from tests.browser.harness import choose, settle


def test_code_pages_stand_side_by_side_and_doubts_are_settled_on_the_page(page):
    page.goto("/data")
    expect(page.get_by_test_id("data-grid-canvas")).to_be_visible()
    settle(page)
    page.get_by_role("tab", name="Import").click()
    table = "name,type,X,Y,Amount,Max wait\nСклад,depot,55.951,54.731,,\n"
    table += "Уфа,shop,56.012,54.752,3,9\nМир,shop,55.93,54.71,7,9"
    page.locator("input[type=file]").set_input_files(
        {"name": "places.csv", "mimeType": "text/csv", "buffer": table.encode("cp1251")}
    )
    expect(page.get_by_role("button", name="Cyrillic", exact=True)).to_be_visible()
    expect(page.get_by_test_id("stText").filter(has_text="Уфа")).to_have_count(1)
    choose(page, "may be the base demand", "Amount")
    expect(page.get_by_text("Ready: 2 customers · 1 depot")).to_be_visible()
    expect(page.get_by_text('no plan will use them: "Max wait"')).to_be_visible()
    expect(page.get_by_text("were taken as a plane")).to_be_visible()
    choose(page, "look like degrees", "Degrees")
    expect(page.get_by_text("were taken as a plane")).to_have_count(0)
    settle(page)


def test_a_ledger_can_be_checked_outlasts_a_reload_and_is_not_asked_about_twice(page):
    def upload(name):
        settle(page)
        page.get_by_role("tab", name="Import").click()
        settle(page)
        lines = "".join(f"2025-03-{day:02},A{day % 2},48.{day % 2},11.5,6,9,10,7\n" for day in range(3, 15))
        text = "Date,Account,Lat,Lon,Cases,Litres,Price per case,Cost per case\n" + lines
        page.locator("input[type=file]").set_input_files(
            {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
        )

    page.goto("/data")
    expect(page.get_by_test_id("data-grid-canvas")).to_be_visible()
    upload("march.csv")
    choose(page, "several measures", "Cases")
    expect(page.locator(".st-key-import_sales")).to_contain_text("216.00")
    page.reload()
    expect(page.get_by_text("straight lines × 1.3")).to_be_visible()
    page.get_by_role("button", name="Use this data").click()
    page.wait_for_url(lambda url: "/data" not in url)
    page.get_by_role("link", name="Data").first.click()
    expect(page.get_by_test_id("data-grid-canvas")).to_be_visible()
    upload("april.csv")
    expect(page.get_by_text("with your earlier answers")).to_be_visible()
    expect(page.get_by_text("Ready: 2 customers")).to_be_visible()
    settle(page)
