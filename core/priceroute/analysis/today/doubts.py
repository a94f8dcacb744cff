"""Reasons not to trust a case yet, each with its mend."""

import re
from typing import NamedTuple

from priceroute.analysis.comparison import Shift
from priceroute.analysis.today.books import check_books
from priceroute.model.numbers import count, number, percent
from priceroute.model.scenario import Scenario
from priceroute.model.text import name_some

CODES = ("books", "limit_lifted", "no_visits", "unused", "free_supply", "drastic")
_MOST_DROPPED = 0.1
_WEEK_OR_LONGER = re.compile(
    r"we+k|\bwk|fortnight|month|quarter|year|annu|woche|monat|jahr|semai?n|mois|\bmes|año|\bann?[oé]|settiman|maand|jaar",
    re.IGNORECASE,
)
# Costs, quantities, frequencies and limits, in the languages that import reads.
_MATTERS = re.compile(
    r"[£$€]|cost|kost|co[uû]t|custo|price|preis|prix|precio|prezzo|prijs|\brent|miete|loyer|leas|wage|salar|lohn|fuel|"
    r"diesel|\btoll|\bfees?\b|charge|insur|maint|overhead|rebate|discount|penalt|"
    r"quantit|\bqty|menge|cantidad|volum|weight|gewicht|poids|\bpeso|\bkg\b|pallet|demand|\bunits\b|\bcases\b|"
    r"visit|deliveries|\bdrops|frequen|frecuen|fréquen|lieferungen|livraisons|entregas|\bdays\b|(per|a|/) ?week|"
    r"capa[cz]i|kapazit|limit|\bmax|\bminimum|longest|shift|\bhours\b|window|earliest|latest",
    re.IGNORECASE,
)


class Doubt(NamedTuple):
    code: str
    text: str


def find_doubts(scenario: Scenario, shift: Shift, note: str) -> list[Doubt]:
    """`note` says what had to be lifted to cost today."""
    texts = (
        _books(scenario, shift),
        f"{note or 'Today breaks your own limits.'} Check the limits and the deliveries."
        * bool(shift.before.violations),
        _no_visits(scenario),
        _unused(scenario),
        _free_supply(scenario, shift),
        _drastic(shift),
    )
    return [Doubt(code, text) for code, text in zip(CODES, texts, strict=True) if text]


def _books(scenario: Scenario, shift: Shift) -> str:
    off = [
        f"{check.label.lower()} {number(round(check.modelled))} against {number(check.books)}"
        for check in check_books(scenario, shift.before)
        if check.is_off
    ]
    mend = "Check the deliveries and the costs, or match the detour, the speed and the stops to the books."
    return f"Today as modelled is not today in your books: {'; '.join(off)}. {mend}" * bool(off)


def _no_visits(scenario: Scenario) -> str:
    says_visits = any(c.visits for c in scenario.customers) and "customers.visits" not in scenario.assumed
    says_days = scenario.days and "days" not in scenario.assumed
    if says_visits or says_days or not _WEEK_OR_LONGER.search(scenario.period or ""):
        return ""
    return (
        f"Nothing says how many deliveries a {scenario.period} has, so each vehicle is taken to make one trip in all "
        "that time. Give the delivery days, and each customer's deliveries."
    )


def _unused(scenario: Scenario) -> str:
    """What stands in quotes is the user's own heading; the rest names the file."""
    weighty = [text for text in scenario.unused if _MATTERS.search(" ".join(re.findall('"(.*?)"', text)[-1:]) or text)]
    if not weighty:
        return ""
    listed = "; ".join(weighty[:5]) + f"; and {len(weighty) - 5} more" * (len(weighty) > 5)
    return f"The plan ignores what looks like a cost, a quantity or a limit: {listed}. Import it, or enter it by hand."


def _free_supply(scenario: Scenario, shift: Shift) -> str:
    if not shift.opened or any(depot.unit_cost for depot in scenario.depots):
        return ""
    return (
        f"The plan opens {name_some(depot.label for depot in shift.opened)}, and bringing goods there is taken to "
        "cost nothing. Give each depot its cost for a unit."
    )


def _drastic(shift: Shift) -> str:
    served = len(shift.before.stops)
    if len(shift.lost) > _MOST_DROPPED * served:
        return (
            f"The plan drops {count(len(shift.lost), 'customer')}, {percent(len(shift.lost) / served)} of today's. "
            "Check the costs and the deliveries, or keep the customers."
        )
    if shift.profit_change < -1e-9 * max(1, abs(shift.before.margin)):
        return "The plan earns less than today, which need not keep its rules. Check the limits and the price levels."
    return ""
