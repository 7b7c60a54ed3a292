"""Production by how it crosses borders, after Wang, Wei, Yu and Zhu (2017).

Each part is a matrix diag(v) M diag(z). Its row sums split value added (the forward view) and its column sums split
final output (the backward view), so the matrix itself is never formed.
"""

from dataclasses import dataclass

import numpy as np

from etl.methods.arrays import Vector
from etl.methods.system import LeontiefSystem


@dataclass(frozen=True)
class Parts:
    """An amount for each row, in four parts that add up to it."""

    domestic: Vector  # made and used at home
    traditional: Vector  # crosses a border only as a final product
    simple: Vector  # crosses once as an input, and is used up in the importing country
    complex: Vector  # crosses as an input, and then crosses again

    @property
    def gvc(self) -> Vector:
        return self.simple + self.complex


def exported_inputs(system: LeontiefSystem, output: Vector) -> Vector:
    """Af m: the inputs that each row sells abroad so that the world can produce `output`."""
    Z, scaled = system.Z, output * system.per_output
    return np.concatenate(
        [Z[s, : s.start] @ scaled[: s.start] + Z[s, s.stop :] @ scaled[s.stop :] for s in system.blocks]
    )


def imported_content(system: LeontiefSystem, content: Vector) -> Vector:
    """w Af: what the imported inputs of a unit of each product hold, if a unit of each input holds `content`."""
    total = np.zeros_like(content)
    for s in system.blocks:
        sold = content[s] @ system.Z[s]
        sold[s] = 0
        total += sold
    return total * system.per_output


def forward(system: LeontiefSystem) -> Parts:
    """Each row's value added, by the way that it takes to final users."""
    home_output = system.local(system.Y[system.home])
    needs = (
        system.Y[system.home],
        system.abroad(system.Y).sum(axis=1),
        exported_inputs(system, home_output),
        exported_inputs(system, system.P.sum(axis=1) - home_output),
    )
    return Parts(*(system.v * system.local(need) for need in needs))


def backward(system: LeontiefSystem) -> Parts:
    """Each row's final output, by the way that its value added has come."""
    home_use, foreign_use = system.Y[system.home], system.abroad(system.Y).sum(axis=1)
    imported = imported_content(system, system.l)
    simple = system.local_content(imported) * home_use
    return Parts(system.l * home_use, system.l * foreign_use, simple, (imported @ system.B) * system.y - simple)
