"""An address taken apart. Where its words allow several readings, the names that exist decide."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from priceroute.addresses.countries import areas_named
from priceroute.addresses.gazetteer import Gazetteer
from priceroute.addresses.matches import Address
from priceroute.addresses.spelling import fold, number_key, postcode_key
from priceroute.addresses.towns import CITY, towns_named

_LONGEST = 200  # characters of a cell that are read
# A part of a building, with its number or letter. Ste is also a saint, and FL a state and a country.
_UNIT = (
    r"\b(?:suite|ste|unit|apt|apartment|flat|bldg|building|room|rm|floor|flr|dept|lot|spc|trlr)\b\.? ?(?:#|no\.? ?)?"
    r"(?:[a-z]{0,2}-?\d{1,4}(?:-?[a-z]|-\d+)?|[a-z])(?![\w'’])|\bfl\.? \d\d?\b|\b\d+(?:st|nd|rd|th) (?:floor|flr?)\b"
    r"|#[a-z]\d*\b|(?<=[a-z.]) (?:rear|bsmt|basement|lobby|penthouse)(?=,|$)"
)
_BREAK = re.compile(rf"[,;|()]| [-–] | cedex\b[ \d]*|{_UNIT}| (?=#\d)", re.IGNORECASE)
_POSTCODE = re.compile(
    r"(?<![\w/-])(?:[A-Z]{1,2}\d[A-Z\d]? ?\d[A-Z]{2}|[A-Z]\d[A-Z] ?\d[A-Z]\d|AD ?\d{3}|(?:[A-Z]{1,3}-)?"
    r"(?:\d{5}-\d{3,4}|\d{3}-\d{4}|\d{4}[- ]\d{3}|\d\d-\d{3}|\d{4} ?(?-i:[A-Z]{2})|\d{4,7}|^\d{3} \d\d))(?![\w/-])",
    re.IGNORECASE,
)
_SIGN = r"(?:\b(?:n\.? ?[º°]|n[or]?|num|núm)\.? ?|#)?"
_RANGE = r"(?: ?[-/–] ?\d+[a-z]?|[-/][a-z])*(?![\wº°ª])"
_NUMBER_FIRST = re.compile(rf"{_SIGN}(\d+(?: ?(?:bis|ter)|[a-z])?{_RANGE})", re.IGNORECASE)
_NUMBER_LAST = re.compile(
    rf"{_SIGN}(?<!\d)(\d+(?: ?(?:bis|ter|[a-z](?![./'’])))?{_RANGE}|\bs[/.]n\b\.?)", re.IGNORECASE
)
_AROUND_A_TOWN = re.compile(r"^(?:(?:n[º°or]\.?|s/n|\S*\d\S*(?: bis)?)(?: |$))+| \d.*", re.IGNORECASE)
_WITHIN_A_HOUSE = re.compile(
    r"(?:flat|apt|apartment|unit|suite|floor|room|c o|po box|postfach|stock|og|eg|top|etage|bat|piso|planta|local|"
    r"bajo|baixos|andar|loja|sala|esq|dto|dir|r c|rc)\b[\d ]*\w? ?"
)


class Parts(NamedTuple):
    """`number` and `postcode` are keys. `areas` are the names of countries, states or provinces."""

    street: str
    number: str
    postcode: str
    town: str
    areas: tuple[str, ...]


class _Reading(NamedTuple):
    street: str
    number: str = ""
    rest: str = ""


class Parser:
    def __init__(self, gazetteer: Gazetteer | None) -> None:
        self._gazetteer = gazetteer

    def parse(self, address: Address) -> Parts:
        lines, places = _pieces(address.street), _pieces(address.town)
        if not places and (code := _POSTCODE.search(address.postcode)) and code[0] != address.postcode:
            places, address = _pieces(address.postcode), address._replace(postcode="")  # both in one cell
        end = places or lines  # the pieces that end with the town
        areas = self._take_areas(end)
        postcode = self._take_postcode(end, has_street=not places)
        areas += self._take_areas(end)
        if not places and not address.house_number and self._names_only_a_town(lines):
            lines, places = [], lines
        reading, after = self._street_in(lines, may_end_in_town=not places)
        town = self._town_among(places or after)
        if not town and lines:  # New York and Luxembourg are towns too
            town = next((area for area in reversed(areas) if len(area) > 3 and self._is_city(area)), "")
        return Parts(
            reading.street,
            number_key(address.house_number or reading.number),
            postcode_key(address.postcode or postcode),
            town,
            tuple(filter(None, (address.region, *areas))),
        )

    def _take_areas(self, pieces: list[str]) -> list[str]:
        """From the end, for as long as something else is left."""
        areas: list[str] = []
        while pieces and not self._is_local_town(last := pieces[-1]) and not self._is_street(last):
            if len(pieces) > 1 and (re.fullmatch("[A-Z]{2}", last) or areas_named(last)):
                areas.append(pieces.pop())
                continue
            cuts = [(head, tail) for head, tail in _cuts(last) if areas_named(tail) or re.fullmatch("[A-Z]{2}", tail)]
            for head, tail in cuts:
                is_after_town = self._is_town(head.rpartition(" ")[2]) or self._is_town(head)
                if (is_after_town or (len(tail) > 3 and _POSTCODE.search(head))) and not self._is_town(last):
                    pieces[-1] = head
                    return [*areas, tail]
            break
        return areas

    def _take_postcode(self, pieces: list[str], *, has_street: bool) -> str:
        """It parts its piece as a comma would."""
        for index, piece in reversed(list(enumerate(pieces))):
            for code in reversed(list(_POSTCODE.finditer(piece))):
                before, after = piece[: code.start()].strip(), piece[code.end() :].strip()
                may_be_house = (
                    has_street
                    and code[0][0].isdigit()
                    and (index == 0 or index < len(pieces) - 1)
                    and not re.search(r"\d", before)
                    and not (len(code[0]) >= 5 and re.search(r" [A-Z]{2}$", before) and areas_named(before[-2:]))
                )
                if not (may_be_house and (before or after)) or self._is_town(after or before):
                    pieces[index : index + 1] = filter(None, (before, after))
                    return code[0]
        return ""

    def _names_only_a_town(self, pieces: list[str]) -> bool:
        """Such as "Graz" and "Graz, Steiermark", but not "Ziel, Vaduz", although there is a town named Ziel."""
        if not pieces or any(re.search(r"\d", piece) for piece in pieces):
            return False
        if self._is_street(pieces[0]) and not self._is_local_town(pieces[0]):
            return False
        return self._is_town(pieces[0]) and not any(map(self._is_town, pieces[1:]))

    def _street_in(self, pieces: list[str], *, may_end_in_town: bool) -> tuple[_Reading, list[str]]:
        """With the pieces that follow it."""
        if not (options := self._options(pieces)):
            return _Reading(""), []
        if known := next((option for option in options if self._is_street(option[1].street)), None):
            index, reading = known
        else:
            last = len(pieces) - 1  # only there may words follow the number
            numbered = ((at, own) for at, own in options if own.number and (at == last or not own.rest))
            index, reading = next(numbered, options[0])
            if may_end_in_town and index == last and not reading.rest:
                reading = self._without_town(reading)
        after = [reading.rest, *pieces[index + 1 :]]
        beside = [*pieces[index + 1 : index + 2], *pieces[:index][-1:]]  # as in "Rua Nova, 12" and "12, rue Neuve"
        numbers = (found[1] for piece in beside if (found := _NUMBER_LAST.match(piece)))
        return reading._replace(number=reading.number or next(numbers, "")), after

    def _options(self, pieces: list[str]) -> list[tuple[int, _Reading]]:
        """A firm or a flat may come before the street. What comes after it is none, even if a street has that name."""
        options: list[tuple[int, _Reading]] = []
        for index, piece in enumerate(pieces):
            own = list(_readings(piece))
            is_numbered = any(reading.number for reading in own)
            if options and any(self._is_local_town(reading.street) for reading in own):
                break
            if options and not is_numbered and any(re.search(r"\d", p) for p in pieces[options[0][0] : index]):
                break
            if not _WITHIN_A_HOUSE.fullmatch(fold(piece)) and (not options or not self._ends_in_town(own)):
                options += [(index, reading) for reading in own]
        return options

    def _ends_in_town(self, readings: list[_Reading]) -> bool:
        """As the second piece of "Rua Nova, 12 Braga" does."""
        is_street = any(self._is_street(reading.street) for reading in readings)
        return not is_street and any(reading.number and self._is_town(reading.street) for reading in readings)

    def _without_town(self, reading: _Reading) -> _Reading:
        """For a street and a town with no comma or number between them."""
        cuts = [(head, tail) for head, tail in _cuts(reading.street) if self._is_town(tail)]
        head, tail = next((cut for cut in cuts if self._is_street(cut[0])), cuts[0] if cuts else (reading.street, ""))
        return _Reading(head, reading.number, tail)

    def _town_among(self, pieces: list[str]) -> str:
        names = [_AROUND_A_TOWN.sub("", piece) for piece in pieces]
        names = [name for name in names if not re.search(r"^$|\d", name) and not _WITHIN_A_HOUSE.fullmatch(fold(name))]
        for is_known in (self._is_local_town, self._is_town):
            if found := next(filter(is_known, names), None):
                return found
        return names[-1] if names else ""

    def _is_street(self, name: str) -> bool:
        return bool(self._gazetteer and self._gazetteer.has_street(name))

    def _is_local_town(self, name: str) -> bool:
        return bool(self._gazetteer and self._gazetteer.has_town(name))

    def _is_town(self, name: str) -> bool:
        return self._is_local_town(name) or (not re.search(r"\d", name) and bool(towns_named(name)))

    def _is_city(self, name: str) -> bool:
        return any(town.population >= CITY and town.lies_in(areas_named(name)) for town in towns_named(name))


def _pieces(text: str) -> list[str]:
    parts = _BREAK.split(text[:_LONGEST].replace("# ", "#"))
    return [piece for part in parts if fold(piece := part.strip().lstrip(". ")).strip()]


def _cuts(text: str) -> Iterator[tuple[str, str]]:
    """A head and a tail of up to five words, the longest tail first."""
    words = text.split()
    for cut in range(max(1, len(words) - 5), len(words)):
        yield " ".join(words[:cut]), " ".join(words[cut:])


def _readings(piece: str) -> Iterator[_Reading]:
    """A number may also be part of the name, as in Rua 31 de Janeiro."""
    if not re.search(r"[^\W\d]{2}", piece) or _NUMBER_LAST.fullmatch(piece):
        return
    yield _Reading(piece)
    if first := _NUMBER_FIRST.match(piece):
        yield _Reading(piece[first.end() :].strip(), first[1])
    for number in _NUMBER_LAST.finditer(piece):
        if street := piece[: number.start()].strip():
            yield _Reading(street, number[1], piece[number.end() :].strip())
