"""Compare what a result or a plain list of paths claims with what a checker computed.

The checkers of prices in both packages work in whole units (see `amounts`), and end here. The
docstrings of `PricedCover` and `BestResult` explain the bounds.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

from mpc_ref.errors import CertificateError
from mpc_ref.validation.amounts import Scale, as_exact
from mpc_ref.validation.faults import UnprovedError, counted
from mpc_ref.validation.inputs import MAX_TOTAL_DEMAND, shown_value
from mpc_ref.validation.options import checked_budget

Exact: TypeAlias = int | Fraction


class CostClaim(NamedTuple):
    """The costs that a cover is checked against, as they were given, and what it says of them."""

    edge_costs: Any
    vertex_costs: Any
    shortest: bool
    cost: Any
    prices: Any


def checked_counts(cover: Any, kind: str, paths: int) -> list[int] | None:
    """Return how often each of a cover's paths is taken, or None if it has no counts."""
    given = getattr(cover, "counts", None)
    if given is None:
        return None
    if kind not in ("paths", "edges"):
        raise CertificateError("only a path cover or an edge cover can have counts")
    if not isinstance(given, Iterable):
        raise CertificateError("the counts must be a list, with a number for each path")
    counts = []
    for index, value in enumerate(given):
        count = as_exact(value)
        if count is None or count < 1 or count.denominator != 1:
            raise CertificateError(
                f"the count of path {index} is {shown_value(value)}, "
                f"but must be a whole number, 1 or more"
            )
        counts.append(int(count))
    if len(counts) != paths:
        raise CertificateError(
            f"the cover has {counted(paths, 'path')}, but {counted(len(counts), 'count')}"
        )
    if sum(counts) > MAX_TOTAL_DEMAND:
        raise CertificateError(f"the counts add up to {sum(counts):,}, more than any demands need")
    return counts


def cost_claim(cover: Any, cost: Any, vertex_cost: Any) -> CostClaim | None:
    """Return a cover's claim to be the cheapest, if any. Given costs overrule the recorded ones."""
    claim = CostClaim(
        edge_costs=getattr(cover, "edge_costs", None) if cost is None else cost,
        vertex_costs=getattr(cover, "vertex_costs", None) if vertex_cost is None else vertex_cost,
        shortest=bool(getattr(cover, "shortest", False)) and vertex_cost is None,
        cost=getattr(cover, "cost", None),
        prices=getattr(cover, "prices", None),
    )
    parts = (claim.edge_costs, claim.vertex_costs, claim.cost, claim.prices)
    return claim if claim.shortest or any(part is not None for part in parts) else None


def checked_prices(prices: Any) -> Mapping[Any, Any]:
    """Return the prices of a result that must have them."""
    if prices is None:
        raise UnprovedError("the result has no prices, so it is not proved the best")
    if not hasattr(prices, "items"):
        raise CertificateError(f"the prices are a {type(prices).__name__}, not a mapping")
    return prices


def price_in_units(item: object, price: Any, scale: Scale) -> Exact:
    """Return a price exactly, in the units of the weights or costs."""
    exact = as_exact(price)
    if exact is None:
        raise CertificateError(f"the price of {item!r} is {price!r}, which is not a finite number")
    units = exact * scale.denominator
    return int(units) if units.denominator == 1 else units


def unknown_price(item: object, *, of_edges: bool) -> CertificateError:
    """Return the error for a price of something that the result does not have to cover."""
    kind = "an edge" if of_edges else "a vertex"
    return CertificateError(f"there is a price for {item!r}, which is not {kind} of the graph")


def negative_price(item: object) -> CertificateError:
    """Return the error for a negative price where the paths may overlap."""
    return CertificateError(f"the price of {item!r} is negative, which only disjoint paths allow")


def price_above_weight(item: object) -> CertificateError:
    """Return the error for a price of the best paths that exceeds its item's weight."""
    return CertificateError(f"the price of {item!r} is more than its weight")


def check_figure(name: str, claimed: Any, units: int, scale: Scale) -> None:
    """Check one number of a result. A float may be the one nearest to the true value."""
    actual = Fraction(units, scale.denominator)
    if as_exact(claimed) != actual and not (type(claimed) is float and claimed == float(actual)):
        raise CertificateError(
            f"the result gives its {name} as {claimed}, but it is {_shown(units, scale)}"
        )


def check_cost_bound(paid: int, bound: Exact, scale: Scale) -> None:
    """Check that a cover's cost equals the lower bound that its prices give."""
    if paid != bound:
        raise UnprovedError(
            f"the cover costs {_shown(paid, scale)}, but its prices show only that every cover "
            f"costs at least {_shown(bound, scale)}, so it is not proved the cheapest"
        )


class BestFacts(NamedTuple):
    """What a checker found out about the best paths and their graph, in whole units."""

    paths: int
    covered: int
    total: int
    reachable: int  # The weight that lies on some allowed path.
    heaviest_path: int  # The most weight on one allowed path.
    unpriced: Exact  # The total weight less the total price.
    dearest_path: Exact  # The largest sum of prices on one allowed path, or 0 if that is more.

    def bound(self, paths: int) -> Exact:
        """Return the upper bound that the prices give on the weight held by this many paths."""
        return self.unpriced + paths * self.dearest_path


def check_best_claims(result: Any, facts: BestFacts, scale: Scale) -> None:
    """Check that the weight is optimal for the number of paths, and that it fits k or share."""
    check_figure("covered weight", result.covered, facts.covered, scale)
    check_figure(
        "total weight", getattr(result, "total", scale.exact(facts.total)), facts.total, scale
    )
    paths, covered = counted(facts.paths, "path"), _shown(facts.covered, scale)
    if facts.bound(facts.paths) != facts.covered:
        raise UnprovedError(
            f"the result holds {covered} with {paths}, but its prices show only that so many hold "
            f"at most {_shown(facts.bound(facts.paths), scale)}, so it is not proved the best"
        )

    k, share = checked_budget(getattr(result, "k", None), getattr(result, "share", None))
    goal = facts.reachable if share is None else share * facts.total
    if k is not None and facts.paths > k:
        raise CertificateError(f"the result has {paths}, but k is {k:,}")
    if facts.covered < goal and facts.paths != k:
        asked = "more paths are allowed, which could hold more"
        if share is not None:
            asked = f"a share of {result.share} is {_shown(goal, scale)}"
        raise CertificateError(f"the result holds only {covered} with {paths}, but {asked}")
    if facts.paths and facts.bound(facts.paths - 1) >= min(goal, facts.covered):
        raise UnprovedError(
            f"the result has {paths}, but its prices do not show that all of them are needed"
        )
    if hasattr(result, "curve"):
        _check_curve(list(result.curve), facts, scale)


def _check_curve(curve: Sequence[Any], facts: BestFacts, scale: Scale) -> None:
    """Check the two ends of the curve exactly, and the points between them against bounds."""
    if len(curve) != facts.paths:
        raise CertificateError(
            f"the curve has {counted(len(curve), 'point')} for {counted(facts.paths, 'path')}"
        )
    if not curve:
        return
    check_figure("curve's first point", curve[0], facts.heaviest_path, scale)
    check_figure("curve's last point", curve[-1], facts.covered, scale)
    points: list[Exact] = [0]
    for paths, point in enumerate(curve, 1):
        exact = as_exact(point)
        if exact is None or exact * scale.denominator > facts.bound(paths):
            raise CertificateError(
                f"the curve says that {counted(paths, 'path')} can hold {point}, but the prices "
                f"allow at most {_shown(facts.bound(paths), scale)}"
            )
        points.append(exact * scale.denominator)
    gains = [after - before for before, after in pairwise(points)]
    for paths, (gain, next_gain) in enumerate(pairwise(gains), 1):
        if next_gain > gain:
            raise CertificateError(
                f"the curve says that path {paths + 1} adds more than path {paths}, but the "
                f"gains of the best paths never grow"
            )


def _shown(units: Exact, scale: Scale) -> str:
    """Return an amount in decimal form, with enough digits to tell it from its neighbours."""
    value = Fraction(units, scale.denominator)
    if value.denominator == 1 or abs(value) > 10**17:
        return f"{round(value):,}"
    return f"{float(value):,}"


def is_plain_paths(cover: Any) -> bool:
    """Tell whether `cover` is a plain collection of paths, and not a result object."""
    is_result = any(hasattr(cover, name) for name in ("paths", "chains", "walks", "blocks"))
    return isinstance(cover, Iterable) and not (is_result or isinstance(cover, str | Mapping))


def check_plain_paths(paths: Iterable[Any], solved: Any, check: Callable[[Any], None]) -> None:
    """Check the caller's paths with the proof of `solved`, a solver's cover of the same graph.

    The antichain and prices of one optimal cover prove every other optimal cover too. The proof
    itself is checked, so a fault in the solver cannot make wrong paths pass.
    """
    listed = list(paths)
    for index, path in enumerate(listed):
        if isinstance(path, str | bytes) or not isinstance(path, Iterable):
            raise CertificateError(f"path {index} is {path!r}, not a list of vertices")
    try:
        check(replace(solved, paths=listed, width=len(listed), cost=None))
    except UnprovedError:
        if len(listed) > solved.width:
            reason = f"the minimum is {counted(solved.width, 'path')}, not {len(listed):,}"
        else:
            reason = f"a cover with as many paths costs only {solved.cost}"
        raise CertificateError(f"the paths cover the graph, but {reason}") from None
