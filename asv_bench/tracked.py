"""Run asv benchmarks on the working tree, and print a Markdown table for each class of them."""

import inspect
import re
import resource
import sys
from collections.abc import Iterator, Sequence
from contextlib import chdir
from functools import partial
from importlib import import_module
from itertools import product
from tempfile import TemporaryDirectory
from typing import Any

import click

from asv_bench import tables
from asv_bench.benchmarks.measure import best_times
from asv_bench.limited import in_child

KINDS = ("time_", "peakmem_", "track_")
MAXRSS_BYTES = 1 if sys.platform == "darwin" else 1024  # The unit of `ru_maxrss`.


@click.command()
@click.argument("names", nargs=-1, required=True)
@click.option("--only", default="", metavar="REGEX", help="Only rows whose parameters match.")
def main(names: tuple[str, ...], only: str) -> None:
    """Run some of the asv benchmarks, each in a process of its own, and print their results.

    A name is a module (fleets), a class (fleets.Fleets) or one benchmark
    (fleets.Fleets.time_minimum_fleet).
    """
    for owner, benchmarks in selected(names).items():
        with TemporaryDirectory() as folder, chdir(folder):
            for line in table(owner, benchmarks, only):
                click.echo(line)
        click.echo()


def selected(names: Sequence[str]) -> dict[Any, list[str]]:
    """Return the names of the chosen benchmarks, by the class or module that owns them."""
    chosen: dict[Any, list[str]] = {}
    for name in names:
        found = [
            (owner, benchmark)
            for full_name, owner, benchmark in _benchmarks_in(name.partition(".")[0])
            if f"{full_name}.".startswith(f"{name}.")
        ]
        if not found:
            raise click.BadParameter(f"no benchmark is named {name}")
        for owner, benchmark in found:
            chosen.setdefault(owner, []).append(benchmark)
    return chosen


def _benchmarks_in(module_name: str) -> Iterator[tuple[str, Any, str]]:
    """Yield the full name, the owner and the own name of each benchmark of a module."""
    try:
        module = import_module(f"asv_bench.benchmarks.{module_name}")
    except ModuleNotFoundError as error:
        raise click.BadParameter(str(error)) from error
    for name, member in vars(module).items():
        if name.startswith(KINDS):
            yield f"{module_name}.{name}", module, name
        elif inspect.isclass(member):
            for method in dir(member):
                if method.startswith(KINDS):
                    yield f"{module_name}.{name}.{method}", member, method


def table(owner: Any, benchmarks: list[str], only: str) -> Iterator[str]:
    """Yield a row for each choice of parameters, or without any for each benchmark."""
    if inspect.isclass(owner) and owner.__doc__:
        yield inspect.getdoc(owner).splitlines()[0] + "\n"
    cache = [in_child(owner().setup_cache)] if hasattr(owner, "setup_cache") else []
    reference = owner if inspect.isclass(owner) else owner.__name__  # A module has no pickle.

    def cell(benchmark: str, *parameters: Any) -> str:
        return in_child(partial(_result, reference, benchmark, [*cache, *parameters]))

    if not hasattr(owner, "params"):
        yield tables.header(["Measure", "Result"])
        yield from (tables.row([_title(each), cell(each)]) for each in benchmarks)
        return
    titles = [name.capitalize() for name in owner.param_names]
    yield tables.header([*titles, *map(_title, benchmarks)], text_columns=len(titles))
    for parameters in product(*owner.params):
        labels = list(map(str, parameters))
        if re.search(only, " ".join(labels)):
            yield tables.row([*labels, *(cell(each, *parameters) for each in benchmarks)])


def _title(benchmark: str) -> str:
    """Turn a name such as `track_allocated_for_100_000_trips` into words."""
    kind, _, subject = benchmark.partition("_")
    words = re.sub(r"(?<=\d)_(?=\d)", ",", subject).replace("_", " ")
    return {"time": f"Time of {words}", "peakmem": "Peak memory"}.get(kind, words.capitalize())


def _result(owner: type | str, benchmark: str, arguments: list[Any]) -> str:
    """Set one benchmark up and run it. As in asv, `NotImplementedError` skips it."""
    instance = import_module(owner) if isinstance(owner, str) else owner()
    try:
        if hasattr(instance, "setup"):
            instance.setup(*arguments)
    except NotImplementedError:
        return "skipped"
    function = getattr(instance, benchmark)
    if benchmark.startswith("time_"):
        return f"{tables.milliseconds(*best_times([partial(function, *arguments)]))} ms"
    value, unit = function(*arguments), getattr(function, "unit", "")
    if benchmark.startswith("peakmem_"):
        value, unit = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * MAXRSS_BYTES, "bytes"
    if unit == "bytes":
        value, unit = value / 1e6, "MB"
    places = 0 if isinstance(value, int) or value >= 10 else 1 if value >= 1 else 2
    return f"{value:,.{places}f} {unit}"


if __name__ == "__main__":
    main()
