"""Crack growth laws: the rate of one cycle from its K."""

import json
import math
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from striation.inputs.errors import InputError
from striation.inputs.files import LARGEST_TOML_BYTES, DataFile, locate, read_bytes
from striation.inputs.materials.law import Law
from striation.inputs.schema.kinds import Kinds
from striation.inputs.schema.values import (
    LIST,
    NOT_NEGATIVE,
    POSITIVE,
    Constraint,
    Intensity,
    LengthOrZero,
    Number,
    Text,
)
from striation.inputs.table import Hints
from striation.inputs.units import INTENSITY, LENGTH, ROOT_MM_PER_ROOT_M, convert

if TYPE_CHECKING:
    from striation.inputs.materials.material import Material
    from striation.inputs.materials.rate_curves import RateCurve

USUAL_HIGHEST_K = 100.0  # MPa√m, up to which a formula is tried if the material has no toughness

Positive = Annotated[Number, POSITIVE]
Exponent = Annotated[Number, Field(gt=0, le=50)]


@cache  # a formula may ask in every cycle
def _k_scale(unit: str) -> float:
    return convert(1, unit, INTENSITY) * ROOT_MM_PER_ROOT_M


class GrowthLaw(Law):
    """The crack growth law of a `life`. Its plain numbers are in `rate_unit` per cycle and `k_unit`."""

    rate_unit: Text = Field(description='The length in which rates are given per cycle, such as "m" or "in".')
    k_unit: Text = Field(description='The unit of K in the law, such as "MPa√m" or "ksi√in".')

    includes_ratio: ClassVar[bool] = True  # if so, closure is already in the law
    FORMULA = "rate_at"

    def rate_at(self, delta_k: float, ratio: float) -> float:
        """The rate in `rate_unit`, at a ΔK in `k_unit`. Kmax is always `delta_k / (1 - ratio)`."""
        raise self.unwritten("delta_k, ratio")

    def in_k_unit(self, intensity: float) -> float:
        """A key of the type `Intensity`, which is held in MPa√m, as a number in `k_unit`."""
        return intensity * ROOT_MM_PER_ROOT_M / self.k_scale

    def checked_rate(self, delta_k: float, ratio: float) -> float:
        """`rate_at`, or an error that says where it is at fault."""
        try:
            rate = float(self.rate_at(delta_k, ratio))
        except Exception as error:
            raise self.failure(error, self._cycle(delta_k, ratio)) from None
        if not rate >= 0:
            mend = "return 0 below a threshold, and math.inf where the crack runs"
            raise self.fault(f"gives {rate:.4g} at {self._cycle(delta_k, ratio)}", mend)
        return rate

    def _cycle(self, delta_k: float, ratio: float) -> str:
        return f"ΔK = {delta_k:.4g} (in {self.k_unit}) and R = {ratio:.3g}"

    def check(self, toughness: float | None) -> None:
        """Refuses a file that cannot be read, or a formula that is at fault at R = 0."""
        if self.built_in_form:
            self.curves()
            return
        highest = 0.99 * self.in_k_unit(toughness or USUAL_HIGHEST_K)
        points = [(k, self.checked_rate(k, 0.0)) for k in (highest * 10 ** (step / 20) for step in range(-40, 1))]
        for (_, before), (delta_k, rate) in pairwise(points):
            if rate < before * (1 - 1e-9):
                mend = "a rate must rise with ΔK, so check its signs"
                raise self.fault(f"falls from {before:.4g} to {rate:.4g} at {self._cycle(delta_k, 0)}", mend)

    def check_material(self, material: "Material") -> None:
        """Refuses a material that lacks what the law is made from."""

    @property
    def power_law(self) -> tuple[float, float] | None:
        """C and n, if the built-in form is made of one straight line on logarithmic axes."""
        return None

    def curves(self) -> list["RateCurve"]:
        """Or else the points that it is made of."""
        return []

    @property
    def terms(self) -> dict[str, float | None]:
        """The constants of the terms that the solver puts around the line, the points or the formula."""
        return {}

    @property
    def needs_closure(self) -> bool:
        """Whether it can only be meant as a curve of ΔKeff."""
        return False

    @property
    def closure_constraints(self) -> tuple[float, ...] | None:
        """The α that a closure model should take, or its values before and after constraint loss."""
        return None

    @property
    def own_constraint(self) -> float | None:
        """The α of a closure equation within the law."""
        return None

    def _keys(self, *names: str) -> dict[str, float | None]:
        return {name: getattr(self, name) for name in names}

    @property
    def rate_scale(self) -> float:
        """`rate_unit` in mm."""
        return convert(1, self.rate_unit.lower().removesuffix("/cycle"), LENGTH)

    @property
    def k_scale(self) -> float:
        """`k_unit` in MPa√mm."""
        return _k_scale(self.k_unit)

    @model_validator(mode="after")
    def _check_units(self) -> Self:
        for key, scale in (("rate_unit", "rate_scale"), ("k_unit", "k_scale")):
            try:
                getattr(self, scale)
            except InputError:
                raise InputError(f"is not such a unit. {type(self).model_fields[key].description}", key) from None
        return self


class EffectiveLaw(GrowthLaw):
    """A curve of ΔKeff, times (1 − (ΔKo/ΔKeff)^p) / (1 − (Kmax/KIe)^q): Newman 2021, Eq. 19."""

    threshold: Intensity | None = Field(None, description="ΔKo, the ΔKeff below which the crack does not grow.")
    threshold_exponent: Exponent | None = Field(
        None, description="p in the factor 1 − (ΔKo/ΔKeff)^p. Without it the threshold is a sharp cut."
    )
    fracture_exponent: Exponent | None = Field(
        None, description="q in the divisor 1 − (Kmax/KIe)^q. It needs [material.fracture]."
    )
    constraint: Annotated[tuple[Constraint, ...], LIST] | None = Field(
        None, description="The constraint factor α, or its values before and after constraint loss."
    )
    constraint_rates: Annotated[tuple[Positive, ...], LIST] | None = Field(
        None, description="The rates at which constraint loss starts and ends."
    )

    includes_ratio = False

    @property
    def terms(self) -> dict[str, float | None]:
        return self._keys("threshold", "threshold_exponent", "fracture_exponent")

    @property
    def needs_closure(self) -> bool:
        return bool(self.constraint)

    @property
    def closure_constraints(self) -> tuple[float, ...] | None:
        return self.constraint

    @model_validator(mode="after")
    def _check_constraint(self) -> Self:
        factors, rates = self.constraint or (), self.constraint_rates or ()
        if len(factors) > 2 or (len(factors) == 2 and factors[0] < factors[1]):
            raise InputError("takes one value, or a higher and then a lower one, like [2.5, 1.15]", "constraint")
        if len(factors) == 2 and not (len(rates) == 2 and rates[0] < rates[1]):
            raise InputError("needs a lower and a higher rate, like [1e-7, 1e-5]", "constraint_rates")
        if rates and not factors:
            raise InputError("is missing; give the values at the two constraint_rates, like [2.5, 1.15]", "constraint")
        return self


class ParisLaw(EffectiveLaw):
    """rate = C ΔK^n. With a closure model, ΔK is the effective range."""

    law: Literal["paris"] = "paris"
    coefficient: Positive = Field(description="C, the rate at ΔK = 1.")
    exponent: Exponent = Field(description="n, the slope on logarithmic axes.")

    FORM = "effective"

    def rate_at(self, delta_k: float, ratio: float) -> float:
        return self.coefficient * math.pow(delta_k, self.exponent)

    @property
    def power_law(self) -> tuple[float, float]:
        return self.coefficient, self.exponent


class NewmanLaw(EffectiveLaw):
    """Straight lines, on logarithmic axes, through points of ΔKeff and rate (Newman 2021, Eq. 19)."""

    law: Literal["newman"] = "newman"
    delta_k: Annotated[tuple[Positive, ...], LIST] = Field(description="ΔKeff at each point, rising.")
    rate: Annotated[tuple[Positive, ...], LIST] = Field(description="The rate at each point, rising.")

    FORM = "effective"

    def curves(self) -> list["RateCurve"]:
        from striation.inputs.materials.rate_curves import through_points  # which loads NumPy

        return [through_points(self)]

    @property
    def needs_closure(self) -> bool:
        return True

    @model_validator(mode="after")
    def _check_points(self) -> Self:
        if len(self.rate) != len(self.delta_k) or len(self.rate) < 2:
            raise InputError("needs one value for each of delta_k, and at least two", "rate")
        for key in ("delta_k", "rate"):
            if any(later <= earlier for earlier, later in pairwise(getattr(self, key))):
                raise InputError("must rise from each value to the next; sort it and remove repeats", key)
        return self


class WalkerLaw(GrowthLaw):
    """rate = C (ΔK^m Kmax^(1−m))^n, over the tensile part of the cycle."""

    law: Literal["walker"] = "walker"
    coefficient: Positive = Field(description="C, the rate at ΔK = 1 and R = 0.")
    exponent: Exponent = Field(description="n, the slope on logarithmic axes.")
    walker_exponent: Number = Field(gt=0, le=1, description="m: at 1 only ΔK counts, and towards 0 only Kmax.")
    threshold: Intensity | None = Field(None, description="The ΔK at R = 0 below which the crack does not grow.")

    FORM = "walker"

    def rate_at(self, delta_k: float, ratio: float) -> float:
        at_zero = delta_k / (1 - ratio) * math.pow(1 - max(ratio, 0.0), self.walker_exponent)
        if self.threshold and at_zero <= self.in_k_unit(self.threshold):
            return 0.0
        return self.coefficient * math.pow(at_zero, self.exponent)

    @property
    def power_law(self) -> tuple[float, float]:
        return self.coefficient, self.exponent

    @property
    def terms(self) -> dict[str, float | None]:
        return self._keys("threshold", "walker_exponent") if self.built_in_form else {}


_NASGRO_NAMES = {
    name: key
    for key, names in {
        "coefficient": "c",
        "exponent": "n",
        "threshold_exponent": "p",
        "fracture_exponent": "q",
        "threshold": "dk0 deltak0 delta_k0",
        "intrinsic_threshold": "dk1 deltak1 delta_k1",
        "threshold_fanning": "cth cth+ cthp cth_plus",
        "negative_threshold_fanning": "cth- cthm cth_minus",
        "intrinsic_length": "a0",
        "constraint": "alpha",
        "stress_over_flow": "smax/flow smax_sigma0",
    }.items()
    for name in names.split()
}


class NasgroLaw(GrowthLaw):
    """rate = C (ΔK (1 − f)/(1 − R))^n (1 − ΔKth/ΔK)^p / (1 − Kmax/Kc)^q (Mettu et al. 1999)."""

    law: Literal["nasgro"] = "nasgro"
    coefficient: Positive = Field(description="C, the rate at an effective range of 1.")
    exponent: Exponent = Field(description="n, the slope on logarithmic axes.")
    threshold_exponent: Annotated[Number, NOT_NEGATIVE] = Field(
        le=50, description="p, which bends the curve down to the threshold."
    )
    fracture_exponent: Annotated[Number, NOT_NEGATIVE] = Field(
        le=50, description="q, which bends it up to fracture. Kc is from [material.fracture]."
    )
    threshold: Intensity | None = Field(
        None, examples=["1 MPa√m"], description="ΔK0, the threshold of a long crack at R = 0, as in NASGRO 3.0."
    )
    intrinsic_threshold: Intensity | None = Field(
        None, description="ΔK1, its threshold as R nears 1, which later versions give in place of `threshold`."
    )
    threshold_fanning: Number = Field(
        0.0, ge=-10, le=10, description="Cth+, by which the threshold varies with R above 0."
    )
    negative_threshold_fanning: Number = Field(0.0, ge=-10, le=10, description="Cth−, the same below R = 0.")
    intrinsic_length: LengthOrZero = Field(0.0381, description="a0, which lowers the threshold of small cracks.")
    constraint: Constraint = Field(description="The constraint factor α with which the constants were fitted.")
    stress_over_flow: Number = Field(
        ge=0, lt=1, description="The peak stress over the flow stress, Smax/σ0, of that fit."
    )

    FORM = "nasgro"
    other_names = _NASGRO_NAMES

    @property
    def power_law(self) -> tuple[float, float]:
        return self.coefficient, self.exponent

    @property
    def terms(self) -> dict[str, float | None]:
        threshold = ("threshold", "threshold_exponent", "threshold_fanning", "negative_threshold_fanning")
        others = ("intrinsic_threshold", "intrinsic_length", "fracture_exponent", "constraint", "stress_over_flow")
        return self._keys(*threshold, *others) if self.built_in_form else {}

    @property
    def own_constraint(self) -> float:
        return self.constraint

    @property
    def closure_constraints(self) -> tuple[float, ...]:
        return (self.constraint,)

    @model_validator(mode="after")
    def _check_threshold(self) -> Self:
        if self.threshold and self.intrinsic_threshold:
            raise InputError("is given beside threshold; keep ΔK1 here, or ΔK0 there", "intrinsic_threshold")
        if not (self.threshold or self.intrinsic_threshold):
            raise InputError("is missing; add ΔK0, or else ΔK1 as intrinsic_threshold", "threshold")
        return self


class TableLaw(GrowthLaw):
    """Curves of rate against ΔK at one or more load ratios, from a file or a `growth-curve` result."""

    law: Literal["table"] = "table"
    file: DataFile = Field(description="The table, such as the growth_curve.csv of a growth-curve result.")
    columns: Hints | None = Field(None, description="What the columns of `file` are, if the header does not tell.")
    units: Hints | None = Field(None, description="The units of those columns, if the header does not tell.")
    rate_unit: Text = Field("m", description='The unit of rates for which the file gives none, such as "m" or "in".')
    k_unit: Text = Field("MPa√m", description='The unit of a ΔK for which the file gives none, such as "ksi√in".')
    band_factor: Number | None = Field(
        None, ge=1, description="The factor each way of the rates' 90% band. A calibrated growth curve brings its own."
    )

    FORM = "table"

    def curves(self) -> list["RateCurve"]:
        from striation.inputs.materials.rate_curves import read_curves  # which loads NumPy

        return read_curves(self)

    @model_validator(mode="before")
    @classmethod
    def _inherit_stand_ins(cls, keys: Any) -> Any:
        """A curve that was predicted from stand-in constants is a stand-in too. A calibrated one has a band."""
        try:
            file = locate(Path(keys["file"]))
            summary = json.loads(read_bytes(file.with_name("summary.json"), LARGEST_TOML_BYTES))
            band = summary.get("results", {}).get("band_factor")
            brought = {"stand_in": " ".join(summary["stand_ins"])[:2000], "band_factor": band}
            is_its_table = file.stem in summary["tables"]
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            return keys
        return {key: value for key, value in brought.items() if value and is_its_table} | keys


GROWTH_LAWS = Kinds("law", GrowthLaw)
