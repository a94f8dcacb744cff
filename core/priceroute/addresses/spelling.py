"""Keys that are equal for the ways in which people write one street, town, postcode or house number."""

import re
import unicodedata
from functools import lru_cache

# Each line is one word of a street's name. A short form that has several meanings puts them all on one line.
_SAME = """
st street str strasse straat saint sankt sint sant san sao santo santa sainte ste sta sto s south
av ave avda avd avenue avenida avinguda
r rua rue
c calle carrer cl cr
ctra carretera crta
pl place platz plaza placa praca piazza plein plac plz pza pca pc pr pzza
bd blvd boulevard bulevar bvd boul
tv trav travessa travesia trv
lg largo lgo
al alameda allee aleja aleje
rd road
ln lane
dr drive doctor doutor doktor docteur dott
ct court
sq square
cres crescent
ter terrace terr
hwy highway
pkwy parkway pky
gdns gardens
ch chemin
rte route
imp impasse
v via
vle viale
cso corso
pg paseo passeig pso
ptge pasaje passatge pje
estr estrada
calc calcada
urb urbanizacion urbanizacao urbanitzacio
prof professor profesor professeur
eng engenheiro
gen general gral
d dom don dona
n north
e east
w west
ne northeast
nw northwest
cir circle circ
trl trail
aly alley
cv cove
xing crossing
expy expressway
fwy freeway
tpke turnpike
hts heights
ctr center centre
mt mount
ft fort
pt point
jr junior
wy way
ул улица
пр проспект просп
cd cad cadde caddesi
sk sok sokak sokagi
jl jalan jln
"""
_ORDINALS = "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth"
_ORDINAL_ENDING = re.compile(r"(?<=\d)(?:st|nd|rd|th)\b")
_FILLERS = frozenset({"de", "da", "do", "das", "dos", "del", "dels", "della", "di", "du", "des", "la", "le", "les"})
_FILLERS |= {"el", "els", "los", "las", "l", "d", "the", "ul", "ulica"}
_PLAIN = {"ø": "o", "æ": "a", "œ": "o", "ł": "l", "đ": "d", "ı": "i", "ð": "d", "þ": "th"}
_MARKS = re.compile(f"[\u0300-\u036f·{''.join(_PLAIN)}]")
_ENDINGS = re.compile(r"(?<=\w)(?:(str(?:asse|aat)?)|platz|plein)$")
_SAINT = re.compile(r"s(?<!\ws)(?:ainte?|ankt|int|ant[ao]?|an|ao|t[eao])?\b")
_AREA_CODE = re.compile(r"(\d{4})(?:\d{3}|[A-Z]{2})|(\d{5})\d{3,4}|([A-Z]\w{1,3})\d[A-Z]\w")


def fold(text: str) -> str:
    """Words without case, accents and punctuation. Müller, Mueller and Muller are alike. Lines are kept."""
    bare = _MARKS.sub(lambda mark: _PLAIN.get(mark[0], ""), unicodedata.normalize("NFKD", text.casefold()))
    return re.sub(r"e(?<=[aou]e)e*", "", re.sub(r"[^\w\n]+", " ", bare))


_SHORT = {word: line.split()[0] for line in fold(_SAME).splitlines() for word in line.split()}
_SHORT |= {"se": "ste", "southeast": "ste", "sw": "stw", "southwest": "stw"}  # as "south east" and "S.W." come out
_SHORT |= {word: str(number) for number, word in enumerate(_ORDINALS.split(), 1)}


@lru_cache(maxsize=65536)
def street_key(name: str) -> str:
    words = [_SHORT.get(word, word) for word in _ORDINAL_ENDING.sub("", fold(name)).split()]
    kept = [word for word in words[:-1] if word not in _FILLERS] + words[-1:]
    return "".join(_ENDINGS.sub(lambda ending: "st" if ending[1] else "pl", word) for word in kept)


def town_keys(names: list[str]) -> list[str]:
    """Of many at once, which is several times faster."""
    lines = "\n".join(name.replace("\n", " ") for name in names)
    return _SAINT.sub("st", fold(lines)).replace(" ", "").split("\n")


@lru_cache(maxsize=65536)
def town_key(name: str) -> str:
    return town_keys([name])[0]


def postcode_key(code: str) -> str:
    """Without a country's letters in front."""
    return re.sub(r"^(?:[A-Z]{1,3} ?-|[A-Z]{1,2} ?(?=\d{4,5}$)|AD ?(?=\d{3}$))|[\W_]", "", code.strip().upper())


@lru_cache(maxsize=65536)
def district_of(key: str) -> str:
    """The first part of a postcode that is as fine as a street. Spreadsheets strip leading zeros, so this does too."""
    match = _AREA_CODE.fullmatch(key)
    return (match[match.lastindex or 0] if match else key).lstrip("0")


def number_key(number: str) -> str:
    return re.sub(r"^\D+(?=\d)|[^\w/-]|[/-](?=[a-z])", "", number.casefold().replace("–", "-"))


@lru_cache(maxsize=65536)
def numbers_at(tag: str) -> frozenset[str]:
    """All that a house answers to: "8-12" is also 8, 10 and 12."""
    keys = {number_key(part) for part in re.split("[;,]", tag)}
    for key in list(keys):
        if (ends := re.fullmatch(r"(\d{1,5})-(\d{1,5})", key)) and 0 < int(ends[2]) - int(ends[1]) <= 20:
            keys |= {*map(str, range(int(ends[1]), int(ends[2]), 2)), ends[2]}
    return frozenset(keys - {""})
