"""Read a solver's answer of any kind, and say what is wrong with it."""

import reprlib
from collections import Counter
from collections.abc import Iterable, Mapping, Set
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import islice, pairwise
from numbers import Real
from typing import Any, Literal, NamedTuple, TypeAlias

import mpc_ref
from mpc_ref import CertificateError, Dag

Kind: TypeAlias = Literal["paths", "chains", "disjoint", "edges", "antichain", "width"]
Successors = dict[Any, dict[Any, None]]  # The inner dicts serve as sets that keep their order.

_abbreviation = reprlib.Repr()
_abbreviation.maxlist = _abbreviation.maxtuple = 20
_abbreviation.maxstring = _abbreviation.maxother = 80
show = _abbreviation.repr  # Like `repr`, but it cuts long answers short.


class Answer(NamedTuple):
    """What a solver returned, with every generator read. A part that it lacks is None."""

    value: Any  # The paths, the chains, the antichain or the width.
    antichain: Any = None
    witness: Any = None
    width: Any = None


class Question:
    """A graph, its weights if it has any, and the kind of answer that is wanted."""

    def __init__(self, kind: Kind, dag: Dag, weights: Mapping[Any, int] | None = None) -> None:
        self.kind, self.dag, self.weights = kind, dag, weights
        self.successors = successors_of(dag)
        # How many paths must hold each vertex, or each edge.
        self.demand = weights or dict.fromkeys(dag.edges() if kind == "edges" else dag.vertices, 1)
        self.most_paths = sum(self.demand.values())

    def read(self, result: Any) -> Answer:
        """Turn a result into lists, as far as it has the right shape.

        Reading stops one item past the most that a right answer can have, so that an endless
        generator is reported and not followed.
        """
        if self.kind == "width":
            return Answer(getattr(result, "width", result))
        if self.kind == "antichain":
            return Answer(read_members(getattr(result, "antichain", result), len(self.demand)))
        paths = getattr(result, "paths", result)
        if self.kind == "chains":
            paths = getattr(result, "chains", paths)
        if _is_sequence(paths) or isinstance(paths, Set):
            paths = [
                list(islice(path, len(self.successors) + 1)) if _is_sequence(path) else path
                for path in islice(paths, self.most_paths + 1)
            ]
        return Answer(
            paths,
            read_members(_data_attribute(result, "antichain"), len(self.demand)),
            read_members(_data_attribute(result, "witness"), len(self.demand)),
            _data_attribute(result, "width"),
        )

    def fault_of(self, answer: Answer) -> str | None:
        """Say why an answer is wrong, or return None if it is right."""
        if self.kind == "width":
            return self._width_fault(answer.value)
        if self.kind == "antichain":
            return self._maximum_antichain_fault(answer.value)
        if fault := self._shape_fault(answer.value) or self._coverage_fault(answer.value):
            return fault
        best = self._minimum_cover()
        return self._count_fault(answer.value, best) or self._attribute_fault(answer, best)

    def _width_fault(self, value: Any) -> str | None:
        # NumPy would round a large integer before it compared it with one of its floats.
        number: Any = value.item() if getattr(value, "shape", None) == () else value
        if not isinstance(number, Real | Decimal):
            return f"the answer is {show(value)}, not a number"
        best = mpc_ref.maximum_antichain(self.dag, weights=self.weights)
        width = sum(self.demand[v] for v in best)
        if number != width:
            return f"the width is {width}, not {number!r}; a maximum antichain is {show(best)}"
        return None

    def _maximum_antichain_fault(self, members: Any) -> str | None:
        best = mpc_ref.maximum_antichain(self.dag, weights=self.weights)
        return antichain_fault(self.successors, members) or size_fault(members, best, self.weights)

    def _shape_fault(self, paths: Any) -> str | None:
        """Name the first of the paths or chains that is not one."""
        noun = "chain" if self.kind == "chains" else "path"
        if not isinstance(paths, list):
            return f"the answer is {show(paths)}, not a list of {noun}s"
        for index, path in enumerate(paths):
            if fault := self._path_fault(path):
                return f"{noun} {index} {fault}"
        return None

    def _path_fault(self, path: Any) -> str | None:
        if not isinstance(path, list):
            return f"is {show(path)}, not a list of vertices"
        if not path:
            return "is empty"
        for v in path:
            if not _is_vertex(self.successors, v):
                return f"holds {show(v)}, which is not a vertex of the graph"
        for u, v in pairwise(path):
            if v in self.successors[u]:
                continue
            if self.kind != "chains":
                return f"steps from {u!r} to {v!r}, which is not an edge of the graph"
            if not _path_between(self.successors, [u], {v}):
                return f"steps from {u!r} to {v!r}, but {u!r} does not reach {v!r}"
        return None

    def _coverage_fault(self, paths: list[list[Any]]) -> str | None:
        """Name a vertex or an edge that is on too few paths, or on too many."""
        if len(paths) > self.most_paths:
            return None  # Not all of them were read, and their number is the fault.
        item_name = "edge" if self.kind == "edges" else "vertex"
        noun = "chain" if self.kind == "chains" else "path"
        visits = Counter(
            item for path in paths for item in (pairwise(path) if self.kind == "edges" else path)
        )
        for item, demand in self.demand.items():
            count = visits[item]
            if count == 0 and demand > 0:
                return f"{item_name} {item!r} is on no {noun}"
            if count < demand:
                return f"vertex {item!r} has demand {demand}, but is on only {count} of the paths"
            if count > 1 and self.kind in ("chains", "disjoint"):
                return f"vertex {item!r} is on {count} {noun}s, but may be on only one"
        return None

    def _minimum_cover(self) -> Any:
        if self.kind == "chains":
            return mpc_ref.minimum_chain_cover(self.dag)
        if self.kind == "disjoint":
            return mpc_ref.minimum_disjoint_path_cover(self.dag)
        if self.kind == "edges":
            return mpc_ref.minimum_edge_path_cover(self.dag)
        return mpc_ref.minimum_path_cover(self.dag, method="blocking", demand=self.weights)

    def _count_fault(self, paths: list[list[Any]], best: Any) -> str | None:
        if len(paths) <= best.width:
            return None
        noun = "chains" if self.kind == "chains" else "paths"
        if len(paths) <= self.most_paths:
            size = f"{len(paths)} {noun}"
        elif self.weights:
            size = "more paths than the total demand"
        else:
            size = (
                f"more {noun} than the graph has {'edges' if self.kind == 'edges' else 'vertices'}"
            )
        smaller = show(getattr(best, noun))
        return f"the cover has {size}, but this one has only {best.width}: {smaller}"

    def _attribute_fault(self, answer: Answer, best: Any) -> str | None:
        """Check the width and the proof that came with a cover that is known to be minimum."""
        faults: dict[str, str | None] = {}
        if answer.width is not None and answer.width != best.width:
            faults["width"] = f"it is {show(answer.width)}, not {best.width}"
        if answer.witness is not None and self.kind == "disjoint":
            faults["witness"] = self._proof_fault(best, "witness", answer.witness)
        if answer.antichain is not None:
            faults["antichain"] = self._attached_antichain_fault(answer.antichain, best)
        for name, fault in faults.items():
            if fault:
                return f"the cover is right, but its .{name} is not: {fault}"
        return None

    def _attached_antichain_fault(self, members: Any, best: Any) -> str | None:
        if self.kind == "edges":
            return self._proof_fault(best, "antichain", members)
        fault = antichain_fault(self.successors, members)
        if self.kind == "disjoint":  # No antichain need be as large as a disjoint cover.
            return fault
        return fault or size_fault(members, best.antichain, self.weights)

    def _proof_fault(self, best: Any, name: str, proof: Any) -> str | None:
        """Put a proof in place of that of a minimum cover, and ask `verify` about the pair."""
        if not isinstance(proof, list):
            return f"it is {show(proof)}, not a collection"
        try:
            mpc_ref.verify(self.dag, replace(best, **{name: proof}))
        except CertificateError as error:
            return str(error)
        return None


def read_members(members: Any, most: int) -> Any:
    """Return a collection as a list of at most `most` + 1 items, and anything else as it is."""
    if isinstance(members, Set | Mapping) or _is_sequence(members):
        return list(islice(members, most + 1))
    return members


def antichain_fault(successors: Successors, members: Any) -> str | None:
    """Say why the result of `read_members` is not an antichain, or return None if it is one."""
    if not isinstance(members, list):
        return f"the answer is {show(members)}, not a collection of vertices"
    seen = set()
    for v in members:
        if not _is_vertex(successors, v):
            return f"the antichain holds {show(v)}, which is not a vertex of the graph"
        if v in seen:
            return f"the antichain holds {v!r} twice"
        seen.add(v)
    if path := _path_between(successors, members, seen):
        return f"{path[0]!r} reaches {path[-1]!r}, along the path {show(path)}"
    return None


def _path_between(successors: Successors, starts: Iterable[Any], goals: Set[Any]) -> list[Any]:
    """Return a path of one edge or more from any of the starts to any of the goals, or []."""
    parent: dict[Any, Any] = {}
    queue = list(starts)
    for u in queue:  # The queue grows while it is read.
        for v in successors[u]:
            if v in goals:
                backwards = [v, u]
                while backwards[-1] in parent:
                    backwards.append(parent[backwards[-1]])
                return backwards[::-1]
            if v not in parent:
                parent[v] = u
                queue.append(v)
    return []


def size_fault(
    members: list[Any], best: list[Any], weights: Mapping[Any, Any] | None
) -> str | None:
    """Say that `best` is larger or heavier than `members`, if it is."""

    def total(vertices: list[Any]) -> Fraction:
        # Through `str`, a float counts as its shortest decimal form, so 0.1 + 0.2 equals 0.3.
        values = (1 if weights is None else weights.get(v, 1) for v in vertices)
        exact = (int(value) if value == int(value) else str(value) for value in values)
        return sum(map(Fraction, exact), Fraction())

    given, possible = total(members), total(best)
    if given >= possible:
        return None
    measure = "size" if weights is None else "weight"
    given_text, possible_text = (x if x.denominator == 1 else float(x) for x in (given, possible))
    return (
        f"the antichain has {measure} {given_text}, "
        f"but this one has {measure} {possible_text}: {show(best)}"
    )


def successors_of(dag: Dag) -> Successors:
    successors: Successors = {v: {} for v in dag.vertices}
    for u, v in dag.edges():
        successors[u][v] = None
    return successors


def _is_sequence(value: object) -> bool:
    """Tell whether a value gives items in an order. Text is more likely one vertex's label."""
    if isinstance(value, str | bytes | Mapping | Set):
        return False
    try:
        iter(value)  # type: ignore[call-overload]
    except TypeError:
        return False
    return True


def _is_vertex(successors: Successors, value: object) -> bool:
    try:
        return value in successors
    except TypeError:  # It is not hashable.
        return False


def _data_attribute(result: object, name: str) -> Any:
    """Return an attribute of a result, or None if it is missing or is a method."""
    value = getattr(result, name, None)
    return None if callable(value) else value
