"""For every kind of answer, `check_solver` accepts right solvers and catches wrong ones."""

import itertools

import pytest

import mpc_ref
from mpc_ref.testing import check_solver, dag_of_width, search
from tests.kit import solvers
from tests.kit.solvers import heaviest, matched_chains, with_changed_weights, within

KINDS = ["paths", "chains", "disjoint", "edges", "antichain", "width"]
WEIGHTED_KINDS = ["paths", "antichain", "width"]


def failure_of(solve, **options):
    with pytest.raises(AssertionError) as caught:
        check_solver(solve, **options)
    assert caught.value.__cause__ is None, "the solver raised, and gave no wrong answer"
    return caught.value


@pytest.mark.parametrize("kind", KINDS)
def test_both_packages_are_accepted(mpc, kind):
    solve = {
        "paths": mpc.minimum_path_cover,
        "chains": mpc.minimum_chain_cover,
        "disjoint": mpc.minimum_disjoint_path_cover,
        "edges": mpc.minimum_edge_path_cover,
        "antichain": mpc.maximum_antichain,
        "width": mpc.width,
    }[kind]
    check_solver(solve, kind=kind, max_examples=20)


@pytest.mark.parametrize("kind", WEIGHTED_KINDS)
def test_both_packages_are_accepted_with_weights(mpc, kind):
    def solve(graph, weights):
        if kind == "paths":
            return mpc.minimum_path_cover(graph, demand=weights)
        members = mpc.maximum_antichain(graph, weights=weights)
        return members if kind == "antichain" else sum(weights[v] for v in members)

    check_solver(solve, kind=kind, weighted=True, max_examples=10)


@pytest.mark.parametrize(
    ("kind", "weighted"), [*((kind, False) for kind in KINDS), ("antichain", True), ("width", True)]
)
def test_solvers_built_on_networkx_are_accepted(kind, weighted):
    solve = getattr(solvers, f"networkx_{kind}")
    check_solver(solve, kind=kind, weighted=weighted, max_examples=10)


@pytest.mark.parametrize("distance", [2, 8])
def test_a_bounded_look_ahead_is_caught(distance):
    graph = failure_of(solvers.looks_ahead(distance)).graph
    assert len(graph) <= 3 * distance + 2


@pytest.mark.parametrize("depth", [5, 8])
def test_a_bounded_augmenting_depth_is_caught(depth):
    graph = failure_of(solvers.augments_to(depth)).graph
    assert len(graph) <= 2 * depth + 4


def test_those_solvers_are_right_without_their_bounds():
    check_solver(solvers.looks_ahead(1000), max_examples=20)


# Each has its kind, the most vertices that the example may keep, and a part of the message.
WRONG_SOLVERS = [
    (solvers.proves_by_a_layer, "paths", 4, ".antichain is not: the antichain has size"),
    (solvers.proves_by_first_vertices, "paths", 3, ".antichain is not"),
    (solvers.counts_paths_as_a_disjoint_cover_does, "paths", 5, ".width is not: it is 3, not 2"),
    (mpc_ref.minimum_path_cover, "chains", 5, "is on 2 chains"),
    (lambda graph: matched_chains(within(graph, 3)), "chains", 11, "chains, but this one has"),
    (lambda graph: [sorted(graph)] if graph else [], "chains", 2, "0 does not reach 1"),
    (mpc_ref.minimum_path_cover, "disjoint", 5, "is on 2 paths"),
    (lambda graph: matched_chains(graph, 8), "disjoint", 20, "paths, but this one has"),
    (solvers.proves_by_sinks, "disjoint", 4, ".witness is not"),
    (lambda graph: solvers.edge_paths(graph, matched_chains), "edges", 6, "3 paths, but this"),
    (lambda graph: solvers.edge_paths(graph, solvers.augments_to(0)), "edges", 9, "paths, but"),
    (lambda g: [p for p in solvers.networkx_paths(g) if p[1:]], "edges", 3, "is on no path"),
    (solvers.proves_by_first_edges, "edges", 4, ".antichain is not"),
    (solvers.largest_layer, "antichain", 4, "has size 2, but this one has size 3"),
    (solvers.takes_the_least_comparable_first, "antichain", 8, "but this one has size"),
    (lambda graph: len(matched_chains(graph)), "width", 5, "the width is 2, not 3"),
    (lambda graph: len(matched_chains(within(graph), 8)), "width", 20, "the width is"),
    (lambda graph: mpc_ref.width({u: graph[u][:8] for u in graph}), "width", 20, "the width is"),
    (mpc_ref.maximum_antichain, "width", 0, "the answer is [], not a number"),
]


@pytest.mark.parametrize(("solve", "kind", "most_vertices", "message"), WRONG_SOLVERS)
def test_a_wrong_solver_is_caught_on_a_small_graph(solve, kind, most_vertices, message):
    error = failure_of(solve, kind=kind)
    assert message in str(error)
    assert len(error.graph) <= most_vertices
    assert error.weights is None


@pytest.mark.parametrize(
    ("solve", "kind", "total_weight"),
    [
        (with_changed_weights(lambda w: w or 1, solvers.demanded_paths), "paths", 0),
        (with_changed_weights(lambda w: min(w, 100), solvers.demanded_paths), "paths", 101),
        (solvers.repeats_each_path, "paths", 4),
        (lambda graph, weights: mpc_ref.maximum_antichain(graph), "antichain", 1),
        (with_changed_weights(lambda w: w % 2**32, heaviest), "antichain", 2**32 + 1),
        (lambda g, w: solvers.networkx_antichain(g, w, unlimited=10**9), "antichain", 3 * 10**9),
        (lambda g, w: sum(float(w[v]) for v in heaviest(g, w)), "width", 2**54),
    ],
)
def test_a_wrong_use_of_weights_is_caught_with_small_weights(solve, kind, total_weight):
    error = failure_of(solve, kind=kind, weighted=True, max_examples=10)
    assert len(error.graph) <= 4
    assert sum(error.weights.values()) <= total_weight
    assert f"weights: {error.weights}" in str(error)


def test_a_solver_is_given_nothing_beyond_its_stated_limits():
    def solve(graph, weights):
        assert len(graph) <= 14
        return heaviest(graph, {v: min(weight, 1000) for v, weight in weights.items()})

    limits = {"max_examples": 10, "max_vertices": 14, "max_weight": 1000}
    check_solver(solve, kind="antichain", weighted=True, **limits)


def test_an_exponential_solver_is_not_given_the_largest_graphs(caplog, monkeypatch):
    sizes = []

    def solve(graph):
        sizes.append(len(graph))
        return mpc_ref.width(graph)

    monkeypatch.setattr(search, "_cpu_seconds", lambda: sum(2**n for n in sizes) / 1e6)
    check_solver(solve, kind="width", max_examples=30)
    assert 20 <= max(sizes) <= 24
    assert "has become slow" in caplog.text


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"kind": "path"}, "kind is 'path', but must be one of paths, chains"),
        ({"kind": "chains", "weighted": True}, "'chains' has no weights"),
        ({"max_weight": -1}, "max_weight is -1"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        check_solver(mpc_ref.width, **options)


def test_dag_of_width_has_exactly_that_width():
    sizes = [(n, width) for n in range(1, 13) for width in range(1, n + 1)]
    for (n, width), seed in itertools.product([(0, 0), *sizes, (300, 2), (300, 90)], range(4)):
        graph = dag_of_width(n, width, seed=seed)
        assert list(graph) == list(range(n))
        assert mpc_ref.width(graph) == width


def test_dag_of_width_depends_on_its_seed_alone():
    assert dag_of_width(50, 5, seed=1) == dag_of_width(50, 5, seed=1) != dag_of_width(50, 5, seed=2)


@pytest.mark.parametrize(("n", "width"), [(200, 10), (1000, 8), (600, 60)])
def test_dag_of_width_does_not_give_its_width_away(n, width):
    graph = dag_of_width(n, width, seed=0)
    reverse = {v: [] for v in graph}
    for u in graph:
        for v in graph[u]:
            reverse[v].append(u)
    assert 0.4 < sum(u < v for u in graph for v in graph[u]) / sum(map(len, graph.values())) < 0.6
    for direction in (graph, reverse):
        assert len(solvers.largest_layer(direction)) < width
        assert len(mpc_ref.greedy_path_cover(direction)) > width
    assert len(matched_chains(graph)) > width


@pytest.mark.parametrize(("n", "width"), [(3, 4), (3, 0), (-1, 0), (2.5, 1)])
def test_dag_of_width_refuses_an_impossible_graph(n, width):
    with pytest.raises(ValueError, match=r"^(n|width) is"):
        dag_of_width(n, width, seed=0)
