"""Mermaid's flowcharts and state diagrams, bare or in Markdown, read as Mermaid 11 reads them.

`document` finds the diagrams in a file, `flowchart` and `states` parse them, and `diagram` holds
what the two parsers share.
"""

import re

from mpc_fast.readers.formats.mermaid.diagram import Diagram
from mpc_fast.readers.formats.mermaid.document import diagram_texts
from mpc_fast.readers.formats.mermaid.flowchart import Flowchart
from mpc_fast.readers.graph_file import GraphFile
from mpc_fast.readers.text.source import Source
from mpc_fast.tables.types import Options

_FLOWCHART_HEADER = r"\s*(?:flowchart(?:-elk)?|graph)\b[ \t]*(?:[<>^]|(?:T[BD]|B[TR]|LR|RL|v)\b|\n)"
_STATE_HEADER = r"\s*stateDiagram(?:-v2)?\s"


def read(source: Source, options: Options) -> list[GraphFile]:
    """Read every flowchart and state diagram of a file."""
    graphs, unread = [], []
    for first_line, text in diagram_texts(source.text()):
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
