"""factorcov.h, for ctypes. The tests compare each line with the header."""

from __future__ import annotations

from ctypes import POINTER, Structure, c_char_p, c_double, c_int, c_int64, c_size_t, c_uint8, c_void_p
from typing import Any

AUTO = -1
NO_TIME = -(2**63)

# Each enum's members in order, by the words that this package takes and gives for them.
ENUMS: dict[str, list[str]] = {name: words.split() for name, words in {
    "status": "ok bad_argument bad_handle too_small bad_state no_file bad_file io_error held_back infeasible "
              "unbounded no_memory cannot_start internal_error",
    "layout": "row_major column_major",
    "list": "assets factors warnings warning_kinds warning_subjects exposure_names",
    "asset_state": "trading halted cash guess",
    "basis": "correlation covariance",
    "rule": "adaptive_lasso hard soft scad",
    "scale": "adaptive correlation",
    "repair": "shrink raise none",
    "part": "covariance precision loadings factor_covariance variances residual_variances intercepts",
    "target": "factor exposure asset",
    "verdict": "undecided accepted unknown_risk halted over_order_size over_position over_gross over_net "
               "over_exposure over_value_at_risk",
    "role": "binding breached conflicting",
    "constraint_kind": "net minimum_weight maximum_weight stopped minimum_exposure maximum_exposure "
                       "maximum_gross maximum_turnover maximum_volatility minimum_net maximum_net",
}.items()}

SOFTEN = {"exposures": 1, "turnover": 2, "gross": 4, "volatility": 8}

STRUCTS: dict[str, Any] = {}

handle, text, size, real = c_void_p, c_char_p, c_size_t, c_double
reals, texts = POINTER(real), POINTER(text)


def _struct(name: str, *runs: tuple[Any, str]) -> Any:
    """A struct from runs of fields of one type. It has no other attributes, so a misspelt field is an error."""
    fields = [(field, kind) for kind, names in runs for field in names.split()]
    STRUCTS[name] = type(name, (Structure,), {"__slots__": (), "_fields_": fields})
    return STRUCTS[name]


LibraryInfo = _struct(
    "library_info", (c_int64, "vector_bits open_handles heap_bytes allocated_bytes collections paused_nanoseconds"))
Range = _struct("range", (text, "exposure"), (real, "minimum maximum"))
Panel = _struct(
    "panel", (reals, "values"), (size, "days series"), (texts, "names"), (POINTER(c_int64), "times"), (c_int, "layout"))
Link = _struct("link", (text, "asset parent"), (real, "weight spread_volatility"))
FitOptions = _struct(
    "fit_options", (size, "size"), (c_int, "forecast threads intercept minimum_history"), (c_int64, "memory_budget"),
    (real, "eigenvalue_floor"), (handle, "exposures"), (POINTER(Link), "links"), (size, "link_count"),
    (c_int, "latent_factors cross_validate latent_basis rule scale repair"), (real, "half_life constant omega"))
ModelInfo = _struct(
    "model_info", (c_int64, "assets factors observed_factors pairs days forecast is_invertible"),
    (real, "degrees_of_freedom"))
Pair = _struct("pair", (c_int, "asset other"), (real, "covariance"))
Shock = _struct("shock", (c_int, "target"), (text, "name"), (real, "move"))
Day = _struct("day", (c_int64, "model_id"), (real, "market_scale rest_scale surprise"), (c_int, "quotes outliers"))
RollingInfo = _struct("rolling_info", (c_int64, "assets factors days last_time version"))
Limits = _struct(
    "limits", (size, "size"), (real, "value_at_risk gross net position order_size level horizon degrees_of_freedom"))
Decision = _struct("decision", (real, "largest"), (c_int, "verdict level exposure"))
BookInfo = _struct("book_info", (real, "variance worst_variance value_at_risk worst_value_at_risk"))
Position = _struct("position", (c_int64, "asset"), (real, "amount risk"))
Order = _struct("order", (c_int64, "id asset"), (real, "remaining"))
Problem = _struct(
    "problem", (size, "size"),
    (reals, "expected_returns benchmark holdings costs borrow_fees minimum_weights maximum_weights "
            "minimum_active_weights maximum_active_weights"),
    (real, "risk_aversion cost holding_period minimum_net maximum_net minimum_weight maximum_weight "
           "maximum_active_weight maximum_gross maximum_turnover maximum_volatility maximum_exposure "
           "maximum_active_exposure"),
    (handle, "exposures"), (POINTER(Range), "limits active_limits"), (size, "limit_count active_limit_count"),
    (c_int64, "soften"))
RebalancerInfo = _struct("rebalancer_info", (real, "objective volatility turnover gross"))
Constraint = _struct("constraint", (real, "bound shadow_price breach"), (c_int, "role kind index"))


def _array(item: Any) -> list[Any]:
    return [POINTER(item), size]


def _list(item: Any) -> list[Any]:
    return [POINTER(item), size, POINTER(size)]


vector, names, saved = _array(real), _array(text), _array(c_uint8)
asset = order = c_int64
opened, options, decision = POINTER(handle), POINTER(FitOptions), POINTER(Decision)

# The parameters of every function that returns a status.
FUNCTIONS: dict[str, list[Any]] = {
    "close": [handle],
    "save": [handle, text],
    "save_bytes": [handle, *_list(c_uint8)],
    "strings": [handle, c_int, *_list(c_uint8)],
    "declare": [handle, text, c_int],
    "library_describe": _array(LibraryInfo),
    "collect": [],
    "exposures_create": [*names, opened],
    "exposures_add_numbers": [handle, text, *vector],
    "exposures_add_labels": [handle, text, *names],
    "fit_options_init": _array(FitOptions),
    "fit": [POINTER(Panel), POINTER(Panel), options, opened],
    "model_load": [text, opened],
    "model_load_bytes": [*saved, opened],
    "model_describe": [handle, *_array(ModelInfo)],
    "model_copy": [handle, c_int, c_int, *vector],
    "model_pairs": [handle, *_list(Pair)],
    "model_states": [handle, *_array(c_int)],
    "model_from_parts": [*names, *names, c_int, *vector, *vector, *vector, *_array(Pair), real, opened],
    "variance": [handle, *vector, reals],
    "tail": [handle, real, real, reals, reals],
    "marginal_risk": [handle, *vector, *vector],
    "component_risk": [handle, *vector, *vector],
    "factor_exposures": [handle, *vector, *vector],
    "split_volatility": [handle, handle, *vector, *vector, reals],
    "multiply": [handle, *vector, *vector],
    "solve": [handle, *vector, *vector],
    "log_likelihood": [handle, *vector, reals],
    "minimum_variance": [handle, real, real, *vector],
    "best_hedge": [handle, *vector, *_array(c_int), *_array(c_int), *vector],
    "stress": [handle, handle, *_array(Shock), c_int, *vector],
    "measure_day": [handle, *vector, real, POINTER(Day)],
    "model_scale": [handle, POINTER(Day), opened],
    "rolling_create": [*names, *names, c_int, options, opened],
    "rolling_load": [text, options, opened],
    "rolling_load_bytes": [*saved, options, opened],
    "rolling_set_options": [handle, options],
    "rolling_describe": [handle, *_array(RollingInfo)],
    "rolling_times": [handle, *_list(c_int64)],
    "rolling_push": [handle, *vector, *vector, c_int64],
    "rolling_correct": [handle, c_int, text, real],
    "rolling_withdraw": [handle],
    "rolling_add_asset": [handle, text, *vector],
    "rolling_retire_asset": [handle, text],
    "rolling_refit": [handle, c_int],
    "rolling_acquire": [handle, opened],
    "book_create": [handle, opened],
    "book_load": [text, handle, opened],
    "book_load_bytes": [*saved, handle, opened],
    "book_asset": [handle, text, POINTER(asset)],
    "book_asset_name": [handle, asset, *_list(c_uint8)],
    "limits_init": _array(Limits),
    "book_set_limits": [handle, POINTER(Limits)],
    "book_limit_position": [handle, asset, real, real],
    "book_limit_exposures": [handle, handle, *_array(Range)],
    "book_join": [handle, handle],
    "book_leave": [handle],
    "order_check": [handle, asset, real, decision],
    "order_place": [handle, order, asset, real, decision],
    "order_amend": [handle, order, real, decision],
    "order_fill": [handle, order, real, reals],
    "order_cancel": [handle, order, POINTER(c_int)],
    "order_record": [handle, order, asset, real],
    "book_trade": [handle, asset, real],
    "book_set_position": [handle, asset, real],
    "book_mark": [handle, *_array(asset), *vector, reals],
    "book_move": [handle, handle, POINTER(c_int)],
    "book_follow": [handle, POINTER(Day)],
    "book_assume_risk": [handle, asset, real, real],
    "book_describe": [handle, *_array(BookInfo)],
    "book_positions": [handle, *_list(Position)],
    "book_orders": [handle, *_list(Order)],
    "book_variance_after": [handle, asset, real, reals],
    "problem_init": _array(Problem),
    "rebalancer_create": [opened],
    "rebalance": [handle, handle, POINTER(Problem), *vector],
    "rebalancer_describe": [handle, *_array(RebalancerInfo)],
    "rebalancer_constraints": [handle, *_list(Constraint)],
}
