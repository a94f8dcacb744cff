"""From a table of addresses to a scenario, with the doubts settled on the map."""

from playwright.sync_api import expect

from tests.browser.harness import map_of, settle
from tests.support.tiny_map import write_tiny_map

TABLE = """Name,Type,Address,Demand
Yard,depot,"1 Mill Lane, Westwick",
Baker,customer,"Market St 2, 1002 Eastby",4
<b>Inn</b>,customer,3 Orchard Rd,5
Florist,customer,"Konigstr. 4, Westwick",6
Forge,customer,"Orchrd Road 1, Westwick",2
Farm,customer,Qqzzx 7,3
School,customer,Eastby,8
"""


def test_doubts_are_settled_by_a_button_a_pin_and_a_click(page, tmp_path):
    page.goto("/data")
    expect(page.get_by_test_id("data-grid-canvas")).to_be_visible()
    settle(page)
    page.get_by_role("tab", name="Import").click()
    expect(page.get_by_text("Templates:")).to_be_visible()
    page.locator("input[type=file]").set_input_files(
        {"name": "places.csv", "mimeType": "text/csv", "buffer": TABLE.encode()}
    )
    panel = page.locator(".st-key-placing")
    expect(panel).to_contain_text("Streets are found in a map of your region.")
    settle(page)
    expect(panel.get_by_text("Country of rows that name none")).to_be_visible()
    expect(panel.get_by_text("Ask an address server")).to_have_count(0)  # a visitor cannot name one
    panel.locator("input[type=file]").set_input_files(write_tiny_map(tmp_path))
    expect(panel).to_contain_text("Addresses: 4 of 7 placed · 2 to confirm · 1 not found")
    expect(panel).to_contain_text("Several streets or houses have this address.")
    settle(page)
    expect(page.get_by_role("button", name="Use this data")).to_have_count(0)
    expect(map_of(page).locator(".legend")).to_contain_text("Placed")
    pins = map_of(page).locator(".pin")
    expect(pins).to_have_count(2)
    pins.last.click()
    expect(panel).to_contain_text("Addresses: 5 of 7 placed")
    settle(page)
    panel.get_by_role("button", name="Orchard Road 1, Westwick").click()
    expect(panel).to_contain_text("Addresses: 6 of 7 placed")
    settle(page)
    expect(pins).to_have_count(0)
    map_of(page).click(position={"x": 25, "y": 200})
    expect(panel).to_contain_text("At the house: 5; centre of the town: 1; by hand: 1")
    expect(page.get_by_text("Ready: 6 customers · 1 depot")).to_be_visible()
    settle(page)


def test_a_visitors_postal_file_places_postcodes_and_tells_the_country(page):
    page.goto("/data")
    expect(page.get_by_test_id("data-grid-canvas")).to_be_visible()
    settle(page)
    page.get_by_role("tab", name="Import").click()
    expect(page.get_by_text("Templates:")).to_be_visible()
    table = b"Name,Type,PLZ,Demand\nYard,depot,8010,\nBaker,customer,8010,4\n"
    page.locator("input[type=file]").set_input_files({"name": "places.csv", "mimeType": "text/csv", "buffer": table})
    panel = page.locator(".st-key-placing")
    expect(panel).to_contain_text("Postcodes are known for: United States.")
    settle(page)
    postal = {"name": "AT.txt", "mimeType": "text/plain", "buffer": b"AT\t8010\tGraz" + b"\t" * 7 + b"47.07\t15.44\t4"}
    panel.locator("input[type=file]").first.set_input_files(postal)
    expect(panel).to_contain_text("Centre of the postcode: 2")
    settle(page)
