"""The Nominatim client, against a mock."""

import json
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import pytest

from priceroute.addresses import server
from priceroute.addresses.finder import Finder
from priceroute.addresses.matches import Address
from priceroute.addresses.placing import Placing
from priceroute.addresses.server import AddressServer
from priceroute.cli.placing import read_and_place
from priceroute.model.errors import InputError
from tests.files.helpers import bring_in
from tests.support.nominatim import nominatim

FAR = Address("7 Far Rd, Yonder")


@pytest.fixture
def mock(monkeypatch):
    monkeypatch.setattr(server, "PAUSE", 0.05)
    with nominatim() as running:
        yield running


def ask(mock, *addresses):
    return dict(AddressServer(mock.url).search(addresses))


def test_only_addresses_that_were_not_found_are_sent_and_only_on_request(mock, extract):
    table = "Name;Address;Demand\nSecret;Mill Lane 2, Eastby;4\nHidden;7 Far Rd, Yonder;5\n"
    placing = Placing(Finder(extract, "CH"))
    assert read_and_place(lambda: bring_in(table, placing=placing), placing, None).scenario is None
    assert mock.requests == []
    draft = read_and_place(lambda: bring_in(table, placing=placing), placing, f"{mock.url}/search")
    assert (draft.scenario.customers[1].lat, draft.scenario.customers[1].lon) == (46.1, 8.1)
    query = {"q": FAR.street, "format": "jsonv2", "addressdetails": "1", "limit": "6", "countrycodes": "ch"}
    assert mock.requests == [{"path": "/search", "agent": "PriceRoute (depot planning)", **query}]


def test_an_answer_for_another_address_is_only_a_candidate(mock):
    others = [Address(text) for text in ("9 Far Road, Yonder", "7 Very Far Road, Yonder", "7 Far Road, Hither")]
    assert [bool(match.sure) for match in ask(mock, FAR, *others).values()] == [True, False, False, False]


def test_all_users_share_one_pace_and_one_cache(mock):
    addresses = [Address(f"{number} Far Road") for number in range(4)]
    with ThreadPoolExecutor(4) as users:
        list(users.map(lambda address: ask(mock, address), addresses))
    assert min(later - earlier for earlier, later in pairwise(mock.times)) >= 0.03  # clocks may tick coarsely
    assert len(ask(mock, *addresses)) == len(mock.requests) == 4


def test_bulk_use_is_cut_short(mock, monkeypatch):
    monkeypatch.setattr(server, "MOST_REQUESTS", 1)
    with pytest.raises(InputError, match="the most at one go"):
        ask(mock, FAR, Address("8 Far Road"))
    assert len(mock.requests) == 1


@pytest.mark.parametrize(
    ("status", "reply", "message"),
    [
        (429, b"", "no more requests"),
        (302, b"", "HTTP 302"),
        (200, b"<html>", "not one of Nominatim's"),
        (200, b'[{"lat": "nan", "lon": "1", "display_name": "x"}]', "not one of Nominatim's"),
    ],
)
def test_a_refusal_or_a_strange_answer_ends_the_search_and_is_not_kept(mock, status, reply, message):
    sound, mock.status, mock.reply = mock.reply, status, reply
    with pytest.raises(InputError, match=message):
        ask(mock, FAR, Address("8 Far Road"))
    assert len(mock.requests) == 1
    mock.status, mock.reply = 200, sound
    assert ask(mock, FAR)[FAR].sure


def test_a_server_that_stays_silent_is_named(mock, monkeypatch):
    monkeypatch.setattr(server, "_PATIENCE", 0.05)
    mock.shutdown()
    with pytest.raises(InputError, match="does not answer"):
        ask(mock, FAR)


@pytest.mark.parametrize(
    ("text", "others", "doubt"),
    [
        ("7 Far Road, Springfield, IL 62701", [], ""),
        ("7 Far Road, Springfield, 65801", [], "another postcode"),
        ("7 Far Road, Decatur, 62701", [], "another town"),
        ("7 Far Road, Springfield, MO", [], "not in MO"),
        ("7 Far Road, Springfield", [(39.7, -89.6), (39.9, -89.5)], ""),
        ("7 Far Road, Springfield", [(42.1, -72.6), (42.2, -72.5)], "far from the other places"),
    ],
)
def test_an_answer_that_its_row_or_the_others_contradict_is_a_question(mock, text, others, doubt):
    parts = {"house_number": "7", "road": "Far Road", "city": "Springfield", "postcode": "62701"}
    answer = {"lat": "39.8", "lon": "-89.65", "display_name": "7", "address": parts | {"ISO3166-2-lvl4": "US-IL"}}
    mock.reply, address = json.dumps([answer]).encode(), Address(text)
    answers = ask(mock, address)
    assert bool(Placing(from_server=answers).find([address], others)[address].sure) == (not doubt)
    assert doubt in Finder().check(answers, others)[address].doubt
