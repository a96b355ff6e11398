"""The lines that explain a result's figures."""

from scanviz.core.language import translate
from scanviz.core.results import ScanResult
from scanviz.present.words.numbers import format_count, format_number, significance

NULL_NAMES = {
    "independent": "p-value, independent regions",
    "conditional": "p-value, fixed total",
    "selective": "Post-selection p-value",
}


def null_name(null: str, language: str = "en") -> str:
    """The title of a p-value of yes/no data, which says what its null assumes."""
    return translate(NULL_NAMES.get(null, "p-value"), language)


def sentences(parts: list[str], language: str) -> str:
    """Sentences run together. Japanese puts no space between them."""
    text = " ".join(part for part in parts if part)
    return text.replace("。 ", "。") if language == "ja" else text


def nulls_line(result: ScanResult, language: str = "en") -> str:
    """What each null of yes/no data assumes. Empty for other data."""
    details = result.binary
    if details is None:
        return ""
    parts = []
    if details.independent is not None and details.p is None:
        parts.append(
            translate(
                "With independent regions, each is yes with its own probability, so the number "
                "of yeses varies.",
                language,
            )
        )
    elif details.independent is not None:
        parts.append(
            translate(
                "With independent regions, each is yes with probability {p}, so the number of "
                "yeses varies.",
                language,
                p=format_number(details.p),
            )
        )
    if details.conditional is not None:
        parts.append(
            translate(
                "With a fixed total, the {ones} yeses are shuffled, which asks only whether they "
                "are bunched together.",
                language,
                ones=f"{details.ones:,}",
            )
        )
    both = (details.independent, details.conditional)
    if {significance(p) for p in both if p is not None} == {"unusual", "chance"}:
        parts.append(
            translate(
                "Here they fall on opposite sides of 0.05: report the one that you chose before "
                "seeing them.",
                language,
            )
        )
    return sentences(parts, language)


def ties_line(result: ScanResult, language: str = "en") -> str:
    """That the hotspot shown is one of several as good. Empty when it stands alone."""
    if result.binary is None or result.binary.tie_count < 2:
        return ""
    low = bool(result.hotspots) and result.hotspots[0].side == "low"
    return translate(
        "{count} windows tie for the most noes, and the one shown is only one of them. Regions "
        "with a high share of the ties form their common core."
        if low
        else "{count} windows tie for the most yeses, and the one shown is only one of them. "
        "Regions with a high share of the ties form their common core.",
        language,
        count=f"{result.binary.tie_count:,}",
    )


def diagram_line(result: ScanResult, language: str = "en") -> str:
    """How many windows were searched, in how few nodes. Empty without a decision diagram."""
    details = result.binary
    if details is None or details.zdd_nodes is None or result.window_count is None:
        return ""
    return translate(
        "{windows} windows searched, held in a ZDD of {zdd} nodes."
        if details.bdd_nodes is None
        else "{windows} windows searched, held in a ZDD of {zdd} nodes. A BDD of {bdd} nodes "
        "holds every outcome as extreme as this one.",
        language,
        windows=format_count(result.window_count),
        zdd=format_count(details.zdd_nodes),
        bdd=format_count(details.bdd_nodes),
    )


def selective_explanation(language: str = "en") -> str:
    """What the post-selection p-value asks."""
    return translate(
        "The main p-value asks whether chance would give a hotspot this strong anywhere. The "
        "post-selection p-value asks about this very hotspot: of the chance outcomes in which it "
        "comes out best (ties included), in what share does it hold at least this many yeses? "
        "That allows for its having been picked by looking at the data. The two answer different "
        "questions, so do not report just the smaller one.",
        language,
    )


def recursion_line(result: ScanResult, language: str = "en") -> str:
    """The window graph of an exact count p-value and the work done on it. Empty without one."""
    details = result.recursion
    if details is None:
        return ""
    graph = translate(
        "Regions that share a window are joined in the window graph (edges: {edges}). Chords "
        "({chords} added) make it a tree of cliques ({cliques} in all, the largest of size "
        "{largest}), which is summed one clique at a time.",
        language,
        edges=format_count(len(details.edges)),
        chords=format_count(len(details.chords)),
        cliques=format_count(len(details.cliques)),
        largest=max(map(len, details.cliques), default=0),
    )
    work = translate(
        "That filled {cells} table cells. By Kuriki, Takahashi and Hara's formula 2.12 the same "
        "tree takes {paper} summations, and with no recursion {direct}.",
        language,
        cells=format_count(details.cells),
        paper=format_count(details.paper_summations),
        direct=format_count(details.direct_summations),
    )
    return sentences([graph, work], language)
