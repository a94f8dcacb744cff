"""Matching, on the tiny map and in GeoNames."""

import random

import pytest

from priceroute.addresses.finder import Finder
from priceroute.addresses.globe import km_between
from priceroute.addresses.matches import Address
from priceroute.addresses.parsing import Parser
from priceroute.addresses.spelling import street_key
from priceroute.model.errors import InputError
from priceroute.roads.extracts import keep_extract_at
from tests.support.tiny_map import ADDRESSES, at

HOUSES = {(street, number, town): point for street, number, _, town, point in ADDRESSES}


def find(extract, address, country=None):
    address = Address(address) if isinstance(address, str) else address
    return Finder(extract, country).find([address])[address]


def towns(*names, country=None):
    found = Finder(country=country).find(Address(town=name) for name in names)
    return [found[Address(town=name)] for name in names]


@pytest.mark.parametrize(
    "form",
    [
        "{number} {street}, {town}",
        "{street} {number}, {postcode} {town}, Switzerland",
        "{street} {number} {town}",
        "{number} {street} {town} {postcode}",
        "{street}, {number}, CH-{postcode}",
        "Acme Ltd, Flat 9, {number} {street}, {town}",
        "{street} nº {number}, 2º Esq, {town}",
    ],
)
def test_every_house_is_found_however_its_parts_are_ordered(extract, form):
    written = {
        Address(form.format(street=street, number=number, postcode=postcode, town=town)): point
        for street, number, postcode, town, point in ADDRESSES
    }
    found = Finder(extract).find(written)
    assert {address: match.sure and match.sure.point for address, match in found.items()} == written


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Königstraße", "KOENIG STR."),
        ("Rua de São João", "R. S. Joao"),
        ("Avinguda d’Enclar", "Av Enclar"),
        ("Saint Mary's Road", "St. Mary s Rd"),
        ("ul. Długa", "Dluga"),
    ],
)
def test_spellings_of_one_street_are_alike(one, other):
    assert street_key(one) == street_key(other)


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("1600 Pennsylvania Ave, Springfield, IL 62701", ("Pennsylvania Ave", "1600", "62701", "Springfield", ("IL",))),
        ("10 Downing Street, London SW1A 2AA, UK", ("Downing Street", "10", "SW1A2AA", "London", ("UK",))),
        ("12 bis, rue Neuve, 69002 Lyon Cedex 02", ("rue Neuve", "12bis", "69002", "Lyon", ())),
        ("Rua 31 de Janeiro, 22 Porto", ("Rua 31 de Janeiro", "22", "", "Porto", ())),
        ("Via Roma 3, 20121 Milano (MI)", ("Via Roma", "3", "20121", "Milano", ("MI",))),
        ("5 Broadway, New York", ("Broadway", "5", "", "New York", ("New York",))),
        ("Graz, Österreich", ("", "", "", "Graz", ("Österreich",))),
    ],
)
def test_addresses_are_taken_apart_without_a_map(text, parts):
    assert Parser(None).parse(Address(text)) == parts


@pytest.mark.parametrize(
    ("address", "exactness", "is_rough"),
    [
        ("Mill Lane 2b, Eastby", "neighbour", False),
        ("Gull Walk 5", "street", False),
        ("Row 3", "street", True),
        (Address(postcode="1002"), "postcode", True),
        (Address(town="Eastby"), "town", True),
    ],
)
def test_a_match_says_how_exact_it_is(extract, address, exactness, is_rough):
    best = find(extract, address).candidates[0]
    assert (best.exactness, best.is_rough) == (exactness, is_rough)


def test_an_address_that_two_towns_have_is_asked_about(extract):
    match = find(extract, "Mill Lane 2")
    assert not match.sure
    assert {spot.point for spot in match.candidates} == {HOUSES["Mill Lane", "2", t] for t in ("Westwick", "Eastby")}


@pytest.mark.parametrize(
    "text",
    [
        "Upper Mill Lane 2, Westwick",
        "Mill Road 2, Westwick",
        "Mill Lane 2, Graz",
        "Mill Lane 2, 1001 Graz",
        "Mill Lane 2, Westwik",
        "Mill Lane 2, 80331",
        "Mill Lane 2, 1002 Westwick",
        "Gull Walk 1, Portugal",
        "Nowhere Close 2, Gull Walk",
        "Paris, Westwick",
    ],
)
def test_nothing_is_taken_unasked_that_is_not_just_what_was_written(extract, text):
    assert not find(extract, text).sure


def test_a_slip_offers_the_street_that_was_meant(extract):
    match = find(extract, "Markt Street 3, Eastby")
    assert match.doubt
    assert match.candidates[0].point == HOUSES["Market Street", "3", "Eastby"]


def test_a_border_decides_where_no_house_states_its_town(tmp_path):
    corners = [(-1, -1), (-1, 9), (9, 9), (9, -1), (4, 7), (4, 8), (4, 10), (4, 0), (4, 30)]
    nodes = [f'<node id="{n}" lat="{at(*c)[0]}" lon="{at(*c)[1]}">' for n, c in enumerate(corners, 1)]
    for index, name in ((6, "Outby"), (7, "Inby")):  # the street is nearer to the centre of Outby
        nodes[index] += f'<tag k="place" v="town"/><tag k="name" v="{name}"/>'
    border = "".join(f'<nd ref="{n}"/>' for n in (1, 2, 3, 4, 1))
    (tmp_path / "m.osm").write_text(
        f'<osm version="0.6">{"</node>".join(nodes)}</node><way id="1">{border}</way><way id="2"><nd ref="5"/>'
        '<nd ref="6"/><tag k="highway" v="residential"/><tag k="name" v="Edge Way"/></way><relation id="1">'
        '<member type="way" ref="1" role="outer"/><tag k="type" v="boundary"/><tag k="boundary" v="administrative"/>'
        '<tag k="admin_level" v="8"/><tag k="name" v="Inby"/></relation></osm>'
    )
    assert find(keep_extract_at(tmp_path / "m.osm"), "Edge Way 1, Inby").sure


def test_the_other_rows_tell_which_town_is_meant():
    in_england = towns("Cambridge", "Ely", "Peterborough", "Bury St. Edmunds", "Saffron Walden", "St Neots")[0]
    in_america = towns("Cambridge", "Somerville", "Waltham", "Framingham", "Natick", "Brookline")[0]
    assert km_between(in_england.sure.point, (52.2, 0.12)) < 5
    assert km_between(in_america.sure.point, (42.37, -71.11)) < 5
    assert not towns("Cambridge")[0].sure


def test_a_country_or_a_state_tells_it_too():
    assert km_between(towns("Valencia", country="ES")[0].sure.point, (39.47, -0.38)) < 5
    assert km_between(find(None, "Springfield, Illinois").sure.point, (39.8, -89.64)) < 5
    assert km_between(find(None, Address(town="München", country="Deutschland")).sure.point, (48.14, 11.58)) < 5
    assert not find(None, Address(town="Graz", country="Spain")).sure


def test_a_namesake_far_from_the_other_rows_and_a_misspelt_town_are_asked_about():
    far, misspelt, *others = towns("Wagga Wagga", "Guimaraens", "Braga", "Barcelos", "Esposende", "Fafe")
    assert "far from the other places" in far.doubt
    assert misspelt.doubt
    assert misspelt.candidates[0].label.startswith("Guimarães")
    assert all(match.sure for match in others)


def test_any_text_gives_a_match(extract):
    chance, words = (
        random.Random(1),
        ["Mill Lane", "Eastby", "1002", "2", "²", "٣", ",", "(", "-", "/", "nº", "UK", "'"],
    )
    cells = [[" ".join(chance.choices(words, k=chance.randrange(4))) for _ in Address._fields] for _ in range(150)]
    found = Finder(extract).find(Address(*row) for row in cells)
    assert all(match.doubt or len(match.candidates) for match in found.values())


def test_a_damaged_index_is_built_again_and_a_damaged_map_is_named(map_file):
    extract = keep_extract_at(map_file)
    assert find(extract, "Mill Lane 2, Eastby").sure
    (index,) = extract.folder.glob("addresses-*")
    index.write_bytes(index.read_bytes()[:5000])
    assert find(extract, "Mill Lane 2, Eastby").sure
    index.unlink()
    extract.path.write_bytes(b"damaged")
    with pytest.raises(InputError, match="give the file again"):
        find(extract, "Mill Lane 2, Eastby")
