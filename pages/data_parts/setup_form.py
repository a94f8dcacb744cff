"""The set-up form: the few things that a plan needs to know about a business, in a planner's words."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from pages.data_parts.hours import Answer, show_hours
from pages.data_parts.widgets import bound
from pages.shared.session import workspace
from pages.shared.text import plain
from priceroute.analysis.parameters import tidy
from priceroute.editing import setup
from priceroute.editing.orders import usual_orders
from priceroute.editing.price_controls import changes_between
from priceroute.model.assumptions import curve_mark
from priceroute.model.elasticity import loss_at_a_tenth_more, mean_price
from priceroute.model.keys import keys_of
from priceroute.model.numbers import distance_unit, exact, number, price
from priceroute.model.places import Customer
from priceroute.model.scenario import Scenario
from priceroute.model.settings import SETTINGS

_IN_A_ROW = 4
_MOST_PILLS = 12


def show_setup() -> None:
    """For the current scenario."""
    current = workspace()

    def answer(what: str, change: Callable[..., Scenario], *arguments: Any) -> None:
        current.update(change(current.scenario, *arguments), f"Set {what}", confirms=False)

    with st.container(width=1000):
        SetupForm(current.scenario, "data.setup", answer).show()


class SetupForm:
    """An empty box is an assumption, and shows what is assumed."""

    def __init__(self, scenario: Scenario, key: str, answer: Answer) -> None:
        self.scenario, self.key, self.answer = scenario, key, answer

    def show(self) -> None:
        scenario, unit = self.scenario, plain(distance_unit(self.scenario).replace("units", "unit"))
        with st.container(border=True, key="data_setup", gap="xsmall"):
            hint = st.empty()  # always there, or the boxes would be drawn anew, and lose the focus, when it goes
            if scenario.assumed:
                hint.caption(
                    "Fill in what you know. An empty box stays an assumption, marked so in the plan and report."
                )
            cost, today, *moves = st.columns(_IN_A_ROW)
            if scenario.uses_usual_cost:
                self._setting(cost, "w", "What one unit costs you")
            else:
                cost.text_input("What one unit costs you", "Each customer has its own", disabled=True)
            self._price_today(today)
            if scenario.pricing.price_changes:
                self._moves(*moves)
            self._losses()
            rooms = iter(st.columns(_IN_A_ROW))
            vehicle = f'"{plain(scenario.fleet.name or "")}"' if scenario.other_fleets else "a vehicle"
            self._setting(next(rooms), "capacity", f"What {vehicle} holds" + self._in(scenario.unit))
            self._setting(next(rooms), "cost_per_distance", f"What it costs per {unit}")
            self._setting(next(rooms), "vehicle_cost", "What it costs per route")
            if not scenario.distance_matrix:
                self._setting(next(rooms), "detour_factor", "Road ÷ straight line")
            self._week()
            self._depots()
            self._labels()
            with st.expander("Hours: speed, stops and shifts", key=f"{self.key}.hours", expanded=scenario.has_times):
                show_hours(scenario, self.key, self.answer, of_vehicles=True)
        for problem in setup.still_needed(scenario):
            st.warning(plain(problem), icon=":material/edit:")
        if "curve" in scenario.assumed and not scenario.has_today and scenario.customers:
            growth = usual_orders(scenario)[0].sum() / (sum(c.demand for c in scenario.customers) or 1)
            st.warning(
                f"Without today's price, the plan uses a textbook demand curve, on which your customers buy about "
                f"{number(growth)} times the quantities in your file. Enter the price and the cost of a unit to start "
                "from your real sales.",
                icon=":material/warning:",
            )

    def _box(
        self, room: Any, name: str, label: str, value: float, is_assumed: bool, change: Any, **options: Any
    ) -> None:
        placeholder = options.pop("placeholder", f"Assumed: {exact(value)}")
        shown = None if is_assumed else float(value)
        tie = bound(f"{self.key}.{name}", shown, change)
        room.number_input(label, value=None, placeholder=placeholder, format="%g", **options, **tie)

    def _setting(self, room: Any, name: str, label: str) -> None:
        setting, is_assumed = SETTINGS[name], name in self.scenario.assumed

        def change(value: float | None) -> None:
            if value is not None:
                self.answer(setting.key.label, setup.give_setting, name, value)

        needed = {"placeholder": "Needed"} if name == "w" and self.scenario.has_today else {}
        self._box(room, name, label, setting.of(self.scenario), is_assumed, change, help=setting.key.help, **needed)

    def _price_today(self, room: Any) -> None:
        customers, label = self.scenario.customers, "What customers pay today"
        prices = {customer.price_today for customer in customers if customer.price_today}
        if len(prices) > 1 and self.scenario.has_today:
            mean = price(mean_price((c.price_today or 0, c.demand) for c in customers), currency=self.scenario.currency)
            hint = f"Each has its own, from {price(min(prices))} to {price(max(prices))}, in the table of customers."
            room.text_input(label, f"Their own: {mean} on average", disabled=True, help=hint)
            return

        def change(value: float | None) -> None:
            if value is not None:
                self.answer("today's price", setup.give_price_today, value)

        hint = "One price for a unit, for everyone. For prices of their own, import a column named Price today."
        is_empty = not self.scenario.has_today
        self._box(room, "price", label, max(prices, default=0), is_empty, change, placeholder="Not given", help=hint)

    def _moves(self, down: Any, up: Any) -> None:
        changes = self.scenario.pricing.price_changes
        ends = {"fall": -min(*changes, 0), "rise": max(*changes, 0)}
        for room, way in ((down, "fall"), (up, "rise")):

            def change(percent: float | None, way: str = way) -> None:
                if percent is not None:
                    new = ends | {way: percent / 100}
                    levels = changes_between(-new["fall"], new["rise"])
                    self.answer("how far prices may move", setup.give_setting, "price_changes", levels)

            limits = {"min_value": 0.0, "max_value": 99.0 if way == "fall" else 1000.0, "step": 1.0}
            is_assumed = "price_changes" in self.scenario.assumed
            self._box(room, way, f"A price may {way} by (%)", tidy(100 * ends[way]) + 0.0, is_assumed, change, **limits)

    def _losses(self) -> None:
        scenario = self.scenario
        segments = [name for name in scenario.curves_in_use if scenario.pricing.curve(name).elasticity is not None]
        if not segments:
            return
        hint = "The neutral figure makes today's average price the best one before delivery, so it promises no gain."
        st.markdown("At 10% more, how many percent less would they buy?", help=hint)
        for position, segment in enumerate(segments):
            if position % _IN_A_ROW == 0:
                rooms = iter(st.columns(_IN_A_ROW))
            loss = round(100 * loss_at_a_tenth_more(scenario.pricing.curve(segment)), 2)
            is_assumed = curve_mark(segment) in scenario.assumed
            neutral = setup.neutral_for(scenario, segment)
            kind = "Neutral" if neutral == scenario.pricing.curve(segment).elasticity else "Assumed"
            label = plain(segment or ("Everyone" if len(segments) == 1 else "Others"))
            self._box(
                next(rooms),
                f"loss.{segment!r}",
                label,
                loss,
                is_assumed,
                lambda value, own=segment: self.answer(f"the demand of {own or 'all'}", setup.give_loss, own, value),
                placeholder="" if not is_assumed else "Needed" if neutral is None else f"{kind}: {loss:.0f}",
                step=1.0,
            )

    def _week(self) -> None:
        scenario, noun = self.scenario, self.scenario.week.noun
        days, visits, lease, write_off = st.columns(_IN_A_ROW)

        def box(room: Any, name: str, label: str, value: float | None, *edit: Any, **options: Any) -> None:
            is_assumed = name in scenario.assumed and value is not None
            empty = f"Assumed: {value:g}" if is_assumed else options.pop("empty")
            tie = bound(
                f"{self.key}.{name}",
                None if value is None or is_assumed else float(value),
                lambda new: self.answer(label.lower(), *edit, new),
            )
            room.number_input(label, value=None, placeholder=empty, step=1.0, format="%g", help=options["help"], **tie)

        def setting(room: Any, name: str, label: str) -> None:
            key = SETTINGS[name].key
            box(
                room, name, label, SETTINGS[name].of(scenario), setup.give_setting, name, empty=key.empty, help=key.help
            )

        setting(days, "days", f"Delivery days in a {noun}")
        given, key, label = (
            {c.visits for c in scenario.customers},
            keys_of(Customer)["visits"],
            "Deliveries for each customer",
        )
        if len(given) > 1:
            total = exact(sum(customer.frequency for customer in scenario.customers))
            visits.text_input(
                label, f"Their own: {total} in all", disabled=True, help="They are in the table of customers."
            )
        else:
            hint = f"{key.help} For numbers of their own, import a column named Deliveries per week."
            box(
                visits,
                "customers.visits",
                label,
                next(iter(given), None),
                setup.give_visits,
                empty=key.empty,
                help=hint,
            )
        if scenario.other_fleets:
            lease.text_input(
                f"Lease of a vehicle per {noun}",
                "Each kind has its own",
                disabled=True,
                help="They are in the table of vehicles.",
            )
        else:
            setting(lease, "cost_per_period", f"Lease of a vehicle per {noun}")
        if scenario.write_off_periods:
            setting(write_off, "write_off_periods", f"Spread one-off costs over ({noun}s)")

    def _depots(self) -> None:
        scenario = self.scenario
        asks_use, asks_cost = scenario.has_today and len(scenario.depots) > 1, "depots.fixed_cost" in scenario.assumed
        costs = {depot.fixed_cost for depot in scenario.depots}
        if not (asks_use or asks_cost):
            return
        use_room, cost_room = st.columns([_IN_A_ROW - 1, 1])
        if asks_use:
            labels = {depot.id: depot.label for depot in scenario.depots}
            in_use = [depot.id for depot in scenario.depots if depot.is_open_today]
            tie = bound(f"{self.key}.in_use", in_use, lambda ids: self.answer("depots", setup.give_depots_in_use, ids))
            label = "Depots in use today" + " :orange-badge[assumed]" * ("depots.open_today" in scenario.assumed)
            if len(labels) <= _MOST_PILLS:
                use_room.pills(
                    label, list(labels), selection_mode="multi", format_func=lambda id: plain(labels[id]), **tie
                )
            else:
                use_room.multiselect(label, list(labels), format_func=labels.__getitem__, **tie)
        if len(costs) == 1:

            def change(cost: float | None) -> None:
                if cost is not None:
                    self.answer("the depots' cost", setup.give_depot_cost, cost)

            label = "What each depot costs" + (f" per {plain(scenario.period)}" if scenario.period else "")
            self._box(
                cost_room if asks_use else use_room, "depot_cost", label, costs.pop(), asks_cost, change, width=230
            )

    def _labels(self) -> None:
        examples = {"currency": "£ or EUR", "unit": "cases", "period": "week"}
        for room, (name, example) in zip(st.columns(_IN_A_ROW), examples.items(), strict=False):
            setting = SETTINGS[name]

            def change(text: str, name: str = name) -> None:
                self.answer(name, setup.give_setting, name, text.strip() or None)

            tie = bound(f"{self.key}.{name}", setting.of(self.scenario) or "", change)
            room.text_input(f"{setting.key.label}, for the report", placeholder=f"Such as {example}", **tie)

    @staticmethod
    def _in(unit: str | None) -> str:
        return f" ({plain(unit)})" if unit else ""
