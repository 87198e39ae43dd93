"""What a comparison of relaxations finds. Values are in the problem's own sense, and gaps are fractions."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from os import PathLike
from typing import TYPE_CHECKING, Any

from ..runtime.lazy import Lazy

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Measured:
    """One bound. `bound` is None if there is none, and `note` then says why."""

    bound: float | None = None
    gap: float | None = None
    """To the best known solution; negative if the bound lies beyond it."""
    seconds: float | None = None
    finished: bool = True
    """False if time ran out first. The bound still holds, but the relaxation's own may be better."""
    note: str | None = None

    @property
    def refused(self) -> bool:
        return self.finished and self.seconds is None


@dataclass(frozen=True)
class Contribution:
    """What one optional part adds to a bound, as a positive amount and as a share of the best known objective."""

    name: str
    kind: str
    alone: float | None
    """When it is the only optional part."""
    last: float | None
    """When all the others are there already."""
    alone_share: float | None
    last_share: float | None


@dataclass(frozen=True)
class FormulationBounds:
    name: str
    scope: str | None = None
    best_known: float | None = None
    """Its own, if it states another problem than the shipped one."""
    columns: int | None = None
    integer_columns: int | None = None
    rows: int | None = None
    nonzeros: int | None = None
    build_seconds: float | None = None
    lp: Measured = Measured()
    lp_with_bound_cuts: Measured | None = None
    """The same as `lp` where the formulation has no bound cuts."""
    separation: Measured | None = None
    ablation: list[Contribution] = field(default_factory=list)


@dataclass(frozen=True)
class MethodBound:
    name: str
    formulation: str | None
    """A user's formulation; None for the method's own."""
    root_without_cuts: Measured | None
    root: Measured
    ablation: list[Contribution] = field(default_factory=list)

    @property
    def label(self) -> str:
        return f"{self.name} on {self.formulation}" if self.formulation else self.name


@dataclass(frozen=True)
class CombinatorialBound(Measured):
    name: str = ""
    proven: bool = True


@dataclass(frozen=True)
class InstanceComparison:
    name: str
    problem: str
    maximises: bool
    status: str
    best_known: float | None
    formulations: list[FormulationBounds]
    methods: list[MethodBound]
    bounds: list[CombinatorialBound]
    contradictions: list[str]

    def relaxations(self) -> Iterator[tuple[str, str, Measured]]:
        """Every bound, as its source, its kind and its figures."""
        for each in self.formulations:
            stages = {"LP": each.lp, "LP with bound cuts": each.lp_with_bound_cuts, "separation": each.separation}
            for kind, measured in stages.items():
                if measured and (kind == "LP" or measured is not each.lp):
                    yield each.name, kind, measured
        for method in self.methods:
            if method.root_without_cuts:
                yield method.label, "root without cuts", method.root_without_cuts
            yield method.label, "root", method.root
        for bound in self.bounds:
            yield bound.name, "combinatorial" if bound.proven else "unproven", bound

    def contributions(self) -> Iterator[tuple[str, Contribution]]:
        yield from ((each.name, part) for each in self.formulations for part in each.ablation)
        yield from ((each.label, part) for each in self.methods for part in each.ablation)


@dataclass(frozen=True)
class Comparison:
    instances: list[InstanceComparison]

    def to_dict(self) -> dict[str, Any]:
        """The JSON form."""
        return {"format_version": FORMAT_VERSION, **asdict(self)}

    def text(self, format: str = "md") -> str:
        """Its tables as "md" or "tex", or its bounds as "csv"."""
        return str(Lazy("reports.studies.relaxations:comparison_text")(self, format))

    def plot(self, path: str | PathLike[str] | None = None) -> "Figure":
        """The gaps and the ablation as a matplotlib figure, saved if a path is given."""
        figure: Figure = Lazy("reports.studies.gaps:comparison_figure")(self, path)
        return figure
