"""The paper's MILP, an equation at a time, each with a plain sentence and its figures in the teaching case."""

from typing import NamedTuple

import streamlit as st

from pages.learn_parts.answers import answer
from priceroute import Costing, Scenario
from priceroute.analysis.lesson import SAMPLE, prove_sample
from priceroute.model.numbers import count, exact, money, number, seconds
from priceroute.samples import load_sample


class Equation(NamedTuple):
    number: str
    formula: str
    sentence: str


EQUATIONS = (
    Equation(
        "1",
        r"\max\; w \sum_{i,k,l} p_l\, d_{il}\, y_{ikl} - \sum_h F_h t_h - s \sum_{i,j,k} c_{ij} x_{ijk}",
        "Earn the most: the margin on all sales, less the cost of open depots, less the cost of driving.",
    ),
    Equation(
        "2",
        r"\sum_{k,l} y_{ikl} \le 1 \qquad \forall i",
        "A customer gets one vehicle and one markup, or is not served at all.",
    ),
    Equation(
        "3",
        r"\sum_i x_{hik} - \sum_i x_{ihk} = 0 \qquad \forall h,\ k \in K_h",
        "A vehicle that leaves its depot comes back to it.",
    ),
    Equation("4", r"\sum_i x_{hik} \le 1 \qquad \forall h,\ k \in K_h", "A vehicle drives at most one route."),
    Equation(
        "5",
        r"\sum_{j \ne i} x_{ijk} = \sum_{j \ne i} x_{jik} = \sum_l y_{ikl} \qquad \forall i, k",
        "A vehicle arrives at and departs from exactly the customers that it serves.",
    ),
    Equation(
        "6",
        r"\sum_{i,l} d_{il}\, y_{ikl} \le \mathit{Cap}^{V} \qquad \forall k",
        "What a vehicle's customers buy must fit in it: this is where prices and routes meet.",
    ),
    Equation(
        "7",
        r"\sum_{k \in K_h} \sum_{i,l} d_{il}\, y_{ikl} \le \mathit{Cap}^{DC}_h\, t_h \qquad \forall h",
        "A depot ships no more than it holds, and nothing if it is closed.",
    ),
    Equation(
        "8",
        r"\sum_h \sum_{k \in K_h} \sum_j x_{hjk} \le |K_0|",
        "All depots together send out no more vehicles than the fleet has.",
    ),
    Equation(
        "9",
        r"1 \le u_{ik} \le |I| \qquad \forall i, k",
        "Each customer gets a number that stands for its place on the route.",
    ),
    Equation(
        "10",
        r"u_{ik} - u_{jk} + |I|\, x_{ijk} \le |I| - 1 \qquad \forall i \ne j,\ k",
        "Those numbers rise from stop to stop, so no loop of customers can skip the depot.",
    ),
    Equation("11", r"x_{ijk} \in \{0, 1\}", "A vehicle either drives from one place straight to another, or does not."),
    Equation("12", r"y_{ikl} \in \{0, 1\}", "A vehicle either serves a customer at a given markup, or does not."),
    Equation("13", r"t_h \in \{0, 1\}", "A depot is either open or closed."),
)

_LETTERS = r"""
| Decided | Meaning | Given | Meaning |
| --- | --- | --- | --- |
| $x_{ijk}$ | vehicle $k$ drives from $i$ to $j$ | $w$, $p_l$ | cost of a unit, and the markup at level $l$ |
| $y_{ikl}$ | vehicle $k$ serves customer $i$ at level $l$ | $d_{il}$ | what customer $i$ buys at level $l$ |
| $t_h$ | depot $h$ is open | $F_h$, $s$, $c_{ij}$ | depot's fixed cost, cost per distance, distance |
| $u_{ik}$ | the place of customer $i$ on the route | $I$, $K_0$, $K_h$ | customers, the fleet, its copy at depot $h$ |
"""


def show() -> None:
    st.markdown(
        "The whole problem as a mixed-integer linear program (MILP), by Ahmadi-Javid, Amiri and Meskar. The demand "
        "curve is not linear, but with a fixed list of markups every quantity can be worked out beforehand."
    )
    st.markdown(_LETTERS)
    scenario = load_sample(SAMPLE)
    result = answer("milp", prove_sample, needs=("milp",))
    examples = _examples(scenario, result.costing) if result and result.costing else {}
    if result:
        found = "proves that no plan earns more than" if result.status == "optimal" else "finds a plan that earns"
        st.info(
            f"Given these equations for the teaching case, the solver {found} **{money(result.profit)}**, in "
            f"{seconds(result.seconds)}. The grey notes below come from its plan.",
            icon=":material/function:",
        )
    for equation in EQUATIONS:
        formula, words = st.container(border=True).columns([6, 5], vertical_alignment="center")
        formula.markdown(rf"$\displaystyle {equation.formula}$")
        words.markdown(f"**({equation.number})** {equation.sentence}")
        if equation.number in examples:
            words.caption(examples[equation.number])


def _examples(scenario: Scenario, costing: Costing) -> dict[str, str]:
    fleet, route = scenario.fleet, costing.routes[0]
    loads = " and ".join(number(each.load) for each in costing.routes)
    return {
        "1": f"{money(costing.margin)} − {money(costing.depot_cost)} − {money(costing.driving_cost)} = "
        f"{money(costing.profit)}",
        "2": f"{len(costing.stops)} served; left out: {', '.join(c.label for c in costing.unserved) or 'nobody'}.",
        "3": " → ".join([route.depot.label, *(stop.customer.label for stop in route.stops), route.depot.label]),
        "6": f"The trucks carry {loads}, and each holds {exact(fleet.capacity)}.",
        "7": "; ".join(f"{line.depot.label} ships {number(line.load)}" for line in costing.depots) + ".",
        "8": f"{count(len(costing.routes), 'route')} for a fleet of {fleet.vehicles}.",
        "10": ", ".join(f"{stop.customer.label} {place}" for place, stop in enumerate(route.stops, 1)) + ".",
    }
