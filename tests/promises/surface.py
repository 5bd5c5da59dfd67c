"""All that a user's program can name, one fact a line."""

import inspect

import click

import mpc_fast
import mpc_ref
from mpc_fast.command import main

MEMBERS = {
    "Dag": ["vertices", "edges"],
    "ReachabilityIndex": ["reaches", "reaches_many", "save", "load"],
}


def surface():
    return {*_calls(mpc_ref), *_calls(mpc_fast), *_commands()}


def _calls(package):
    for name in package.__all__:
        item, place = getattr(package, name), f"{package.__name__}.{name}"
        yield place
        if name.endswith("Error"):
            yield from (f"{place} is a {base.__name__}" for base in item.__mro__[1:-3])
        if name not in ("PathCoverError", "LimitError", "CertificateError"):
            yield from _arguments(place, item)
        for member in MEMBERS.get(name, ()):
            if hasattr(item, member):
                yield f"{place}.{member}"
                yield from _arguments(f"{place}.{member}", getattr(item, member))


def _arguments(place, item):
    if not callable(item):
        return
    parameters = [p for p in inspect.signature(item).parameters.values() if p.name != "self"]
    yield f"{place} needs {[p.name for p in parameters if p.default is p.empty]}"
    for position, p in enumerate(parameters):
        where = "by keyword" if p.kind is p.KEYWORD_ONLY else f"at {position}"
        yield f"{place}({p.name}{'' if p.default is p.empty else f'={p.default!r}'}) {where}"


def _commands():
    for name, command in main.commands.items():
        place = f"pathcover {name}"
        yield f"{place} needs {[p.name for p in command.params if p.required]}"
        for p in command.params:
            plain = isinstance(p.default, int | str) and p.default is not False
            for word in (*p.opts, *p.secondary_opts):
                takes = isinstance(p, click.Option) and not p.is_flag
                yield f"{place} {word}{' VALUE' * takes}{f' = {p.default}' * plain}"
            yield from (
                f"{place} {p.opts[-1]} {choice}" for choice in getattr(p.type, "choices", ())
            )
