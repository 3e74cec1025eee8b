"""The config: its keys, their defaults and their limits."""

import re
from decimal import Decimal, InvalidOperation
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationInfo,
    field_validator,
    model_validator,
)

from arboreal.discrimination.arguments import require_alpha, require_range

FORMAT = 1
# The keys that name one graph file each.
GRAPH_KEYS = ("wing", "example_graph", "hopfield_wing", "hopfield_rates")
LARGEST_STORED_SHARD = 10_000_000


def _number(value: Any) -> Decimal:
    try:
        number = Decimal(str(value).replace("−", "-"))
        if number.is_finite() and abs(number.adjusted()) < 300:
            return number
    except InvalidOperation:
        pass
    raise ValueError(f"{value!r} is not a number; write one such as 2.5, 1000000 or 1e6")


def _whole(value: Any) -> int:
    if (number := _number(value)) != int(number):
        raise ValueError(f"{value} is not a whole number; round it")
    return int(number)


def _pair(value: Any) -> Any:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError("two numbers are needed; write [low, high]")
    return value


def _path(value: Any) -> str:
    if isinstance(value, list | dict | bool) or value in (None, ""):
        raise ValueError("one path is needed (several wings go under sweep)")
    return str(value)


def _colour(value: Any) -> str:
    if not re.fullmatch("#[0-9a-fA-F]{6}", str(value)):
        raise ValueError('a colour is written in quotes, such as "#1f4fd8"')
    return str(value)


def _wing_size(size: tuple[int, int]) -> tuple[int, int]:
    if not 3 <= size[1] < size[0] <= 12:
        raise ValueError("a size is [vertices, proximal], with 3 ≤ proximal < vertices ≤ 12")
    return size


def _auto(value: Any) -> Any:
    return None if value == "auto" else value


def _one_alpha(value: Any) -> Any:
    if isinstance(value, list):
        raise ValueError("one number is needed; list several under sweep: alphas")
    return value


Real = Annotated[float, BeforeValidator(lambda value: float(_number(value)))]
Whole = Annotated[int, BeforeValidator(_whole)]
Count = Annotated[Whole, Field(ge=1)]
Alpha = Annotated[Real, BeforeValidator(_one_alpha), AfterValidator(require_alpha)]
Range = Annotated[tuple[Real, Real], BeforeValidator(_pair), AfterValidator(require_range)]
File = Annotated[str, BeforeValidator(_path)]
WingSize = Annotated[tuple[Whole, Whole], AfterValidator(_wing_size)]
Colour = Annotated[str, BeforeValidator(_colour)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, validate_default=True)


class Style(Section):
    font_size: Annotated[Real, Field(ge=5, le=12)] = 8
    dpi: Annotated[Whole, Field(ge=50, le=1200)] = 300
    reference_colour: Colour = "#00d5e8"
    exit_colour: Colour = "#1f4fd8"
    energetic_colour: Colour = "#e0149b"


class Sweep(Section):
    wings: list[File] = []
    alphas: list[Alpha] = []
    exponent_ranges: list[Range] = []


class Atlas(Section):
    vertices: Annotated[Whole, Field(ge=6, le=8)] = 7
    proximal: Annotated[Whole, Field(ge=2, le=4)] = 3
    excluded_exit_degrees: list[Count] = [3]
    samples: Count = 1_000_000
    search_range: Range = (-30, 30)
    other_sizes: Annotated[list[WingSize], Field(min_length=1)] = [(8, 3), (9, 3), (8, 4), (9, 4)]
    others_of_each_size: Count = 150
    exhaustive_vertices: Annotated[Whole, Field(ge=2, le=7)] = 6
    shards: Annotated[Count, Field(le=2000)] = 16

    @model_validator(mode="after")
    def _has_room(self) -> Self:
        if self.vertices < self.proximal + 4:
            raise ValueError("the reference, z1, z2 and the exit are not proximal; add vertices")
        return self


class Settings(Section):
    format: Whole = FORMAT
    wing: File = "config/graphs/stand-in.yaml"
    alpha: Alpha = 10
    exponent_range: Range = (-3, 3)
    samples: Count = 10_000_000
    seed: Annotated[Whole, Field(ge=0, lt=2**128)] = 1
    threshold: Annotated[Real, Field(ge=0)] = 1.4
    bin_width: Annotated[Real, Field(gt=0)] = 0.2
    example_graph: File = "config/graphs/fig1.yaml"
    hopfield_wing: File = "config/graphs/hopfield.yaml"
    hopfield_rates: File = "config/graphs/hopfield-rates.csv"
    hypercube_sites: list[Annotated[Count, Field(le=4)]] = [2, 3, 4]
    method: Literal["elimination", "tree_sums"] = "elimination"
    check_samples: Annotated[Count, Field(le=1_000_000)] = 5000
    most_trees: Annotated[Count, Field(le=500_000)] = 100_000
    most_optimal_sets: Annotated[Count, Field(le=100_000)] = 10_000
    outdir: File = "."
    keep_intermediates: bool = True
    with_packages: bool = False
    shard_size: Annotated[Count | None, BeforeValidator(_auto)] = None
    style: Style = Style()
    sweep: Sweep = Sweep()
    atlas: Atlas = Atlas()

    @field_validator("shard_size")
    @classmethod
    def _fits_memory(cls, size: int | None, known: ValidationInfo) -> int | None:
        if size and size > LARGEST_STORED_SHARD and known.data.get("keep_intermediates"):
            raise ValueError("a stored shard holds at most 1e7 sets; lower it, or write auto")
        return size
