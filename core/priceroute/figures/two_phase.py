"""The trace of the two-phase heuristic as a row of scenes, each a map with its caption. All text is plain."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Literal

from priceroute.figures import palette
from priceroute.figures.drawing import Dot, Drawing, Line, Pin, Point, Symbol, empty_drawing, point_of
from priceroute.figures.plan_drawing import draw_plan
from priceroute.model.numbers import count, money, number
from priceroute.model.plan import Route
from priceroute.model.result import Result
from priceroute.model.scenario import Scenario
from priceroute.solvers.two_phase.trace import Round, Selection

Stage = Literal["depot", "subgroup", "route", "pool", "plan"]
_ROUND_STAGES: tuple[Stage, ...] = ("depot", "subgroup", "route")
_ACTIVE = palette.series_colour(1)


@dataclass(frozen=True)
class Scene:
    stage: Stage
    played: int  # how many rounds came before
    title: str
    caption: str


class Playback:
    def __init__(self, scenario: Scenario, result: Result) -> None:
        self.scenario, self.result = scenario, result
        self.money = partial(money, currency=scenario.currency)
        self.rounds = [step for step in result.trace if isinstance(step, Round)]
        self.kept = {position for step in result.trace if isinstance(step, Selection) for position in step.kept}
        self.depots = {depot.id: depot for depot in scenario.depots}
        self.customers = {customer.id: customer for customer in scenario.customers}
        self.scenes = [self._round_scene(n, stage) for n in range(len(self.rounds)) for stage in _ROUND_STAGES]
        self.scenes += [self._pool_scene(), self._plan_scene()]

    def _round_scene(self, played: int, stage: Stage) -> Scene:
        this = self.rounds[played]
        depot = self.depots[this.depot].label
        if stage == "depot":
            title = "pick a depot"
            caption = (
                f"Each depot in play adds up its distances to the nearest {count(this.nearest_count, 'customer')} "
                "still waiting. "
            )
            if math.isfinite(this.nearest_distance):
                caption += f"{depot} has the lowest sum, {number(this.nearest_distance)}, so it gets this turn."
            else:
                caption += f"Every sum has a barred leg in it; {depot} gets this turn."
        elif stage == "subgroup":
            title = "gather a subgroup"
            ending = "until they overfill" if this.smallest_load > this.room else "until none is left, within"
            caption = (
                f"From {depot}, go to the nearest waiting customer, and on to the next nearest, {ending} the room "
                f"of {number(this.room)}. That gathers {count(len(this.subgroup), 'customer')}, who would buy "
                f"{number(this.smallest_load)} at the highest prices on offer."
            )
        elif this.route:
            title = "solve for one vehicle"
            caption = (
                f"The MILP{'' if this.proven else ', cut short before its proof,'} picks the stops, their "
                f"order and their prices: {len(this.route.stops)} of the {len(this.subgroup)}, with a load of "
                f"{number(this.load)}. The route earns {self.money(this.profit)} before the depot's fixed cost."
            )
            if len(this.route.stops) < len(this.subgroup):
                caption += " Those left out go back to waiting."
        else:
            title = "no route pays"
            verdict = "pays" if this.proven else "was found that pays"
            caption = f"No route from {depot} through this subgroup {verdict}, so the depot gets no more turns."
        return Scene(stage, played, f"Phase 1, round {played + 1}: {title}", caption)

    def _pool_scene(self) -> Scene:
        routes, vehicles = [this.route for this in self.rounds if this.route], self.scenario.fleet.vehicles
        fleet = "The fleet has no limit" if vehicles is None else f"The fleet has {count(vehicles, 'vehicle')}"
        depots = {route.depot for route in routes}
        outcome = "Here it keeps them all." if len(self.kept) == len(routes) else "It drops the dashed ones."
        caption = (
            f"Phase 1 made {count(len(routes), 'route')} from {count(len(depots), 'depot')}, "
            f"with no thought for fleet size or depot costs. {fleet}. Phase 2 picks the routes that earn most once "
            f"their depots are paid for. {outcome}"
        )
        return Scene("pool", len(self.rounds), "Phase 2: choose among the routes", caption)

    def _plan_scene(self) -> Scene:
        costing, caption = self.result.costing, self.result.message
        if costing:
            caption = (
                f"The plan has {count(len(costing.routes), 'route')} and "
                f"{count(len(costing.open_depots), 'open depot')}, serves {len(costing.stops)} of "
                f"{count(len(self.customers), 'customer')}, and earns {self.money(costing.profit)}. {caption}"
            )
        return Scene("plan", len(self.rounds), "The result", caption.strip())

    def ledger(self, scene: Scene) -> list[dict[str, str]]:
        """The routes made up to this scene."""
        rows = []
        for position, this in enumerate(self.rounds[: scene.played + (scene.stage == "route")]):
            if this.route:
                row = {"Round": str(position + 1), "Depot": self.depots[this.depot].label}
                row |= {"Stops": str(len(this.route.stops)), "Earns": self.money(this.profit)}
                if scene.stage in ("pool", "plan"):
                    row["Phase 2"] = "kept" if position in self.kept else "dropped"
                rows.append(row)
        return rows

    def draw(self, scene: Scene) -> Drawing:
        if scene.stage == "plan":
            return draw_plan(self.scenario, self.result.costing)
        drawing = empty_drawing(self.scenario)
        earlier = self.rounds[: scene.played]
        this = None if scene.stage == "pool" else self.rounds[scene.played]
        for position, made in enumerate(earlier):
            if made.route:
                lost = this is None and position not in self.kept
                colour = palette.NEUTRAL if lost else palette.ROUTE
                drawing.lines.append(Line(self._path(made.route), self._route_tooltip(position, made), colour, lost))
        active: set[str] = set()
        if this and scene.stage == "subgroup":
            active = set(this.subgroup)
            walk = [self.depots[this.depot], *(self.customers[customer] for customer in this.subgroup)]
            drawing.lines.append(Line([point_of(self.scenario, p) for p in walk], "Nearest neighbours", _ACTIVE, True))
        if this and this.route and scene.stage == "route":
            active = {stop.customer for stop in this.route.stops}
            drawing.lines.append(Line(self._path(this.route), self._route_tooltip(scene.played, this), _ACTIVE))
        self._draw_customers(drawing, earlier, active)
        self._draw_depots(drawing, earlier, this)
        drawing.legend = [
            Symbol("square", "Depot in play", palette.DEPOT),
            Symbol("square", "Out of play", palette.NEUTRAL, hollow=True),
            Symbol("circle", "Waiting", palette.NEUTRAL, hollow=True),
            Symbol("circle", "On a route", palette.ROUTE),
            Symbol("circle", "This round", _ACTIVE),
        ]
        return drawing

    def _draw_customers(self, drawing: Drawing, earlier: list[Round], active: set[str]) -> None:
        routed = {stop.customer for made in earlier if made.route for stop in made.route.stops}
        for customer in self.scenario.customers:
            colour = _ACTIVE if customer.id in active else palette.ROUTE if customer.id in routed else palette.NEUTRAL
            tooltip = f"{customer.label}\nBase demand {number(customer.demand)}"
            drawing.dots.append(Dot(point_of(self.scenario, customer), tooltip, colour, 6, colour == palette.NEUTRAL))

    def _draw_depots(self, drawing: Drawing, earlier: list[Round], this: Round | None) -> None:
        dropped = {made.depot for made in earlier if made.route is None}
        opened = {self.rounds[position].depot for position in self.kept}
        for depot in self.scenario.depots:
            out = (depot.id in dropped or depot.status == "closed") if this else depot.id not in opened
            colour = _ACTIVE if this and depot.id == this.depot else palette.NEUTRAL if out else palette.DEPOT
            tooltip = f"{depot.label}\nFixed cost {self.money(depot.fixed_cost)}"
            drawing.pins.append(Pin(point_of(self.scenario, depot), tooltip, colour, depot.label, out))

    def _path(self, route: Route) -> list[Point]:
        home = self.depots[route.depot]
        return [point_of(self.scenario, p) for p in (home, *(self.customers[s.customer] for s in route.stops), home)]

    def _route_tooltip(self, position: int, made: Round) -> str:
        return f"Route of round {position + 1}\nLoad {number(made.load)}\nEarns {self.money(made.profit)}"
