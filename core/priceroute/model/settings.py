"""A scenario's keys by name: the settings that it has once, and the columns of its tables."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from priceroute.model.fleet import Fleet
from priceroute.model.keys import Key, keys_of
from priceroute.model.places import RECORDS
from priceroute.model.pricing import Curve, Pricing
from priceroute.model.scenario import WORDS, Books, Scenario


class Setting(NamedTuple):
    part: str  # "pricing", "fleet", "actual", or empty for the top of the scenario
    key: Key

    def of(self, scenario: Scenario) -> Any:
        return getattr(getattr(scenario, self.part) if self.part else scenario, self.key.name, None)

    def changed(self, scenario: Scenario, value: Any) -> Scenario:
        change = {self.key.name: value}
        return scenario.replace(
            **({self.part: dict(getattr(scenario, self.part) or {}) | change} if self.part else change)
        )

    def put(self, data: dict[str, Any], value: Any) -> None:
        """Into the content of a scenario file."""
        (data.setdefault(self.part, {}) if self.part else data)[self.key.name] = value


SETTINGS = {
    key.setting or name: Setting(part, key)
    for part, record in (("", Scenario), ("pricing", Pricing), ("fleet", Fleet), ("actual", Books))
    for name, key in keys_of(record).items()
}
# Those that can change a plan.
INPUTS = {
    name: setting
    for name, setting in SETTINGS.items()
    if setting.key.unit not in ("text", "texts") and WORDS.isdisjoint((name, setting.part))
}
FLEET_SETTINGS = {name: setting for name, setting in SETTINGS.items() if setting.part == "fleet"}


def settings_in_use(scenario: Scenario) -> dict[str, Setting]:
    """Without those that are left out, unless leaving one out is a choice that every scenario has."""
    return {
        name: setting
        for name, setting in SETTINGS.items()
        if setting.of(scenario) not in (None, ()) or (setting.key.empty and setting.key.format == 1)
    }


def columns_in_use(scenario: Scenario, table: str) -> dict[str, Key]:
    """The columns of "customers", "depots" or "segments", less the optional ones that no row has."""
    if table == "segments":
        curves = [scenario.pricing, *scenario.pricing.segments.values()]
        return {name: key for name, key in keys_of(Curve).items() if _is_given(curves, name)}
    places = getattr(scenario, table)
    needed = (*scenario.axes, *["price_today"] * scenario.needs_price_today(None), *["open_today"] * scenario.has_today)
    return {
        name: key
        for name, key in keys_of(RECORDS[table]).items()
        if (key.format == 1 and key.unit != "position") or name in needed or _is_given(places, name)
    }


def _is_given(records: Iterable[Any], name: str) -> bool:
    return any(getattr(record, name) is not None for record in records)
