"""American ways to write a street, numbers that the map lacks, and maps that are out of order."""

import os
import threading

import pytest

from priceroute.addresses.finder import Finder
from priceroute.addresses.gazetteer import address_index, index_addresses
from priceroute.addresses.globe import km_between
from priceroute.addresses.matches import Address
from priceroute.addresses.spelling import street_key
from priceroute.model.errors import InputError
from priceroute.roads.extracts import keep_extract
from tests.support.tiny_map import at, xml_map

# Bend Road runs east for 10 steps, and then north for as far. Old Lane is numbered by the age of its houses.
WAYS = [
    ([(0, 0), (0, 10), (7, 10)], {"highway": "residential", "name": "Southwest Bend Road"}),
    ([(20, 0), (20, 6)], {"highway": "residential", "name": "Old Lane"}),
]
NUMBERS = {
    "Southwest Bend Road": {100: (0.1, 0), 500: (7, 10.1)},
    "Old Lane": {2: (20.1, 3), 20: (20.1, 0), 40: (20.1, 6), 60: (20.1, 1)},
}
HOUSES = [
    (cell, {"addr:street": street, "addr:housenumber": number, "addr:city": "Eastby"})
    for street, own in NUMBERS.items()
    for number, cell in own.items()
]


@pytest.fixture(scope="module")
def town():
    return keep_extract("town.osm", xml_map(WAYS, HOUSES))


def found(extract, *cells, **named):
    address = Address(*cells, **named)
    return Finder(extract).find([address])[address].sure


@pytest.mark.parametrize(
    "line",
    [
        "500 SW Bend Rd Suite 100",
        "500 S.W. Bend Rd., Ste. 100-B",
        "500 SW Bend Rd #100",
        "500 SW Bend Rd # 100",
        "500 SW Bend Rd #C",
        "500 SW Bend Rd Apt #3C",
        "500 SW Bend Rd Bldg 2 Unit B",
        "500 SW Bend Rd 2nd Floor",
        "500 SW Bend Rd Fl 3",
        "500 SW Bend Rd Rear",
        "Suite 100 500 South West Bend Road",
        "SW Bend Rd #500",
    ],
)
def test_a_part_of_a_building_is_passed_over(town, line):
    spots = found(town, line, town="Eastby"), found(town, f"{line}, Eastby")
    assert [spot and spot.point for spot in spots] == [at(7, 10.1)] * 2


def test_ordinals_and_quarters_are_alike_however_they_are_written():
    assert street_key("W 5th Ave") == street_key("West Fifth Avenue") != street_key("West 6th Avenue")
    assert len({street_key(f"{quarter} Oak Cir") for quarter in ("NE", "NW", "SE", "SW", "Southeast")}) == 4


@pytest.mark.parametrize(("number", "cell"), [("200", (0, 5)), ("300", (0, 10)), ("401", (3.5, 10))])
def test_a_number_that_the_map_lacks_lies_along_the_street_between_known_ones(town, number, cell):
    spot = found(town, "SW Bend Rd", number, town="Eastby")
    assert (spot.grade, km_between(spot.point, at(*cell)) < 0.06) == ("Between known house numbers", True)


@pytest.mark.parametrize("line", ["30 Old Lane", "900 SW Bend Rd", "200/500 SW Bend Rd"])
def test_numbers_out_of_order_or_beyond_the_known_ones_tell_nothing(town, line):
    assert found(town, line, town="Eastby").exactness == "street"


@pytest.mark.parametrize("id_of", [lambda number: 1000 - number, lambda number: -number])
def test_a_map_with_falling_or_negative_ids_is_read(id_of):
    extract = keep_extract("drawn.osm", xml_map(WAYS, HOUSES, id_of))
    assert km_between(found(extract, "300 SW Bend Rd, Eastby").point, at(0, 10)) < 0.06


def test_reading_the_addresses_can_be_stopped_and_leaves_nothing_behind():
    extract, stop = keep_extract("town.osm", xml_map(WAYS, HOUSES)), threading.Event()
    with pytest.raises(InputError, match="Stopped"):
        index_addresses(extract, report=lambda _: stop.set(), stop=stop)
    assert sorted(os.listdir(extract.folder)) == ["map.osm.pbf", "name.txt"]
    index_addresses(extract)
    assert address_index(extract).is_built
