"""Frames as compressed columns, which page/data.js unpacks."""

import base64
import gzip
import json
from collections.abc import Mapping
from typing import Any

import numpy as np
import polars as pl

SIGNIFICANT_DIGITS = 5
_MOST_DECIMALS = 4


def pack(frames: Mapping[str, pl.DataFrame]) -> str:
    columns = {name: {column.name: _column(column) for column in frame} for name, frame in frames.items()}
    text = json.dumps(columns, separators=(",", ":"), allow_nan=False)
    return base64.b64encode(gzip.compress(text.encode(), compresslevel=6, mtime=0)).decode()


def _column(column: pl.Series) -> dict[str, Any]:
    if not column.dtype.is_numeric():
        words = column.unique(maintain_order=True).to_list()
        places = {word: place for place, word in enumerate(words)}
        return {"words": words, "values": [places[word] for word in column.to_list()]}
    numbers = column.cast(pl.Float64)
    numbers = numbers.set(~numbers.is_finite().fill_null(True), None)
    present = numbers.drop_nulls().to_numpy()
    for scale in 10 ** np.arange(_MOST_DECIMALS + 1):
        if (np.abs(present) < 1e11).all() and (np.rint(present * scale) / scale == present).all():
            return {"scale": int(scale), **_integers((numbers * scale).round().cast(pl.Int64))}
    return {"values": [None if each is None else float(f"{each:.{SIGNIFICANT_DIGITS}g}") for each in numbers.to_list()]}


def _integers(integers: pl.Series) -> dict[str, Any]:
    """As steps from the last value where that is shorter, as it is for years and for curves."""
    steps = integers - integers.forward_fill().shift().fill_null(0)
    are_steps = 2 * steps.abs().sum() < integers.abs().sum()
    return {"steps": are_steps, "values": (steps if are_steps else integers).to_list()}
