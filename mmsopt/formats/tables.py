"""Every input but JSON: finds the kind of table, and hands it to the reader for that kind."""

from mmsopt.core.errors import InputError
from mmsopt.core.instance import Instance
from mmsopt.formats.delimited import numbered_lines, split_cells
from mmsopt.formats.frame import find_frame
from mmsopt.formats.grid import Grid
from mmsopt.formats.long_table import from_long_table, long_columns
from mmsopt.formats.options import ReadOptions, note_unused
from mmsopt.formats.pasted import bracket_grid, latex_grid
from mmsopt.formats.spliddit import spliddit_grid
from mmsopt.formats.wide_table import from_wide_table

_COMMON = ("pick", "transpose", "layout", "header", "names", "totals", "skip", "decimal")


def from_workbook(data: bytes, options: ReadOptions, notes: list[str]) -> tuple[Instance, str]:
    """The instance in an .xlsx workbook, and its form."""
    from mmsopt.formats.workbook import workbook_grid

    grid = workbook_grid(data, options.get("sheet"), notes)
    grid.rows = [row for row in grid.rows if row.line > (options.get("skip") or 0)]
    note_unused(options, (*_COMMON, "sheet"), notes)
    return _from_grid(grid, options, notes)


def from_text(
    text: str, not_json: InputError | None, options: ReadOptions, notes: list[str]
) -> tuple[Instance, str]:
    """The instance in a text, and its form. `not_json` is the fault, if it began like JSON."""
    layout, delimiter = options.get("layout"), options.get("delimiter")
    skip = options.get("skip") or 0
    lines = numbered_lines(text, skip)
    if skip:
        text = "\n" * min(skip, text.count("\n")) + "\n".join(line for _, line in lines)
    latex, used = None, (*_COMMON, "delimiter", "encoding")
    if delimiter is None or layout == "spliddit":
        matrix = bracket_grid(text)
        if matrix is None and not_json:
            raise not_json
        if matrix is None and layout in (None, "spliddit"):
            matrix = spliddit_grid(lines, layout is not None, notes)
        if matrix:
            note_unused(options, used, notes)
            return _from_grid(matrix, _only_values(options), notes)
        latex = latex_grid(text, options.get("entry"), notes)
    note_unused(options, (*used, "entry") if latex else used, notes)
    return _from_grid(latex or split_cells(lines, delimiter, notes), options, notes)


def _only_values(options: ReadOptions) -> ReadOptions:
    """The options for a form that has no names, unless the user says that it has."""
    return options | {
        "header": bool(options.get("header")),
        "names": bool(options.get("names")),
        "decimal": options.get("decimal") or "point",
    }


def _from_grid(grid: Grid, options: ReadOptions, notes: list[str]) -> tuple[Instance, str]:
    if skip := options.get("skip"):
        notes.append(f"Skipped everything before {grid.line(skip + 1)}.")
    frame, layout = find_frame(grid, options.get("header"), notes), options.get("layout")
    if layout in (None, "long") and (roles := long_columns(frame, layout is not None)):
        return from_long_table(frame, roles, options, notes), grid.form
    return from_wide_table(frame, options, notes), grid.form
