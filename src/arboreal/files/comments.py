"""Tells the comments of a table from rows whose first name starts with #."""

from arboreal.files.account import Account
from arboreal.files.cells import Row, filled


def without_comments(account: Account, rows: list[Row]) -> list[Row]:
    """A row that starts with # is a comment, unless other rows show that to be part of a name."""
    unmarked = [row for row in rows if not _is_marked(row)]
    if len(unmarked) == len(rows):
        return rows
    names = {str(cell) for row in unmarked for cell in row.cells}
    kept = []
    doubtful = []
    for row in rows:
        first = str(row.cells[0])
        has_several_cells = len(filled(row.cells)) > 1
        if not _is_marked(row) or (first in names and has_several_cells):
            kept.append(row)
        elif first == "#" or first.startswith("# ") or not has_several_cells:
            account.settle(row.place)
        elif unmarked:
            doubtful.append(row.place)
        else:
            kept.append(row)
    account.pass_over(doubtful, "read as a comment, because it starts with #")
    return kept


def _is_marked(row: Row) -> bool:
    return isinstance(row.cells[0], str) and row.cells[0].startswith("#")
