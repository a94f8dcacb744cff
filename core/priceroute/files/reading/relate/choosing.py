"""From all the tables that were recognised to one for each role."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from priceroute.files.own_workbook import Role
from priceroute.files.reading.decode.replies import Reply
from priceroute.files.reading.draft import Caution, Draft
from priceroute.files.reading.recognise.matrix_layout import holds_only_times
from priceroute.files.reading.recognise.roles import READ_APART, Found
from priceroute.files.reading.recognise.vehicles_layout import hours_among
from priceroute.files.reading.relate.sorting import Sorter
from priceroute.files.reading.relate.splitting import bases_of
from priceroute.files.reading.tables.table import Table
from priceroute.files.reading.words.cells import cell_text
from priceroute.model.text import name_some

_TIMES_ALONE = {
    "times": "Read them as driving times; distances stay as they are",
    "skip": "Leave it out",
    "use": "Take its figures as distances",
}


@dataclass
class Related:
    tables: dict[Role, Table] = field(default_factory=dict)
    matrices: list[Table] = field(default_factory=list)  # each has a part of the distances; the first is in `tables`
    times: list[Table] = field(default_factory=list)
    reply: Reply | None = None


def relate(found: Sequence[Found], reply: Reply | None, draft: Draft, *, has_depots: bool) -> Related:
    """`has_depots` says that there are depots of the user's own even if the tables bring none."""
    related = Related(times=[own.table for own in found if own.role == "times"], reply=reply)
    bases = [table for own in found if own.role == "vehicles" and (table := bases_of(own.table))]
    sorter = Sorter(draft, has_depots=has_depots or bool(bases))
    sorter.sort([own for own in found if own.role not in READ_APART])
    if bases and not sorter.tables["depots"]:
        sorter.tables["depots"] = bases
        bases[0].note("the different positions of the vehicles are the depots.")
    elif bases:
        bases[0].leave_unused([*bases[0].columns.values(), *hours_among(bases[0])], hours_among(bases[0]))
    _choose(sorter.tables, related, draft)
    return related


def _choose(candidates: dict[Role, list[Table]], related: Related, draft: Draft) -> None:
    candidates["matrix"] = _without_times(candidates["matrix"], related, draft)
    for role, tables in candidates.items():
        options = {table.sheet.tab or table.where: table.where for table in tables}
        if len(options) < len(tables):
            options = {table.where: table.where for table in tables}
        where, topic = tables[0].sheet.file if tables else "", f"{role}-sheet"
        if len(tables) > len(options):
            draft.errors.append(f"{tables[0].where} and another of that name both hold {role}; give one.")
        elif len(tables) > 1 and (role != "matrix" or draft.answer(where, topic) or not _are_parts(tables)):
            chosen = draft.ask(where, topic, f"More than one table holds {role}: {name_some(options)}.", options)
            for table in (table for table, option in zip(tables, options, strict=True) if chosen not in (None, option)):
                draft.leave_unused(table.where, "", matters=False)
            tables = [table for table, option in zip(tables, options, strict=True) if option == chosen]
        if tables:
            related.tables[role] = tables[0]
            related.matrices = tables if role == "matrix" else related.matrices
    if related.matrices and related.reply and related.reply.distances is not None:
        draft.errors.append(f"{related.matrices[0].where} and {related.reply.where} both hold distances; give one.")


def _without_times(tables: list[Table], related: Related, draft: Draft) -> list[Table]:
    times = [table for table in tables if not table.is_own and holds_only_times(table)]
    rest = [table for table in tables if table not in times]
    if times and not rest and not related.reply:
        answer = draft.ask(times[0].where, "times", "It holds only driving times.", _TIMES_ALONE, "times")
        if answer == "use":
            return tables
        draft.warn(Caution("matrix", f"{times[0].where} has only driving times, so no distance comes from it."))
        times = times if answer == "times" else []
    related.times += times
    return rest


def _are_parts(tables: list[Table]) -> bool:
    """Matrices of different places, such as one from the depots and one between customers, and not rivals."""
    corners = {frozenset(cell_text(cell) for _, row in table.filled[:3] for cell in row[:2]) for table in tables}
    sizes = {(len(table.filled), len(table.titles)) for table in tables}
    return len(corners) == len(sizes) == len(tables) and not any(table.is_own for table in tables)
