"""The names of the results and table columns that several modules share, each with its label.

A name ends in its unit. Names are stored in result folders, so none may change.
"""

UNITS = {
    "MPa_sqrt_m": "MPa√m",
    "kJ_per_m2": "kJ/m²",
    "m_per_cycle": "m/cycle",
    "percent": "%",
    "MPa": "MPa",
    "mm": "mm",
    "um": "µm",
    "deg": "°",
    "N": "N",
    "K": "K",
    "s": "s",
    "per_h": "1/h",
    "h": "h",
}
LABELS: dict[str, str] = {}


def _labelled(name: str, label: str) -> str:
    LABELS[name] = label
    return name


# The crack
CRACK_LENGTH = _labelled("crack_length_mm", "Crack length")
CRACK_DEPTH = _labelled("crack_depth_mm", "Crack depth")
FINAL_CRACK_LENGTH = _labelled("final_crack_length_mm", "Final crack length")
CRITICAL_CRACK_LENGTH = _labelled("critical_crack_length_mm", "Critical crack length")
INITIAL_FLAW = _labelled("initial_flaw_um", "Initial flaw")
MESHED_LENGTH = _labelled("meshed_length_mm", "Meshed length")
GROWTH_MM = _labelled("growth_mm", "Growth")
GROWTH_UM = _labelled("growth_um", "Growth")
LINEAR_GROWTH = _labelled("linear_growth_um", "Linear growth")
INCREMENT = _labelled("increment_um", "Increment")
TIP = _labelled("tip_mm", "Tip")
TIP_SIZE = _labelled("tip_size_mm", "Tip size")

# Places ahead of the tip and along the front
DISTANCE = _labelled("distance_mm", "Distance")
# How a user's model was understood, by node
ROLE, HELD_DIRECTIONS, HELD_ALONG = "role", "held_directions", "held_along"
FORCE_PATTERN, MOVE_PATTERN = "force_pattern", "displacement_pattern"
AHEAD_OF_FRONT = _labelled("ahead_of_front_mm", "Ahead of front")
ANGLE = _labelled("angle_deg", "Angle")
DEPTH = _labelled("depth_mm", "Depth")
SAMPLING_ANGLE = _labelled("sampling_angle_deg", "Sampling angle")
INNER_RADIUS = _labelled("inner_radius_mm", "Inner radius")
OUTER_RADIUS = _labelled("outer_radius_mm", "Outer radius")

# K and J
K = _labelled("k_MPa_sqrt_m", "K")
K_MAX = _labelled("k_max_MPa_sqrt_m", "Kmax")
DELTA_K = _labelled("delta_k_MPa_sqrt_m", "ΔK")
EFFECTIVE_DELTA_K = _labelled("effective_delta_k_MPa_sqrt_m", "ΔKeff")
K_RESIDUAL = _labelled("k_residual_MPa_sqrt_m", "Residual K")
DEPTH_K_RESIDUAL = _labelled("depth_k_residual_MPa_sqrt_m", "Residual K at the depth")
TOTAL_K_MAX = _labelled("total_k_max_MPa_sqrt_m", "Kmax with the residual K")
K_OPEN = _labelled("k_open_MPa_sqrt_m", "Kop")
K_CLOSE = _labelled("k_close_MPa_sqrt_m", "Kcl")
K_FROM_J = _labelled("k_from_j_MPa_sqrt_m", "K from J")
K_I = _labelled("k_i_MPa_sqrt_m", "KI")
K_II = _labelled("k_ii_MPa_sqrt_m", "KII")
HANDBOOK_K = _labelled("handbook_k_MPa_sqrt_m", "Handbook K")
DEPTH_K = _labelled("depth_k_MPa_sqrt_m", "K at the depth")
DEPTH_HANDBOOK_K = _labelled("depth_handbook_k_MPa_sqrt_m", "Handbook K at the depth")
LOWEST_K = _labelled("lowest_k_MPa_sqrt_m", "Lowest K")
HIGHEST_K = _labelled("highest_k_MPa_sqrt_m", "Highest K")
HANDBOOK_GEOMETRY_FACTOR = _labelled("handbook_geometry_factor", "Handbook geometry factor")
J = _labelled("j_kJ_per_m2", "J")
J_MAX = _labelled("j_max_kJ_per_m2", "J at maximum load")
MEAN_J = _labelled("mean_j_kJ_per_m2", "Mean J")
J_RATIO = _labelled("j_ratio", "J over elastic J")

# CTOD and closure
CTOD = _labelled("ctod_um", "CTOD")
CTOD_MAX = _labelled("ctod_max_um", "CTOD at maximum load")
CTOD_MIN = _labelled("ctod_min_um", "CTOD at minimum load")
CTOD_RANGE = _labelled("ctod_range_um", "CTOD range")
CTOD_ELASTIC = _labelled("ctod_elastic_um", "Elastic CTOD range")
CTOD_PLASTIC = _labelled("ctod_plastic_um", "Plastic CTOD range")
CTOD_DISTANCE = _labelled("ctod_distance_um", "CTOD distance behind the tip")
MIN_CTOD_RATIO = _labelled("min_ctod_ratio", "CTOD, minimum over peak")
ELASTIC_SHARE = _labelled("elastic_share_percent", "Elastic share")
CLOSURE = _labelled("closure_percent", "Closure U*")
OPENING_RATIO = _labelled("opening_ratio", "Kop/Kmax")
DISPLACEMENT_OPENING_RATIO = _labelled("displacement_opening_ratio", "Kop/Kmax by displacement")
EQUATION_OPENING_RATIO = _labelled("equation_opening_ratio", "Kop/Kmax by Newman's equation")
DISPLACEMENT = _labelled("displacement_um", "Displacement")
STRETCH = _labelled("stretch_um", "Stretch")

# Plastic zones and size criteria
MONOTONIC_ZONE = _labelled("monotonic_zone_mm", "Monotonic zone")
MONOTONIC_ZONE_RADIUS = _labelled("monotonic_zone_radius_mm", "Monotonic zone radius")
CYCLIC_ZONE = _labelled("cyclic_zone_mm", "Cyclic zone")
CYCLIC_ZONE_RADIUS = _labelled("cyclic_zone_radius_mm", "Cyclic zone radius")
REVERSED_ZONE_RATIO = _labelled("reversed_zone_ratio", "Cyclic over monotonic zone")
REQUIRED = _labelled("required_mm", "Required")
AVAILABLE = _labelled("available_mm", "Available")

# Stress and strain
NOMINAL_STRESS = _labelled("nominal_stress_MPa", "Nominal stress")
STRESS = _labelled("stress_MPa", "Stress")
STRESS_MAX = _labelled("stress_max_MPa", "Stress max")
STRESS_MIN = _labelled("stress_min_MPa", "Stress min")
MISES_STRESS_MAX = _labelled("mises_stress_max_MPa", "Von Mises stress max")
RELAXED_MISES_STRESS = _labelled("relaxed_mises_stress_MPa", "Relaxed von Mises stress")
STRAIN = _labelled("strain_percent", "Strain")
STRAIN_MAX = _labelled("strain_max", "Strain max")
STRAIN_MIN = _labelled("strain_min", "Strain min")
PLASTIC_STRAIN_RANGE = _labelled("plastic_strain_range", "Plastic strain range")
TIP_PLASTIC_STRAIN = _labelled("tip_plastic_strain", "Tip plastic strain")
STRAIN_PER_CYCLE = _labelled("strain_per_cycle", "Strain per cycle")

# Growth rates
RATE = _labelled("rate_m_per_cycle", "da/dN")
INITIAL_RATE = _labelled("initial_rate_m_per_cycle", "Initial rate")
FINAL_RATE = _labelled("final_rate_m_per_cycle", "Final rate")
HIGHEST_RATE = _labelled("highest_rate_m_per_cycle", "Highest rate")
FATIGUE_RATE = _labelled("fatigue_rate_m_per_cycle", "Fatigue rate")
CTOD_RATE = _labelled("ctod_rate_m_per_cycle", "CTOD rate")
PARIS_COEFFICIENT = _labelled("paris_coefficient_m_per_cycle", "Paris coefficient")
PARIS_EXPONENT = _labelled("paris_exponent", "Paris exponent")
LOWEST_DELTA_K = _labelled("lowest_delta_k_MPa_sqrt_m", "Lowest ΔK fitted")
HIGHEST_DELTA_K = _labelled("highest_delta_k_MPa_sqrt_m", "Highest ΔK fitted")
THRESHOLD_DELTA_K = _labelled("threshold_delta_k_MPa_sqrt_m", "Threshold ΔK")

# Calibrated predictions
TIP_RADIUS = _labelled("tip_radius_um", "Calibrated tip radius")
BAND_FACTOR = _labelled("band_factor", "90% band, factor each way")
LOW_RATE = _labelled("low_90_rate_m_per_cycle", "90% band, from")
HIGH_RATE = _labelled("high_90_rate_m_per_cycle", "90% band, to")
LOW_CYCLES = _labelled("low_90_cycles", "Cycles, 90% band, from")
HIGH_CYCLES = _labelled("high_90_cycles", "Cycles, 90% band, to")
LOWEST_TESTED_RATE = 1e-12  # m/cycle; a rate below it has no band, and is not plotted

# Lives
STOP_REASON = _labelled("stop_reason", "Stop reason")
DURATION = _labelled("duration_s", "Duration")
PREDICTED_CYCLES = _labelled("predicted_cycles", "Predicted cycles")
CYCLES_AT_LENGTH = _labelled("cycles_at_length", "Cycles at length")
CYCLES_PER_INCREMENT = _labelled("cycles_per_increment", "Cycles per increment")
CYCLES_TO_BREAKTHROUGH = _labelled("cycles_to_breakthrough", "Cycles to breakthrough")
CYCLES_WITHOUT_CREEP = _labelled("cycles_without_creep", "Cycles without creep")
CREEP_SHARE = _labelled("creep_share_percent", "Creep share")
CARRIED_CREEP_DAMAGE = _labelled("carried_creep_damage", "Carried creep damage")

# After an overload
OVERLOAD_ZONE = _labelled("overload_zone_mm", "Overload zone")
BASELINE_CYCLES = _labelled("baseline_cycles", "Baseline cycles")
BASELINE_RATE = _labelled("baseline_rate_m_per_cycle", "Baseline rate")
DELAY_CYCLES = _labelled("delay_cycles", "Delay cycles")
LOWEST_RATE_RATIO = _labelled("lowest_rate_ratio", "Lowest rate over the baseline")
HIGHEST_OPENING_RATIO = _labelled("highest_opening_ratio", "Highest Kop/Kmax")
GROWTH_TO_LOWEST_RATE = _labelled("growth_to_lowest_rate_mm", "Growth to lowest rate")
GROWTH_TO_HIGHEST_OPENING = _labelled("growth_to_highest_opening_mm", "Growth to the highest Kop/Kmax")
GROWTH_TO_ZONE_EDGE = _labelled("growth_to_zone_edge_mm", "Growth to zone edge")

# Fits and convergence
STANDARD_ERROR = _labelled("standard_error", "Standard error")
LOW_95 = _labelled("low_95", "95% interval, from")
HIGH_95 = _labelled("high_95", "95% interval, to")
SCATTER = _labelled("scatter_MPa", "Scatter")
SPREAD = _labelled("spread_percent", "Spread")
GCI = _labelled("gci_percent", "GCI")
