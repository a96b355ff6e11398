"""Which regions or periods are scanned, when some have no row or a missing value."""

from scanviz.core.arrays import Bools
from scanviz.core.errors import InputError
from scanviz.core.messages import Message, say
from scanviz.core.phrases import counted
from scanviz.tables.roles import CENTRES, given
from scanviz.tables.values.rows import Rows


def sites_to_scan(rows: Rows, missing: Bools, usable: Bools, warnings: list[str]) -> Bools:
    """The sites to keep. The others, and those whose missing value counts as 0, are named."""

    def these(chosen: Bools) -> dict[str, Message]:
        return {"sites": counted(int(chosen.sum()), *rows.axis.unit), "names": rows.names(chosen)}

    kept = usable if rows.options.missing == "zero" else usable & ~missing
    absent = rows.count() == 0
    # The places of a list's own points go with their rows, which a warning has counted.
    is_told = rows.options.count_rows and given(rows.options, CENTRES) and not rows.join.column
    if (chosen := ~kept & absent).any() and not is_told:
        warnings.append(say("Left out {sites} with no row: {names}", **these(chosen)))
    if (chosen := ~kept & ~absent).any():
        warnings.append(say("Left out {sites} with a missing value: {names}", **these(chosen)))
    if (chosen := kept & missing).any():
        warnings.append(say("Counted the missing values of {sites} as 0: {names}", **these(chosen)))
    if kept.sum() < 2:
        raise InputError(
            "{table} has values for {sites}, and a scan needs at least 2. Check the columns, "
            "--where and the map.",
            table=rows.table.name,
            sites=these(kept)["sites"],
        )
    return kept
