"""A scenario's keys by name: the settings that it has once, and the columns of its tables."""

from typing import Any, NamedTuple

from priceroute.model.fleet import Fleet
from priceroute.model.keys import Key, keys_of
from priceroute.model.places import RECORDS
from priceroute.model.pricing import Pricing
from priceroute.model.scenario import Scenario


class Setting(NamedTuple):
    part: str  # "pricing", "fleet", or empty for the top of the scenario
    key: Key

    def of(self, scenario: Scenario) -> Any:
        return getattr(getattr(scenario, self.part) if self.part else scenario, self.key.name)

    def changed(self, scenario: Scenario, value: Any) -> Scenario:
        change = {self.key.name: value}
        return scenario.replace(
            **({self.part: getattr(scenario, self.part).replace(**change)} if self.part else change)
        )

    def put(self, data: dict[str, Any], value: Any) -> None:
        """Into the content of a scenario file."""
        (data[self.part] if self.part else data)[self.key.name] = value


SETTINGS = {
    key.setting or name: Setting(part, key)
    for part, record in (("", Scenario), ("pricing", Pricing), ("fleet", Fleet))
    for name, key in keys_of(record).items()
}
# Those that can change a plan.
INPUTS = {name: setting for name, setting in SETTINGS.items() if name != "format" and setting.key.unit != "text"}


def columns_in_use(scenario: Scenario, table: str) -> dict[str, Key]:
    """The columns of "customers" or "depots", less the kind of coordinates that no place has."""
    places = getattr(scenario, table)
    return {
        name: key
        for name, key in keys_of(RECORDS[table]).items()
        if key.unit != "position" or name in scenario.axes or any(getattr(p, name) is not None for p in places)
    }
