"""A batch laid out for a terminal."""

from scanviz.cli.output import print_paragraph, print_table, print_text, print_warnings
from scanviz.core.phrases import name_list
from scanviz.present.words import batch as words
from scanviz.present.words import format_number, p_kind, p_number
from scanviz.studies.batch.results import BatchResult

MOST_ROWS = 20
MOST_NOTES = 10
EVERY_ROW = "--out FILE.csv and --json give every row."


def print_batch_warnings(result: BatchResult) -> None:
    notes = words.row_notes(result)
    if len(notes) > MOST_NOTES:
        notes[MOST_NOTES:] = [f"There are {len(notes) - MOST_NOTES:,} more like these. {EVERY_ROW}"]
    print_warnings([*result.warnings, *notes])


def print_batch(result: BatchResult) -> None:
    """The headline, and the scans with the smallest p-values."""
    print_paragraph(words.batch_headline(result))
    print_text()
    done = sorted(((row, p) for row in result.rows if (p := row.p)), key=lambda pair: pair[1].value)
    lines = [
        {
            "Data": words.series_name(row),
            "Windows": row.windows,
            "Statistic": format_number(row.statistic, digits=4),
            "p-value": p_number(p),
            "": p_kind(p),
            "Holm": words.adjusted_number(result, row.p_holm),
            "BH": words.adjusted_number(result, row.p_benjamini_hochberg),
            "Second scan": "" if (second := row.variation_p_value) is None else f"≈ {second:.2g}",
            "Side": row.side if row.side == "low" else "",
            "Period": f"{row.start} to {row.end}" if row.start else "",
            "Best window": name_list(row.regions, 3),
        }
        for row, p in done[:MOST_ROWS]
    ]
    titles = [title for title in lines[0] if any(line[title] for line in lines)]
    print_table(titles, ([line[title] for title in titles] for line in lines))
    print_text()
    if len(done) > MOST_ROWS:
        print_paragraph(f"These are the {MOST_ROWS} smallest of {len(done):,}. {EVERY_ROW}")
    print_paragraph(words.certainty_line(result))
