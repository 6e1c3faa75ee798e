/* FactorCov: the covariance of thousands of assets, Sigma = B F B' + S, and an order gate on it. There are p assets and
 * K factors. Figures are per period, in the units of the returns. docs/c.md is the manual. For every call:
 *
 *   Status   It returns FC_OK, or else the kind of fault, and fc_error() names the cause.
 *   Handles  A pointer to an opaque type is a handle, which fc_close ends. A null, closed or mistaken one is refused.
 *   Memory   Buffers are yours, and none is kept after the call. An array is followed by its length. Text is UTF-8.
 *   Lists    With (items, capacity, count), *count receives the full length. Pass NULL and 0 to ask for only that.
 *   Growth   Structs with a size may gain fields. Fill one with its _init call, which takes its sizeof, then change it.
 *   Threads  Any thread may make any call, but for one that is marked. Do not close a handle while a call uses it. */
#ifndef FACTORCOV_H
#define FACTORCOV_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct fc_model fc_model;
typedef struct fc_exposures fc_exposures;
typedef struct fc_rolling fc_rolling;
typedef struct fc_book fc_book;
typedef struct fc_rebalancer fc_rebalancer;

#define FC_AUTO (-1)         /* In a field that is marked for it: leave the number to the library. */
#define FC_NO_TIME INT64_MIN /* Times are nanoseconds since 1970, on the market's own clock. */

typedef enum {
    FC_OK, FC_BAD_ARGUMENT, FC_BAD_HANDLE, FC_TOO_SMALL, FC_BAD_STATE, FC_NO_FILE, FC_BAD_FILE, FC_IO_ERROR,
    FC_HELD_BACK, FC_INFEASIBLE, FC_UNBOUNDED, FC_NO_MEMORY, FC_CANNOT_START, FC_INTERNAL_ERROR
} fc_status;

typedef enum { FC_ROW_MAJOR, FC_COLUMN_MAJOR } fc_layout;

/* ---- For handles of several kinds -------------------------------------------------------------------------------- */

const char *fc_error(void); /* Why this thread's last failed call failed. Never NULL. The next failure overwrites it. */
fc_status fc_close(void *handle); /* In any order: a book outlives its model, and a firm keeps a closed account. */

/* A model, rolling estimator or book. The files are those of C#, Python and the tool, and are replaced atomically. */
fc_status fc_save(const void *handle, const char *path);
fc_status fc_save_bytes(const void *handle, uint8_t *bytes, size_t capacity, size_t *count);

typedef enum {
    FC_ASSETS, FC_FACTORS, /* Of a model or a rolling estimator, in the order of its vectors. */
    FC_WARNINGS, FC_WARNING_KINDS, FC_WARNING_SUBJECTS, /* Of a model: each one's words, kind, and asset or factor. */
    FC_EXPOSURE_NAMES /* Of exposures: "size" for a column of numbers, and "sector=Energy" for each label. */
} fc_list;

/* Writes a list's strings one after another, each with its closing 0. *count is in bytes. */
fc_status fc_strings(const void *handle, fc_list list, char *text, size_t capacity, size_t *count);

/* Declares an asset's state, or goes back to guessing it from its returns. Give a model, a rolling estimator or a book:
 * it holds at once for that model, or all the estimator's, and for every book on them. */
typedef enum { FC_STATE_TRADING, FC_STATE_HALTED, FC_STATE_CASH, FC_STATE_GUESS } fc_asset_state;
fc_status fc_declare(void *handle, const char *asset, fc_asset_state state);

typedef struct {
    int64_t vector_bits, open_handles, heap_bytes;
    int64_t allocated_bytes, collections, paused_nanoseconds; /* In all, so far. */
} fc_library_info;

fc_status fc_library_describe(fc_library_info *info, size_t size);
fc_status fc_collect(void); /* Frees closed handles' memory and the last fit's scratch now. Other calls pause for it. */

/* ---- Your own exposures, by asset name. Whatever is given them keeps the columns that they then had. ------------- */

fc_status fc_exposures_create(const char *const *assets, size_t n, fc_exposures **exposures);
fc_status fc_exposures_add_numbers(fc_exposures *exposures, const char *column, const double *values, size_t n);
fc_status fc_exposures_add_labels(fc_exposures *exposures, const char *column, const char *const *labels, size_t n);

typedef struct { const char *exposure; double minimum, maximum; } fc_range;

/* ---- Fitting ----------------------------------------------------------------------------------------------------- */

typedef struct {
    const double *values; /* Days by series, oldest day first. NaN marks a missing return. */
    size_t days, series;
    const char *const *names; /* One for each series, or NULL to number them from "0". */
    const int64_t *times;     /* One for each day, or NULL. */
    fc_layout layout;
} fc_panel;

typedef struct { const char *asset, *parent; double weight, spread_volatility; /* Or FC_AUTO. */ } fc_link;
typedef enum { FC_BASIS_CORRELATION, FC_BASIS_COVARIANCE } fc_basis;
typedef enum { FC_RULE_ADAPTIVE_LASSO, FC_RULE_HARD, FC_RULE_SOFT, FC_RULE_SCAD } fc_rule;
typedef enum { FC_SCALE_ADAPTIVE, FC_SCALE_CORRELATION } fc_scale;
typedef enum { FC_REPAIR_SHRINK, FC_REPAIR_RAISE, FC_REPAIR_NONE } fc_repair;

typedef struct {
    size_t size;
    int forecast; /* The periods ahead to forecast for, 21 by default; or 0 for the average of the days given. */
    int threads;  /* 1 by default, which starts none. */
    int intercept, minimum_history; /* The second may be FC_AUTO, as may latent_factors and omega. */
    int64_t memory_budget;
    double eigenvalue_floor;
    const fc_exposures *exposures; /* These and the links are for a forecast (docs/forecast.md). */
    const fc_link *links;
    size_t link_count;
    int latent_factors, cross_validate; /* These and the rest are for the average model (docs/method.md). */
    fc_basis latent_basis;
    fc_rule rule;
    fc_scale scale;
    fc_repair repair;
    double half_life, constant, omega; /* Residual pairs are cut at omega, or at constant sqrt(ln p / days). */
} fc_fit_options;

fc_status fc_fit_options_init(fc_fit_options *options, size_t size);

/* factors must be of the same days, or NULL. NULL options are the defaults. The average model leaves out short
 * histories, so ask it for its FC_ASSETS. */
fc_status fc_fit(const fc_panel *returns, const fc_panel *factors, const fc_fit_options *options, fc_model **model);
fc_status fc_model_load(const char *path, fc_model **model);
fc_status fc_model_load_bytes(const uint8_t *bytes, size_t n, fc_model **model);

/* ---- The parts of a model ---------------------------------------------------------------------------------------- */

typedef struct {
    int64_t assets, factors, observed_factors, pairs, days, forecast, is_invertible;
    double degrees_of_freedom; /* Of the Student-t tail that suits it. INFINITY is the normal. */
} fc_model_info;

typedef enum {
    FC_COVARIANCE, FC_PRECISION,                       /* p by p */
    FC_LOADINGS, FC_FACTOR_COVARIANCE,                 /* B is p by K, and F is K by K. */
    FC_VARIANCES, FC_RESIDUAL_VARIANCES, FC_INTERCEPTS /* p */
} fc_part;

typedef struct { int asset, other; double covariance; } fc_pair; /* An entry of S off its diagonal, and its mirror. */

fc_status fc_model_describe(const fc_model *model, fc_model_info *info, size_t size);
fc_status fc_model_copy(const fc_model *model, fc_part part, fc_layout layout, double *values, size_t n);
fc_status fc_model_pairs(const fc_model *model, fc_pair *pairs, size_t capacity, size_t *count);
fc_status fc_model_states(const fc_model *model, fc_asset_state *states, size_t p);
fc_status fc_model_from_parts(const char *const *assets, size_t p, const char *const *factors, size_t k,
                              fc_layout layout, const double *loadings, size_t pk,
                              const double *factor_covariance, size_t kk, const double *residual_variances, size_t n,
                              const fc_pair *pairs, size_t pair_count, double degrees_of_freedom, fc_model **model);

/* ---- Queries. Vectors follow the model's FC_ASSETS. -------------------------------------------------------------- */

fc_status fc_variance(const fc_model *model, const double *weights, size_t p, double *variance);
fc_status fc_tail(const fc_model *model, double level, double horizon, /* Multiply these by a volatility. */
                  double *value_at_risk, double *expected_shortfall);
fc_status fc_marginal_risk(const fc_model *model, const double *weights, size_t p, double *result, size_t n);
fc_status fc_component_risk(const fc_model *model, const double *weights, size_t p, double *result, size_t n);
fc_status fc_factor_exposures(const fc_model *model, const double *weights, size_t p, double *result, size_t k);
fc_status fc_split_volatility(const fc_model *model, const fc_exposures *exposures, const double *weights, size_t p,
                              double *by_exposure, size_t n, double *unnamed); /* One for each FC_EXPOSURE_NAMES. */
fc_status fc_multiply(const fc_model *model, const double *x, size_t p, double *result, size_t n); /* Sigma x */
fc_status fc_solve(const fc_model *model, const double *x, size_t p, double *result, size_t n);    /* inv(Sigma) x */
fc_status fc_log_likelihood(const fc_model *model, const double *returns, size_t p, double *result);
fc_status fc_minimum_variance(const fc_model *model, double minimum_weight, double maximum_weight,
                              double *weights, size_t p); /* Unlike fc_rebalance, it may buy halted assets. */

/* Chooses up to n instruments, from the candidates or if NULL from all, and the amounts to add. Unused ones are -1. */
fc_status fc_best_hedge(const fc_model *model, const double *weights, size_t p, const int *candidates, size_t c,
                        int *instruments, size_t n, double *amounts, size_t m);

typedef enum { FC_SHOCK_FACTOR, FC_SHOCK_EXPOSURE, FC_SHOCK_ASSET } fc_target;
typedef struct { fc_target target; const char *name; double move; } fc_shock;

/* Every asset's move. What is not shocked follows, unless isolated. exposures may be NULL. */
fc_status fc_stress(const fc_model *model, const fc_exposures *exposures, const fc_shock *shocks, size_t n,
                    int isolated, double *moves, size_t p);

/* ---- The day so far (docs/day-so-far.md) ------------------------------------------------------------------------- */

/* What the market's variance, and all other, is multiplied by. Pass it on unchanged: it is for one model only. */
typedef struct { int64_t model_id; double market_scale, rest_scale, surprise; int quotes, outliers; } fc_day;

/* From the returns since the last close, NaN if not yet quoted, and the share of a day's variance that has passed. */
fc_status fc_measure_day(const fc_model *model, const double *returns, size_t p, double elapsed, fc_day *day);
fc_status fc_model_scale(const fc_model *model, const fc_day *day, fc_model **scaled);

/* ---- A window of days, refitted while other threads use its models (docs/live.md) -------------------------------- */

typedef struct { int64_t assets, factors, days, last_time, version; /* The refits so far. */ } fc_rolling_info;

fc_status fc_rolling_create(const char *const *assets, size_t p, const char *const *factors, size_t k, int window,
                            const fc_fit_options *options, fc_rolling **rolling);
/* A file holds no options, so these three need them. */
fc_status fc_rolling_load(const char *path, const fc_fit_options *options, fc_rolling **rolling);
fc_status fc_rolling_load_bytes(const uint8_t *bytes, size_t n, const fc_fit_options *options, fc_rolling **rolling);
fc_status fc_rolling_set_options(fc_rolling *rolling, const fc_fit_options *options);
fc_status fc_rolling_describe(const fc_rolling *rolling, fc_rolling_info *info, size_t size);
fc_status fc_rolling_times(const fc_rolling *rolling, int64_t *times, size_t capacity, size_t *count);
fc_status fc_rolling_push(fc_rolling *rolling, const double *returns, size_t p, const double *factors, size_t k,
                          int64_t time);
fc_status fc_rolling_correct(fc_rolling *rolling, int days_ago, const char *asset, double value);
fc_status fc_rolling_withdraw(fc_rolling *rolling); /* Takes back the latest day. */
fc_status fc_rolling_add_asset(fc_rolling *rolling, const char *asset, const double *history, size_t n);
fc_status fc_rolling_retire_asset(fc_rolling *rolling, const char *asset);
fc_status fc_rolling_refit(fc_rolling *rolling, int guarded); /* If guarded, a broken feed gives FC_HELD_BACK. */
fc_status fc_rolling_acquire(const fc_rolling *rolling, fc_model **model); /* Close it soon, so that it is reused. */

/* ---- The gate: positions and working orders, held to limits whichever orders fill (docs/orders.md) --------------- */

typedef int64_t fc_asset; /* One asset of one book, whatever model the book moves to. */

typedef struct {
    size_t size;
    double value_at_risk, gross, net, position, order_size; /* Each is INFINITY by default. */
    double level, horizon, degrees_of_freedom; /* 0.99, 1, and FC_AUTO for the tail of the book's first model. */
} fc_limits;

typedef enum {
    FC_UNDECIDED, FC_ACCEPTED, FC_UNKNOWN_RISK, FC_ASSET_HALTED, FC_OVER_ORDER_SIZE, FC_OVER_POSITION, FC_OVER_GROSS,
    FC_OVER_NET, FC_OVER_EXPOSURE, FC_OVER_VALUE_AT_RISK
} fc_verdict;

typedef struct {
    double largest;     /* The most of the amount that passes, with its sign. */
    fc_verdict verdict; /* A refusal is a verdict, with FC_OK. A call that fails leaves FC_UNDECIDED. */
    int level;          /* Whose limit it is: 0 for the book's own, 1 for its firm's, and so on. */
    int exposure;       /* For FC_OVER_EXPOSURE, its index in FC_EXPOSURE_NAMES. */
} fc_decision;

typedef struct { double variance, worst_variance, value_at_risk, worst_value_at_risk; } fc_book_info;
typedef struct { fc_asset asset; double amount, risk; /* Its part of the volatility. */ } fc_position;
typedef struct { int64_t id; fc_asset asset; double remaining; } fc_order;

fc_status fc_book_create(const fc_model *model, fc_book **book);
fc_status fc_book_load(const char *path, const fc_model *model, fc_book **book); /* It has no limits or firm yet. */
fc_status fc_book_load_bytes(const uint8_t *bytes, size_t n, const fc_model *model, fc_book **book);
fc_status fc_book_asset(fc_book *book, const char *name, fc_asset *asset);
fc_status fc_book_asset_name(const fc_book *book, fc_asset asset, char *text, size_t capacity, size_t *count);

fc_status fc_limits_init(fc_limits *limits, size_t size);
fc_status fc_book_set_limits(fc_book *book, const fc_limits *limits); /* It decides no order until it has some. */
fc_status fc_book_limit_position(fc_book *book, fc_asset asset, double minimum, double maximum);
fc_status fc_book_limit_exposures(fc_book *book, const fc_exposures *exposures, const fc_range *ranges, size_t n);
fc_status fc_book_join(fc_book *book, fc_book *firm); /* The firm is the sum of its accounts, with limits of its own. */
fc_status fc_book_leave(fc_book *book);

/* Amounts are signed money or weights, not shares. Ids are yours. To place is to check and reserve in one step. */
fc_status fc_order_check(fc_book *book, fc_asset asset, double amount, fc_decision *decision);
fc_status fc_order_place(fc_book *book, int64_t id, fc_asset asset, double amount, fc_decision *decision);
fc_status fc_order_amend(fc_book *book, int64_t id, double remaining, fc_decision *decision);
fc_status fc_order_fill(fc_book *book, int64_t id, double amount, double *remaining);
fc_status fc_order_cancel(fc_book *book, int64_t id, int *was_working);
fc_status fc_order_record(fc_book *book, int64_t id, fc_asset asset, double amount); /* One that is out already. */

fc_status fc_book_trade(fc_book *book, fc_asset asset, double amount); /* A fill that had no working order. */
fc_status fc_book_set_position(fc_book *book, fc_asset asset, double amount);
fc_status fc_book_mark(fc_book *book, const fc_asset *assets, size_t n, const double *returns, size_t m,
                       double *profit);
fc_status fc_book_move(fc_book *book, const fc_model *model, int *carried); /* Counts those that it lacks. */
fc_status fc_book_follow(fc_book *book, const fc_day *day);
fc_status fc_book_assume_risk(fc_book *book, fc_asset asset, double volatility, double market_correlation);

fc_status fc_book_describe(const fc_book *book, fc_book_info *info, size_t size);
fc_status fc_book_positions(const fc_book *book, fc_position *positions, size_t capacity, size_t *count);
fc_status fc_book_orders(const fc_book *book, fc_order *orders, size_t capacity, size_t *count);

/* Unless the book is a firm or is in one, this takes no lock, so no other thread may change the book meanwhile. */
fc_status fc_book_variance_after(const fc_book *book, fc_asset asset, double amount, double *variance);

/* ---- Rebalancing (docs/rebalancing.md). No limit applies unless it is set. --------------------------------------- */

enum { FC_SOFTEN_EXPOSURES = 1, FC_SOFTEN_TURNOVER = 2, FC_SOFTEN_GROSS = 4, FC_SOFTEN_VOLATILITY = 8 };

typedef struct {
    size_t size;
    const double *expected_returns, *benchmark, *holdings, *costs, *borrow_fees; /* p entries, as weights, or NULL. */
    const double *minimum_weights, *maximum_weights, *minimum_active_weights, *maximum_active_weights;
    double risk_aversion, cost, holding_period;
    double minimum_net, maximum_net, minimum_weight, maximum_weight, maximum_active_weight;
    double maximum_gross, maximum_turnover, maximum_volatility, maximum_exposure, maximum_active_exposure;
    const fc_exposures *exposures;
    const fc_range *limits, *active_limits;
    size_t limit_count, active_limit_count;
    int64_t soften; /* The sum of those that may give way. */
} fc_problem;

typedef struct { double objective, volatility, turnover, gross; } fc_rebalancer_info;
typedef enum { FC_BINDING, FC_BREACHED, FC_CONFLICTING } fc_role;
typedef enum {
    FC_LIMIT_NET, FC_LIMIT_MINIMUM_WEIGHT, FC_LIMIT_MAXIMUM_WEIGHT, FC_LIMIT_STOPPED, FC_LIMIT_MINIMUM_EXPOSURE,
    FC_LIMIT_MAXIMUM_EXPOSURE, FC_LIMIT_MAXIMUM_GROSS, FC_LIMIT_MAXIMUM_TURNOVER, FC_LIMIT_MAXIMUM_VOLATILITY,
    FC_LIMIT_MINIMUM_NET, FC_LIMIT_MAXIMUM_NET
} fc_constraint_kind;

typedef struct {
    double bound, shadow_price, breach;
    fc_role role;
    fc_constraint_kind kind;
    int index; /* Of its asset or exposure, or -1. */
} fc_constraint;

fc_status fc_problem_init(fc_problem *problem, size_t size);
fc_status fc_rebalancer_create(fc_rebalancer **rebalancer); /* It starts each solve from its last answer. */
fc_status fc_rebalance(fc_rebalancer *rebalancer, const fc_model *model, const fc_problem *problem,
                       double *weights, size_t p); /* May give FC_INFEASIBLE or FC_UNBOUNDED. */
fc_status fc_rebalancer_describe(const fc_rebalancer *rebalancer, fc_rebalancer_info *info, size_t size);
fc_status fc_rebalancer_constraints(const fc_rebalancer *rebalancer, fc_constraint *constraints, size_t capacity,
                                    size_t *count);

#ifdef __cplusplus
}
#endif

#endif
