"""Fill the marked part of command.md from the command's own help: `python -m docs.reference`."""

import inspect
import re
from collections.abc import Iterator
from pathlib import Path

import click

from mpc_fast.command import main

PAGES = [Path(__file__).parent / "reference" / "command.md"]
_PART = re.compile(r"(<!-- from the code: pathcover -->\n).*?(<!-- end -->)", re.DOTALL)


def refreshed(page: Path) -> str:
    """Return the text of a page with its generated part up to date."""

    def fill(part: re.Match[str]) -> str:
        return "\n\n".join([part[1].rstrip(), *_commands(), part[2]])

    return _PART.sub(fill, page.read_text("utf-8"))


def _commands() -> Iterator[str]:
    """Yield a section for each subcommand, and one for the flags that they share."""
    rows = {name: list(_flags(command)) for name, command in main.commands.items()}
    shared = [row for row in rows["width"] if row in rows["draw"]]
    for name, command in main.commands.items():
        context = click.Context(command)
        words = [p.make_metavar(context) for p in command.params if isinstance(p, click.Argument)]
        yield f"## `pathcover {name} {' '.join(words)}`"
        yield inspect.cleandoc(command.help or "")
        yield _table([row for row in rows[name] if row not in shared])
    yield "## Shared flags"
    yield "`generate` takes only `-o`, `-q` and `-v` of these."
    yield _table(shared)


def _flags(command: click.Command) -> Iterator[str]:
    """Yield a table row for each flag of a subcommand."""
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
