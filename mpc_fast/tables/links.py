"""The links of a plan as its file states them, with their types and lags.

The graph's edges only say which task must finish before which other starts. A schedule needs the
links themselves. Their lags stay text here, so that one which cannot be read stops only a schedule.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import compress, product
from typing import Any, NamedTuple

import numpy as np

from mpc_fast.graph.arrays import Array
from mpc_fast.labels.remarks import Remarks
from mpc_fast.tables.headers import word
from mpc_fast.tables.lags import unit_in_title
from mpc_fast.tables.schedules import (
    FINISH_TO_START,
    MAX_STEPS,
    is_link_type,
    link_types,
    precedences,
    too_many_edges,
)
from mpc_fast.tables.types import Options, Roles, Row, column
from mpc_fast.tables.values import NUMBER, as_list, picked
from mpc_ref.validation.faults import counted

_LAG_TITLE = re.compile(r"(link|pred|predecessor|dependency|relationship)?(lead)?lags?(\w*)")
_TYPE_TITLE = re.compile("(?i)type|kind|relation|link")
_SEPARATOR = re.compile(r"\s*[,;|\n]\s*")
_MIRRORED_TYPE = {"SS": "FF", "FF": "SS"}


class Link(NamedTuple):
    """A link between two numbered tasks. `lag` is as written, and empty if there is none."""

    tail: int
    head: int
    type: str = FINISH_TO_START
    lag: str = ""


class Links(NamedTuple):
    """All the links of a plan in which some have a lag, or are not finish-to-start.

    `assumptions` say where a link of a summary row had to be interpreted.
    """

    each: list[Link]
    assumptions: tuple[str, ...] = ()

    def ignored_by(self, what: str) -> str:
        """Say that `what` takes no account of the lags and types, and count them."""
        lags = sum(bool(link.lag) for link in self.each)
        parts = [f"the lag of {counted(lags, 'link')}"] if lags else []
        if types := other_types(self.each):
            parts.append(f"the timing of {types} links")
        return f"{what} ignores {' and '.join(parts)}"

    def ends_with_lag(self) -> Array:
        """Return a row with the tail and the head of each link that has a lag."""
        return np.array([link[:2] for link in self.each if link.lag], int).reshape(-1, 2)

    def renumbered(self, number_of: Array) -> "Links":
        """Give task v the number number_of[v]."""
        new = number_of.tolist()
        return self._replace(each=[Link(new[u], new[v], *rest) for u, v, *rest in self.each])

    def mirrored(self) -> "Links":
        """Return the links with time running backwards.

        A percentage would then be of the other task's duration, so it is made unreadable.
        """
        each = [
            Link(v, u, _MIRRORED_TYPE.get(kind, kind), lag.replace("%", "% of a reversed link"))
            for u, v, kind, lag in self.each
        ]
        return self._replace(each=each)


def links_if_special(each: list[Link], assumptions: tuple[str, ...] = ()) -> Links | None:
    """Return the links, or None if the graph's edges say all that they do."""
    is_special = any(link.lag or link.type != FINISH_TO_START for link in each)
    return Links(each, assumptions) if is_special else None


def other_types(links: list[Link]) -> str:
    """List the types that are not finish-to-start, as in "FF, SF and SS"."""
    *others, last = sorted({link.type for link in links} - {FINISH_TO_START}) or [""]
    return f"{', '.join(others)} and {last}" if others else last


def implied_edges(remarks: Remarks, links: list[Link], summary_of: dict[int, int]) -> Array:
    """Return the tails and the heads of the pairs of tasks that the links keep from overlapping."""
    if types := other_types(links):
        remarks.notes.append(f"{types} links let tasks overlap, and are not edges")
    pairs = precedences(remarks.name, (link[:3] for link in links), summary_of)
    return np.array(pairs, np.int64).reshape(-1, 2).T


def is_lag_title(title: str) -> bool:
    """Tell whether a column or attribute of this title holds lags, as "Lag (days)" does."""
    match = _LAG_TITLE.fullmatch(word(title))
    return bool(match and (re.fullmatch(r"(lead|time)?\d*", match[3]) or unit_in_title(title)))


def find_link_columns(roles: Roles, rows: list[Row], options: Options) -> None:
    """Enter in `roles` the columns of lags and of link types.

    If the user chooses edges by their type, or names the two columns of a table of edges, each
    row is an edge as it stands. Only a schedule still needs the types then.
    """
    if roles.ids and options.columns is None:
        _prefer_details(roles, rows)
    with_types = not options.relations and (
        roles.ids or options.columns is None or options.honours_lags
    )
    for i, title in enumerate(roles.header or []):
        if i in roles.coded_columns:
            continue
        if is_lag_title(title):
            roles.lags.append(i)
        elif with_types and _holds_types(title, column(rows, i), options.honours_lags):
            roles.link_types.append(i)


def _prefer_details(roles: Roles, rows: list[Row]) -> None:
    """Read Primavera's "Predecessor Details", as in "A10: SS 3", in place of the bare lists."""

    def details(title: str) -> list[int]:
        titled = (i for i, own in enumerate(roles.header or []) if word(own) == title)
        return [i for i in titled if (cells := column(rows, i)) and all(map(link_types, cells))]

    before, after = details("predecessordetails"), details("successordetails")
    if before or after:
        roles.repeated, roles.before, roles.after = roles.before + roles.after, before, after
        roles.ids = [i for i in roles.ids if i not in before + after]


def _holds_types(title: str, cells: list[str], is_for_schedule: bool) -> bool:
    """Tell whether a column holds link types. One that mostly does has a mistake to report."""
    split = (filter(None, _SEPARATOR.split(cell.strip())) for cell in cells)
    valid = list(compress(cells, (all(map(is_link_type, items)) for items in split)))
    types = {kind for cell in valid for kind in link_types(cell)}
    if not (types and (_TYPE_TITLE.search(title) or FINISH_TO_START in types)):
        return False
    types_matter = is_for_schedule or types != {FINISH_TO_START}
    return len(valid) == len(cells) or (types_matter and 2 * len(valid) > len(cells))


def lag_text(cell: Any, title: str = "") -> str:
    """Return a cell as the text of a lag, with its title's unit. Zero and blanks give none."""
    text = "" if cell is None or cell != cell else str(cell).strip()  # NaN is a blank.
    if text == "-" or (re.search(r"0", text) and not re.search("[1-9]", text)):
        return ""
    return f"{text} {unit_in_title(title)}".strip() if NUMBER.fullmatch(text) else text


def links_of_edges(tails: Array, heads: Array, cells: Iterable[Any], title: str) -> Links | None:
    """Return the links of a file that lists each edge with its lag."""
    listed = zip(tails.tolist(), heads.tolist(), cells, strict=True)
    return links_if_special([Link(u, v, lag=lag_text(cell, title)) for u, v, cell in listed])


def links_of_rows(
    remarks: Remarks,
    roles: Roles,
    values_of: Callable[[int], Any],
    ends: Array,
    rows: Array,
    lines: Array,
) -> Links | None:
    """Return the links of a table of edges. Link i joins the two ends[i], and is in row rows[i]."""
    links = [Link(u, v) for u, v in ends.tolist()]
    for i in roles.link_types:
        listed = zip(links, picked(values_of(i), rows), lines[rows].tolist(), strict=True)
        title = roles.title(i)
        links = [_with_type(remarks, link, cell, title, line) for link, cell, line in listed]
    for i in roles.lags[:1]:
        lags = (lag_text(cell, roles.title(i)) for cell in picked(values_of(i), rows))
        links = [link._replace(lag=lag) for link, lag in zip(links, lags, strict=True)]
    return links_if_special(links)


def with_own_columns(
    remarks: Remarks,
    roles: Roles,
    values_of: Callable[[int], Any],
    links: list[Link],
    cells: Iterable[tuple[int, int, int]],
) -> list[Link]:
    """Add the types and lags that stand in columns of their own.

    `cells` has the dependency column, the row and the line of each link. A column of types or lags
    belongs to the nearest dependency column on its left. Its cell has one entry for all the links
    of its row, or one for each.
    """
    links, links_in = links.copy(), defaultdict[tuple[int, int, int], list[int]](list)
    for index, cell in enumerate(cells):
        links_in[cell].append(index)
    lists = {own for own, _, _ in links_in}
    for i in roles.link_types + roles.lags if lists else ():
        owner = max((own for own in lists if own < i), default=min(lists))
        title, values = roles.title(i), as_list(values_of(i))
        for (own, row, line), indices in links_in.items():
            for index, entry in _entries(values[row], indices) if own == owner else ():
                link = links[index]
                if i in roles.link_types:
                    links[index] = _with_type(remarks, link, entry, title, line)
                elif (lag := lag_text(entry, title)) and lag != link.lag.lstrip("+"):
                    links[index] = link._replace(lag=f"{link.lag} and {lag}" if link.lag else lag)
    return links


def _entries(cell: Any, indices: list[int]) -> Iterable[tuple[int, Any]]:
    entries = _SEPARATOR.split(cell.strip()) if isinstance(cell, str) else cell
    if isinstance(entries, list | tuple) and len(entries) == len(indices):
        return zip(indices, entries, strict=True)
    return ((index, cell) for index in indices)


def _with_type(remarks: Remarks, link: Link, entry: Any, title: str, line: int) -> Link:
    if not isinstance(entry, str) or entry in ("", "-"):
        return link
    if not is_link_type(entry):
        reason = f"{title} is {entry!r}; give FS, SS, FF or SF, once or for each task of the row"
        raise remarks.error(reason, line)
    if link.type not in (FINISH_TO_START, kind := link_types(entry)[0]):
        raise remarks.error(f"{title} is {entry}, but the link says {link.type}; keep one", line)
    return link._replace(type=kind)


def between_tasks(
    place: str, links: list[Link], summary_of: dict[int, int], labels: Array
) -> Links | None:
    """Replace each link of a summary row by links of its tasks.

    All of a group's tasks wait for its start, and its finish waits for them all. But a group
    starts with its first task and finishes with its last, which only a plan can tell. So a link
    from its start or to its finish is given to the task in its first or its last row.
    """
    if not links_if_special(links):
        return None
    members: dict[int, list[int]] = {summary: [] for summary in summary_of.values()}
    for task in summary_of.keys() - members.keys():
        above = task
        while (above := summary_of.get(above, -1)) >= 0:
            members[above].append(task)
    row_of = {task: row for row, task in enumerate(summary_of)}
    assumptions: dict[str, None] = {}

    def tasks_at(end: int, only: Callable[..., int] | None) -> list[int]:
        if end not in members or only is None:
            return members.get(end, [end])
        task = only(members[end], key=row_of.__getitem__)
        event = "start" if only is min else "finish"
        reason = f"a link names the {event} of the summary row {str(labels[end])!r}"
        assumptions[f"{reason}, which is taken to be that of {str(labels[task])!r}"] = None
        return [task]

    each: list[Link] = []
    for u, v, kind, lag in links:
        tails = tasks_at(u, min if kind[0] == "S" else None)
        heads = tasks_at(v, max if kind[1] == "F" else None)
        if len(each) + len(tails) * len(heads) > MAX_STEPS:
            raise too_many_edges(place)
        text = f"{lag} of a summary row" if u in members and "%" in lag else lag
        each += [Link(*pair, kind, text) for pair in product(tails, heads)]
    return Links(each, tuple(assumptions))
