"""The fixed cost of the vehicles."""

from ..block import Block, Expression, PyomoBlock, PyomoModel


class FixedCost(Block):
    """cost = fixed_cost · vehicles, the first term of (1). Every block of the role `vehicles` gives their `count`."""

    role = "vehicle-cost"
    needs = ("vehicles",)

    def cost(self, b: PyomoBlock, m: PyomoModel) -> Expression:
        return m.fixed_cost * m.vehicles.count
