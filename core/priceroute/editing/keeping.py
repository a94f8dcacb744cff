"""Accounts whose price or service is to stay as it is, named one by one or by a column."""

from collections.abc import Iterable

from priceroute.model.errors import InputError
from priceroute.model.places import Customer
from priceroute.model.scenario import Scenario
from priceroute.model.text import name_some

_NO = {"", "0", "-", "n", "no", "false", "nein", "non", "nee"}
_MOST_VALUES = 12


def keep_accounts(scenario: Scenario, price: Iterable[str], service: Iterable[str]) -> Scenario:
    """Each word is an id, a name, `COLUMN=VALUE`, or a column alone for those who have a yes in it."""
    priced, served = ({id for word in words for id in _accounts(scenario, word)} for words in (price, service))

    def kept(customer: Customer) -> Customer:
        is_served = customer.id in served and customer.status != "skip"
        changes = ({"keep_price": True} if customer.id in priced else {}) | ({"status": "serve"} if is_served else {})
        return customer.replace(**changes) if changes else customer

    return scenario.replace(customers=list(map(kept, scenario.customers))) if priced or served else scenario


def account_groups(scenario: Scenario) -> list[str]:
    """`COLUMN=VALUE` for each column of few values."""
    values: dict[str, set[str]] = {}
    for customer in scenario.customers:
        for column, value in _columns(customer).items():
            values.setdefault(column, set()).add(value)
    return [f"{column}={v}" for column, own in values.items() if len(own) <= _MOST_VALUES for v in sorted(own) if v]


def _columns(customer: Customer) -> dict[str, str]:
    return {**({"Type": customer.segment} if customer.segment else {}), **dict(customer.details)}


def _accounts(scenario: Scenario, word: str) -> list[str]:
    column, _, value = (part.strip().casefold() for part in word.partition("="))

    def is_meant(customer: Customer) -> bool:
        cell = {name.casefold(): own.strip().casefold() for name, own in _columns(customer).items()}.get(column, "")
        return word in (customer.id, customer.name) or (cell == value if value else cell not in _NO)

    if found := [customer.id for customer in scenario.customers if is_meant(customer)]:
        return found
    groups = f", such as {name_some(groups, 3)}" if (groups := account_groups(scenario)) else ""
    raise InputError(f'No customer answers to "{word}"; give an id, a name, or a column and its value{groups}.')
