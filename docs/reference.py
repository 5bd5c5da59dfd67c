"""Fill the marked parts of api.md and command.md from the code: `python -m docs.reference`."""

import inspect
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

import mpc_fast
from mpc_fast.command import main

PAGES = [Path(__file__).with_name(name) for name in ("api.md", "command.md")]
_PART = re.compile(r"(<!-- from the code: ([^>]*) -->\n).*?(<!-- end -->)", re.DOTALL)


def refreshed(page: Path) -> str:
    """Return the page as it should be."""

    def fill(part: re.Match[str]) -> str:
        names = part[2].split()
        blocks = _commands() if names == ["pathcover"] else _calls(mpc_fast, names)
        return "\n\n".join([part[1].rstrip(), *blocks, part[3]])

    return _PART.sub(fill, page.read_text("utf-8"))


def _calls(owner: Any, names: list[str], prefix: str = "") -> Iterator[str]:
    for name in names:
        item = getattr(owner, name)
        text = re.sub(r"\s+", " ", inspect.getdoc(item).partition(">>>")[0].replace("\n\n", "¶"))
        text = re.sub(r" ?:param (\w+):", r"\n- `\1`:", text).replace("¶\n", "¶").strip("¶ ")
        is_error = name.endswith("Error")
        yield f"**`{prefix}{name}{_signature(item) if callable(item) and not is_error else ''}`**"
        yield text.replace("¶", "\n\n")
        if inspect.isclass(item) and not is_error:
            members = [each for each in vars(item) if each in _MEMBERS]
            yield from _calls(item, members, f"{name}.")


_MEMBERS = {"vertices", "edges", "reaches", "reaches_many", "save", "load"}


def _signature(item: Any) -> str:
    parameters = inspect.signature(item).parameters.values()
    bare = [each.replace(annotation=each.empty) for each in parameters if each.name != "self"]
    return str(inspect.Signature(bare))


def _commands() -> Iterator[str]:
    rows = {name: list(_flags(command)) for name, command in main.commands.items()}
    shared = [row for row in rows["width"] if row in rows["draw"]]
    for name, command in main.commands.items():
        context = click.Context(command)
        words = [p.make_metavar(context) for p in command.params if isinstance(p, click.Argument)]
        yield f"## `pathcover {name} {' '.join(words)}`"
        yield inspect.cleandoc(command.help or "")
        yield _table([row for row in rows[name] if row not in shared])
    yield "## Shared flags"
    yield "`generate` takes only `-o` and `-q` of these."
    yield _table(shared)


def _flags(command: click.Command) -> Iterator[str]:
    for option in command.params:
        if isinstance(option, click.Option):
            record = option.get_help_record(click.Context(command))
            flag, meaning = (" ".join(cell.split()).replace("|", ", ") for cell in record)
            yield f"| `{flag.removesuffix(' RANGE')}` | {meaning} |"


def _table(rows: list[str]) -> str:
    return "\n".join(["| Flag | Meaning |", "|---|---|", *rows])


if __name__ == "__main__":
    for each in PAGES:
        each.write_text(refreshed(each), "utf-8")
