"""Run a program in any language as a solver, through its standard input and output."""

import os
import re
import signal
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from tempfile import TemporaryFile
from typing import IO, Any

from mpc_ref.testing.answers import Kind, show
from mpc_ref.testing.cases import edges_of
from mpc_ref.testing.series import Weights
from mpc_ref.testing.strategies import Graph

MAX_OUTPUT_BYTES = 2**26  # This stops a program that prints in an endless loop.
SHOWN_ERROR_BYTES = 4000
POLL_SECONDS = 0.05


class ProgramError(Exception):
    """The program crashed, ran for too long, or printed something that is not an answer."""


class StartError(Exception):
    """The program could not be started."""


class Program:
    """A solver that runs a command once for each graph."""

    def __init__(self, command: Sequence[str], kind: Kind, timeout: float) -> None:
        self.command, self.kind, self.timeout = command, kind, timeout
        self.stderr_for: dict[str, str] = {}  # For each input, the end of the standard error.

    def __call__(self, graph: Graph, weights: Weights | None = None) -> Any:
        text = input_text(graph, weights)
        # With files, unlike pipes, no read or write can block.
        with TemporaryFile() as stdin, TemporaryFile() as stdout, TemporaryFile() as stderr:
            stdin.write(text.encode())
            stdin.seek(0)
            try:
                self._run(stdin, stdout, stderr)
            finally:
                self.stderr_for[text] = _tail(stderr, SHOWN_ERROR_BYTES)
            return _parse(_tail(stdout, MAX_OUTPUT_BYTES), self.kind)

    def _run(self, stdin: IO[bytes], stdout: IO[bytes], stderr: IO[bytes]) -> None:
        try:
            process = subprocess.Popen(
                self.command, stdin=stdin, stdout=stdout, stderr=stderr, start_new_session=True
            )
        except OSError as error:
            raise StartError(f"cannot run {self.command[0]}: {error.strerror}") from error
        deadline = time.monotonic() + self.timeout
        try:
            while process.returncode is None:
                if time.monotonic() > deadline:
                    raise ProgramError(f"the program did not end within {self.timeout:g} s")
                with suppress(subprocess.TimeoutExpired):
                    process.wait(POLL_SECONDS)
                if max(_size(stdout), _size(stderr)) > MAX_OUTPUT_BYTES:
                    raise ProgramError(f"the program printed over {MAX_OUTPUT_BYTES >> 20} MiB")
        finally:
            if process.returncode is None:
                _kill(process)
        if process.returncode < 0:
            number = -process.returncode
            raise ProgramError(
                f"the program was ended by signal {number} ({signal.strsignal(number)})"
            )
        if process.returncode:
            raise ProgramError(f"the program exited with status {process.returncode}")


def input_text(graph: Graph, weights: Weights | None) -> str:
    """Return the line ``n m``, a line for each edge, and a line of the weights if there are any."""
    edges = edges_of(graph)
    rows: list[Sequence[int]] = [(len(graph), len(edges)), *edges]
    if weights is not None:
        rows.append([weights[v] for v in graph])
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def _parse(output: str, kind: Kind) -> Any:
    rows = []
    for line_number, line in enumerate(output.splitlines(), 1):
        words = line.split()
        if not all(re.fullmatch(r"-?[0-9]{1,100}", word) for word in words):
            raise ProgramError(
                f"line {line_number} of the output is {show(line)}, "
                f"but must be whole numbers separated by spaces"
            )
        if words:
            rows.append([int(word) for word in words])
    numbers = [number for row in rows for number in row]
    if kind == "width":
        if len(numbers) != 1:
            raise ProgramError(f"the output is {show(output)}, but must be one number")
        return numbers[0]
    return numbers if kind == "antichain" else rows


def _kill(process: subprocess.Popen[bytes]) -> None:
    """End a program together with those that it started, since it may be a wrapper script."""
    if sys.platform == "win32":
        process.kill()
    else:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
    process.wait()


def _size(file: IO[bytes]) -> int:
    return os.fstat(file.fileno()).st_size


def _tail(file: IO[bytes], most_bytes: int) -> str:
    file.seek(max(0, _size(file) - most_bytes))
    return file.read(most_bytes).decode(errors="replace")
