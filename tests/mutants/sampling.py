"""Draw a seeded sample of mutants, made by Cosmic Ray's operators."""

from pathlib import Path
from random import Random
from typing import NamedTuple

import parso
from cosmic_ray.ast import ast_nodes
from cosmic_ray.mutating import mutate_code
from cosmic_ray.operators.provider import OperatorProvider

# The folders and files that are mutated, in whichever of the two packages has them.
SOURCES = {
    "solvers": "auto costs flow methods problems shrink",
    "checkers": "checks calls/verification.py",
    "fleets": "calls/fleets.py fleets/call.py fleets/trips/groups.py fleets/check fleets/solver",
}

# Cosmic Ray can replace any operator by any other, but nearly all such mutants fail at once.
# These are the replacements that a programmer might write by mistake.
ARITHMETIC = "Add_Sub Sub_Add Mul_Add FloorDiv_Mul Mod_FloorDiv BitAnd_BitOr BitOr_BitAnd"
COMPARISONS = "Lt_LtE LtE_Lt Gt_GtE GtE_Gt Eq_NotEq NotEq_Eq Is_IsNot IsNot_Is"
KEYWORDS = "TrueWithFalse FalseWithTrue AndWithOr OrWithAnd BreakWithContinue ContinueWithBreak"
OPERATORS = [
    OperatorProvider()[name]()
    for name in (
        *(f"ReplaceBinaryOperator_{each}" for each in ARITHMETIC.split()),
        *(f"ReplaceComparisonOperator_{each}" for each in COMPARISONS.split()),
        *(f"ReplaceUnaryOperator_Delete_{each}" for each in ("USub", "Invert", "Not")),
        *(f"Replace{each}" for each in KEYWORDS.split()),
        *("AddNot", "NumberReplacer", "ZeroIterationForLoop"),
    )
]


class Mutant(NamedTuple):
    file: str
    line: int
    statement: range | None  # The lines of its statement, or None if that runs on import.
    operator: object
    occurrence: int  # The operator's places in the file that come before this one.

    def applied_to(self, source):
        return mutate_code(source, self.operator, self.occurrence)


def source_files(root: Path) -> list[Path]:
    files = set()
    for pattern in " ".join(SOURCES.values()).split():
        if not (paths := list(root.glob(f"mpc_*/{pattern}"))):
            raise FileNotFoundError(f"neither package has {pattern}; correct SOURCES in {__file__}")
        for path in paths:
            files.update(path.rglob("*.py") if path.is_dir() else [path])
    return sorted(files)


def sample(root: Path, count: int, seed: int) -> list[Mutant]:
    """Return mutants of a checkout. A larger sample begins with the smaller one of its seed."""
    mutants = [mutant for file in source_files(root) for mutant in _mutants_of(root, file)]
    Random(seed).shuffle(mutants)
    return mutants[:count]


def _mutants_of(root, file):
    name = file.relative_to(root).as_posix()
    nodes = list(ast_nodes(parso.parse(file.read_text(encoding="utf-8"))))
    for operator in OPERATORS:
        places = ((node, start) for node in nodes for start, _ in operator.mutation_positions(node))
        for occurrence, (node, (line, _)) in enumerate(places):
            if not _is_in_annotation(node):
                yield Mutant(name, line, _statement_of(node, line), operator, occurrence)


def _ancestors(node):
    while node.parent:
        yield node
        node = node.parent


def _is_in_annotation(node):
    for each in _ancestors(node):
        before = each.get_previous_sibling()
        if before == "->" or (before == ":" and each.parent.type in ("tfpdef", "annassign")):
            return True
    return False


def _statement_of(node, line):
    if not any(each.type == "suite" and each.parent.type == "funcdef" for each in _ancestors(node)):
        return None
    if statement := node.search_ancestor("simple_stmt"):
        return range(statement.start_pos[0], statement.end_pos[0])
    return range(line, line + 1)
