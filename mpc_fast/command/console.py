"""What the user sees on standard error: one-line errors, warnings, the log and a progress bar."""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import click

from mpc_fast import progress
from mpc_ref.errors import PathCoverError, command_message

PROGRESS_DELAY = 0.7  # Seconds of work before a progress bar appears.
MAX_MESSAGE_LENGTH = 2000
# As a shell reports a program that a signal ended: 128 plus the signal's number.
EXIT_INTERRUPTED, EXIT_PIPE_CLOSED = 130, 141


class CommandGroup(click.Group):
    """Runs a subcommand, and turns each expected failure into one line and an exit status."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        """List the subcommands as they are defined, which keeps related ones together."""
        return list(self.commands)

    def invoke(self, ctx: click.Context) -> Any:
        """Run the subcommand."""
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            # Python would complain again when it flushes the stream at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            ctx.exit(EXIT_PIPE_CLOSED)
        except KeyboardInterrupt:
            ctx.exit(EXIT_INTERRUPTED)
        except PathCoverError as error:
            message = command_message(error)
        except OSError as error:
            message = str(error.strerror or error)
            if error.filename:
                message = f"{error.filename}: {message}; check the name and its folder"
        except MemoryError:
            message = "out of memory; use a smaller graph or a larger machine"
        print_message(message)
        raise click.exceptions.Exit(1)


def print_message(message: str) -> None:
    """Print one line on standard error. Control characters from a file's labels are escaped."""
    line = "".join(c if c.isprintable() else repr(c)[1:-1] for c in message[:MAX_MESSAGE_LENGTH])
    click.echo(f"pathcover: {line}", err=True)


@contextmanager
def log_messages() -> Iterator[None]:
    """Print what the library logs at the level INFO or above."""
    import logging

    class Printer(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            print_message(record.getMessage())

    logger, printer = logging.getLogger("mpc_fast"), Printer()
    level = logger.level
    logger.setLevel(logging.INFO)
    logger.addHandler(printer)
    try:
        yield
    finally:
        logger.removeHandler(printer)
        logger.setLevel(level)


@contextmanager
def progress_bar(is_wanted: bool) -> Iterator[None]:
    """Show the progress that the library reports, if standard error is a terminal."""
    if not (is_wanted and sys.stderr and sys.stderr.isatty()):
        yield
        return
    board, is_finished = progress.Board(progress.Status("working")), threading.Event()
    token = progress.board.set(board)
    display = threading.Thread(target=_display, args=(board, is_finished), daemon=True)
    display.start()
    try:
        yield
    finally:
        is_finished.set()
        display.join()
        progress.board.reset(token)


def _display(board: progress.Board, is_finished: threading.Event) -> None:
    """Draw a bar for each stage of the work in turn, until the work is finished."""
    if is_finished.wait(PROGRESS_DELAY):
        return
    from tqdm import tqdm

    while not is_finished.is_set():
        stage, total = board.status.stage, board.status.total
        bar_format = "{desc} {percentage:3.0f}%|{bar}| {elapsed}" if total else "{desc} {elapsed}"
        columns = os.get_terminal_size(sys.stderr.fileno()).columns or 80
        with tqdm(
            desc=stage,
            total=total or None,
            bar_format=bar_format,
            leave=False,
            ncols=columns - 1,
            nrows=20,
        ) as bar:
            while (status := board.status).stage == stage:
                bar.n = min(status.done * total // max(status.total, 1), total)
                bar.refresh()
                if is_finished.wait(0.1):
                    return
