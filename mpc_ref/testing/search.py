"""Find an input on which a solver is wrong, and reduce it."""

import logging
import os
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import islice
from math import inf
from typing import Any, NamedTuple, get_args

from mpc_ref import Dag
from mpc_ref.testing.answers import Kind, Question, show
from mpc_ref.testing.reduction import REDUCTIONS
from mpc_ref.testing.series import Case, heavier_cases, larger_cases, small_cases
from mpc_ref.testing.strategies import check_limit

KINDS = get_args(Kind)
WEIGHTED_KINDS = ("paths", "antichain", "width")

# A solver may be right and yet take exponential time, or time in proportion to the weights. A run
# is slow if it takes this many CPU seconds more than twice the solver's fastest run.
SLOW_RUN_SECONDS = 0.2
MAX_SLOW_SECONDS = 3  # A series of growing inputs ends when its slow runs have taken this long.
MAX_REDUCTION_SECONDS = 10


class Failure(NamedTuple):
    """One run of a solver that went wrong."""

    case: Case
    description: str
    exception: BaseException | None = None


@dataclass
class Search:
    """One check of one solver. The fields are the arguments of `check_solver`."""

    solve: Callable[..., Any]
    max_examples: int
    kind: Kind
    weighted: bool
    max_vertices: int | None
    max_weight: int | None

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise ValueError(f"kind is {self.kind!r}, but must be one of {', '.join(KINDS)}")
        if self.weighted and self.kind not in WEIGHTED_KINDS:
            raise ValueError(
                f"the kind {self.kind!r} has no weights; only {', '.join(WEIGHTED_KINDS)} do"
            )
        check_limit("max_examples", self.max_examples)
        for name in ("max_vertices", "max_weight"):
            if getattr(self, name) is not None:
                check_limit(name, getattr(self, name))
        self.fastest_run = self.last_run = inf  # In CPU seconds.

    def smallest_failure(self) -> Failure | None:
        """Return the first failure after reducing it, or None if the solver is always right."""
        failure = self._first_failure(small_cases(self.max_examples, self.weighted))
        failure = failure or self._first_failure(
            larger_cases(self.max_examples, self.kind, self.weighted), growing="graphs"
        )
        if self.weighted:
            failure = failure or self._first_failure(heavier_cases(self.kind), growing="weights")
        return self._reduced(failure) if failure else None

    def _first_failure(self, cases: Iterable[Case], growing: str | None = None) -> Failure | None:
        """Try each case. If something is `growing` from case to case, stop once runs are slow."""
        slow_seconds = 0.0
        for graph, weights in cases:
            if self.max_vertices is not None and len(graph) > self.max_vertices:
                continue
            if weights and self.max_weight is not None:
                weights = {v: min(weight, int(self.max_weight)) for v, weight in weights.items()}
            if growing and slow_seconds > MAX_SLOW_SECONDS:
                logging.getLogger("mpc_ref.testing").warning(
                    "The solver has become slow, so it was not tried on the largest %s.", growing
                )
                break
            if failure := self._run(Case(graph, weights)):
                return failure
            if self.last_run > 2 * self.fastest_run + SLOW_RUN_SECONDS:
                slow_seconds += self.last_run
        return None

    def _reduced(self, failure: Failure) -> Failure:
        """Apply the reductions until the solver is right after any one more, or time runs out."""
        deadline = time.monotonic() + MAX_REDUCTION_SECONDS
        unreduced = None
        while failure is not unreduced:
            unreduced = failure
            for reduction in REDUCTIONS:
                position = 0  # After a success, the steps that were just tried are not repeated.
                candidates = reduction(failure.case)
                while case := next(candidates, None):
                    if time.monotonic() > deadline:
                        return failure
                    if smaller := self._run(case):
                        failure = smaller
                        candidates = islice(reduction(case), position, None)
                    else:
                        position += 1
        return failure

    def _run(self, case: Case) -> Failure | None:
        graph, weights = case
        question = Question(self.kind, Dag(graph), weights)
        copies: list[Any] = [{v: list(successors) for v, successors in graph.items()}]
        if weights is not None:
            copies.append(dict(weights))
        start = _cpu_seconds()
        try:
            # A generator does its work, and may raise, only while it is read.
            answer = question.read(self.solve(*copies))
        except (Exception, SystemExit) as exception:
            return Failure(case, f"the solver raised {exception!r}", exception)
        except KeyboardInterrupt as interrupt:
            with_weights = f" with the weights {weights}" if weights else ""
            interrupt.add_note(f"The solver was working on the graph {graph}{with_weights}")
            raise
        self.last_run = _cpu_seconds() - start
        self.fastest_run = min(self.fastest_run, self.last_run)
        if fault := question.fault_of(answer):
            return Failure(case, f"{fault}\n  answer: {show(answer.value)}")
        return None


def _cpu_seconds() -> float:
    """Return the CPU time of this process and its children, which other load does not change."""
    times = os.times()
    return times.user + times.system + times.children_user + times.children_system
