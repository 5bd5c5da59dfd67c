"""Mermaid's flowcharts and state diagrams, bare or in Markdown, read as Mermaid 11 reads them.

New syntax belongs in `flowchart` or `states`, or in `diagram` if both kinds have it.
"""

import re
from collections.abc import Iterator

from mpc_fast.readers.formats.mermaid.diagram import Diagram
from mpc_fast.readers.formats.mermaid.flowchart import Flowchart
from mpc_fast.readers.graph_file import GraphFile
from mpc_fast.readers.registry import MERMAID_FENCE
from mpc_fast.readers.text.source import Source
from mpc_fast.tables.types import Options

_FLOWCHART_HEADER = r"\s*(?:flowchart(?:-elk)?|graph)\b[ \t]*(?:[<>^]|(?:T[BD]|B[TR]|LR|RL|v)\b|\n)"
_STATE_HEADER = r"\s*stateDiagram(?:-v2)?\s"
_FRONT_MATTER = r"\A\s*---[ \t]*\n(?s:.*?)\n[ \t]*---[ \t]*(?=\n)"
_DIRECTIVE_OR_COMMENT = r"(?m)%%\{(?s:(?!%%\{).)*?\}%%|^[ \t]*%%(?!\{).*"


def read(source: Source, options: Options) -> list[GraphFile]:
    """Read every flowchart and state diagram of a file."""
    graphs, unread = [], []
    for first_line, text in _diagram_texts(source.text()):
        diagram: Diagram
        if header := re.match(_FLOWCHART_HEADER, text):
            diagram = Flowchart(source, text, first_line, header.end())
        elif header := re.match(_STATE_HEADER, text):
            from mpc_fast.readers.formats.mermaid.states import StateDiagram

            diagram = StateDiagram(source, text, first_line, header.end())
        else:
            first_words = text.lstrip().partition("\n")[0][:40].strip()
            line = first_line + text.count("\n", 0, len(text) - len(text.lstrip()))
            reason = f"{first_words!r} starts neither a Mermaid flowchart nor a state diagram"
            unread.append((reason if first_words else "the diagram is empty", line))
            continue
        diagram.parse()
        graphs.append(diagram.graph())
    for reason, line in unread:
        if not graphs:
            raise source.error(f"{reason}; start with, for example, flowchart LR", line)
        source.warn(f"{reason}, so this diagram is left out", line)
    return graphs


def _diagram_texts(text: str) -> Iterator[tuple[int, str]]:
    """Yield the first line and the text of each fenced diagram, or else of the whole file."""
    position, line = 0, 1
    fences = re.compile(MERMAID_FENCE)
    while opening := fences.search(text, position):
        line += text.count("\n", position, opening.end())
        fence = opening["fence"]
        closing = re.compile(rf"(?m)^[ \t>]*{fence}{fence[0]}*[ \t]*$").search(text, opening.end())
        position = closing.start() if closing else len(text)
        body = text[opening.end() : position]
        if depth := opening["margin"].count(">"):  # The diagram is in a block quotation.
            body = re.sub(rf"(?m)^(?:[ \t]*>){{1,{depth}}}", "", body)
        yield line, _cleaned(body)
        line += body.count("\n")
    if not position:
        yield 1, _cleaned(text)


def _cleaned(text: str) -> str:
    """Remove front matter, directives and comment lines, keeping every other line's number."""
    text = re.sub(_FRONT_MATTER, _only_line_ends, text)
    if "%%" in text:
        text = re.sub(_DIRECTIVE_OR_COMMENT, _only_line_ends, text)
    if '="' in text:  # The quotes of an HTML attribute do not end the label around it.
        text = re.sub(r"<\w[^<>]*>", lambda tag: re.sub('="([^"]*)"', r"='\1'", tag[0]), text)
    return text


def _only_line_ends(match: re.Match[str]) -> str:
    return "\n" * match[0].count("\n")
