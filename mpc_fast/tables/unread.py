"""The one check for unread data, shared by tables, frames, workbooks and JSON.

A column or key that a reader has not used may still hold edges if it names the graph's own
vertices. It is refused if its name says that it holds dependencies, or if the graph has no other
edges. Otherwise it may well be harmless, and gives a warning. Numbers count as names only where
they are unlikely to be weights.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import NamedTuple

import numpy as np

from mpc_fast.graph.arrays import Array
from mpc_fast.labels import Labels
from mpc_fast.labels.numbered import Numbered
from mpc_fast.labels.remarks import Remarks
from mpc_fast.tables.headers import MEASURES, word
from mpc_fast.tables.values import NUMBER, float_number
from mpc_ref.errors import Advice

# Titles such as "Waits for". An unread column with one is refused if it names vertices.
_DEPENDENCY_TITLE = re.compile(
    r"depend|deps?$|pred(?!ic)|succ(?!ess$)|prereq|requir|needs|block(s|ed|ing|er)|wait|follow|"
    r"preced|after|before|upstream|downstream"
)
# Titles such as "Linked to". Under one, a single cell that names a vertex gives a warning.
_LINK_TITLE = re.compile(r"link|edge|parent|child|next|prev|source|target|^from|^to\d*$|ref|input")
# Titles such as "km" or "num_deps". Numbers under one are never taken for vertices.
_QUANTITY_TITLE = re.compile(
    r"^(w|n|x|y|z|km|kg|mb|gb)$|^n(um|o|of)?(?=dep|pred|succ|child|parent)|^num|miles|length|dist|"
    r"capacity|degree|lag|rank|depth|demand|load|seconds|points|^pos|coord"
)
# Titles such as "Label". A column with one may repeat the vertex of its own row.
_NAME_TITLE = re.compile(r"name|label|title|id$|key|index|desc|summary|command|script|slug|code")
PLACEHOLDER = re.compile(r"[-\u2013\u2014_./?]*|none|null|nan|n/?a|\[\]", re.IGNORECASE)
# Whole numbers are taken for vertices if they would all be vertices by chance less often than this.
# So 700 and 912 are suspect in a graph with 5 vertices, but 1 and 2 are not.
_CHANCE = 0.02
_NAMING_SHARE = 1 / 2  # A column of remarks passes if fewer of its cells than this name a vertex.


class Cell(NamedTuple):
    """An unread value. `owners` are the vertices of its row, or of the object that holds it."""

    text: str
    owners: tuple[str, ...]


class Unread(NamedTuple):
    """A sample of one unread column or key. `place` says which, and `title` is its own name."""

    place: str
    title: str
    cells: list[Cell]
    has_blanks: bool = False
    aliases: Mapping[str, str] = {}  # Other names of vertices, such as titles beside ids.


class ListedEdges(NamedTuple):
    """The graph that was read, with its edges as vertex numbers."""

    labels: Labels
    tails: Array
    heads: Array

    @classmethod
    def of(cls, graph: Numbered) -> "ListedEdges":
        """List the edges of a graph."""
        return cls(graph.labels, graph.graph.tails(), graph.graph.heads)

    def vertices_among(self, texts: set[str]) -> set[str]:
        """Return those of the texts that name a vertex."""
        labels = self.labels.all()
        if labels.dtype != object:  # The labels are integers, which spares most of the search.
            texts = {text for text in texts if text.lstrip("-").isdecimal()}
        return texts.intersection(map(str, labels.tolist())) if texts else texts

    def are_adjacent(self, pairs: Iterable[tuple[str, str]]) -> bool:
        """Tell whether an edge, in either direction, joins each of these pairs of vertices."""
        pairs = list(pairs)
        wanted = set(chain.from_iterable(pairs))
        names = np.array(list(map(str, self.labels.all().tolist())), object)
        is_wanted = np.fromiter(map(wanted.__contains__, names), bool, len(names))
        near = is_wanted[self.tails] & is_wanted[self.heads]
        edges = set(zip(names[self.tails[near]], names[self.heads[near]], strict=True))
        return all((u, v) in edges or (v, u) in edges for u, v in pairs)


def check_unread(
    remarks: Remarks,
    graph: ListedEdges,
    unread: Iterable[Unread],
    advice: Advice | str,
    *,
    allow_copies: bool = False,
) -> None:
    """Refuse or warn of each unread column or key that names vertices.

    With `allow_copies`, one that only repeats edges which were read passes without a warning.
    """
    candidates = [each for each in map(_without_placeholders, unread) if _may_hold_names(each)]
    texts = {part for each in candidates for cell in each.cells for part in _readings(cell.text)}
    vertices = graph.vertices_among(texts)
    for each in candidates:
        if not (named := _named_vertices(each, vertices, graph.labels.n)):
            continue
        pairs = [(u, v) for cell, v in named if v not in cell.owners for u in cell.owners]
        is_copy = graph.are_adjacent(pairs)
        if is_copy and allow_copies:
            continue
        example = pairs[0][1] if pairs else named[0][1]
        reason = f"{each.place} was not read, but it names vertices such as {example!r}"
        says_so = _DEPENDENCY_TITLE.search(word(each.title)) and not _are_numbers(each)
        if not is_copy and (says_so or not len(graph.tails)):
            raise remarks.error(f"{reason}, so it seems to hold edges", advice=advice)
        remarks.warn(reason, advice="if it holds edges, " + advice)


def check_unread_vertices(remarks: Remarks, labels: Labels, place: str, names: list[str]) -> None:
    """Warn of an unread list that has every vertex and more, which would be isolated vertices."""
    listed = set(names) - {""}
    if len(listed) > labels.n > 1 and listed.issuperset(map(str, labels.all().tolist())):
        extra = next(name for name in names if name and labels.find_one(name) < 0)
        remarks.warn(
            f"{place} was not read, but it lists every vertex and also {extra!r}; if that is a "
            f"vertex without edges, the width is too small, so list it with the graph"
        )


def _without_placeholders(unread: Unread) -> Unread:
    cells = [cell for cell in unread.cells if not PLACEHOLDER.fullmatch(cell.text)]
    return unread._replace(cells=cells, has_blanks=unread.has_blanks or cells != unread.cells)


def _are_numbers(unread: Unread) -> bool:
    return all(NUMBER.fullmatch(cell.text) for cell in unread.cells)


def suggests_links(title: str) -> bool:
    """Tell whether a title has a word such as "depends", "link" or "parent" in it."""
    return bool(_DEPENDENCY_TITLE.search(word(title)) or _LINK_TITLE.search(word(title)))


def names_quantity(title: str) -> bool:
    """Tell whether a title has a word such as "weight", "days" or "length" in it."""
    return bool(MEASURES.search(word(title)) or _QUANTITY_TITLE.search(word(title)))


def _may_hold_names(unread: Unread) -> bool:
    """Rule out numbers that have no title, or whose title names a quantity."""
    is_quantity = not word(unread.title) or names_quantity(unread.title)
    return bool(unread.cells) and not (is_quantity and _are_numbers(unread))


def list_items(text: str) -> list[str]:
    """Split a list, and drop what a planning tool adds to a task's number."""
    items = (item.strip(" '\"") for item in re.split(r"[][(){},;|\n]|&&| and |['\"]:", text))
    return [re.sub(r"(?<=\d)(\.0+|[-: ]*[FS][FS]\b.*)$", "", item) for item in items if item]


def _readings(text: str) -> Iterator[str]:
    """Yield every part of a cell that could be the name of a vertex."""
    return chain([text], list_items(text), text.split())


def _named_vertices(unread: Unread, vertices: set[str], n: int) -> list[tuple[Cell, str]]:
    """Return each cell with each vertex that it names, or nothing if that looks like chance."""

    def is_known(text: str) -> bool:
        return text in vertices or text in unread.aliases

    is_link_title = suggests_links(unread.title)
    named, naming_cells = [], 0
    for cell in unread.cells:
        words = cell.text.split()
        if is_known(cell.text):
            found = [cell.text]
        elif all(map(is_known, words)):
            found = words
        elif NUMBER.fullmatch(cell.text) and "," in cell.text and not is_link_title:
            found = []  # A decimal comma.
        else:
            found = list(filter(is_known, list_items(cell.text) + words * is_link_title))
        named += [(cell, text if text in vertices else unread.aliases[text]) for text in found]
        naming_cells += bool(found)
    names_own_row = [vertex in cell.owners for cell, vertex in named]
    describes_row = _NAME_TITLE.search(word(unread.title)) or unread.cells[0].text[0] == "{"
    if not named or (all(names_own_row) and describes_row):
        return []
    if is_link_title and not _are_numbers(unread):
        return named
    if is_link_title or not _are_numbers(unread):
        return named if naming_cells >= _NAMING_SHARE * len(unread.cells) else []
    is_sparse_list = unread.has_blanks and not any(names_own_row)  # Blank, 1, 2 beside 1, 2, 3.
    numbers = {abs(float_number(cell.text)) for cell in unread.cells}
    is_improbable = min(n / (max(numbers) + 1), 1) ** len(numbers) < _CHANCE
    return named if naming_cells == len(unread.cells) and (is_sparse_list or is_improbable) else []
