"""Change the thresholds of `mpc_fast`, so that small inputs take the route under test.

The tests take all that they know of the routes' private names and thresholds from this file.
"""

from collections.abc import Callable
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any, NamedTuple
from unittest import mock

from mpc_fast import shrink
from mpc_fast.auto import bitsets, chain_matching, choice, core, routes, windows
from mpc_fast.auto.bitsets.links import Links
from mpc_fast.auto.bitsets.matching import BitsetMatching
from mpc_fast.auto.chain_matching import ChainMatching
from mpc_fast.costs import min_cost, primal_dual
from mpc_fast.costs import primal_dual_state as residual
from mpc_fast.fleets.solver import augment, cheapest, network, pairs, search, time_space
from mpc_fast.fleets.trips import travel
from mpc_fast.flow import decompose, push_relabel, pushes, trim
from mpc_fast.flow.network import Network
from mpc_fast.graph import adjacency, order
from mpc_fast.shrink import step
from tests import corpus

# Groups of the classes in `corpus.DEMANDS`.
ONES, WITH_ZEROS = ("ones",), ("zeros and ones",)
UNWEIGHTED = ONES + WITH_ZEROS
LIGHT = (*UNWEIGHTED, "small")  # Their paths are few enough to be written out.
FITS_32_BITS = ("small", "under 2^30")
NEEDS_64_BITS = ("over 2^30", "under 2^31", "over 2^31", "under 2^53", "over 2^53", "under 2^62")
WEIGHTED = FITS_32_BITS + NEEDS_64_BITS
ANY = UNWEIGHTED + WEIGHTED


class Call(NamedTuple):
    """A call that shows a route to be taken, if it is made so many times with such a result."""

    owner: Any
    name: str
    result_is: Callable[[Any], Any] = lambda _: True
    times: int = 1


class Route(NamedTuple):
    """A route, a branch of one, or a hand-over from one route to another."""

    values: dict  # Maps (module, name) to the value that it is given.
    calls: list[Call]  # An input has taken the route if it led to all of these.
    takes: tuple[str, ...] = ()  # The classes of demands that must be seen to take it,
    declines: tuple[str, ...] = ()  # and those that must never do so.
    inputs: dict | None = None  # Arguments for the corpus, if most of its inputs go elsewhere.
    gives_paths: bool = True  # Otherwise it is taken only if the antichain alone is asked for.


antichain_route = partial(Route, gives_paths=False)


def is_none(result):
    return result is None


def is_not_none(result):
    return result is not None


def of_shapes(*shapes, most=40):
    return {"shapes": shapes, "most": most}


NOT_SMALL = {(adjacency, "SMALL"): 0}
NO_DINITZ = {(choice, "MAX_DINITZ_SIZE"): 0}
PUSH_RELABEL = (
    NOT_SMALL
    | NO_DINITZ
    | {(choice, "MAX_MATCHING_DEGREE"): -1, (choice, "MAX_DENSE_MATCHING_SIZE"): -1}
)
POOR_PHASES = NOT_SMALL | {
    (chain_matching, "GREEDY_PASSES"): 1,
    (chain_matching, "MIN_PHASE_PROGRESS"): 2,
}
GIVING_UP = POOR_PHASES | {
    (chain_matching, "GREEDY_PASSES"): 0,
    (chain_matching, "STALLED_SHARE"): 0,
    (chain_matching, "PATIENCE_IF_SMALL"): 0,
    (chain_matching, "FEW_STARTS"): 0,
}
NO_SEARCH_STEPS = {(bitsets, "SEARCH_STEPS_PER_VERTEX"): -1}
EVERY_RULE = {
    (shrink, "MIN_EDGES"): 1,
    (shrink, "MIN_LIKELY_SHARE"): 0,
    (shrink, "MIN_LIKELY_SHARE_IF_EQUAL"): 0,
    (step, "MIN_SHARE"): 0,
}
SHRINKING = NOT_SMALL | EVERY_RULE | {(choice, "_reason_to_shrink"): lambda _: "it is forced"}
SMALL_CORES = {
    (core, "MIN_DEGREE_FOR_CORE"): 0,
    (core, "FIRST_CORE"): (1, 2),
    (core, "FIRST_CORE_BY_LEVELS"): (1, 2),
    (core, "FIRST_SCAN_LENGTH"): 1,
    (core, "FAILED_CORES_BUDGET"): 1,
    (core, "MAX_CORE_SHARE"): 0.9,
}
CORE = PUSH_RELABEL | SMALL_CORES
WINDOWS = NOT_SMALL | {
    (choice, "MIN_WEIGHTED_SIZE_TO_SHRINK"): 0,
    (choice, "MAX_SHALLOW_SIZE"): 0,
    (choice, "LONG_WALK"): 0,
    (windows, "SPANS_PER_WINDOW"): 1,
    (windows, "MIN_WINDOWS"): 0,
    (windows, "MAX_WINDOW_SHARE"): 1,
    (windows, "FIRST_BATCH"): 1,
    (windows, "BATCH"): 60,
}
FORESTS_AT_ONCE = {(push_relabel, "LOCAL_PHASES"): 0, (push_relabel, "MANY_ARCS"): 99}
SLOW_PHASES = FORESTS_AT_ONCE | {
    (push_relabel, "MIN_PHASE_PROGRESS"): 2,
    (push_relabel, "QUICK_PHASES"): 0,
}
WIDE_ARCS = SLOW_PHASES | {(push_relabel, "LARGE_EXCESS"): 0}
MIRRORING = WIDE_ARCS | {
    (push_relabel, "QUICK_PHASES"): 9999,
    (push_relabel, "MIN_GATHERED_SHARE"): -1,
    (pushes, "STALLED_SHARE"): 0,
}

BY_DINITZ = Call(routes, "solve_by_dinitz")
BY_MATCHING = Call(ChainMatching, "antichain")
BY_PUSH_RELABEL = Call(core, "_grow")
MATCHING_PHASE = Call(ChainMatching, "_augment")
GLOBAL_RELABELLING = Call(Network, "search")
MATCHING_GAVE_UP = Call(ChainMatching, "maximize", lambda is_maximum: not is_maximum)
SHRUNK = Call(routes, "shrink", lambda kernel: kernel.steps)
CUT_INTO_WINDOWS = Call(windows.GraphWindows, "heaviest_antichain")
CORE_FAILED = Call(core, "crossing_edges", lambda edges: len(edges[0]))

DEEP = of_shapes(corpus.braids, corpus.bubbles, corpus.grids, corpus.hourglasses)
DENSE = of_shapes(corpus.dense, corpus.intervals, corpus.layered)

ROUTES = {
    "bitset matching": Route({}, [Call(BitsetMatching, "_augment")], ONES, WITH_ZEROS + WEIGHTED),
    "bitset links": Route({}, [Call(Links, "_augment")], WITH_ZEROS + WEIGHTED),
    "bitsets giving up": Route(NO_SEARCH_STEPS, [Call(routes, "solve")], ANY),
    "too many paths for bitsets": Route(
        {(bitsets, "MAX_DEMAND"): 0}, [Call(routes, "solve")], LIGHT
    ),
    "chain matching": Route(NOT_SMALL, [MATCHING_PHASE, BY_MATCHING], UNWEIGHTED, WEIGHTED),
    "augmenting together": Route(
        NOT_SMALL | {(chain_matching, "MANY_STARTS"): 0, (chain_matching, "NEAR_STEPS"): 2},
        [Call(ChainMatching, "_augment_together")],
        UNWEIGHTED,
    ),
    "bottlenecks": Route(
        POOR_PHASES | {(chain_matching, "STALLED_SHARE"): 0, (chain_matching, "FEW_LINKS"): 999},
        [Call(ChainMatching, "_link_along_paths")],
        UNWEIGHTED,
    ),
    "hubs": Route(
        POOR_PHASES
        | {(chain_matching, "GREEDY_PASSES"): 0, (chain_matching, "FEW_LINKS"): 999}
        | {
            (chain_matching, "STALLED_SHARE"): 0,
            (ChainMatching, "_link_along_paths"): lambda _: None,
        },
        [Call(ChainMatching, "_augment_through_hubs", lambda linked: linked > 1)],
        UNWEIGHTED,
    ),
    "long links, then push-relabel": Route(
        POOR_PHASES | {(chain_matching, "MAX_SKIPS_PER_VERTEX"): 0},
        [MATCHING_GAVE_UP, BY_PUSH_RELABEL],
        UNWEIGHTED,
    ),
    "matching, then push-relabel": Route(
        GIVING_UP, [MATCHING_GAVE_UP, BY_PUSH_RELABEL], UNWEIGHTED
    ),
    "matching, then a core": Route(
        GIVING_UP | SMALL_CORES,
        [MATCHING_GAVE_UP, Call(core, "crossing_edges")],
        UNWEIGHTED,
    ),
    "dinitz": Route(NOT_SMALL, [BY_DINITZ], FITS_32_BITS, UNWEIGHTED + NEEDS_64_BITS),
    "shrinking, then matching": Route(
        SHRINKING,
        [SHRUNK, BY_MATCHING],
        UNWEIGHTED,
        inputs=of_shapes(corpus.dense, corpus.layered, corpus.hourglasses),
    ),
    "shrinking, then dinitz": Route(SHRINKING, [SHRUNK, BY_DINITZ], FITS_32_BITS),
    "shrinking, then push-relabel": Route(SHRINKING | PUSH_RELABEL, [SHRUNK, BY_PUSH_RELABEL], ANY),
    # The copies of a vertex in several windows take a total of nearly 2^62 past the limit.
    "windows": antichain_route(
        WINDOWS | NO_DINITZ, [Call(windows, "_antichains")], WEIGHTED[:-1], UNWEIGHTED, DEEP
    ),
    "windows by dinitz": antichain_route(
        WINDOWS, [CUT_INTO_WINDOWS, BY_DINITZ], FITS_32_BITS, inputs=DEEP
    ),
    "windows, shrunk": antichain_route(
        WINDOWS | EVERY_RULE | NO_DINITZ,
        [SHRUNK, Call(routes, "antichain_if_easy", is_not_none)],
        WEIGHTED[:-1],
        inputs=of_shapes(corpus.dense, corpus.intervals, corpus.bubbles),
    ),
    "too heavy for windows": antichain_route(
        WINDOWS,
        [Call(routes, "_fit_in_64_bits", lambda fit: not fit)],
        ("under 2^62",),
        ("over 2^53",),
        DEEP,
    ),
    "too shallow for windows": antichain_route(
        WINDOWS | {(windows, "MIN_WINDOWS"): 3, (windows, "MAX_WINDOW_SHARE"): 0.4},
        [Call(routes, "cut_into_windows", is_none)],
        WEIGHTED,
    ),
    "push-relabel": Route(PUSH_RELABEL, [Call(pushes, "_push")], ANY),
    "core": Route(CORE, [CORE_FAILED], ANY, inputs=DENSE),
    "core, doubled": Route(
        CORE | {(core, "FAILED_CORES_BUDGET"): 0}, [Call(core, "random_edges")], ANY, inputs=DENSE
    ),
    "core, then the whole graph": Route(
        CORE | {(core, "MAX_CORE_SHARE"): 0}, [CORE_FAILED], ANY, inputs=DENSE
    ),
    "reordered core": Route(
        CORE | {(core, "MAX_NEW_SOURCE_SHARE"): -1, (order, "MIN_EDGES_PER_LEVEL"): 1},
        [Call(core, "_better_order", is_not_none)],
        ANY,
    ),
    "trimmed": Route(
        PUSH_RELABEL | {(trim, "TOLERATED_LENGTH"): -1},
        [Call(trim, "carry")],
        LIGHT,
        inputs=of_shapes(corpus.hourglasses, corpus.trees, corpus.series_parallel),
    ),
    "decomposed in blocks": Route(
        PUSH_RELABEL | {(decompose, "BLOCK"): 12, (decompose, "SLOTS_PER_PATH"): 0},
        [Call(decompose, "_sort_by_path")],
        LIGHT,
    ),
    "forests": Route(PUSH_RELABEL | FORESTS_AT_ONCE, [Call(push_relabel, "carry")], ANY),
    "forests, then pushes": Route(
        PUSH_RELABEL | SLOW_PHASES | {(push_relabel, "MIN_GATHERED_SHARE"): 99},
        [Call(push_relabel, "carry"), Call(push_relabel, "push_until_stalled")],
        ANY,
    ),
    "mirrored": Route(PUSH_RELABEL | MIRRORING, [Call(Network, "mirror")], ANY),
    "wide arcs": Route(
        PUSH_RELABEL | WIDE_ARCS | {(push_relabel, "MIN_WIDE_GAIN"): 0},
        [Call(push_relabel, "_try_wide_arcs")],
        ANY,
    ),
    "wide arcs, undone": Route(
        PUSH_RELABEL | WIDE_ARCS, [Call(push_relabel, "_try_wide_arcs", lambda kept: not kept)], ANY
    ),
    "spread": Route(
        PUSH_RELABEL | {(push_relabel, "LARGE_EXCESS"): 0},
        [Call(pushes, "_spread", lambda sent: len(sent[0]))],
        ANY,
    ),
}

FEW_MOVES = {(time_space, "FIRST_MOVES"): 1}
NO_GREEDY_START = {(time_space, "_nearest_vehicle_pairs"): lambda *_: pairs.joined([])}
LISTED_PAIRS = {(time_space, "is_suitable"): lambda _: False}
FEW_PAIRS = LISTED_PAIRS | {
    (pairs, "GREEDY_PASSES"): 0,
    (pairs, "QUOTA"): 1,
    (search, "BATCH"): 50,
    (search, "SHORT_RANGE"): 1,
    (search, "FEW_TRIES"): 0,
    (search, "MOVE_COST"): 0.3,
    (search, "PRUNING_COST"): 0,
    (search, "BUSIER"): 1,
    (search, "NEAR_TRIES"): 1,
    (search, "NEAR_MOVES"): 2,
    (search, "NEAR_PAIRS"): 0,
    (cheapest, "ADDED_PAIRS"): 1,
    (cheapest, "ROWS"): 7,
    (travel, "MAX_MATRIX_PLACES"): 0,
    (travel, "MAX_LISTED_POINTS"): 0,
}
NO_WAIT_LIMIT = {"most": 40, "places": 8, "may_limit_wait": False}

# The cheapest fleet is asked for if the name says "cheapest".
FLEET_ROUTES = {
    "time-space network": Route({}, [Call(time_space, "_improved")], inputs=NO_WAIT_LIMIT),
    "pushing along forests": Route(
        NO_GREEDY_START, [Call(push_relabel, "carry")], inputs=NO_WAIT_LIMIT
    ),
    "added moves": Route(FEW_MOVES, [Call(time_space, "_improved", times=2)], inputs=NO_WAIT_LIMIT),
    "push-relabel": Route(
        NO_GREEDY_START,
        [Call(time_space, "push_relabel"), Call(pushes, "_push")],
        inputs=NO_WAIT_LIMIT,
    ),
    "mirrored push-relabel": Route(
        NO_GREEDY_START | MIRRORING,
        [Call(time_space, "push_relabel"), Call(Network, "mirror")],
        inputs=NO_WAIT_LIMIT,
    ),
    "added pairs": Route(
        FEW_PAIRS, [Call(augment.Matching, "maximize", times=2)], inputs={"most": 32, "places": 8}
    ),
    "long waits": Route(
        FEW_PAIRS | {(pairs, "SLOW_ROUNDS"): 1, (pairs, "QUOTA"): 2},
        [Call(search.Search, "long_waits")],
        inputs={"most": 32, "places": 8},
    ),
    "pairs, by push-relabel": Route(
        FEW_PAIRS | {(augment, "FOREST_PHASES"): 0},
        [Call(augment, "minimize")],
        inputs={"most": 32, "places": 8},
    ),
    "hubs": Route(
        {(time_space, "HUB_FACTOR"): 1, (network, "BUSIER"): 1},
        [Call(time_space, "_ways_and_offers", lambda found: len(found[1][0]))],
        inputs=NO_WAIT_LIMIT,
    ),
    "cheapest in the time-space network": Route(
        {}, [Call(cheapest, "_in_time_space_network")], inputs=NO_WAIT_LIMIT
    ),
    "cheapest with added pairs": Route(
        FEW_PAIRS, [Call(cheapest, "_cheapest_flow", times=2)], inputs={"most": 32, "places": 8}
    ),
}

COST_SCALING = {  # Every phase counts as stalled.
    (primal_dual, "STALLED_SHARE"): 1,
    (primal_dual, "MANY_UNITS"): 0,
    (primal_dual, "FEW_UNITS"): 1,
    (residual, "ARCS_PER_NODE"): 1,
}
FLOW_ROUTES = {
    "contraction": Route({}, [Call(min_cost, "_contract_forced_nodes", is_not_none)]),
    "maximum flows on ties": Route(
        {(primal_dual, "FEW_UNITS"): 0, (primal_dual, "GOOD_SHARE"): 1}
        | {(residual.Residual, "has_many_ties"): lambda _: True},
        [Call(residual.Residual, "ship_within")],
    ),
    "cost scaling": Route(COST_SCALING, [Call(residual.Residual, "reverse")]),
}


@contextmanager
def changed(values):
    with ExitStack() as stack:
        for (module, name), value in values.items():
            stack.enter_context(mock.patch.object(module, name, value))
        yield


@contextmanager
def recorded(call):
    """Yield a list that gains an entry each time the call is made with the result it asks for."""
    function, made = getattr(call.owner, call.name), []

    def recording(*arguments, **keywords):
        result = function(*arguments, **keywords)
        if call.result_is(result):
            made.append(call.name)
        return result

    with mock.patch.object(call.owner, call.name, recording):
        yield made


@contextmanager
def watched(route):
    """Force a route, and yield a function that tells whether it was taken since it last told."""
    with changed(route.values), ExitStack() as stack:
        records = [(call, stack.enter_context(recorded(call))) for call in route.calls]

        def was_taken():
            answer = all(len(made) >= call.times for call, made in records)
            for _, made in records:
                made.clear()
            return answer

        yield was_taken


@contextmanager
def forced(name):
    """Force one of `ROUTES`, and check afterwards that it was taken."""
    with watched(ROUTES[name]) as was_taken:
        yield
        assert was_taken(), f"no graph took the route {name!r}"


@contextmanager
def always_shrinking():
    with changed(SHRINKING), recorded(SHRUNK) as made:
        yield
    assert made, "no graph was shrunk"


def check_inputs_that_take(route, inputs, check, wanted):
    """Check inputs until `wanted` different graphs, networks or timetables have taken a route.

    Returns those, each as its `repr`.
    """
    taken = set()
    with watched(route) as was_taken:
        for tried, each in enumerate(inputs, 1):
            with corpus.shown_on_failure(each):
                check(*each)
            if was_taken():
                taken.add(repr(each[0]))
            if len(taken) >= wanted:
                break
            assert tried < 20 * wanted, f"only {len(taken)} of {tried} inputs took the route"
    return taken
