"""Which columns hold an address, or a part of one."""

import re
from collections.abc import Mapping
from itertools import islice

from priceroute.addresses.matches import Address
from priceroute.addresses.spelling import street_key, town_key
from priceroute.files.limits import MAX_COLUMNS
from priceroute.files.own_workbook import Role
from priceroute.files.reading.tables.faults import is_flawed
from priceroute.files.reading.tables.samples import is_unique, numbers_in, sample
from priceroute.files.reading.tables.sheets import index_among
from priceroute.files.reading.tables.table import Table
from priceroute.files.reading.words.cells import NO_VALUE, cell_text, loose_id
from priceroute.files.reading.words.ideas import ideas_of
from priceroute.files.reading.words.units import words_of

AddressColumns = dict[str, list[int]]  # by the fields of `Address`; a street may take several lines
ADDRESS_LABELS = {
    "street": "Address or street",
    "house_number": "House number",
    "postcode": "Postcode",
    "town": "Town",
    "region": "State or province",
    "country": "Country",
}
# Searched for in a heading's words, which have no accents. The first field that is found takes the column.
_WORDS = {
    "street": r"addr|adres|anschrift|strasse|straat|street|indirizzo|direccion|endereco|alamat|адрес|地址|住所|주소|"
    r"\b(str|road|calle|carrer|domicilio|morada|rua|logradouro|rue|voie|via|ulica|gata|sokak|cadde|jalan|улица)\b",
    "town": r"city\b|town|stadt|plaats|город|城市|市区町村|도시|\b((wohn|liefer|post)?ort|ortschaft|village|suburb|"
    r"locality|municipality|gemeinde|ciudad|poblacion?|localidade?|municipio|cidade|ville|commune|localite|citta|"
    r"comune|localita|gemeente|stad|miasto|miejscowosc|sehir|kota)\b",
    "postcode": r"zip|post ?(al|code|leitzahl|nummer|nr|a kodu)|pin ?code|pocztowy|kode pos|индекс|邮编|邮政编码|"
    r"郵便番号|우편번호|\b(plz|cep|cp|c p|npa)\b",
    "country": r"country|страна|国家|국가|\b(land|pais|pays|paese|nazione|kraj|ulke|negara|国)\b",
    "region": r"\b(state|provinc(e|ia|ie)|region|county|bundesland|kanton|canton|uf|область|省|都道府県)\b",
}
_HOUSE = re.compile(r"\b(house|haus|huis|hus|hnr|civico|porta|door|domu|дом|门牌|番地)")
_ELSE = re.compile(r"mail|\b(ip|web|url|mac|capacity|elasticity|velocity|electricity)\b")
_NOT_AN_ADDRESS = {"cost", "rent", "price", "demand", "capacity", "distance", "time", "type", "lat", "lon", "size"}
_OTHERS = {"customers": {"depot", "origin"}, "depots": {"customer", "destination"}}
_BILLING = re.compile("bill|invoice|rechnung|factur|fattur")
_MOST_LINES = 4


def find_address_columns(table: Table, role: Role | None, chosen: Mapping[str, str | None]) -> AddressColumns:
    """`chosen` has the user's own headings for some fields. Empty without a street, a postcode or a town."""
    found: AddressColumns = {}
    titles = table.titles[:MAX_COLUMNS]
    free = [i for i, title in enumerate(titles) if i not in table.spent and _may_be_address(title, role)]
    for index in sorted(free, key=lambda index: _preference(titles[index])):
        if field := _field_of(table, index):
            own = found.setdefault(field, [index])
            is_line = field == "street" and _preference(titles[index]) == _preference(titles[own[0]])
            own += [index] if is_line and index not in own and len(own) < _MOST_LINES else []
    found = _by_neighbours(table, found) | found
    picked = {
        f: index_among(table.headings, name) if name else None for f, name in chosen.items() if f in Address._fields
    }
    found = {field: [i for i in own if i not in picked.values()] for field, own in found.items()}
    found |= {field: [] if index is None else [index] for field, index in picked.items()}
    found = {field: found[field] for field in Address._fields if found.get(field)}
    return found if found.keys() & {"street", "postcode", "town"} else {}


def find_location_column(table: Table) -> AddressColumns:
    """Text under a heading such as "Location", which is an address only if the table has nothing better."""
    for index, title in enumerate(table.titles[:MAX_COLUMNS]):
        is_named = words_of(title) in (("standort",), ("site",)) or ideas_of(title) - {"customer", "depot"} == {"place"}
        if is_named and (cells := sample(table, index)) and not numbers_in(cells):
            return {"street": [index]}
    return {}


def read_addresses(table: Table, columns: AddressColumns) -> list[Address]:
    def text(cell: object) -> str:
        own = cell_text(re.sub(r"\s*[\r\n]\s*", ", ", cell.strip()) if isinstance(cell, str) else cell)
        return "" if is_flawed(cell) or NO_VALUE.fullmatch(own) else re.sub(r"^(\d+)[.,]0+$", r"\1", own)

    fields = {
        field: [", ".join(filter(None, map(text, lines))) for lines in zip(*map(table.cells, own), strict=True)]
        for field, own in columns.items()
    }
    return [Address(**dict(zip(fields, row, strict=True))) for row in zip(*fields.values(), strict=True)]


def lie_elsewhere(table: Table, other: Table, key: int, other_key: int) -> bool:
    """Whether rows that share a bare id mostly differ in their addresses: then they are only numbered alike."""
    columns, theirs = find_address_columns(table, None, {}), find_address_columns(other, None, {})
    is_bare = "customer" not in ideas_of(table.titles[key]) | ideas_of(other.titles[other_key])
    if not (columns and theirs and is_bare and is_unique(table, key)):
        return False
    known = dict(zip(map(loose_id, other.cells(other_key)), read_addresses(other, theirs), strict=True))
    rows = zip(map(loose_id, table.cells(key)), read_addresses(table, columns), strict=True)
    agree = [_may_be_one(address, known[id]) for id, address in islice(rows, 200) if id in known]
    return 2 * sum(agree) < len(agree)


def _may_be_one(first: Address, second: Address) -> bool:
    """By the finest part that both have. One may hold the whole address in its street."""
    pairs = ((street_key(first.street), street_key(second.street)), (first.postcode, second.postcode))
    for one, two in (*pairs, (town_key(first.town), town_key(second.town))):
        if one and two:
            return one in two or two in one
    whole, part = (first, second) if first.street else (second, first)
    return not whole.street or town_key(part.town or part.postcode) in town_key(whole.text)


def _may_be_address(title: str, role: Role | None) -> bool:
    return len(title) <= 60 and ideas_of(title).isdisjoint(_NOT_AN_ADDRESS | _OTHERS.get(role or "", set()))


def _preference(title: str) -> int:
    """Where goods go matters more than where invoices do."""
    words = " ".join(words_of(title))
    return 2 if _BILLING.search(words) else 0 if re.search("deliver|ship|liefer|livraison|entrega", words) else 1


def _field_of(table: Table, index: int) -> str | None:
    words = " ".join(words_of(table.titles[index]))
    field = next((field for field, pattern in _WORDS.items() if re.search(pattern, words)), None)
    if not table.body:
        return field
    if _ELSE.search(words) or not (field or _HOUSE.search(words)) or not sample(table, index):
        return None
    if field in ("street", None) and _are_house_numbers(table, index):
        is_named = _HOUSE.search(words) or re.search(r"\b(no|nr|num|number|nummer|numero|n)\b", words)
        return "house_number" if is_named else None
    if field in ("street", "town") and not any(re.search(r"[^\W\d]{2}", cell_text(c)) for c in sample(table, index)):
        return None
    return field


def _by_neighbours(table: Table, found: AddressColumns) -> AddressColumns:
    """Headings that mean something else away from a street: "Nr" is an id, and "CAP" a capacity."""
    more: AddressColumns = {}
    for street in found.get("street", ())[:1]:
        for index in (street - 1, street + 1):
            is_number = 0 < index < len(table.titles) and len(words := words_of(table.titles[index])) == 1
            if is_number and re.fullmatch("n[or]?|num(ber|mer|ero)?|#|номер", words[0]):
                more |= {"house_number": [index]} if _are_house_numbers(table, index) else {}
    is_italian = re.search(r"\b(indirizzo|via|citta|comune|localita)\b", " ".join(words_of(" ".join(table.titles))))
    if is_italian and (cap := index_among([title.replace(".", "") for title in table.titles], "cap")) is not None:
        more["postcode"] = [cap]
    return more


def _are_house_numbers(table: Table, index: int) -> bool:
    texts = [cell_text(cell) for cell in sample(table, index)]
    return sum(bool(re.fullmatch(r"\d.{0,7}", text)) for text in texts) > len(texts) / 2
