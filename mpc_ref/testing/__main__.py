"""The command ``python -m mpc_ref.testing``, which checks a program in any language."""

import argparse
import sys
from collections.abc import Sequence

from mpc_ref.testing.program import Program, ProgramError, StartError, input_text
from mpc_ref.testing.search import KINDS, Search

PROTOCOL = """\
The program is run once for each graph. Its standard input has a line "n m", and
then m lines "tail head". The vertices are 0 to n - 1, not in topological order,
and n may be 0. With --weighted, one more line has the n weights.

It must exit with status 0, and print whole numbers separated by spaces:
  paths      the fewest paths through every vertex, one a line
  chains     the fewest chains that hold each vertex once, one a line
  disjoint   the fewest paths that hold each vertex once, one a line
  edges      the fewest paths through every edge, one a line, as vertices
  antichain  the vertices of a maximum antichain, on one line or several
  width      one number

The exit status is 0 if every answer is right, 1 if one is not, and 2 if the
usage is wrong or the program cannot be started."""


def main(arguments: Sequence[str] | None = None) -> int:
    """Check the program that the arguments name, print the verdict, and return the exit status."""
    parser = _parser()
    options = parser.parse_args(arguments)
    if not options.timeout > 0:
        parser.error(f"--timeout is {options.timeout:g}, but must be more than 0")
    program = Program(options.command, options.kind, options.timeout)
    try:
        search = Search(
            program,
            options.max_examples,
            options.kind,
            options.weighted,
            options.max_vertices,
            options.max_weight,
        )
    except ValueError as error:
        parser.error(str(error))
    try:
        failure = search.smallest_failure()
    except KeyboardInterrupt as interrupt:
        print("Interrupted.", *getattr(interrupt, "__notes__", []), file=sys.stderr)
        return 130
    if failure is None:
        print(f"The program was right on all {len(program.stderr_for):,} inputs.")
        return 0
    if isinstance(failure.exception, StartError):
        parser.exit(2, f"{parser.prog}: error: {failure.exception}\n")
    text = input_text(*failure.case)
    cause = failure.exception if isinstance(failure.exception, ProgramError) else None
    print(f"Failed: {cause or failure.description}\n  graph:  {failure.case.graph}")
    print(f"The smallest failing input that was found:\n{text}", end="")
    if stderr := program.stderr_for.get(text):
        print(f"The program's standard error:\n{stderr.rstrip()}")
    return 1


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m mpc_ref.testing",
        usage="%(prog)s [OPTION ...] -- PROGRAM [ARG ...]",
        description="Check a solver in any language, and show a small graph on which it is wrong.",
        epilog=PROTOCOL,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("command", nargs="+", metavar="PROGRAM", help="the program and its arguments")
    add("--kind", choices=KINDS, default="paths", help="what the program prints (default: paths)")
    add("--weighted", action="store_true", help="give weights, for paths, antichain or width")
    add(
        "--timeout",
        type=float,
        default=5,
        metavar="SECONDS",
        help="the time allowed for each run (default: 5)",
    )
    add(
        "--max-examples",
        type=int,
        default=300,
        metavar="N",
        help="try N small random graphs and N larger graphs (default: 300)",
    )
    add("--max-vertices", type=int, metavar="N", help="leave out graphs of more than N vertices")
    add("--max-weight", type=int, metavar="N", help="lower all greater weights to N")
    return parser


if __name__ == "__main__":
    sys.exit(main())
