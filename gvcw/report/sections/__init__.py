"""The report's sections, in the order of its menu."""

from gvcw.report.sections import (
    checks,
    fragmentation,
    innovation,
    integration,
    nids,
    position,
    profile,
    replication,
    smiles,
    upgrading,
)

SECTIONS = tuple(
    module.SECTION
    for module in (
        profile,
        smiles,
        position,
        fragmentation,
        integration,
        upgrading,
        innovation,
        nids,
        replication,
        checks,
    )
)
