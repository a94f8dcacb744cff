"""From any mix of files to a draft of a scenario, in stages that run one way."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from priceroute.addresses.placing import Placing
from priceroute.files.reading.assemble.scenario import Wishes, assemble
from priceroute.files.reading.decode.opening import decode_all
from priceroute.files.reading.draft import Columns, Draft, Source
from priceroute.files.reading.extract.fleets import read_all_settings
from priceroute.files.reading.extract.settings import Rate, read_figures
from priceroute.files.reading.memory import Memory, recall
from priceroute.files.reading.recognise.roles import recognise
from priceroute.files.reading.relate.choosing import relate
from priceroute.files.reading.relate.ledger.accounts import sum_up
from priceroute.files.reading.words.units import pack_of
from priceroute.model.errors import InputError
from priceroute.model.scenario import Scenario


def draft_import(
    sources: Sequence[Source],
    base: Scenario | None = None,
    *,
    answers: Mapping[str, str] | None = None,
    columns: Columns | None = None,
    settings: Mapping[str, Any] | None = None,
    segments: Mapping[str, Mapping[str, float]] | None = None,
    classic: bool = False,
    made_up: Collection[str] = (),
    depot_cost: float | None = None,
    placing: Placing | None = None,
    memory: Memory | None = None,
    progress: Callable[[float, str], object] | None = None,
) -> Draft:
    """Read the sources over `base`, keeping the parts of it that they do not give. Faults go in the draft.

    `answers` settles the questions of an earlier draft. `columns` gives fields their headings, for the table with a
    key, for the table in a role, or for `EVERY_TABLE`. `settings` (named as in `SETTINGS`, or `price_today`)
    and `segments` overrule the files. `classic` makes a benchmark file the classical problem. `made_up` names the
    tables of `base` that are a sample's. `depot_cost` is the fixed cost of every depot. `placing` looks up the rows
    that have an address instead of coordinates. `memory` has the answers to earlier imports. `progress` is told the
    share of a long read that is done, and of what.
    """
    draft = Draft(answers=answers or {}, progress=progress or Draft().progress)
    name = PurePath(sources[0].name.removesuffix(".gz")).stem if sources else ""
    try:
        settings = read_figures(settings or {})
    except InputError as error:
        return Draft(errors=list(error.problems))
    wishes = Wishes(
        name, base, columns or {}, settings, segments or {}, classic, made_up, depot_cost, placing or Placing()
    )
    with draft.collecting():
        decoded = decode_all(sources, draft)
        if memory is not None:
            wishes = replace(wishes, columns=recall(memory, decoded, wishes.columns, draft))
        found, ledger = recognise(decoded, wishes.columns, draft)
        given = read_all_settings(found, draft)
        if ledger:
            accounts = sum_up(ledger, _packs({**given, **wishes.settings}, wishes), draft)
            found.append(accounts.found)
            given |= {"days": max(given.get("days") or accounts.days, math.ceil(accounts.most_visits))}
        has_depots = decoded.whole is not None or (bool(base and base.depots) and "depots" not in made_up)
        related = relate(found, decoded.reply, draft, has_depots=has_depots)
        assemble(decoded.whole, related, given, wishes, draft)
    return draft


def _packs(settings: Mapping[str, Any], wishes: Wishes) -> list[str]:
    """What the vehicles' capacity is given in."""
    parts = settings["capacity"].parts if isinstance(settings.get("capacity"), Rate) else ()
    kept = wishes.base.unit if wishes.base and "customers" not in wishes.made_up else None
    return [pack for pack in (*(part.pack for part in parts), settings.get("unit"), kept) if pack and pack_of(pack)]
