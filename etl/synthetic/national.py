"""Synthetic national input-output tables in OECD's layout."""

import zipfile
from pathlib import Path

import numpy as np

from etl.reference.industries import industry_codes

# The share of imports in each demo country's inputs, by year: Brazil upgrades, the others downgrade.
DEMO_OPENNESS = {
    "BRA": {2005: 0.14, 2010: 0.10},
    "USA": {2005: 0.10, 2010: 0.12},
    "ZAF": {2005: 0.18, 2010: 0.24},
}


def oecd_rows(seed: int, openness: float = 0.2, edition: int = 2018, total: bool = False) -> list[list[str]]:
    """The cells of one table, which balances exactly in tenths of a million."""
    rng = np.random.default_rng(seed)
    codes = industry_codes(f"icio{max(edition, 2016)}")
    n = len(codes)
    abroad = "CONS_ABR" if edition < 2023 else "DPABR"
    final_uses = ["HFCE", "NPISH", "GGFC", "GFCF", "INVNT", abroad, "CONS_NONRES"]

    size = rng.uniform(1, 3, n)
    inputs = 1000 * np.outer(size, size) * rng.gamma(2, 0.5, (n, n))
    uses = np.hstack([inputs, 500 * n * size[:, None] * rng.uniform(0.5, 1.5, (n, len(final_uses)))])
    imported = np.rint(uses * openness * rng.uniform(0.5, 1.5, uses.shape) * rng.uniform(0.4, 1.6, (n, 1)))
    domestic = np.rint(uses) - imported
    exports = np.rint(domestic.sum(axis=1) * rng.uniform(0.05, 0.4, n))
    output, imports = domestic.sum(axis=1) + exports, imported.sum(axis=1)
    bought = (domestic + imported)[:, :n].sum(axis=0)
    taxes = np.rint(0.03 * bought)

    zeros = np.zeros(n)
    blocks = {
        "DOM": np.column_stack([domestic, exports, zeros, output]),
        "IMP": np.column_stack([imported, zeros, imports, zeros]),
    }
    if total:
        blocks = {"TTL": np.column_stack([domestic + imported, exports, -imports, output])}
    footer = {"TXS_INT_FNL": taxes, "TTL_INT_FNL": bought + taxes, "VALU": output - bought - taxes, "OUTPUT": output}
    rows = {
        f"{flow}_{code[1:] if edition in (2018, 2021) else code}": row
        for flow, block in blocks.items()
        for code, row in zip(codes, block, strict=True)
    }
    rows |= {label: np.append(row, np.zeros(len(final_uses) + 3)) for label, row in footer.items()}
    header = ["", *codes, *final_uses, "EXPO", "IMPO", "TOTAL"]
    return [header, *([label, *(f"{cell / 10:.10g}" for cell in row.tolist())] for label, row in rows.items())]


def oecd_csv(rows: list[list[str]]) -> str:
    """As OECD writes it: labels in quotes, figures bare."""
    header, *body = rows
    lines = [",".join(f'"{label}"' for label in header), *(",".join([f'"{row[0]}"', *row[1:]]) for row in body)]
    return "\n".join(lines) + "\n"


def write_demo(folder: Path) -> None:
    with zipfile.ZipFile(folder / "demo_oecd_national.zip", "w") as archive:
        for seed, (country, years) in enumerate(DEMO_OPENNESS.items()):
            for year, openness in years.items():
                # A ZipInfo has a fixed date, so that writing the demo again changes nothing.
                archive.writestr(zipfile.ZipInfo(f"{country}{year}dom.csv"), oecd_csv(oecd_rows(seed, openness)))
