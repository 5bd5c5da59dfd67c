"""The edges of a table of tasks: one whose rows are vertices, with cells that list other tasks."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from mpc_fast.graph.arrays import Array
from mpc_fast.labels.remarks import Remarks
from mpc_fast.tables.dependencies import Dependencies
from mpc_fast.tables.headers import columns_called
from mpc_fast.tables.lags import is_negative
from mpc_fast.tables.links import (
    Link,
    Links,
    between_tasks,
    implied_edges,
    lag_text,
    other_types,
    with_own_columns,
)
from mpc_fast.tables.schedules import FINISH_TO_START, check_no_hidden_summaries, summary_rows
from mpc_fast.tables.types import SAMPLE_CELLS, Coded, Options, Roles, Samples
from mpc_ref.validation.faults import counted

_ROW_NUMBER = re.compile(r"\d+(?:[-: ]*[FS][FS]\b.*| ?[-+] ?\d+ ?[a-z]+)?")  # 2, 2SS or 2+1d


class TaskEdges(NamedTuple):
    """Row i is the task labels[tasks[i]], or no task if that code is -1.

    Edge e runs from tails[e] to heads[e], which are codes too, and comes from row rows[e].
    """

    labels: Array
    tasks: Array
    rows: Array
    tails: Array
    heads: Array
    used_columns: list[int]
    links: Links | None = None


def task_edges(
    remarks: Remarks,
    roles: Roles,
    coded: Coded,
    samples: Samples,
    options: Options,
    values_of: Callable[[int], Any],
) -> TaskEdges:
    """Read the dependencies, taking the tasks from the column that they name most often."""
    codes_in = dict(zip(roles.coded_columns, coded.codes.T, strict=True))
    ids, lists, cells = _choose_columns(roles, coded, codes_in)
    tasks = codes_in[ids]
    parts, directions = [], []
    for i in lists:
        rows, others, places = cells.expand(codes_in[i])
        if (tasks[rows] < 0).any():
            reason = f"this row has {roles.title(i)}, but no {roles.title(ids)}; fill it in"
            raise remarks.error(reason, coded.lines[rows[tasks[rows].argmin()]])
        step = 1 if i in roles.before else -1
        parts.append((rows, *(others, tasks[rows])[::step], places))
        directions.append(" -> ".join((roles.title(i), roles.title(ids))[::step]))
    remarks.notes.append(", ".join(dict.fromkeys(directions)))
    titles = set(columns_called("name|title|task|activity", roles.header or [])) - {ids}
    if titles and not options.names:
        remarks.offer_names(repr(roles.title(min(titles))))

    rows, tails, heads, places = map(np.concatenate, zip(*parts, strict=True))
    edges = TaskEdges(cells.labels, tasks, rows, tails, heads, [ids, *lists])
    if cells.unknown:
        # A task with no dependencies needs a row only in a table that has a row for every task.
        lists_every_task = not np.bincount(parts[0][0], minlength=len(tasks))[tasks >= 0].all()
        _check_unknown_tasks(remarks, cells, edges, coded.lines, lists_every_task)
    _check_second_header(remarks, edges, roles.title(ids))
    if options.columns is None and not options.edge_names:
        has_lists = any(mentions[1:] for mentions in cells.parsed)
        _check_task_ids(remarks, roles, samples, ids, has_lists)
    summary_of = {}
    if roles.outline is not None:
        outline = np.append(coded.labels.astype(object), "")[codes_in[roles.outline]]
        listed = zip(tasks.tolist(), map(str, outline), coded.lines.tolist(), strict=True)
        title = roles.title(roles.outline)
        summary_of = summary_rows(remarks, title, [row for row in listed if row[0] >= 0])
    elif options.columns is None:
        check_no_hidden_summaries(remarks, roles, samples, ids)
    has_own_columns = roles.lags or roles.link_types
    is_plain = all(each.link_type == FINISH_TO_START and not each.lag for each in cells.mentions)
    if is_plain and not (summary_of or has_own_columns):
        return edges
    details = [*((each.link_type, lag_text(each.lag)) for each in cells.mentions), ()]
    ends = zip(tails.tolist(), heads.tolist(), places.tolist(), strict=True)
    links = [Link(u, v, *details[place]) for u, v, place in ends]
    if has_own_columns:
        columns = np.repeat(lists, [len(part[0]) for part in parts])
        where = zip(columns.tolist(), rows.tolist(), coded.lines[rows].tolist(), strict=True)
        links = with_own_columns(remarks, roles, values_of, links, where)
    lead = next((link for link in links if is_negative(link.lag)), None)
    if lead and not options.honours_lags:
        remarks.warn(
            f"a link from {str(edges.labels[lead.tail])!r} has a negative lag, which lets tasks "
            f"overlap; only a schedule honours it, so the width may be too small"
        )
    return _as_plan(remarks, edges, links, summary_of)


def _choose_columns(
    roles: Roles, coded: Coded, codes_in: dict[int, Array]
) -> tuple[int, list[int], Dependencies]:
    """Return the column of tasks, the columns of dependencies that name it, and their cells."""

    def reading(ids: int, lists: list[int]) -> Dependencies:
        return Dependencies(coded, codes_in[ids], np.concatenate([codes_in[i] for i in lists]))

    def matches(ids: int, lists: list[int]) -> int:
        firsts = [codes_in[i][codes_in[i] >= 0][:SAMPLE_CELLS] for i in lists]
        return Dependencies(coded, codes_in[ids], np.concatenate(firsts)).matches

    lists = roles.before + roles.after
    ids = max(roles.ids, key=lambda i: matches(i, lists)) if roles.ids[1:] else roles.ids[0]
    cells = reading(ids, lists)
    if not (cells.unknown and lists[1:] and roles.ids[1:]):
        return ids, lists, cells
    # "Predecessor names" beside "Predecessors" refers to another column, and is left unread.
    lists = [i for i in lists if matches(ids, [i]) or not any(matches(j, [i]) for j in roles.ids)]
    return ids, lists, reading(ids, lists)


def _check_unknown_tasks(
    remarks: Remarks, cells: Dependencies, edges: TaskEdges, lines: Array, lists_every_task: bool
) -> None:
    """Object to dependencies that have no row of their own, where that suggests a fault."""

    def line_of(task: object) -> int:
        code = len(edges.labels) - len(cells.unknown) + cells.unknown.index(task)
        return int(lines[edges.rows[((edges.tails == code) | (edges.heads == code)).argmax()]])

    if (text := cells.first_unparsed(lists_every_task=lists_every_task)) is not None:
        raise remarks.error(
            f"the dependency {text[:80]!r} is neither a task nor a list of tasks; list tasks with "
            f"commas between them, or give it a row of its own if it is a task",
            line_of(text),
        )
    first, names = cells.unknown[0], edges.labels[edges.tasks[edges.tasks >= 0][:1000]].tolist()
    are_numbers = [all(_ROW_NUMBER.fullmatch(str(x)) for x in xs) for xs in (cells.unknown, names)]
    if not cells.matches and are_numbers == [True, False]:
        reason = f"tasks wait for numbers such as {first}, but no column holds those"
        raise remarks.error(reason, advice="add a column of ids, or " + remarks.choose_columns)
    if lists_every_task:
        remarks.warn(f"{first!r} has no row of its own; it was added as a task")


def _check_task_ids(
    remarks: Remarks, roles: Roles, samples: Samples, ids: int, has_lists: bool
) -> None:
    """Warn of a task that has a name but no id, and of different tasks that have one id.

    Unless cells hold lists, a task may have a row for each dependency, and each row an id.
    """
    task_on = samples.get(ids, {})
    last_line = max(task_on, default=0)
    titles = "name|title|task" + ("|id|key|version" if has_lists else "")
    for other in set(columns_called(titles, roles.header or [])) - {ids}:
        detail_of: dict[str, str] = {}
        for line, detail in samples.get(other, {}).items():
            if line not in task_on and line < last_line:
                reason = f"{detail!r} has no {roles.title(ids)}, so it was left out"
                remarks.warn(f"{reason}; give it one if it is a task")
                return
            if line in task_on and detail_of.setdefault(task_on[line], detail) != detail:
                remarks.warn(
                    f"{task_on[line]!r} has two rows that differ in {roles.title(other)}, but was "
                    f"read as one task; if they are two, give each its own {roles.title(ids)}"
                )
                return


def _check_second_header(remarks: Remarks, edges: TaskEdges, title: str) -> None:
    """Warn of the header of a second table."""
    names = edges.labels[edges.tasks[edges.tasks >= 0]].tolist()
    if title in names[1:]:
        remarks.warn(f"{title!r} was read as a task; if a second table begins there, remove it")


def _as_plan(
    remarks: Remarks, edges: TaskEdges, links: list[Link], summary_of: dict[int, int]
) -> TaskEdges:
    """Keep a plan's links beside the edges that they imply, and leave out its summary rows."""
    edges = edges._replace(links=between_tasks(remarks.name, links, summary_of, edges.labels))
    if not (summary_of or other_types(links)):
        return edges
    summaries = list(set(summary_of.values()))
    if summaries:
        remarks.notes.append(f"{counted(len(summaries), 'summary row')} read as groups of tasks")
    tails, heads = implied_edges(remarks, links, summary_of)
    row_of = np.zeros(len(edges.labels) + 1, np.int64)
    row_of[edges.tasks] = np.arange(len(edges.tasks))
    tasks = np.where(np.isin(edges.tasks, summaries), -1, edges.tasks)
    return edges._replace(tasks=tasks, rows=row_of[heads], tails=tails, heads=heads)
