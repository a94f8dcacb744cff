"""Which code page a file is in. Statistics fail on a few names, so spelling, headings and positions all have a say."""

import math
import re
import unicodedata
from statistics import median
from typing import NamedTuple

from priceroute.files.reading.decode.delimited import read_delimited
from priceroute.files.reading.words.columns import count_headings, known_fields
from priceroute.files.reading.words.numerals import parse_degrees
from priceroute.model.errors import InputError

Box = tuple[float, float, float, float]  # south, north, west and east


class Page(NamedTuple):
    label: str
    rarity: int  # in bits, like all costs here
    alphabets: tuple[str, ...] = ()  # the letters beyond ASCII of each language, the commonest first
    homes: tuple[Box, ...] = ()
    common: str = ""  # in place of alphabets: a pattern for the bytes of its everyday characters
    bits: float = 0  # what one of those costs


_WESTERN = ("üäößé", "éèàêçôîâûëïùœüæ", "íóáéñúüºª", "ãçáéíóêõúâôàºª", "àèòùìé", "åøæäöé")
_CENTRAL = ("łóężąśćńź", "íáěéřžýčšůúňťďľôäĺó", "éáöóőüíúű", "ăîşţâ", "šžčćđ")
_RUSSIAN = "оаеинрстлкмвпдугзяыбьчйхжшюцщэфіёъїєґ"
_WEST = ((35, 72, -25, 14.5), (55, 72, 4, 21), (60, 71, 21, 30), (36, 42, 14, 18.6), (-56, 72, -170, -30))
_RUSSIA = ((44, 70, 27.5, 87), (50, 72, 87, 180), (41, 44.3, 19, 29), (51.5, 56, 23.5, 28), (40, 44, 66, 80))
PAGES = {
    "cp1252": Page("Western European", 0, _WESTERN, _WEST),
    "cp1250": Page("Central European", 3, _CENTRAL, ((44, 55, 14.2, 24.2), (44, 48.3, 24, 29), (49, 51, 12.3, 15))),
    "cp1254": Page("Turkish", 4, ("ıüşçğöi̇",), ((36, 42, 26.3, 45),)),
    "cp1251": Page("Cyrillic", 2, (_RUSSIAN,), _RUSSIA),
    "cp1253": Page("Greek", 5, ("αοιετνσρκηπμυλςάίόέωγδήύχθφώβξζψϊ",), ((34.5, 41.7, 19.5, 27), (34.5, 35.8, 32, 35))),
    "cp1257": Page("Baltic", 6, ("šėųžįūąčę", "āēīšūņļžķčģ", "äõüöšž"), ((54, 59.8, 21, 28.2),)),
    "cp850": Page("Western European, DOS", 6, _WESTERN, _WEST),
    "mac_roman": Page("Western European, old Mac", 6, _WESTERN, _WEST),
    "koi8_r": Page("Cyrillic, Unix", 8, (_RUSSIAN,), _RUSSIA),
    "cp866": Page("Cyrillic, DOS", 8, (_RUSSIAN,), _RUSSIA),
    "cp1255": Page("Hebrew", 6, ("יוהלארתבמשנעםדקחפןכסגצטזךףץ",), ((29.4, 33.4, 34.2, 35.7),)),
    "cp1256": Page("Arabic", 6, ("اليمورنبةدعتسكحقفهجأشصطزخىإضغثذءئظؤآ",), ((12, 37, -17, 34), (12, 37, 35.7, 63))),
    "cp874": Page("Thai", 6, ("านรอกเง่มย้ลวัีดทสติะปบคหแพขจใไโืชุ์ู็ำึผถซญศณธษภฟฐฉฝฮๆ๊๋",), ((5.5, 20.5, 97, 105.7),)),
    "cp932": Page("Japanese", 4, (), ((30, 46, 129.6, 146), (24, 30, 126, 131)), "[\x81-\x83\x88-\x98].", 11),
    "gb18030": Page(
        "Simplified Chinese",
        2,
        (),
        ((25.5, 50, 75, 124.5), (18, 26, 99, 119.5), (41, 50, 124, 131)),
        "[\xa1\xa3\xb0-\xd7][\xa1-\xfe]",
        11.5,
    ),
    "cp950": Page(
        "Traditional Chinese", 5, (), ((21.8, 25.4, 119.5, 122.1), (22.1, 22.6, 113.5, 114.5)), "[\xa1\xa4-\xc5].", 12
    ),
    "cp949": Page("Korean", 5, (), ((33, 39, 124.5, 129.6),), "[\xb0-\xc8][\xa1-\xfe]", 10),
}
# Of the 2,350 syllables that the code page has, these make up most names. Chinese, misread, seldom hits them.
_KOREAN = (
    "가각간갈감강개객거건검게격결경계고곡골공과관광교구국군굴궁권귀규그극근글금급기길김나낙난날남내너네년노녹논농뉴는니다단달담당대"
    "더데덕도독돈동두드들등디라락란람랑래량러레려력로록료루류르름릉리린림마막만말망매머메면명모목몰무문물미민바박반발밥방배백버번벌"
    "베변별병보복본봉부북분불브비빈빌빵사산삼상새생서석선설섬성세센소속손송수숙순슈스슬승시식신실심아악안알암압앙애야약양어업에여역"
    "연열염영예오옥온옹와완왕외요용우운울웅원월위유육은을음읍의이익인일임입자작잠장재저전점정제조족종좌주죽준중즈지직진집차찬창처천"
    "철청체초촌총최추춘출충치카커케코크클키타탄태택터테토통트티파판팔퍼페편평포표푸품풍프플피하학한함합항해행향현협형혜호홈홍화환활"
    "황회효후흥희"
)
_PLAIN = 5  # an ASCII character: a page of two bytes a character may swallow one
_ODD = 18  # a character that names seldom have
_AT_HOME, _A_HEADING = 20, 40
_SIGNS = "€£¥°\xa0’‘“”–—№«»®²³"
_WORD = re.compile(r"[^\s,;|\"()/.\d-]*[^\x00-\x7f][^\s,;|\"()/.\d-]*", re.ASCII)
_SAMPLED_LINES, _SAMPLED_BYTES = 60, 8_000_000


def rank_pages(content: bytes) -> dict[str, list[str]]:
    """The code pages that can read the file, the likeliest first, each with some cells as it reads them."""
    if len(content) > _SAMPLED_BYTES:
        odd = re.search(rb"[\x80-\xff]", content)
        start = content.rfind(b"\n", 0, odd.start() if odd else 0) + 1
        pieces = (content[:20_000], content[start : start + _SAMPLED_BYTES])
        content = b"\n".join(piece.rpartition(b"\n")[0] or piece for piece in pieces)
    lines = content.splitlines()
    foreign = b"\n".join([line[:500] for line in lines if not line.isascii()][:_SAMPLED_LINES])
    head, costs, examples = b"\n".join(line[:2000] for line in lines[:12]), {}, {}
    for page, known in PAGES.items():
        try:
            content.decode(page)
        except UnicodeDecodeError:
            continue
        text = foreign.decode(page, "replace")
        words = _WORD.findall(text)
        headings, middle = _look_at_table(head.decode(page, "replace"))
        is_home = middle is not None and _home_of(*middle) in known.homes
        spelling = _spelling_cost(words, page) + _PLAIN * len(text.encode("ascii", "ignore"))
        costs[page] = known.rarity + spelling - _A_HEADING * headings - _AT_HOME * is_home
        cells = (cell.strip(' "') for cell in re.split("[\n\t,;|]", text) if not cell.isascii())
        examples[page] = [cell[:30] for cell in list(dict.fromkeys(cells))[:4]]
    return {page: examples[page] for page in sorted(costs, key=costs.__getitem__)}


def _home_of(lat: float, lon: float) -> Box | None:
    """The smallest box around a position."""
    boxes = [
        box for page in PAGES.values() for box in page.homes if box[0] <= lat <= box[1] and box[2] <= lon <= box[3]
    ]
    return min(boxes, key=lambda box: (box[1] - box[0]) * (box[3] - box[2]), default=None)


def _spelling_cost(words: list[str], page: str) -> float:
    """Roughly the bits that it takes to write the words in one of the page's languages."""
    if PAGES[page].common:
        return sum(_wide_cost(word, page) for word in words)
    costs = [[_word_cost(word, alphabet) for alphabet in PAGES[page].alphabets] for word in words]
    # A list of names may mix languages, but mostly keeps to one.
    return min(sum(min(own[main], min(own) + 3) for own in costs) for main in range(len(PAGES[page].alphabets)))


def _word_cost(word: str, alphabet: str) -> float:
    is_latin, cost = unicodedata.name(alphabet[0]).startswith("LATIN"), 0.0
    for before, letter in zip(" " + word, word, strict=False):
        if letter.isascii():
            cost += 12 * (letter.isupper() and before.islower() and not before.isascii())
            cost += 12 * (not is_latin and letter.isalpha() and before.isalpha() and not before.isascii())
            continue
        rank = alphabet.find(letter.lower()[0])
        is_inside = before.isalpha() and letter != word[-1] and letter not in "’\xa0–"
        cost += (3 + 12 * is_inside if letter in _SIGNS else _ODD) if rank < 0 else 2 + math.log2(rank + 2)
        if rank < 0 or before in _SIGNS:
            cost += 8 * (not before.isascii() and "\xa0" not in (before, letter))
        elif before.isalpha():
            cost += 5 * (not before.isascii()) if is_latin else 12 * before.isascii()
            cost += 12 * (letter.isupper() and before.islower()) + 2 * (letter.isupper() and before.isupper())
        else:
            cost += 2 * letter.islower()  # names start with a capital
    return cost


def _wide_cost(word: str, page: str) -> float:
    known, cost = PAGES[page], 0.0
    for before, letter, after in zip(" " + word, word, word[1:] + " ", strict=False):
        if not letter.isascii():
            code = letter.encode(page, "replace").decode("latin-1")
            is_common = re.fullmatch(known.common, code, re.DOTALL)
            own = known.bits if is_common else 2 * _ODD if len(code) > 1 else _ODD
            cost += (8.5 if letter in _KOREAN else own + 5) if page == "cp949" and is_common else own
            cost += 8 * sum(other.isascii() and other.islower() for other in (before, after))
    return cost


def _look_at_table(head: str) -> tuple[int, tuple[float, float] | None]:
    """How many headings are known, and the middle latitude and longitude."""
    try:
        rows = read_delimited("", head + "\n").rows
    except (InputError, IndexError):
        return 0, None
    titles = max(rows, key=count_headings, default=[])
    middle = []
    for axis, sides in (("lat", "NS"), ("lon", "EW")):
        index = next((index for index, title in enumerate(titles) if axis in known_fields([title])), len(titles))
        found = [parse_degrees(row[index].strip(), sides) for row in rows if index < len(row)]
        middle += [median(numeral.value() for numeral in found if numeral)] if any(found) else []
    return count_headings(titles), (middle[0], middle[1]) if len(middle) == 2 else None
