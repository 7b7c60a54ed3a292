"""The numbers of a text file as one matrix.

Batches of rows are parsed as a single long column. That is quicker than thousands of columns, comes out in row
order, and needs little memory beyond the matrix.
"""

from collections.abc import Callable, Iterator

import numpy as np
import polars as pl

from etl.methods.arrays import Matrix, Vector
from etl.sources.files import Workspace
from etl.sources.grid import Block, Row
from etl.sources.numbers import decimal_mark, parse_numbers

Records = Iterator[tuple[Row, str]]  # labels, and cells one to a line
_BATCH_CELLS = 1 << 20
_SAMPLE_CELLS = 1 << 14


def read_block(records: Callable[[], Records], width: int, decimal: str | None, workspace: Workspace) -> Block:
    decimal = decimal or decimal_mark(_samples(records(), width))
    block, parts = Block([], np.empty((0, width))), []
    for batch in _batches(records(), _BATCH_CELLS // width):
        first = len(block.labels)
        block.labels += [labels for labels, _ in batch]
        cells = [_fitted(cells, width, first + row, block) for row, (_, cells) in enumerate(batch)]
        values, texts = _parse("\n".join([*cells, ""]), decimal)
        block.texts |= {(first + place // width, place % width): text for place, text in texts.items()}
        parts.append(values.reshape(len(batch), width))
        # Twice the limit leaves room for empty rows and subtotals.
        workspace.refuse_rows(len(block.labels) // 2 if width > 100 else 0)
    block.values = _stacked(parts, width)
    return block


def _batches(records: Records, rows: int) -> Iterator[list[tuple[Row, str]]]:
    while batch := [record for _, record in zip(range(max(rows, 1)), records, strict=False)]:
        yield batch


def _samples(records: Records, width: int) -> Iterator[pl.Series]:
    for batch in _batches(records, _SAMPLE_CELLS // width):
        text = "\n".join(cells for _, cells in batch)
        if "." in text or "," in text:
            yield pl.Series(text.split("\n"), dtype=pl.String)


def _fitted(cells: str, width: int, row: int, block: Block) -> str:
    """Exactly `width` cells. Notes the rows that had fewer, or had something beyond."""
    count = cells.count("\n") + 1
    if count < width:
        block.lengths[row] = count if cells else 0
        return cells + "\n" * (width - count)
    if count > width:
        cells, *beyond = cells.rsplit("\n", count - width)
        if filled := [place for place, cell in enumerate(beyond, 1) if cell.strip()]:
            block.lengths[row] = width + filled[-1]
    return cells


def _parse(text: str, decimal: str) -> tuple[Vector, dict[int, str]]:
    """The figure of each line, and the text of those that have none."""
    # Plain numbers need no tidying. A first line keeps polars from skipping blank ones at the start.
    plain = text if decimal == "." else text.translate({ord(","): ".", ord("."): "?"})
    values = pl.read_csv(
        f"0\n{plain}".encode(),
        has_header=False,
        schema={"cell": pl.Float64},
        separator="\x1f",
        quote_char=None,
        ignore_errors=True,
        truncate_ragged_lines=True,
    )["cell"][1:].to_numpy(writable=True)
    odd = np.flatnonzero(~np.isfinite(values))
    if not len(odd):
        return values, {}
    cells = pl.Series([text]).str.split("\n").explode().gather(odd).str.strip_chars()
    odd, cells = odd[(cells != "").to_numpy()], cells.filter(cells != "")
    values[odd] = parse_numbers(cells, decimal).to_numpy()
    failed = np.isnan(values[odd])
    return values, dict(zip(odd[failed].tolist(), cells.filter(failed).to_list(), strict=True))


def _stacked(parts: list[Matrix], width: int) -> Matrix:
    """Lets go of each part as it is copied, so that the matrix is never held twice."""
    end = sum(map(len, parts))
    values = np.empty((end, width))
    while parts:
        part = parts.pop()
        values[end - len(part) : end] = part
        end -= len(part)
    return values
