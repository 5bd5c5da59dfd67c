"""Which strands of a GFA file are kept, and how paths through it are named and written."""

import io
import random
from itertools import pairwise

import gfapy
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mpc_fast
from tests.running import parse, run


def opposite(step):
    return step[:-1] + "+-"[step[-1] == "+"]


def link_lines(links):
    return "".join(f"L\t{u[:-1]}\t{u[-1]}\t{v[:-1]}\t{v[-1]}\t0M\n" for u, v in links)


def gfa(links, *paths, bases=None):
    """Write links such as "a+b-", or pairs of steps, and paths such as "a+,b-"."""
    if isinstance(links, str):
        links = [(link[:2], link[2:]) for link in links.split()]
    bases = bases or dict.fromkeys(sorted(step[:-1] for link in links for step in link), "AAC")
    text = "".join(f"S\t{name}\t{sequence}\n" for name, sequence in bases.items())
    return text + link_lines(links) + "".join(f"P\tp{i}\t{p}\t*\n" for i, p in enumerate(paths))


def read(text, **options):
    return mpc_fast.read(io.StringIO(text), format="gfa", **options)


def inversion(path, first, last):
    """Return the two links that lead through path[first], ..., path[last] backwards."""
    return [(path[first - 1], opposite(path[last])), (opposite(path[first]), path[last + 1])]


INVERSION = "a+b+ b+c+ c+d+ a+c- b-d+"


@st.composite
def flipped_graphs(draw):
    """Give a connected graph, the same with some segments flipped, and whether it has a path."""
    n = draw(st.integers(1, 7))

    def steps(below):
        return st.builds("{}{}".format, st.integers(0, below - 1), st.sampled_from("+-"))

    links = [(draw(steps(v)), f"{v}+") for v in range(1, n)]
    links += draw(st.lists(st.tuples(steps(n), steps(n)), max_size=5))
    paths = draw(st.lists(st.lists(steps(n), min_size=1, max_size=4), max_size=2))
    links = draw(st.permutations(links + [link for path in paths for link in pairwise(path)]))
    flipped = draw(st.sets(st.integers(0, n - 1)))

    def text(flipped):
        def moved(steps):
            return [opposite(step) if int(step[:-1]) in flipped else step for step in steps]

        bases = {v: "G" + "T" * (v + 1) if v in flipped else "A" * (v + 1) + "C" for v in range(n)}
        return gfa(
            list(map(moved, dict.fromkeys(links))),
            *(",".join(moved(p)) for p in paths),
            bases=bases,
        )

    return text(set()), text(flipped), bool(paths)


@pytest.mark.parametrize("flags", [[], ["--one-strand"]])
@settings(max_examples=60)
@given(flipped_graphs())
def test_flipping_segments_changes_neither_the_walks_nor_what_they_spell(flags, case):
    *texts, has_path = case
    before, after = (
        run("walks", "-", "--from", "gfa", "--to", "fasta", *flags, stdin=text).stdout
        for text in texts
    )
    assert before.count(">") == after.count(">") > 0
    assert before == after or not has_path


@pytest.mark.filterwarnings("ignore:.*but no edges")
@settings(max_examples=60)
@given(flipped_graphs())
def test_one_strand_keeps_each_segment_once_and_accounts_for_each_link(case):
    both, one = read(case[1]), read(case[1], one_strand=True)
    assert sorted(v[:-1] for v in one.vertices) == sorted({v[:-1] for v in both.vertices})
    if not both.strands_meet:
        assert (one.vertices, one.edges()) == (both.vertices, both.edges())
        assert not one.dropped_links
        return
    kept = set(one.vertices)
    assert set(one.edges()) == {edge for edge in both.edges() if kept.issuperset(edge)}
    switching = {(u, v) for u, v in both.edges() if (u in kept) != (v in kept)}
    assert switching == one.dropped_links | {
        (opposite(v), opposite(u)) for u, v in one.dropped_links
    }
    if case[2]:
        assert both.subpaths[0][0] in kept
    mpc_fast.verify(one, mpc_fast.minimum_walk_cover(one, subpaths=one.subpaths))


@pytest.mark.parametrize("length", [1, 2, 9])
def test_inversions_in_a_chain_with_no_path_leave_one_path(length):
    """Fewer links would be dropped by a cut inside each, which turns the rest around."""
    chain = [f"{v}+" for v in range(100)]
    links = list(pairwise(chain))
    links += [link for v in range(5, 85, 16) for link in inversion(chain, v, v + length - 1)]
    for seed in range(5):
        random.Random(seed).shuffle(links)
        graph = read(gfa(links), one_strand=True)
        assert (mpc_fast.width(graph), len(graph.dropped_links)) == (1, 10)


def test_one_stray_link_is_dropped_alone():
    text = gfa("0+1+ 1+2+ 1+5+ 2+3+ 2+4+ 3+6+ 4+5+ 4+7+ 5+7+ 3+7-")
    assert len(read(text, one_strand=True).dropped_links) == 1


@pytest.mark.parametrize("has_paths", [True, False])
def test_an_inversion_adds_no_walks_to_a_real_pangenome(public_data, has_paths):
    lines = (public_data / "data" / "DRB1-3123.gfa").read_text().splitlines(keepends=True)
    haplotype = read("".join(lines)).subpaths[2]
    text = "".join(line for line in lines if has_paths or line[0] != "P")
    for first, last in ((900, 900), (700, 760), (40, 2000)):
        inverted = text + link_lines(inversion(haplotype, first, last))
        graph = read(inverted, one_strand=True)
        assert (mpc_fast.minimum_walk_cover(graph).width, len(graph.dropped_links)) == (5, 2)
    assert mpc_fast.minimum_walk_cover(read(inverted)).width > 5


@pytest.mark.parametrize(
    ("lines", "vertices"),
    [
        ("P\tp\ta+,c-,b-,d+\t*\nP\tq\ta+,b+,c+,d+\t*\n", "a+ b- c- d+"),
        ("W\ts\t1\tc\t*\t*\t<d<c<b<a\nP\tq\ta+,b+,c+,d+\t*\n", "a- b- c- d-"),
        ("P\tp\td-,b+\t*\n", "a- b+ c+ d-"),
        ("P\tempty\t*\t*\nP\tunknown\tx+\t*\nP\tp\tb-,a-\t*\n", "a- b- c- d-"),
    ],
)
def test_the_first_path_keeps_its_direction(lines, vertices):
    assert read(gfa(INVERSION) + lines, one_strand=True).vertices == vertices.split()


@pytest.mark.parametrize("one_strand", [False, True])
def test_each_component_follows_its_own_first_path(one_strand):
    text = gfa("a+b+ c+d+ e+f+ g+h+", "a+,b+", "b-,a-", "d-,c-;f-,e-", "c+,d+")
    assert " ".join(read(text, one_strand=one_strand).vertices) == "a+ b+ c- d- e- f- g+ h+"


def test_the_reference_of_an_rgfa_file_stays_forward():
    ranked = {name: f"A\tSN:Z:chr\tSR:i:{int(name != 'c')}" for name in "abc"}
    assert read(gfa("a-b- b-c+", bases=ranked)).vertices == ["a-", "b-", "c+"]
    ranked = dict.fromkeys("abcd", "A\tSR:i:0")
    graph = read(gfa(INVERSION, "a+,c-,b-,d+", bases=ranked), one_strand=True)
    assert graph.vertices == ["a+", "b+", "c+", "d+"]


def test_a_strand_that_the_user_names_is_the_one_that_is_read(tmp_path):
    text = gfa("a+b+", "b-,a-")
    assert run("walks", "-", stdin=text).stdout == "b-\ta-\n"
    assert run("walks", "-", "--start", "a+", stdin=text).stdout == "a+\tb+\n"
    refused = run("walks", "-", "--start", "a+", "--one-strand", stdin=text)
    assert "on its other strand, as a-" in refused.stderr
    run("paths", "-", "-o", tmp_path / "forward.json", stdin=gfa("a+b+"))
    assert run("verify", "-", tmp_path / "forward.json", stdin=text).exit_code == 0


def test_the_summary_counts_paths_and_dropped_links_and_the_warning_names_the_flag():
    text = gfa(INVERSION + " d-b+", "a+,b+,c+,d+", "a+")  # The last link mirrors the one before.
    best = "best", "-", "-k", 1, "--weight-column", "length"
    assert "; --one-strand keeps" in run(*best, "-q", stdin=text).stderr
    (summary,) = run(*best, "--one-strand", stdin=text).stderr.splitlines()
    assert "12 of 12" in summary
    assert "2 paths of its own; one strand, 2 links dropped" in summary
    assert "no strands" in run("width", "-", "--one-strand", stdin="a b\n").stderr


def test_subpaths_are_cut_at_dropped_links_and_nowhere_else(tmp_path):
    text = gfa(INVERSION, "a+,b+,c+,d+", "d-,b+,c+,a-")
    assert read(text, one_strand=True).subpaths[1:] == [["d+"], ["b+", "c+"], ["a+"]]
    walks = "walks", "-", "--one-strand", "--subpaths", tmp_path / "reads"
    (tmp_path / "reads").write_text("r\t9\t0\t9\t+\t>a<c<b>d\t9\t0\t9\t9\t9\t60\n")
    result = run(*walks, stdin=text)
    assert result.stdout == "a+\tb+\tc+\td+\n"
    assert "cut in 2 places" in result.stderr
    (tmp_path / "reads").write_text(">a<d\n")
    assert run(*walks, stdin=text).exit_code == 1


@settings(max_examples=25)
@given(flipped_graphs(), st.sampled_from([[], ["--one-strand"]]))
def test_written_gfa_is_valid_and_reads_back_with_its_new_paths(case, flags):
    text = "H\tVN:Z:1.0\n" + case[1]
    walks = [row.split() for row in run("walks", "-", *flags, stdin=text).stdout.splitlines()]
    for naming in (["--sample", "new"], []):
        written = run("walks", "-", "--to", "gfa", *flags, *naming, stdin=text).stdout
        assert read(written).subpaths[-len(walks) :] == walks
    gfapy.Gfa(written.splitlines(), vlevel=3).validate()  # It does not know W lines.


def test_a_sample_takes_its_contigs_from_the_first_path_of_each_component():
    text = "H\tVN:Z:1.0\n" + gfa("a+b+ a+c+ d+e- f+g+")
    text += "P\tref#0#chr6\ta+,b+\t*\nW\tnew\t1\tchrX\t0\t6\t>d<e\nP\tother\ta+\t*\n"
    fasta = run("walks", "-", "--to", "fasta", "--sample", "new", stdin=text).stdout.split()
    assert sorted(fasta[::2]) == [">new#1#3", ">new#1#chr6", ">new#2#chr6", ">new#2#chrX"]
    text = text.replace("S\tg\tAAC", "S\tg\t*")
    written = run("walks", "-", "--to", "gfa", "--sample", "new", stdin=text).stdout
    assert written.startswith(text.replace("VN:Z:1.0", "VN:Z:1.1"))
    assert {"W\tnew\t2\tchrX\t0\t6\t>d<e", "W\tnew\t1\t3\t*\t*\t>f>g"} < set(written.splitlines())


@pytest.mark.parametrize(
    ("flags", "text", "cause"),
    [
        (["s"], gfa("a+b+"), "--to gfa or --to fasta"),
        (["a#1", "--to", "gfa"], gfa("a+b+"), "no sample name"),
        (["", "--to", "gfa"], gfa("a+b+"), "no sample name"),
        (["s", "--to", "gfa"], gfa("a+b+").replace("0M", "1M"), "a+ and b+ overlap"),
        (["s", "--to", "gfa"], gfa([("a>b+", "c+")]), 'a>b has ">"'),
    ],
)
def test_a_sample_that_cannot_be_written_is_refused(flags, text, cause):
    result = run("paths", "-", "--sample", *flags, stdin=text)
    assert result.exit_code
    assert not result.stdout
    assert cause in result.stderr


def run_with_alignments(tmp_path, text, *paths_and_tags):
    rows = (f"r\t9\t0\t9\t+\t{p}\t9\t0\t9\t9\t9\t60\t{tags}\n" for p, tags in paths_and_tags)
    (tmp_path / "reads.gaf").write_text("".join(rows))
    return run("walks", "-", "--subpaths", tmp_path / "reads.gaf", stdin=text)


def test_secondary_alignments_are_left_out_and_counted(tmp_path):
    text = gfa("a+c+ b+c+ c+d+ c+e+")
    primary = (">a>c>d", "tp:A:P"), (">b>c>e", "co:Z:not tp:A:S")
    secondary = (">a>c>e", "NM:i:1\ttp:A:S\tcm:i:4"), ("chr1", "tp:A:S")
    result = run_with_alignments(tmp_path, text, *primary, *secondary)
    assert sorted(result.stdout.splitlines()) == ["a+\tc+\td+", "b+\tc+\te+"]
    assert "2 secondary alignments" in result.stderr


def test_a_stable_interval_gets_advice_unless_it_names_a_segment(tmp_path):
    text = gfa([("a+", "chr1:0-4-")])
    assert run_with_alignments(tmp_path, text, (">a<chr1:0-4", "")).exit_code == 0
    for path in (">chr1:0-5>alt:0-4", ">a<HG#1#c:4-8"):
        assert "minigraph --vc" in run_with_alignments(tmp_path, text, (path, "")).stderr


@pytest.mark.parametrize(
    ("line", "length"),
    [
        ("S\ta\t*\tLN:i:70\tCO:Z:was LN:i:5", 70),
        ('S\ta\t*\tjs:J:["x LN:i:5 "]\tLN:i:+70', 70),
        ("S\ta\t*\tCO:Z:was LN:i:5", None),
        ("S\ta\t*\tRC:i:1 LN:i:70", 70),
        ("S a * LN:i:70", 70),
    ],
)
def test_a_word_of_a_text_tag_is_no_tag(line, length):
    (graph,), warnings = parse(f"H\tCO:Z:a + b -\nS\tb\tA\n{line}\n" + link_lines([("a+", "b+")]))
    assert dict(graph.attribute_items("length", of_edges=False))["a+"] == length
    assert not warnings


def test_a_warning_says_that_own_paths_are_cut():
    walks = "walks", "-", "--one-strand", "--own-subpaths"
    assert "are cut" in run(*walks, stdin=gfa(INVERSION, "a+,b+,c+,d+", "a+,c-,b-,d+")).stderr
    assert "are cut" not in run(*walks, stdin=gfa("a+b+", "a+,b+")).stderr


def test_verify_says_to_leave_out_a_flag_that_the_cover_was_found_without(tmp_path):
    run("walks", "-", "-o", tmp_path / "both.json", stdin=gfa(INVERSION))
    result = run("verify", "-", tmp_path / "both.json", "--one-strand", stdin=gfa(INVERSION))
    assert (result.exit_code, "leave that flag out" in result.stderr) == (1, True)
