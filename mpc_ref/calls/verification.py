"""The public call that checks a result, by handing it to the checker for its kind."""

from collections.abc import Iterable, Iterator
from typing import Any

from mpc_ref.calls.covers import minimum_path_cover
from mpc_ref.checks.covers import verify_antichain, verify_cover
from mpc_ref.checks.fleets import verify_fleet
from mpc_ref.checks.prices import verify_best
from mpc_ref.checks.walks import verify_walks
from mpc_ref.problems.antichains import proving_flow
from mpc_ref.results import as_walk_cover, kind_of
from mpc_ref.schedules.check import verify_schedule
from mpc_ref.typing import GraphLike, NumberMapping
from mpc_ref.validation.claims import check_plain_paths, cost_claim, is_plain_paths
from mpc_ref.validation.faults import check_not_given
from mpc_ref.validation.routes import for_starts


def verify(
    graph: GraphLike | Iterable[Any],
    cover: Any,
    *,
    demand: NumberMapping | None = None,
    cost: NumberMapping | None = None,
    vertex_cost: NumberMapping | None = None,
    weights: NumberMapping | None = None,
    durations: NumberMapping | None = None,
    lags: NumberMapping | None = None,
) -> None:
    """Check that a result is valid and the best possible, or raise an error that says why not.

    Parameters
    ----------
    graph : GraphLike
        The graph that the result is for. For a fleet, its trips.
    cover : result or list of list
        A cover, the best paths or walks, a fleet or a schedule, from either package. Any object
        with the same attributes will do. A plain list of paths is checked as a minimum path
        cover.
    demand : mapping or str, optional
        The demands to check a path or edge cover against, in place of those that it records.
    cost, vertex_cost : mapping or str, optional
        The costs to check a cover against, in place of those that it records.
    weights : mapping or str, optional
        The weights to check an antichain or the best paths against, in place of those recorded.
    durations, lags : mapping or str, optional
        The durations and lags to check a schedule against, in place of those that it records.

    Returns
    -------
    None
        Nothing is returned if the result passes.

    Raises
    ------
    CertificateError
        At the first fault, such as a false edge, a missed vertex or a proof that is too weak.
    CycleError
        If the result needs a DAG and the graph has a cycle.

    Notes
    -----
    A path holds at most one vertex of an antichain, so an antichain as large as the cover proves
    the cover minimum. A cost or a weight is proved optimal by prices, which are the dual variables
    of its linear program; see `PricedCover` and `BestResult`. The checks are exact, share no
    algorithm with a solver, and take time linear in the graph and the result, except that a
    subpath, or a step of a chain that comes without a detour, may need a search.

    A schedule passes if its times are right, its plan is valid and its bounds are proved. The plan
    need not meet those bounds.

    A plain list has no proof, so the graph is first solved to get one, which is then checked.
    The same is done for an `EdgeAntichain`, whose proof is a flow with the weights as its demands.

    Examples
    --------
    >>> graph = {"a": ["c"], "b": ["c"], "c": ["d", "e"]}
    >>> verify(graph, minimum_path_cover(graph))
    >>> verify(graph, [["a", "c", "d"], ["b", "c", "e"]])
    >>> verify(graph, [["a", "c", "d"], ["b"], ["e"]])
    Traceback (most recent call last):
    mpc_ref.errors.CertificateError: the paths cover the graph, but the minimum is 2 paths, not 3
    """
    kind, amounts = kind_of(cover), {"demand": demand, "cost": cost, "vertex_cost": vertex_cost}
    check_not_given(kind, **amounts, weights=weights, durations=durations, lags=lags)
    if kind in ("walks", "best"):
        starts = getattr(cover, "starts", None)
        graph, cost, vertex_cost, weights = for_starts(graph, starts, cost, vertex_cost, weights)
    if kind == "schedule":
        verify_schedule(graph, cover, durations, lags)
    elif kind == "fleet":
        verify_fleet(graph, cover)
    elif kind == "best":
        verify_best(graph, cover, weights)
    elif kind == "antichain":
        verify_antichain(graph, cover, weights, proving_flow)
    elif is_plain_paths(cover):
        dag = list(graph) if isinstance(graph, Iterator) else graph  # It is read twice.
        solved = minimum_path_cover(dag, demand=demand, cost=cost, vertex_cost=vertex_cost)
        check_plain_paths(cover, solved, lambda with_proof: verify(dag, with_proof))
    elif kind == "walks":
        verify_walks(graph, as_walk_cover(cover), cost_claim(cover, cost, vertex_cost))
    else:
        verify_cover(graph, cover, demand, cost_claim(cover, cost, vertex_cost))
