import pytest

from priceroute import InputError
from priceroute.editing import setup
from priceroute.editing.price_controls import changes_between, read_levels, write_levels
from priceroute.editing.starter import with_made_up_depots
from priceroute.editing.work import Work, edited
from priceroute.model.assumptions import assume, assumptions
from tests.files.helpers import bring_in

CUSTOMERS = "id,lat,lon,demand,segment\nA,48.1,11.5,30,Pub\nB,48.2,11.6,10,Shop\n"


@pytest.fixture
def imported():
    draft = bring_in(CUSTOMERS)
    return assume(draft.scenario, draft.assumed)


def marks(scenario):
    return {assumption.mark for assumption in assumptions(scenario)}


def test_a_price_and_a_cost_replace_the_papers_curve_by_neutral_ones(imported):
    assert {"w", "markups", "curve:Pub", "capacity"} <= marks(imported)
    priced = setup.give_price_today(imported, 20)
    assert setup.still_needed(priced) == ["Enter what one unit costs you."]
    ready = setup.give_setting(priced, "w", 15)
    assert setup.still_needed(ready) == []
    assert [curve.elasticity for curve in ready.pricing.segments.values()] == [4, 4]
    assert (min(ready.pricing.price_changes), max(ready.pricing.price_changes)) == (-0.05, 0.05)
    assert ready.fleet.capacity == 200  # ten average orders at today's price, not at the paper's
    assert {"price_changes", "curve:Pub", "depots.open_today"} <= marks(ready)
    assert not {"w", "markups"} & marks(ready)
    assert ready == setup.give_price_today(setup.give_setting(imported, "w", 15), 20).replace(assumed=ready.assumed)


def test_a_given_loss_stays_when_the_cost_changes_and_a_neutral_one_follows(imported):
    ready = setup.give_setting(setup.give_price_today(imported, 20), "w", 15)
    dearer = setup.give_setting(setup.give_loss(ready, "Pub", 25), "w", 16)
    assert [curve.elasticity for curve in dearer.pricing.segments.values()] == [2.5, 5]
    assert "curve:Pub" not in marks(dearer)
    assert setup.give_loss(dearer, "Pub", None).pricing.segments["Pub"].elasticity == 5
    with pytest.raises(InputError, match="from 0% to 100%"):
        setup.give_loss(ready, "Pub", 140)


def test_a_price_below_cost_has_no_neutral_elasticity_so_the_form_asks(imported):
    losing = setup.give_setting(setup.give_price_today(imported, 20), "w", 25)
    assert len(setup.still_needed(losing)) == 2
    assert setup.still_needed(setup.give_loss(setup.give_loss(losing, "Pub", 10), "Shop", 20)) == []


@pytest.mark.parametrize(
    ("ends", "levels"),
    [((-0.02, 0.025), (-0.02, -0.01, 0, 0.01, 0.02, 0.025)), ((0, 0), (0,)), ((-0.5, 0.5), 21)],
)
def test_changes_keep_both_ends_and_todays_price(ends, levels):
    changes = changes_between(*ends)
    assert levels in (changes, len(changes))
    assert 0 in changes
    assert read_levels(write_levels(changes), as_changes=True) == changes


def test_assumptions_that_follow_an_answer_stay_assumptions(imported):
    work = Work(setup.give_setting(setup.give_price_today(with_made_up_depots(imported), 20), "w", 15))
    after = edited(work, setup.give_setting(work.scenario, "w", 16), (), confirms=False)
    assert marks(after.scenario) == marks(work.scenario)
    assert "depots" in marks(edited(work, setup.give_depot_cost(work.scenario, 7), ()).scenario)
