"""Plant a seeded sample of small faults, one at a time, and list those that no test catches."""

import argparse
import compileall
import os
import shutil
import sys
import tempfile
from collections import Counter
from pathlib import Path

from tests.mutants import forking, recording, running, sampling

CHECKOUT = Path(__file__).resolve().parents[2]


def test_files(name):
    """Return the test files in a folder, or the one that is named, relative to the checkout."""
    path = Path(name).resolve()
    files = sorted(path.rglob("test_*.py")) if path.is_dir() else [path] * path.exists()
    if not files or not path.is_relative_to(CHECKOUT / "tests"):
        raise argparse.ArgumentTypeError(f"{name} holds no tests of {CHECKOUT / 'tests'}")
    return [file.relative_to(CHECKOUT).as_posix() for file in files]


def parsed_arguments():
    parser = argparse.ArgumentParser("python -m tests.mutants", description=__doc__)
    add = parser.add_argument
    add("--count", type=int, default=200, help="the size of the sample (default: %(default)s)")
    add("--seed", type=int, default=0, help="chooses the sample (default: %(default)s)")
    add("--only", type=int, nargs="+", metavar="N", help="run only the mutants with these numbers")
    add(
        "--tests",
        type=test_files,
        nargs="+",
        default=[test_files(CHECKOUT / "tests")],
        metavar="PATH",
        help="use only the tests in these files or folders (default: all)",
    )
    add(
        "--seconds",
        type=float,
        default=10,
        help="the recorded CPU time of the tests that one mutant gets; inf gives it all that "
        "run its line (default: %(default)s)",
    )
    add(
        "--cache",
        type=Path,
        default=Path.home() / ".cache" / "pathcover-mutants",
        help="the folder that keeps the records and the results (default: %(default)s)",
    )
    return parser.parse_args()


def copy_checkout(root):
    for folder in ("mpc_ref", "mpc_fast", "tests", "asv_bench", "docs"):
        ignored = shutil.ignore_patterns("__pycache__", ".*")
        shutil.copytree(CHECKOUT / folder, root / folder, ignore=ignored)
    for file in ("pyproject.toml", "README.md"):
        shutil.copy(CHECKOUT / file, root)
    compileall.compile_dir(root, quiet=2)


def try_mutant(mutant, records, seconds, root, cache):
    """Return the mutant's outcome, and lines that show the change and the tests that it met."""
    file = root / mutant.file
    original = file.read_text(encoding="utf-8")
    mutated = mutant.applied_to(original)
    before, after = (text.splitlines()[mutant.line - 1].strip() for text in (original, mutated))
    change = [f"- {before}", f"+ {after}"]
    if not (tests := running.covering_tests(mutant, records)):
        return "not covered", change
    chosen = running.first_within(seconds, tests)
    if failure := running.first_failure(file, mutated, chosen, root, cache):
        return "caught", [*change, f"by {failure}"]
    return "survived", [*change, f"passed {len(chosen)} of the {len(tests)} tests that run it"]


def main():
    arguments, outcomes = parsed_arguments(), Counter()
    cache = arguments.cache.resolve()
    cache.mkdir(parents=True, exist_ok=True)
    forking.warm_up()
    with tempfile.TemporaryDirectory() as folder:
        root = Path(folder).resolve()
        copy_checkout(root)
        files = sorted({file for files in arguments.tests for file in files})
        records = [each for file in files for each in recording.records_of(root, file, cache)]
        start = os.times()
        if failure := running.failure_without_mutant(records, root):
            sys.exit(f"{failure} fails here without a mutant, so no result could be trusted")
        for number, mutant in enumerate(sampling.sample(root, arguments.count, arguments.seed), 1):
            if arguments.only and number not in arguments.only:
                continue
            outcome, details = try_mutant(mutant, records, arguments.seconds, root, cache)
            outcomes[outcome] += 1
            heading = f"{number} {outcome}: {mutant.file}:{mutant.line}"
            print(heading, *details, sep="\n    ", flush=True)
    seconds = sum(os.times()[:4]) - sum(start[:4])
    totals = ", ".join(f"{count} {outcome}" for outcome, count in sorted(outcomes.items()))
    print(f"{totals}, in {seconds:.0f} CPU seconds")


if __name__ == "__main__":
    main()
