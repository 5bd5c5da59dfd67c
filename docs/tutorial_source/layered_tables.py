"""The tables that follow k3 and k2 vertex by vertex."""

from docs.tutorial_source.notation import (
    LETTERS,
    link_name,
    listed,
    node_name,
    nodes_text,
    path_text,
    paths_text,
    table,
    vertices_text,
)
from mpc_ref.flow.flow import node_in, node_out


def searches(steps):
    """For each step: the edges kept, the search, and its lowest level."""
    rows = []
    for step in steps:
        v, before = step.v, step.before
        in_neighbours = (f"{LETTERS[u]} ({before.path_id(u)})" for u in before.in_neighbours[v])
        visited = (f"{node_name(x)} ({before.level[x]})" for x in step.visited)
        kept = vertices_text(step.after.flow.pred[v])
        found = "yes" if step.residual_path else "no: new path"
        rows.append([LETTERS[v], listed(in_neighbours), kept, listed(visited), found, step.lowest])
    header = ["Add", "In-neighbours (path id)", "Kept", "Visited (level)", "Found an end?", "L"]
    return table(header, rows)


def flows(steps):
    """For each step: its residual path, and the flow afterwards."""
    rows = []
    for step in steps:
        flow = step.after.flow
        edges = [
            path_text([u, w]) + (f" ({units} units)" if units > 1 else "")
            for u, out in enumerate(flow.out)
            for w, units in out.items()
        ]
        ends = vertices_text(v for v, count in enumerate(flow.ends) if count)
        starts = vertices_text(step.after.start)
        rows.append([LETTERS[step.v], nodes_text(step.residual_path), listed(edges), starts, ends])
    return table(["Add", "Residual path", "Edges with flow", "Starts", "Ends"], rows)


def levels(steps):
    """The levels of v_in and v_out. Antichain vertices are bold."""

    def cell(state, v):
        text = f"{state.level[node_in(v)]}/{state.level[node_out(v)]}"
        return f"**{text}**" if state.is_antichain_vertex(v) else text

    return _states(steps, cell)


def links(steps):
    """The back links. Antichain vertices also show the id that they store."""

    def cell(state, v):
        link = link_name(state.back_link[v], state.n)
        return f"**{link} ({state.stored_id[v]})**" if state.is_antichain_vertex(v) else link

    return _states(steps, cell)


def _states(steps, cell):
    """Return a table with a column for each vertex, and a row for each step and each merge."""
    rows = []
    for step in steps:
        states = {f"adding {LETTERS[step.v]}": step.repaired}
        if step.has_merge:
            states[f"merging layer {step.lowest}"] = step.after
        for title, state in states.items():
            rows.append([title, *(cell(state, v) if v <= step.v else "" for v in range(state.n))])
    return table(["After", *LETTERS[: len(steps)]], rows)


def k3_paths(steps):
    """For each step of k3: what is left of the paths after the cut, and the paths afterwards."""
    rows = []
    for step in steps:
        level = step.repaired.level
        cut = [[v for v in path if level[node_in(v)] < step.lowest] for path in step.before.path]
        rows.append([LETTERS[step.v], step.lowest, paths_text(cut), paths_text(step.after.path)])
    return table(["Add", "L", "Paths after the cut", "Paths 0, 1, ... after the walk"], rows)


def k2_repairs(steps):
    """For each step of k2: the segments walked, and the links and ids changed outside the walk."""
    rows = []
    for step in steps:
        n, repaired = step.after.n, step.repaired
        segments = ("→".join(link_name(v, n) for v in segment) for segment in _segments(step))
        new_links = (f"{link_name(old, n)}: {LETTERS[new]}" for old, new in step.new_link.items())
        above = [v for v in range(step.v) if repaired.level[node_in(v)] > step.lowest]
        corrected = listed(_changes(step.before, repaired, above))
        merged = listed(_changes(repaired, step.after, range(step.v + 1))) if step.has_merge else ""
        rows.append(
            [LETTERS[step.v], step.lowest, listed(segments), listed(new_links), corrected, merged]
        )
    header = ["Add", "L", "Segments walked", "New links", "Corrected above L", "Moved by the merge"]
    return table(header, rows)


def _segments(step):
    state, followed = step.repaired, iter(step.followed)
    for first in state.segment_beginnings(step.lowest):
        segment = [first, state.start[first - state.n] if first >= state.n else next(followed)[1]]
        while not state.is_antichain_vertex(segment[-1]):
            segment.append(next(followed)[1])
        yield segment


def _changes(old, new, vertices):
    """Describe each back link and each stored id that differs between two states."""
    for v in vertices:
        if old.back_link[v] != new.back_link[v]:
            yield f"{LETTERS[v]} links to {link_name(new.back_link[v], new.n)}"
        if old.stored_id[v] != new.stored_id[v]:
            yield f"{LETTERS[v]} stores id {new.stored_id[v]}"


def k2_trace(steps):
    """Every table about one run of k2."""
    return "\n\n".join(make(steps) for make in (searches, flows, levels, k2_repairs, links))
