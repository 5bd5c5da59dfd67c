"""Decide from a table's first rows what each column is for, and where the data begins and ends."""

import re
from collections.abc import Sequence
from itertools import pairwise

from mpc_fast.labels.remarks import Remarks, option
from mpc_fast.tables import headers
from mpc_fast.tables.guesses import guess_header, guess_roles, use_header
from mpc_fast.tables.headers import columns_called, header_rows, word
from mpc_fast.tables.plausibility import check_not_tasks, check_not_timetable, is_timetable
from mpc_fast.tables.types import Options, Roles, Row, column
from mpc_fast.tables.values import NUMBER
from mpc_ref.errors import Advice, PathCoverError

# These are a header even if a vertex has the same name, as in a flow network with a "source".
_USUAL_TITLES = ({"source", "target"}, {"from", "to"})
# What stands between the tasks in a cell such as "a; b", and around them in "['a']" or "2FS+1".
_BETWEEN_TASKS, _AROUND_TASKS = r"\s*[,;|\n]\s*", r"[\s\[\]()'\"]+|\.0$|-?[FS][FS].*"


def find_roles(remarks: Remarks, rows: list[Row], options: Options) -> Roles:
    """Follow the user's options, or else the header's titles, or else guess from the values."""
    titled = None if options.header is False else _find_known_header(remarks, rows, options)
    if options.columns is not None:
        roles = _from_options(remarks, rows, options, titled)
    else:
        if not titled and not options.is_row_format:
            check_not_tasks(remarks, rows)
        roles = titled or guess_roles(remarks, rows, options.header)
        check_not_timetable(remarks, rows, roles)
    if rows and max(roles.columns) >= max(2, *(len(cells) for _, cells in rows)):
        advice = option("columns") + " counts them from 1"
        raise remarks.error("it has fewer columns than were asked for", advice=advice)
    if roles.header:
        _add_repeated_columns(remarks, roles, roles.header)
        _add_types_and_outline(roles, roles.header)
    if options.header is not False and options.format != "edges":
        _find_second_table(remarks, rows, roles)
    return roles


def holds_graph(rows: list[Row], options: Options) -> bool:
    """Tell whether a table has the chosen titles, or else a graph's header above no timetable."""
    if options.columns and not all(map(str.isdecimal, wanted := _checked_columns(options.columns))):
        return _header_with(rows, wanted) is not None
    roles = _find_known_header(Remarks(""), rows, options)
    return roles is not None and not is_timetable(rows, roles)


def column_named(remarks: Remarks, header: list[str] | None, name: str, chooser: Advice) -> int:
    """Return the column that the option `chooser` gives by its title, or by its number from 1."""
    titles = [cell.casefold() for cell in header or []]
    if name.casefold() in titles:
        return titles.index(name.casefold())
    if name.isdecimal() and 0 < int(name) <= (len(titles) or 1 << 20):
        return int(name) - 1
    choice = f" one of {', '.join(header[:20])}" if header else " a number from 1, or add a header"
    raise remarks.error(f"no column is called {name!r}", advice="give " + chooser + choice)


def _header_with(rows: list[Row], wanted: list[str]) -> int | None:
    """Return the index of the first row that has each wanted column that is not a number."""
    titles = {name.casefold() for name in wanted if not name.isdecimal()}
    return next(header_rows(rows, lambda cells: titles <= set(map(str.casefold, cells))), None)


def _find_known_header(remarks: Remarks, rows: list[Row], options: Options) -> Roles | None:
    """Return the roles under the first row whose words are known titles and are not labels."""
    for index in header_rows(rows, headers.roles_named):
        line, cells = rows[index]
        roles = headers.roles_named(cells) or Roles()
        if index and NUMBER.fullmatch(cells[0]):  # Data, such as `3,parent,child`.
            continue
        data = rows[index + 1 :]
        if roles.ids and not _keep_likely_ids(roles, cells, data):
            continue
        titles = {cells[i] for i in roles.columns}
        is_usual = set(map(word, titles)) in _USUAL_TITLES
        is_declared = options.header and not index
        # A second table may share some titles, but does not have the dependencies among them.
        others = {cell for _, row in rows if row != cells for cell in row if cell}
        decisive = {cells[i] for i in roles.before + roles.after} or titles
        titles_are_labels = others & decisive  # `head,tail` above `tail,end`
        above = {c for _, row in rows[:index] for c in row if c and not headers.RULE.fullmatch(c)}
        # `a,b` above `from,to` above `b,c`
        is_amid_data = any(cell in above for _, row in data for cell in row)
        if is_amid_data or (titles_are_labels and not is_usual and not is_declared):
            continue
        use_header(remarks, roles, rows, index)
        if any(sum(map(bool, row)) > 1 for _, row in rows[:index]):
            advice = option("header", False) + " reads them"
            remarks.warn("the rows above this header were skipped", line, advice)
        return roles
    return None


def _keep_likely_ids(roles: Roles, header: list[str], data: list[Row]) -> bool:
    """Keep the id columns whose title says so, or whose values the dependencies mention."""
    cells = {cell for i in roles.before + roles.after for cell in column(data, i)}
    for separator in (_BETWEEN_TASKS, _AROUND_TASKS):
        cells |= {part for cell in cells for part in re.split(separator, cell)}
    cells |= {f"{cell}.0" for cell in cells}
    subjects = columns_called(headers.SUBJECTS, header)
    roles.ids = [i for i in roles.ids if i in subjects or cells.intersection(column(data, i))]
    return bool(roles.ids)


def _from_options(
    remarks: Remarks, rows: list[Row], options: Options, titled: Roles | None
) -> Roles:
    """Find the two columns that the user chose. `titled` is what the header alone would give."""
    wanted = _checked_columns(options.columns or ())
    roles = Roles(start=titled.start, header=titled.header) if titled else Roles()
    if all(name.isdecimal() for name in wanted):
        roles.tail, roles.head = (int(name) - 1 for name in wanted)
        if not titled:
            guess_header(remarks, roles, rows, options.header)
            roles.tail, roles.head = (int(name) - 1 for name in wanted)
    elif options.header is not False and (index := _header_with(rows, wanted)) is not None:
        header, chooser = rows[index][1], option("columns")
        roles.tail, roles.head = (column_named(remarks, header, name, chooser) for name in wanted)
        use_header(remarks, roles, rows, index)
    else:
        found = ", ".join(rows[0][1][:12]) if rows else "nothing"
        reason = f"no header names the columns {' and '.join(wanted)}; the first row has {found}"
        advice = "give " + option("columns") + " two of those, or numbers"
        raise remarks.error(reason, advice=advice)
    roles.by_number = [int(name) - 1 for name in wanted if name.isdecimal()]
    lists = titled.before + titled.after if titled else []
    if roles.tail in lists and roles.head not in lists:
        roles.before, roles.ids = [roles.tail], [roles.head]
    elif roles.head in lists and roles.tail not in lists:
        roles.ids, roles.after = [roles.tail], [roles.head]
    return roles


def _checked_columns(columns: Sequence[str | int]) -> list[str]:
    wanted = columns.split(",") if isinstance(columns, str) else [str(name) for name in columns]
    wanted = [name.strip() for name in wanted]
    if len(wanted) != 2 or wanted[0] == wanted[1] or not all(name.strip("0") for name in wanted):
        takes = Advice("columns= takes a tail and a head", "--columns takes TAIL,HEAD")
        raise PathCoverError(advice=takes + ": two names, or two numbers counted from 1")
    return wanted


def _add_repeated_columns(remarks: Remarks, roles: Roles, header: list[str]) -> None:
    """Read every column that has the title of the tail or of the head, and not just the first."""
    # pandas renames the second "Link" to "Link.1".
    titles = [re.sub(r"(?<=\D)\.\d+$", "", cell).casefold() for cell in header]

    def with_repeats(columns: list[int]) -> list[int]:
        own = {titles[i] for i in columns if i < len(titles) and i not in roles.by_number} - {""}
        return columns + [i for i, t in enumerate(titles) if t in own and i not in roles.columns]

    tails, heads = with_repeats([roles.tail]), with_repeats([roles.head])
    if roles.ids:
        roles.before, roles.after = with_repeats(roles.before), with_repeats(roles.after)
    elif tails[1:] and heads[1:]:
        reason = f"both {roles.title(roles.tail)} and {roles.title(roles.head)} occur twice"
        advice = "give " + option("columns") + " two numbers"
        raise remarks.error(f"{reason} in the header", advice=advice)
    elif tails[1:]:
        roles.before, roles.ids = tails, heads
    elif heads[1:]:
        roles.ids, roles.after = tails, heads


def _add_types_and_outline(roles: Roles, header: list[str]) -> None:
    if roles.ids:
        outlines = columns_called(f"{headers.OUTLINE_LEVELS}|{headers.OUTLINE_NUMBERS}", header)
        roles.outline = next(iter(outlines), None)
    else:
        types = [i for i in columns_called(headers.RELATIONS, header) if i not in roles.columns]
        roles.relation = next(iter(types), roles.relation)


def _find_second_table(remarks: Remarks, rows: list[Row], roles: Roles) -> None:
    """End the data at a blank line that is followed by a different header.

    Such a header shares a title with the first, as `ID,Resource` does with `ID,Predecessors`, or
    has only words where the ids above it were numbers.
    """
    header, data = roles.header or [], [row for row in rows if row[0] >= roles.start]
    for index, ((previous_line, previous), (line, cells)) in enumerate(pairwise(data), 1):
        is_after_blank = line > previous_line + 1 + "".join(previous).count("\n")
        if not is_after_blank or not cells[1:] or cells == header:
            continue
        labels = {cell for _, row in data if row != cells for cell in row}
        if any(cell and (cell in labels or NUMBER.fullmatch(cell)) for cell in cells):
            continue
        if headers.roles_named(cells):
            reason = "a second table begins here, and its header names edges"
            raise remarks.error(f"{reason}; give each table its own file", line)
        earlier_ids = column(data[:index], roles.ids[0]) if roles.ids else []
        follows_numbers = earlier_ids and all(map(NUMBER.fullmatch, earlier_ids))
        if set(cells) & set(header) - {""} or (follows_numbers and all(cells)):
            roles.end = line
            remarks.warn("a second table begins here, and was left out", line)
            return
