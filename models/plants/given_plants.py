"""Jobs whose plants are given."""

from ..block import Block, Expression, PyomoBlock, PyomoModel


class GivenPlants(Block):
    """Each job is made at the plant that `plant_of_job` names (Çelen 2009, section 4.1).

    X_ij = 1    for each job j and its plant i
    """

    role = "given-plants"
    needs = ("assignment",)
    uses = ("plant_of_job",)

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        @b.Constraint(list(m.plant_of_job.sparse_keys()))
        def at_its_plant(_: PyomoBlock, j: int) -> Expression:
            return m.assignment.made_at[m.plant_of_job[j], j] == 1
