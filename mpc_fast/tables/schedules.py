"""Project plans: summary rows, and links that are not finish-to-start.

An edge u -> v means that u must finish before v starts. A start-to-start link is therefore no
edge, but it passes edges on: whatever must finish before u starts must also finish before v does.
To find them, each row gets two events, its start and its finish. Each link joins the two events
that its type names, and a summary row starts before its members and finishes after them. There is
an edge u -> v if the start of v can be reached from the finish of u without running through a task.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

from mpc_fast.labels.remarks import Remarks, option
from mpc_fast.tables.headers import OUTLINE_LEVELS, columns_called, word
from mpc_fast.tables.types import Roles, Samples
from mpc_ref.errors import LimitError

FINISH_TO_START = "FS"
MAX_STEPS = 10_000_000  # A link between two large groups stands for very many edges.
_LINK_TYPE = re.compile(
    r"(?<![A-Za-z0-9])([FS])([FS])(?![A-Za-z])|^([fs])([fs])$"
    r"|(?i:(start|finish|end)(?:.?to.?|[-_ ])(start|finish|end))"
)
_ONLY_LINK_TYPE = re.compile(rf"(?:[A-Z]+_)?(?:{_LINK_TYPE.pattern})")


def link_types(text: str) -> list[str]:
    """Return the types of link that a text names, however they are spelled, as FS, SS, FF or SF."""
    return [
        "".join("S" if end[0] in "Ss" else "F" for end in ends if end)
        for ends in _LINK_TYPE.findall(text)
    ]


def is_link_type(value: object) -> bool:
    """Tell whether a value is a type of link and nothing else."""
    return isinstance(value, str) and bool(_ONLY_LINK_TYPE.fullmatch(value))


def summary_rows(
    remarks: Remarks, title: str, outline: list[tuple[int, str, int]]
) -> dict[int, int]:
    """Map each task that is under a summary row to that row's task.

    `outline` has each row's task, its cell in the outline column `title`, and its line.
    """
    if not columns_called(OUTLINE_LEVELS, [title]):
        task_of = {re.sub(r"(\.0)+$", "", number): task for task, number, _ in outline if number}
        above = {task: number.rpartition(".")[0] for number, task in task_of.items()}
        return {task: task_of[number] for task, number in above.items() if number in task_of}
    summary_of: dict[int, int] = {}
    open_rows: list[tuple[int, int]] = []  # Levels and tasks, the outermost first.
    for task, cell, line in outline:
        if not (level := re.fullmatch(r"(\d{1,9})(\.0+)?", cell)):
            reason = f"the outline level is {cell or 'blank'}, but must be a whole number"
            raise remarks.error(f"{reason}; correct it, or remove the column {title}", line)
        while open_rows and open_rows[-1][0] >= int(level[1]):
            open_rows.pop()
        if open_rows:
            summary_of[task] = open_rows[-1][1]
        open_rows.append((int(level[1]), task))
    return summary_of


def precedences(
    place: str, links: Iterable[tuple[int, int, str]], summary_of: dict[int, int]
) -> list[tuple[int, int]]:
    """Return the edges that links of the form (predecessor, successor, type) imply.

    The start of task v is event 2v, and its finish is event 2v + 1.
    """
    later_events: dict[int, list[int]] = defaultdict(list)
    for u, v, link_type in links:
        later_events[2 * u + (link_type[0] == "F")].append(2 * v + (link_type[1] == "F"))
    for member, summary in summary_of.items():
        later_events[2 * summary].append(2 * member)
        later_events[2 * member + 1].append(2 * summary + 1)
    summaries, edges, steps = set(summary_of.values()), [], 0
    for finish in [event for event in later_events if event % 2 and event // 2 not in summaries]:
        reached, seen = [finish], {finish}
        for event in reached:  # The list grows as it is read.
            for later in later_events.get(event, ()):
                if later not in seen:
                    seen.add(later)
                    reached.append(later)
        started = [event // 2 for event in reached if event % 2 == 0]
        edges += [(finish // 2, v) for v in started if v not in summaries]
        if (steps := steps + len(reached)) > MAX_STEPS:
            raise too_many_edges(place)
    return edges


def too_many_edges(place: str) -> LimitError:
    """Return the error for a plan whose groups are too large to be linked task by task."""
    return LimitError(
        f"{place}: its summary rows and links stand for more than the limit of "
        f"{MAX_STEPS:,} edges; link large groups through a milestone"
    )


def check_finish_to_start(remarks: Remarks, cells: Iterable[tuple[int | None, str]]) -> None:
    """Refuse a column of link types, given as lines and cells, that are not all finish-to-start."""
    types_on = [(line, [m[0] for m in _LINK_TYPE.finditer(cell)]) for line, cell in cells]
    for line, types in types_on if all(types for _, types in types_on) else ():
        for other in (each for each in types if link_types(each) != ["FS"]):
            reason = f"a link of type {other} does not make one task wait for the other to finish"
            advice = "choose the other links with " + option("relations")
            raise remarks.error(reason, line, advice + ", or write it as a predecessor such as 2SS")


def check_no_hidden_summaries(remarks: Remarks, roles: Roles, samples: Samples, ids: int) -> None:
    """In a plan with no outline column, object to signs that some rows are groups of others."""
    for column, cells in samples.items():
        title, values = word(roles.title(column)), [cell.casefold() for cell in cells.values()]
        is_flagged = title in ("summary", "issummary") and {"yes", "true"} & set(values)
        is_typed = title.endswith("type") and {"summary", "wbs summary"} & set(values)
        if is_flagged or is_typed:
            raise remarks.error(
                f"{roles.title(column)} marks summary rows, but no column gives the outline; "
                f"export Outline Level or WBS too, or delete those rows"
            )
        if title == "level" and _is_outline(values):
            remarks.warn(
                f"{roles.title(column)} was not read; if it puts tasks under summary rows, title "
                f"it Outline Level"
            )
    names = set(samples.get(ids, {}).values())
    numbered = sorted(name for name in names if re.fullmatch(r"\d+(\.\d+)*\.[1-9]\d*", name))
    if member := next((name for name in numbered if name.rpartition(".")[0] in names), None):
        remarks.warn(
            f"{member.rpartition('.')[0]} was read as a task beside {member}; if it is a summary "
            f"row, title the column WBS, so that it is read as an outline"
        )


def _is_outline(cells: list[str]) -> bool:
    """Tell whether levels start at the top, deepen one step at a time, and come back up."""
    if not all(re.fullmatch(r"\d{1,2}", cell) for cell in cells):
        return False
    steps = [int(after) - int(before) for before, after in pairwise(cells)]
    return cells[:1] in (["0"], ["1"]) and max(steps, default=0) == 1 and min(steps) < 0
