"""A small decision diagram in Graphviz's DOT language."""

from collections.abc import Sequence

from scanviz.present import palette
from scanviz.studies.miniature import Node

_LONGEST_LABEL = 14


def diagram_dot(nodes: Sequence[Node], names: Sequence[str]) -> str:
    """`names[level]` labels its nodes. A solid arrow is the 1-arc, and a dashed one the 0-arc.

    Arcs to the 0 terminal are left out: they would be most of the ink.
    """
    lines = [
        "bgcolor=transparent; ranksep=0.28; nodesep=0.2",
        f'node [style=filled, fillcolor="{palette.PLAIN}", color="{palette.BORDER}", '
        f'fontcolor="{palette.INK}", fontname=Helvetica, fontsize=11, height=0.3, margin=0.03]',
        f'edge [color="{palette.GUIDE}", arrowsize=0.6]',
        f'1 [shape=box, width=0.35, fillcolor="{palette.YES}"]',
    ]
    rows: dict[int, list[str]] = {}
    for number, (level, low, high) in enumerate(nodes, start=2):
        rows.setdefault(level, []).append(str(number))
        lines.append(f'{number} [label="{_label(names[level])}"]')
        if low:
            lines.append(f"{number} -> {low} [style=dashed]")
        if high:
            lines.append(f'{number} -> {high} [color="{palette.BAR_MARKED}", penwidth=1.4]')
    firsts = [rows[level][0] for level in sorted(rows)]
    lines += [f"{{rank=same; {' '.join(row)}}}" for row in rows.values()]
    lines.append(f"{' -> '.join([*firsts, '1'])} [style=invis, weight=0]")
    return "digraph {\n" + "\n".join(lines) + "\n}"


def _label(name: str) -> str:
    """Text that Graphviz shows as it is: it reads both backslashes and entities."""
    line = " ".join(name.split())
    line = line if len(line) <= _LONGEST_LABEL else f"{line[: _LONGEST_LABEL - 1]}…"
    return line.replace("&", "&amp;").replace("\\", "\\\\").replace('"', '\\"')
