"""What the titles in a table's header say about its columns."""

import re
from collections.abc import Callable, Iterator

from mpc_fast.tables.types import Roles, Row

TITLE_ROWS = 12  # The header is looked for in this many rows.
TIME = re.compile(r".*\b\d?\d:\d\d\b.*|\d{4}-\d\d-\d\d(T.*)?|\d\d?[./]\d\d?[./]\d{4}|\d\d?h\d\d")
TOTAL = re.compile(r"(grand )?totals?:?|sum", re.IGNORECASE)  # Begins a spreadsheet's row of sums.

# What a database's client prints above and below a table's rows.
RULE = re.compile(r"[-+=: ]*(?:---|===)[-+=: ]*")
FOOTER = re.compile(rf"\(\d+ rows?(?: affected)?\)|\d+ rows? (?:in set|selected).*|{RULE.pattern}")
SPREADSHEET_ERROR = re.compile(r"#(REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|SPILL!|CALC!|N/A)")

# Titles for each role, as `word` spells them, in order of preference.
TAILS = "source|src|from|tail|parent|predecessor|upstream|before|origin|node1|vertex1|caller"
HEADS = (
    "target|tgt|dst|dest|destination|to|head|child|successor|downstream|after|node2|vertex2|callee"
)
PREDECESSORS = (
    "dependson|depends|dependency|dependencies|deps?|requires|prerequisites?|prereqs?|needs|"
    "blockedby|isblockedby|predecessors?|preds?|precededby|waitsfor|parents?|upstream|after|runafter"
)
SUCCESSORS = (
    "successors?|children|dependents|blocks|blocking|followedby|precedes|downstream|requiredby|next"
)
RELATIONS = (
    "relation|relationship|relationtype|relationshiptype|rel|predicate|interaction|edgetype|"
    "linktype|dependencytype|type|kind"
)
TASKS = "task|job|step|activity|course"
SUBJECTS = f"{TASKS}|package|module|target|name|id|node|key|issue"  # What a row may be about.
OUTLINE_LEVELS = "outlinelevel|indentlevel|indent|wbslevel|hierarchylevel"  # 1, 2, 2, 1
OUTLINE_NUMBERS = "outlinenumber|wbs|wbscode|wbsnumber"  # 1, 1.1, 1.2, 2
STARTS = "start|begin|departure|depart|departs|dep|pickup"
ENDS = "end|finish|stop|arrival|arrive|arrives|arr|dropoff"
MEASURES = re.compile(
    r"duration|days|hours|weeks|minutes|time|date|start|finish|end$|cost|weight|price|priority|"
    r"effort|estimate|memory|size|count|amount|total|value|score|age$|year|level|quantity|percent"
)
# These titles name a tail and a head only as a pair.
_OTHER_ENDS = [
    ("state|current|present|old|previous|prev", "next|new|to|target"),
    ("subject", "object"),
    ("start", "end"),
]
_PREFIX = "(?:immediate|direct)?"
_SUFFIX = r"(?:node|vertex|task|job|state|activity|activities)?s??(?:ids?|names?|keys?|time|date)?"
# Issue trackers title a column "Outward issue link (Blocks)"; "Inward" is the other direction.
_DIRECTED_LINK = re.compile(r"(in|out)ward\b[^()]*\((.+)\)(?:\.\d+)?", re.IGNORECASE)
_REMARK = re.compile(r"(?<=\w)(?: +\([^()]*\)| *\uff08.*\uff09)$")  # "Needs (comma separated)"


def header_rows(rows: list[Row], is_header: Callable[[list[str]], object]) -> Iterator[int]:
    """Yield the index of each of a table's top rows that `is_header` accepts."""
    return (index for index, (_, cells) in enumerate(rows[:TITLE_ROWS]) if is_header(cells))


def word(cell: str) -> str:
    """Return a cell without case, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", cell.casefold())


def columns_called(names: str, cells: list[str], *, numbered: bool = False) -> list[int]:
    """Return the columns whose title is one of these names, the preferred name first.

    A title may have a suffix such as "id", and if `numbered` also a number, as in "dep2".
    """
    choices = "|".join(f"({name})" for name in names.split("|"))
    suffix = _SUFFIX if names in (STARTS, ENDS) else _SUFFIX.replace("|time|date", "")
    match = re.compile(f"{_PREFIX}(?:{choices}){suffix}" + r"\d*" * numbered).fullmatch
    found = [(m.lastindex, i) for i, cell in enumerate(cells) if (m := match(word(cell)))]
    return [i for _, i in sorted(found)]


def ends_named(cells: list[str]) -> tuple[int, int] | None:
    """Return the tail and head columns, if these cells are a header that names them."""
    roles = roles_named(cells)
    if roles is None or not roles.ids:
        return (roles.tail, roles.head) if roles else None
    if not columns_called(SUBJECTS, cells):
        return None
    return (roles.before[0], roles.ids[0]) if roles.before else (roles.ids[0], roles.after[0])


def roles_named(cells: list[str]) -> Roles | None:
    """Return the roles that these cells give their columns, or None if they are no header."""
    before, after = dependency_columns(cells)
    subjects = columns_called(SUBJECTS, cells)
    ends = _pair(cells, TAILS, HEADS)
    # With "predecessors" and "successors" in the plural, a row is a task and not one edge.
    are_lists = ends and subjects and all(word(cells[i]).endswith("ors") for i in ends.columns)
    is_of_tasks = before and (columns_called(TASKS, cells) or are_lists)
    if ends and not (is_of_tasks and not _pair(cells, "source", "target")):
        return ends
    if before or (after and subjects):
        others = [i for i, cell in enumerate(cells) if not MEASURES.search(word(cell))]
        ids = [i for i in dict.fromkeys(subjects + others) if i not in before + after]
        if ids:
            return Roles(ids=ids, before=before, after=after)
    return next(filter(None, (_pair(cells, *names) for names in _OTHER_ENDS)), ends)


def dependency_columns(cells: list[str]) -> tuple[list[int], list[int]]:
    """Return the columns that list a task's predecessors, and those that list its successors."""
    links = list(map(_DIRECTED_LINK.fullmatch, cells))
    titles = [link[2] if link else _REMARK.sub("", c) for link, c in zip(links, cells, strict=True)]
    is_inward = [bool(link and link[1].casefold() == "in") for link in links]
    earlier = columns_called(PREDECESSORS, titles, numbered=True)
    later = columns_called(SUCCESSORS, titles, numbered=True)
    before = [i for i in earlier if not is_inward[i]] + [i for i in later if is_inward[i]]
    after = [i for i in later if not is_inward[i]] + [i for i in earlier if is_inward[i]]
    family = columns_called("parents?|children", titles, numbered=True)
    if set(before + after) - set(family):
        # Beside real dependencies, a single parent is the group that a task belongs to.
        before = [i for i in before if i not in family or "parents" in word(titles[i])]
    return before, after


def _pair(cells: list[str], tails: str, heads: str) -> Roles | None:
    found = columns_called(tails, cells), columns_called(heads, cells)
    return Roles(found[0][0], found[1][0]) if all(found) else None
