"""Lists of postcodes, and all that may contradict a match."""

import io
import zipfile

import pytest

from priceroute.addresses import postal_files
from priceroute.addresses.finder import Finder
from priceroute.addresses.globe import km_between
from priceroute.addresses.matches import Address
from priceroute.addresses.postal_files import keep_postal_file, kept_files, postal_folder
from priceroute.cli.placing import placing_for
from priceroute.model.errors import InputError
from tests.support.nominatim import nominatim

AUSTRIA = "".join(
    f"AT\t{code}\t{town}\tSteiermark\t06\t\t\t\t\t{lat}\t{lon}\t4\n"
    for code, town, lat, lon in [
        ("8010", "Graz", 47.07, 15.44),
        ("8160", "Weiz", 47.22, 15.62),
        ("8160", "Krottendorf", 47.2, 15.64),
    ]
)
CONNECTICUT = [Address(town=town, region="CT") for town in ("Hartford", "Norwich", "New London", "Willimantic")]


def first(*addresses, country=None, finder=None, known=()):
    return (finder or Finder(country=country)).find(addresses, known)[addresses[0]]


def is_at(match, *point):
    return bool(match.sure) and km_between(match.sure.point, point) < 6


def packed(text):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("readme.txt", "About these files")
        archive.writestr("AT.txt", text)
    return content.getvalue()


@pytest.mark.parametrize("code", ["04101", "4101", "04101-2408", "41012408"])
def test_a_zip_code_alone_places_a_row_however_a_spreadsheet_left_it(code):
    assert is_at(first(Address(postcode=code), country="US"), 43.66, -70.26)


def test_a_town_a_state_and_a_zip_code_need_no_commas_and_a_territory_is_a_state():
    assert is_at(first(Address("Bangor ME 04401")), 44.81, -68.79)
    assert is_at(first(Address("San Juan, PR 00901")), 18.47, -66.1)


def test_five_digits_are_a_zip_code_only_if_something_says_that_they_are_american():
    code = Address(postcode="10115")  # also in Berlin
    assert "no country is given" in first(code).doubt
    assert not first(code, country="DE").candidates
    assert not first(code, Address(town="Potsdam", country="Germany")).sure
    assert is_at(first(code, *CONNECTICUT), 40.81, -73.96)
    assert is_at(first(code, known=[(40.7, -74.2)]), 40.81, -73.96)
    assert is_at(first(code._replace(region="NY")), 40.81, -73.96)


def test_a_zip_code_picks_among_namesakes_and_a_state_finds_a_village_with_a_post_office():
    assert is_at(first(Address(town="Portland", postcode="06480"), Address(town="Salem", region="OR")), 41.59, -72.6)
    assert is_at(first(Address(town="Coventry", region="Conn."), *CONNECTICUT), 41.78, -72.33)


@pytest.mark.parametrize(
    ("address", "doubt"),
    [
        (Address(town="Providence", region="CT"), "not in CT"),
        (Address(town="Providence", region="ct"), "not in ct"),
        (Address(town="Montreal", region="CA"), "not in CA"),
        (Address(town="Willimantic", region="ON"), "not in ON"),
        (Address(postcode="02903", region="CT"), "not in CT"),
        (Address(town="Hartford", region="CT", postcode="06320"), "postcode belongs to another town"),
        (Address(postcode="96813"), "far from the other places"),
    ],
)
def test_a_state_a_postcode_or_the_other_rows_make_a_question(address, doubt):
    assert doubt in first(address, *CONNECTICUT).doubt


def test_the_code_of_a_province_elsewhere_is_not_taken_for_a_state():
    assert is_at(first(Address(town="Catania", region="CT"), Address(town="Siracusa", region="SR")), 37.5, 15.07)


def test_a_house_on_the_map_is_asked_about_if_its_row_names_another_state_or_country(extract):
    house = Address("Mill Lane 2", town="Eastby")
    rows = (house._replace(country="CH"), house._replace(country="Portugal"), house._replace(region="Ohio"))
    assert [bool(first(row, finder=Finder(extract)).sure) for row in rows] == [True, False, False]


def test_far_namesakes_do_not_vouch_for_each_other():
    home = ("Braga", "Barcelos", "Esposende", "Fafe", "Guimarães", "Amares", "Vizela")
    found = Finder().find(Address(town=name) for name in (*home, "Bakewell", "Matlock", "Wirksworth"))
    assert [bool(match.sure) for match in found.values()] == [True] * 7 + [False] * 3
    halves = Finder().find(
        Address(town=name) for name in ("Catania", "Caltagirone", "Bakewell", "Matlock", "Wirksworth")
    )
    assert not any(match.sure for match in halves.values())


def test_a_postal_file_places_its_countrys_postcodes(tmp_path):
    (tmp_path / "AT.zip").write_bytes(packed(AUSTRIA))
    finder = placing_for(None, None, [str(tmp_path / "AT.zip")]).finder
    assert first(Address(postcode="A-8010"), finder=finder).sure.point == (47.07, 15.44)
    assert first(Address(postcode="8160", town="Krottendorf"), finder=finder).sure.point == (47.2, 15.64)
    assert "another town" in first(Address(postcode="8010", town="Innsbruck"), finder=finder).doubt
    assert not first(Address(postcode="8011"), finder=finder).candidates


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"Name,ZIP\nA,8010\n", "line 1: this is not a line"),
        (AUSTRIA.replace("47.22", "470").encode(), "line 2"),
        (AUSTRIA.replace("AT", "CH", 1).encode(), "for 2 countries"),
        (b"", "for 0 countries"),
        (packed(AUSTRIA).replace(b"AT.txt", b"XX.txt", 1), "is damaged"),
        (packed("\n" * (2**20 + 1)), "more than 1 MB"),
    ],
    ids=range(6),
)
def test_any_other_file_is_refused_and_not_kept(monkeypatch, content, message):
    monkeypatch.setattr(postal_files, "MOST_MB", 1)
    with pytest.raises(InputError, match=message):
        keep_postal_file("AT.zip", io.BytesIO(content), postal_folder())
    assert kept_files(postal_folder()) == []


def test_a_countrys_file_is_fetched_once_and_only_on_request(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with nominatim() as mock:
        monkeypatch.setattr(postal_files, "SOURCE", mock.url)
        mock.reply, code = packed(AUSTRIA), Address(postcode="8010")
        assert not first(code, finder=placing_for(None, "AT").finder).candidates
        for name in ("Austria", "AT"):
            assert first(code, finder=placing_for(None, None, [name]).finder).sure.point == (47.07, 15.44)
        assert [request["path"] for request in mock.requests] == ["/AT.zip"]
        mock.status = 404
        with pytest.raises(InputError, match="no postcodes for Angola"):
            placing_for(None, None, ["AO"])
