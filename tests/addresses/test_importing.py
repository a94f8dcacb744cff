"""Tables of addresses, from their headings to the scenario."""

import json

import pytest

from priceroute import Scenario
from priceroute.addresses.finder import Finder
from priceroute.addresses.matches import Candidate
from priceroute.addresses.placing import Placing
from priceroute.cli import main
from priceroute.editing.places import move_place
from priceroute.files.reading.draft import Source
from priceroute.files.reading.importing import draft_import
from priceroute.files.writing.exports import EXPORTS
from priceroute.model.assumptions import assumptions, confirm_changed
from tests.files.helpers import bring_in, xlsx
from tests.support.tiny_map import ADDRESSES

HOUSES = {(street, number, town): point for street, number, _, town, point in ADDRESSES}
MILL, MARKET = HOUSES["Mill Lane", "2", "Eastby"], HOUSES["Market Street", "3", "Westwick"]
DEPOTS = 'Depot,Address,Fixed cost\nYard,"1 Orchard Road, Westwick",50\n'
MIXED = "Name;Address;Demand\nA;Mill Lane 2, Eastby;4\nB;Mill Lane 3;5\nC;Qqzzx 7;6\nD;Eastby;7\nE;;8\n"


@pytest.fixture
def placing(extract):
    return Placing(Finder(extract))


def points(draft):
    assert draft.scenario, (draft.errors, draft.open_questions)
    return [(customer.lat, customer.lon) for customer in draft.scenario.customers]


@pytest.mark.parametrize(
    "headings",
    [
        "Name,Street,House number,Zip code,City,Demand",
        "Kunde,Straße,Nr.,PLZ,Ort,Menge",
        "Cliente,Calle,Número,Código postal,Población,Demanda",
        "Client,Rue,N°,CP,Ville,Quantité",
        "Nome,Via,Civico,CAP,Comune,Domanda",
        "Klant,Straat,Huisnummer,Postcode,Woonplaats,Vraag",
        "Klient,Ulica,Nr domu,Kod pocztowy,Miejscowość,Popyt",
        "Клиент,Улица,Дом,Индекс,Город,Спрос",
    ],
)
def test_the_parts_of_an_address_are_known_by_their_headings(placing, headings):
    table = f"{headings}\nA,Mill Lane,2,1002,Eastby,4\nB,Market St.,3.0,1001.0,Westwick,5\n"
    draft = bring_in(table, DEPOTS, placing=placing)
    assert points(draft) == [MILL, MARKET]
    assert [(customer.id, customer.demand) for customer in draft.scenario.customers] == [("A", 4), ("B", 5)]
    assert dict(draft.scenario.customers[0].details)["Address"] == "Mill Lane 2, 1002 Eastby"


def test_goods_go_to_the_delivery_address_unless_the_user_chooses_another(placing):
    table = "Name;Email address;Billing address;Delivery address;Demand\n"
    table += "A;a@b.example;Market St 3, Westwick;Mill Lane 2, Eastby;4\n"
    assert points(bring_in(table, DEPOTS, placing=placing)) == [MILL]
    chosen = {"customers": {"street": "Billing address"}}
    assert points(bring_in(table, DEPOTS, placing=placing, columns=chosen)) == [MARKET]


def test_only_the_rows_without_coordinates_are_looked_up(placing):
    table = (
        "Name;Address;Lat;Lon;Demand\nA;Mill Lane 2, Eastby;46,5;8,5;4\nTotal Fuel;Mill Lane 2, Eastby;;;5\nSum;;;;9"
    )
    assert points(bring_in(table, DEPOTS, placing=placing)) == [(46.5, 8.5), MILL]
    assert points(bring_in(table, DEPOTS, placing=placing, answers={"unplaced": "skip"})) == [(46.5, 8.5)]


def test_orders_are_joined_to_a_list_of_addresses_that_also_has_the_depot(placing):
    places = [["Id", "Type", "Address"], ["K1", "customer", "Mill Lane 2\nEastby"]]
    places += [["K2", "customer", "3 Market St\nWestwick"], ["W", "depot", "Orchard Rd 1\nWestwick"]]
    orders = [["Customer id", "Town", "Quantity"], ["K1", "Eastby", 2], ["K2", "Westwick", 3], ["K1", "Eastby", 4]]
    draft = draft_import([Source("book.xlsx", xlsx(Orders=orders, Places=places))], placing=placing)
    assert points(draft) == [MILL, MARKET]
    assert [customer.demand for customer in draft.scenario.customers] == [6, 3]
    assert [depot.id for depot in draft.scenario.depots] == ["W"]


def test_a_town_in_a_list_of_costs_does_not_replace_the_coordinates_that_another_table_gives(placing):
    places = "Id,Type,Lat,Lon,Demand\nK1,customer,46.5,8.5,4\nK2,customer,46.6,8.5,4\nW1,depot,46.4,8.4,\n"
    draft = bring_in(places, "Depot id,Town,Fixed cost\nW1,Eastby,70\n", placing=placing)
    assert [(depot.lat, depot.fixed_cost) for depot in draft.scenario.depots] == [(46.4, 70)]


def test_nothing_is_imported_until_every_row_is_placed_or_left_out(placing):
    draft = bring_in(MIXED, DEPOTS, placing=placing)
    assert [own.state for own in draft.lookups] == ["placed", "doubtful", "unmatched", "placed", "unmatched", "placed"]
    _, twice, unknown, _, empty, _ = draft.lookups
    placing.choose([(twice, twice.match.candidates[1]), (unknown, Candidate((46.01, 8.01), "hand"))])
    assert bring_in(MIXED, DEPOTS, placing=placing).scenario is None
    placing.choose([(empty, None)])
    draft = bring_in(MIXED, DEPOTS, placing=placing)
    assert points(draft)[:3] == [MILL, twice.match.candidates[1].point, (46.01, 8.01)]
    assert 'customers.csv: row 6 was left out, for want of a position: "E".' in draft.notes
    placing.undo()
    assert bring_in(MIXED, DEPOTS, placing=placing).scenario is None


def test_a_towns_centre_stays_an_assumption_until_the_place_is_moved(placing):
    def told(scenario):
        return [found.value for found in assumptions(scenario) if found.label == "Positions of customers"]

    read = bring_in("Name;Address;Demand\nA;Mill Lane 2, Eastby;4\nD;Eastby;7\n", DEPOTS, placing=placing).scenario
    saved = draft_import([Source("saved.xlsx", EXPORTS["workbook"].write(read, None))]).scenario
    assert saved.customers == read.customers
    assert told(saved) == ['1 only at the centre of a town, postcode or long street: "D"']
    moved = confirm_changed(saved, move_place(saved, "customers", "D", 8.02, 46.02))
    assert told(moved) == []
    assert dict(moved.customers[1].details) == {"Address": "Eastby", "Placed at": "By hand"}


def test_branches_of_one_name_at_one_towns_centre_stay_apart(placing):
    table = "Name,Street,Town,Demand\nShop,Qqzzx 1,Eastby,3\nShop,Xxzzq 2,Eastby,4\nShop,Qqzzx 1,Eastby,5\n"
    draft = bring_in(table, DEPOTS, placing=placing, answers={"doubtful": "accept"})
    assert [customer.demand for customer in draft.scenario.customers] == [8, 4]


def test_addresses_beside_a_plane_are_refused(placing):
    draft = bring_in(MIXED, "id,x,y,fixed_cost\nD,300,400,5\n", placing=placing)
    assert "addresses give latitude and longitude" in draft.errors[0]


def test_convert_takes_no_doubtful_match_without_being_told(map_file, tmp_path, monkeypatch, capsys):
    def convert(*flags):
        monkeypatch.setattr("sys.argv", ["priceroute", "convert", "c.csv", "d.csv", "--map", str(map_file), *flags])
        with pytest.raises(SystemExit):
            main()
        out, err = capsys.readouterr()
        return out and [customer.id for customer in Scenario.from_dict(json.loads(out)).customers], err

    monkeypatch.chdir(tmp_path)
    (tmp_path / "c.csv").write_text(MIXED)
    (tmp_path / "d.csv").write_text(DEPOTS)
    ids, told = convert("--unmatched", "skip")
    assert not ids
    assert "in doubt in row 3. Settle it with convert --doubtful accept|skip" in told
    assert "Mill Lane 3, Westwick" in told
    assert "Mill Lane 3, Eastby" in told
    ids, told = convert("--unmatched", "skip", "--doubtful", "accept")
    assert ids == ["A", "B", "D"]
    assert told.count("(taken)") == 1
    assert convert("--unmatched", "skip", "--doubtful", "skip")[0] == ["A", "D"]
    assert '"Atlantis" is not a country' in convert("--country", "Atlantis")[1]


def test_a_second_file_that_is_only_numbered_alike_holds_the_depots(placing):
    def read(second):
        first = "ID,Street,Town,Demand\n1,Mill Lane 2,Eastby,4\n2,Market St 3,Westwick,5\n"
        return draft_import([Source("customers.csv", first), Source("locations.csv", second)], placing=placing)

    draft = read("ID,Street,Town\n1,Orchard Road 1,Eastby\n2,Orchard Road 1,Westwick\n")
    assert points(draft) == [MILL, MARKET]
    assert [(d.lat, d.lon) for d in draft.scenario.depots] == [
        HOUSES["Orchard Road", "1", t] for t in ("Eastby", "Westwick")
    ]
    orders = Source("customers.csv", "ID,Town,Demand\n1,Eastby,4\n2,Westwick,5\n")
    houses = Source("locations.csv", "ID,Street,Town\n1,Mill Lane 2,Eastby\n2,Market St 3,Westwick\n")
    assert points(draft_import([orders, houses, Source("depots.csv", DEPOTS)], placing=placing)) == [MILL, MARKET]
