"""Sorts the tables of places into customers and depots, and joins to them the tables that have no positions."""

from collections.abc import Sequence

from priceroute.files.own_workbook import Role
from priceroute.files.reading.draft import Caution, Draft
from priceroute.files.reading.recognise.address_columns import find_address_columns, lie_elsewhere
from priceroute.files.reading.recognise.matching import best_column
from priceroute.files.reading.recognise.place_kinds import role_by_amounts, role_of_places
from priceroute.files.reading.recognise.roles import Found, ask_role, named_role
from priceroute.files.reading.relate.joining import add_details, find_link, place_details, tell_of_unused
from priceroute.files.reading.relate.splitting import leave_out_pickups, split_places
from priceroute.files.reading.tables.samples import is_unique
from priceroute.files.reading.tables.table import Table
from priceroute.files.reading.words.cells import cell_text
from priceroute.files.reading.words.columns import FIELDS, looks_needed
from priceroute.files.reading.words.ideas import ideas_of
from priceroute.files.reading.words.numerals import numeral_of
from priceroute.files.reading.words.rules import Rank
from priceroute.model.text import name_some

_DETAILS: dict[Role, tuple[str, ...]] = {
    "customers": ("demand", "price_today", "segment", "markup", "zone", "service_minutes", "visits", "window"),
    "depots": ("fixed_cost", "capacity", "open_today", "unit_cost", "closing_cost", "opening_cost", "window"),
}


class Sorter:
    """`has_depots` says that the scenario has the user's own depots even if no table brings any."""

    def __init__(self, draft: Draft, *, has_depots: bool) -> None:
        self.draft, self.has_depots = draft, has_depots
        self.tables: dict[Role, list[Table]] = {role: [] for role in FIELDS}
        self._found: dict[Table, Found] = {}
        self._claimed: dict[Table, set[int]] = {}  # tables that lent their positions to another, and the rows lent

    def sort(self, found: Sequence[Found]) -> None:
        self._found = {own.table: own for own in found}
        for own in found:
            leave_out_pickups(own.table)
            self._put(own.table, own.role)
            if own.role not in (*FIELDS, "places", None):
                self._leave_unread(own.table)
        placed, details = ([own.table for own in found if own.role == role] for role in ("places", None))
        addressed = self._placed_by_address(details, placed)
        placed, details = placed + addressed, [table for table in details if table not in addressed]
        unclear = self._sort_placed(placed, may_join=bool(details))
        details = self._join("customers", self._join("depots", details, unclear), unclear)
        for role in _DETAILS:  # demands may point to customers, which only now have their positions
            details = self._join(role, details, []) if self.tables[role] else details
        self._place_the_rest([table for table in unclear if table not in self._claimed], details)

    def _placed_by_address(self, tables: list[Table], placed: list[Table]) -> list[Table]:
        """Those whose addresses are their positions. Orders that name a town still go by the list of customers."""
        given = [
            *map(self._role_of_places, placed),
            *(role for role, own in self.tables.items() if own and role in _DETAILS),
        ]
        roles = {table: self._role_of_places(table) for table in tables if given in ([], ["depots"], ["customers"])}
        columns = {
            table: own
            for table, role in roles.items()
            if (not given or role not in (None, *given)) and (own := find_address_columns(table, role, {}))
        }
        found: list[Table] = []
        for table in sorted(columns, key=lambda table: ("street" not in columns[table], len(table.body))):
            role = roles[table]
            alike = (other for other in found if role is None or roles[other] in (None, role))
            links = ((other, find_link(table, other, role or "customers")) for other in (*placed, *alike))
            if not any(link and not lie_elsewhere(table, other, link.detail, link.place) for other, link in links):
                found.append(table)
        return [table for table in tables if table in found]

    def _sort_placed(self, placed: list[Table], *, may_join: bool) -> list[Table]:
        """Returns those that do not say what they hold."""
        roles = {table: self._role_of_places(table) for table in placed}
        unclear: list[Table] = []
        for table, role in roles.items():
            others = {other for own, other in roles.items() if own is not table}
            is_alone = not others & {"depots", None} and not self.tables["depots"]
            needs_depots = is_alone and not self.has_depots
            is_list = may_join and needs_depots and role != "depots"
            may_be_mixed = best_column(table, "customers", "demand") is not None or may_join or role != "depots"
            if may_be_mixed and (halves := split_places(table, needs_depots=needs_depots, is_list=is_list)):
                self.tables["customers"].append(halves[0])
                if "depots" in others or self.tables["depots"]:
                    table.note("its depots were left out, because another table lists the depots.")
                else:
                    self.tables["depots"].append(halves[1])
            else:
                (self.tables[role] if role else unclear).append(table)
        return unclear

    def _join(self, role: Role, details: list[Table], unclear: list[Table]) -> list[Table]:
        """Returns the details that were not joined."""
        # A list of "sites" beside a better table of depots may be the customers' sites.
        spare = [table for table in self.tables["depots"] if role_by_amounts(table.titles, Rank.LIKELY) is None]
        others = self.tables["customers"] if role == "depots" else spare * (len(self.tables["depots"]) > 1)
        homes = self.tables[role] or unclear or others
        own = [table for table in details if self._is_detail(table, role)]
        for places in [table for table in homes if not table.is_own]:
            is_listed = places in self.tables[role]
            lacks = not is_listed if role == "depots" else best_column(places, role, "demand") is None
            links = {table: link for table in own if table in details and (link := find_link(table, places, role))}
            leads = [
                table for table in links if lacks and best_column(table, role, _DETAILS[role][0], Rank.WEAK) is not None
            ]
            leads = leads or (list(links)[:1] if lacks else [])
            for table, link in links.items():
                if table not in leads and _adds_to(table, link.detail, places, role):
                    add_details(places, table, link)
                    details = [other for other in details if other is not table]
            for table in leads:
                used = place_details(table, places, links[table], role)
                if role == "customers":
                    tell_of_unused(
                        places,
                        links[table].place,
                        used | self._claimed.get(places, set()),
                        f"have no row in {table.where}",
                    )
                self._claimed.setdefault(places, set()).update(used)
                details = [other for other in details if other is not table]
            if leads:
                if role == "customers":
                    self.tables["depots"] = [table for table in self.tables["depots"] if table is not places]
                self.tables[role] = [*(table for table in self.tables[role] if table is not places), *leads]
        return details

    def _is_detail(self, table: Table, role: Role) -> bool:
        if table.derived:
            return role == "customers"
        if table.header is None or "vehicle" in ideas_of(f"{table.sheet.tab or table.sheet.file} {table.titles[0]}"):
            return False
        own = self._role_of_places(table)
        return own == role or (own is None and role == "customers")

    def _place_the_rest(self, unclear: list[Table], details: list[Table]) -> None:
        for table in unclear:
            vacant = self._vacant(("customers", "depots"))
            self._put(table, ask_role(table, vacant[0] if vacant else None))
        for table in details:
            role, vacant = self._role_of_places(table), self._vacant(("customers", "depots", "matrix"))
            has_company = any(other.sheet.file == table.sheet.file for own in self.tables.values() for other in own)
            is_numbers = table.header is None and len(table.titles) > 1
            is_wanted = bool(vacant) and (vacant[0] != "matrix" or is_numbers)
            if role in vacant and len(table.titles) > 1 and (not has_company or self._named(table)):
                self._put(table, role)  # so that it is told what it lacks
            elif not role and is_wanted and not has_company and table is _largest(table, details):
                self._put(table, ask_role(table, vacant[0]))
            else:
                self._leave_unread(table)

    def _leave_unread(self, table: Table) -> None:
        words = [*table.titles[:60], *(cell_text(row[0]) for _, row in table.filled[:60] if any(map(numeral_of, row)))]
        needed = [word[:40] for word in words if len(word) <= 60 and looks_needed(word)]
        matters = bool(needed) and any(any(map(numeral_of, row)) for _, row in table.filled[:60])
        self.draft.leave_unused(table.where, f"with {name_some(needed, 4)}" * matters, matters=matters)
        if matters or self._found[table].is_alone:
            text = "it was not read: it has no coordinates, and fills in nothing that the places lack."
            self.draft.warn(Caution("unread", f"{table.where}: {text}"))
        else:
            table.note("it was not read, because it holds no customers, depots or distances.")

    def _vacant(self, roles: Sequence[Role]) -> list[Role]:
        return [role for role in roles if not self.tables[role]]

    def _put(self, table: Table, role: str | None) -> None:
        for own, tables in self.tables.items():
            tables += [table] * (own == role)

    def _named(self, table: Table) -> Role | None:
        return named_role(self._found.get(table) or Found(table, None))

    def _role_of_places(self, table: Table) -> Role | None:
        return "customers" if table.derived else role_of_places(table.titles, self._named(table))


def _adds_to(details: Table, key: int, places: Table, role: Role) -> bool:
    """Whether it has one row for each place, with a field that the places lack."""
    is_new = (
        best_column(details, role, f) is not None and best_column(places, role, f) is None for f in _DETAILS[role]
    )
    return (any(is_new) or bool(details.derived)) and is_unique(details, key)


def _largest(table: Table, tables: list[Table]) -> Table:
    return max((other for other in tables if other.sheet.file == table.sheet.file), key=lambda other: len(other.filled))
