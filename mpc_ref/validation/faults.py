"""Build the errors that `verify` raises, in either package. Paths are counted from 0."""

from typing import Any

from mpc_ref.errors import CertificateError, PathCoverError
from mpc_ref.validation.amounts import Scale, as_exact


class UnprovedError(CertificateError):
    """The paths are valid, but their proof does not show that they are the best."""


def counted(count: int, noun: str) -> str:
    """Return a number and its noun, as in "1 edge" or "2,000 vertices"."""
    plural = "vertices" if noun == "vertex" else noun + "s"
    return f"{count:,} {noun if count == 1 else plural}"


def shown(item: object) -> str:
    """Return a vertex, an edge or a subpath as text, without the middle of a long subpath."""
    if isinstance(item, list) and len(item) > 8:
        return f"{repr(item[:5])[:-1]}, ..., {repr(item[-2:])[1:]}"
    return repr(item)


def empty_walk(index: int) -> CertificateError:
    """Return the error for a path or a chain with no vertex."""
    return CertificateError(f"path {index} is empty")


def unknown_vertex(label: object) -> CertificateError:
    """Return the error for a cover that names a vertex which the graph does not have."""
    return CertificateError(f"the cover names {label!r}, which is not a vertex of the graph")


def unknown_edge(edge: object) -> CertificateError:
    """Return the error for an antichain of edges that holds something else."""
    return CertificateError(f"the antichain holds {edge!r}, which is not an edge of the graph")


def false_edge(index: int, tail: object, head: object) -> CertificateError:
    """Return the error for a step of a path that is not an edge."""
    return CertificateError(f"path {index} uses {tail!r} -> {head!r}, which is not an edge")


def false_link(noun: str, index: int, tail: object, head: object) -> CertificateError:
    """Return the error for a vertex of a "chain" or a "detour" that does not reach the next."""
    return CertificateError(f"in {noun} {index}, {tail!r} does not reach {head!r}")


def missed(what: str, label: object, visits: int, demand: int) -> CertificateError:
    """Return the error for a "vertex" or an "edge" that is on too few paths."""
    if demand == 1:
        return CertificateError(f"{what} {label!r} is not covered")
    paths = counted(visits, "path")
    return CertificateError(f"{what} {label!r} is on {paths}, but its demand is {demand:,}")


def not_disjoint(what: str, label: object) -> CertificateError:
    """Return the error for a "vertex" or an "edge" that chains or disjoint paths share."""
    return CertificateError(f"{what} {label!r} is covered more than once")


def repeated_member(label: object) -> CertificateError:
    """Return the error for an antichain or a witness that lists something twice."""
    return CertificateError(f"the proof lists {label!r} more than once")


def comparable(earlier: object, later: object) -> CertificateError:
    """Return the error for two members of an antichain that one path could hold."""
    return CertificateError(
        f"the antichain holds {earlier!r} and {later!r}, but the first reaches the second"
    )


def as_edge(item: Any) -> tuple[Any, Any]:
    """Return a member of an antichain of edges as a pair, or raise if it is not one."""
    if not isinstance(item, tuple | list) or len(item) != 2:
        raise unknown_edge(item)
    return item[0], item[1]


def check_sizes(kind: str, count: int, bound: int, width: object) -> None:
    """Compare the size of a cover with the bound that its proof gives, and with its `width`."""
    walks = counted(count, {"chains": "chain", "walks": "walk"}.get(kind, "path"))
    proof = "witness" if kind == "disjoint" else "antichain"
    if bound != count:
        raise UnprovedError(
            f"the cover has {walks}, but its {proof} shows only that {bound:,} "
            f"{'is' if bound == 1 else 'are'} needed, so it is not proved minimum"
        )
    if width != count:
        raise CertificateError(f"the cover has {walks}, but gives its width as {width}")


def wrong_end(index: int, what: str, label: object) -> CertificateError:
    """Return the error for a walk that does not "start" or "end" where it must."""
    return CertificateError(
        f"walk {index} {what}s at {label!r}, which is not one of the allowed {what} vertices"
    )


def not_end_to_end(index: int, what: str, label: object) -> CertificateError:
    """Return the error for a path that does not "start" at a source or "end" at a sink."""
    place = "source" if what == "start" else "sink"
    return CertificateError(f"path {index} {what}s at {label!r}, which is not a {place}")


def false_keys(index: int) -> CertificateError:
    """Return the error for a walk whose keys do not name its steps."""
    return CertificateError(f"the keys of walk {index} do not name an edge for each of its steps")


def not_required(member: object) -> CertificateError:
    """Return the error for a member of an antichain that the walks do not have to hold."""
    return CertificateError(f"the antichain holds {shown(member)}, which is not required")


def missed_subpath(subpath: object) -> CertificateError:
    """Return the error for a subpath that no walk holds."""
    return CertificateError(f"no walk holds the subpath {shown(subpath)}")


def compatible(first: object, second: object) -> CertificateError:
    """Return the error for two members of an antichain that one walk could hold."""
    return CertificateError(
        f"the antichain holds {shown(first)} and {shown(second)}, but one walk can hold both"
    )


def check_not_given(kind: str, **options: object) -> None:
    """Refuse the options of `verify` that this kind of result does not have."""
    costs, covers = ("cost", "vertex_cost"), ("paths", "chains", "disjoint", "edges", "walks")
    for is_of_kind, result, lacking in (
        (kind != "schedule", "a result other than a schedule", ("durations", "lags")),
        (kind == "schedule", "a schedule", ("demand", *costs, "weights")),
        (kind == "fleet", "a fleet", ("demand", *costs, "weights")),
        (kind == "best", "the best paths' result", ("demand", *costs)),
        (kind == "antichain", "an antichain", ("demand", *costs)),
        (kind in covers, "a cover", ("weights",)),
        (kind == "walks", "a cover by walks", ("demand",)),
        (kind == "chains", "a cover by chains", costs),
    ):
        for name in lacking:
            if is_of_kind and options[name] is not None:
                raise PathCoverError(f"{result} has no {name}; leave it out")


def check_antichain_weight(units: int, bound: int, scale: Scale, width: object) -> None:
    """Compare an antichain's weight with a cover's size, both in units, and with its `width`."""
    weight = scale.amount(units)
    if width is not None and as_exact(width) not in (scale.exact(units), as_exact(weight)):
        raise CertificateError(
            f"the antichain is said to weigh {width}, but its members weigh {weight}; "
            f"check that these are the weights that it was found for"
        )
    if units != bound:
        raise CertificateError(
            f"the antichain weighs {weight}, but the heaviest weighs {scale.amount(bound)}"
        )
