"""`python -m mpc_ref.testing` checks programs in other languages."""

import shutil
import subprocess
import sys

import pytest

from mpc_ref.testing import program
from mpc_ref.testing.__main__ import main

pytestmark = pytest.mark.skipif(not shutil.which("awk"), reason="the programs need sh and awk")

# This finds the fewest disjoint paths, by a matching.
DISJOINT = """
function augment(u,    v) {
    for (v = 0; v < n; v++)
        if ((u, v) in edge && seen[v] != round) {
            seen[v] = round
            if (!(v in before) || augment(before[v])) { before[v] = u; after[u] = v; return 1 }
        }
    return 0
}
NR == 1 { n = $1 }
NR > 1 { edge[$1, $2] = 1 }
END {
    for (round = 1; round <= n; round++) augment(round - 1)
    for (u = 0; u < n; u++)
        if (!(u in before)) {
            for (v = u; v in after; v = after[v]) printf "%d ", v
            print v
        }
    print "solved " n " vertices" > "/dev/stderr"
}
"""


def test_a_right_program_is_accepted(capsys):
    assert main(["--kind", "disjoint", "--max-vertices", "4", "--", "awk", DISJOINT]) == 0
    assert capsys.readouterr().out.startswith("The program was right on all")


def test_a_wrong_program_is_shown_its_input_and_its_standard_error():
    command = [sys.executable, "-m", "mpc_ref.testing", "--", "awk", DISJOINT]
    run = subprocess.run(command, capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (1, "")
    assert "the cover has 3 paths, but this one has only 2" in run.stdout
    assert "\n5 4\n0 2\n1 2\n2 3\n2 4\n" in run.stdout
    assert run.stdout.endswith("standard error:\nsolved 5 vertices\n")


def test_weights_come_on_the_last_line(capsys):
    adds_all_weights = "END { for (i = 1; i <= NF; i++) total += $i; print total + 0 }"
    assert main(["--kind", "width", "--weighted", "--", "awk", adds_all_weights]) == 1
    assert capsys.readouterr().out.endswith("\n2 1\n0 1\n1 1\n")


@pytest.mark.parametrize(
    ("options", "script", "message"),
    [
        ([], "exit 3", "the program exited with status 3"),
        ([], "kill -TERM $$", "the program was ended by signal 15"),
        (["--timeout", "0.1"], "sleep 60; true", "the program did not end within 0.1 s"),
        ([], "while :; do echo 0 0 0 0 0 0 0 0; done", "the program printed over"),
        ([], "echo; echo paths: 0", "line 2 of the output is 'paths: 0', but must be whole"),
        ([], r"printf '\377'", "line 1 of the output is"),
        ([], "true", "vertex 0 is on no path"),
        (["--kind", "width"], "true", "the output is '', but must be one number"),
        (["--kind", "antichain"], "read n m; [ $n = 0 ] || echo $n", "holds 1, which is not a"),
    ],
)
def test_a_broken_program_is_explained(options, script, message, capsys, monkeypatch):
    monkeypatch.setattr(program, "MAX_OUTPUT_BYTES", 10_000)
    assert main([*options, "--", "sh", "-c", script]) == 1
    assert message in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--", "./no-such-solver"], "cannot run ./no-such-solver: No such file"),
        ([], "required: PROGRAM"),
        (["--timeout", "0", "--", "true"], "--timeout is 0"),
        (["--kind", "edges", "--weighted", "--", "true"], "'edges' has no weights"),
    ],
)
def test_wrong_usage_has_status_2(arguments, message, capsys):
    with pytest.raises(SystemExit) as caught:
        main(arguments)
    assert caught.value.code == 2
    assert message in capsys.readouterr().err
