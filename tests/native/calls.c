/* The rules at the top of the header, and what Python's tests cannot reach. */
#include "support.h"

#include <pthread.h>

CASE(a_handle_that_is_null_closed_mistaken_or_made_up_is_refused)
{
    fc_model_info info;
    fc_asset asset;
    fc_model *model = fitted(1);
    fc_book *book = limited_book(model, &asset);
    FAILS(FC_BAD_HANDLE, "model: The handle is NULL", fc_model_describe(NULL, &info, sizeof info));
    FAILS(FC_BAD_HANDLE, "is of a book, not of a model", fc_model_describe((fc_model *)book, &info, sizeof info));
    FAILS(FC_BAD_HANDLE, "did not come from", fc_model_describe((fc_model *)&info, &info, sizeof info));
    OK(fc_close(model));
    EXPECT(fitted(1) != model); /* This takes its slot. */
    FAILS(FC_BAD_HANDLE, "has been closed", fc_model_describe(model, &info, sizeof info));
    FAILS(FC_BAD_HANDLE, "has been closed", fc_close(model));
}

CASE(a_call_that_fails_accepts_nothing_and_reserves_nothing)
{
    fc_asset asset, theirs;
    fc_model *model = fitted(1);
    fc_book *book = limited_book(model, &asset);
    fc_decision decision = {1, FC_ACCEPTED, 0, 0};
    size_t orders;
    limited_book(model, &theirs);
    FAILS(FC_BAD_ARGUMENT, "not one of this book's", fc_order_place(book, 1, theirs, 1, &decision));
    EXPECT(decision.verdict == FC_UNDECIDED && decision.largest == 0);
    decision.verdict = FC_ACCEPTED;
    FAILS(FC_BAD_HANDLE, "NULL", fc_order_place(NULL, 1, asset, 1, &decision));
    EXPECT(decision.verdict == FC_UNDECIDED);
    FAILS(FC_BAD_ARGUMENT, "decision: The pointer is NULL", fc_order_place(book, 1, asset, 1, NULL));
    OK(fc_book_orders(book, NULL, 0, &orders));
    EXPECT(orders == 0);
}

CASE(a_day_that_was_altered_cannot_open_the_gate)
{
    fc_asset asset;
    fc_model *model = fitted(1);
    fc_book *book = limited_book(model, &asset);
    fc_day day;
    OK(fc_measure_day(fitted(1), market().values, ASSETS, 0.5, &day));
    FAILS(FC_BAD_STATE, "another model", fc_book_follow(book, &day));
    OK(fc_measure_day(model, market().values, ASSETS, 0.5, &day));
    day.rest_scale = 0;
    FAILS(FC_BAD_ARGUMENT, "did not come from measuring", fc_book_follow(book, &day));
}

CASE(a_firm_follows_a_day_with_all_its_accounts_or_not_at_all)
{
    fc_asset asset;
    fc_model *model = fitted(1);
    fc_book *firm = limited_book(model, &asset), *account = limited_book(fitted(1), &asset);
    fc_book_info before, after;
    fc_day day;
    OK(fc_book_join(account, firm));
    OK(fc_book_trade(account, asset, 1));
    OK(fc_measure_day(model, market().values + 50 * ASSETS, ASSETS, 0.01, &day));
    OK(fc_book_describe(firm, &before, sizeof before));
    FAILS(FC_BAD_STATE, "one of its accounts", fc_book_follow(firm, &day));
    OK(fc_book_describe(firm, &after, sizeof after));
    EXPECT(day.rest_scale > 1 && after.variance == before.variance);
}

CASE(a_result_may_be_written_over_an_input)
{
    fc_asset asset;
    fc_book *book = limited_book(fitted(1), &asset);
    double figure = 0.25;
    OK(fc_book_trade(book, asset, 8));
    OK(fc_book_mark(book, &asset, 1, &figure, 1, &figure));
    EXPECT(figure == 2);
}

CASE(an_empty_list_of_candidates_allows_no_hedge)
{
    double weights[ASSETS] = {1}, amount;
    int candidates[1] = {0}, instrument;
    OK(fc_best_hedge(fitted(1), weights, ASSETS, candidates, 0, &instrument, 1, &amount, 1));
    EXPECT(instrument == -1 && amount == 0);
}

CASE(a_list_gives_its_length_and_never_overruns)
{
    char text[256];
    size_t count;
    fc_model *model = fitted(1);
    OK(fc_strings(model, FC_ASSETS, NULL, 0, &count));
    EXPECT(count == 10 * 3 + 30 * 4);
    memset(text, '?', sizeof text);
    FAILS(FC_TOO_SMALL, "there are 150", fc_strings(model, FC_ASSETS, text, 149, &count));
    EXPECT(count == 150 && text[0] == '?');
    OK(fc_strings(model, FC_ASSETS, text, sizeof text, &count));
    EXPECT(strcmp(text + 146, "A39") == 0 && text[150] == '?');
}

CASE(a_struct_of_the_wrong_size_is_refused)
{
    fc_panel returns = market();
    fc_fit_options options = {0};
    fc_model *model;
    FAILS(FC_BAD_ARGUMENT, "_init", fc_fit(&returns, NULL, &options, &model));
    FAILS(FC_BAD_ARGUMENT, "newer than the library", fc_fit_options_init(&options, sizeof options + 8));
    EXPECT(model == NULL && options.size == 0);
}

CASE(matrices_go_in_and_out_in_either_layout)
{
    static double turned[DAYS * ASSETS], by_row[ASSETS * ASSETS], by_column[ASSETS * ASSETS], factors[ASSETS * ASSETS];
    fc_panel rows = market(), columns = {turned, DAYS, ASSETS, rows.names, NULL, FC_COLUMN_MAJOR};
    for (int k = 0; k < DAYS * ASSETS; k++) {
        turned[k % ASSETS * DAYS + k / ASSETS] = rows.values[k];
    }

    fc_model *model, *rebuilt;
    fc_model_info info;
    OK(fc_fit(&columns, NULL, NULL, &model));
    EXPECT(equal_weight_variance(model) == equal_weight_variance(fitted(1)));
    OK(fc_model_describe(model, &info, sizeof info));
    size_t k = (size_t)info.factors, count;
    OK(fc_model_copy(model, FC_LOADINGS, FC_ROW_MAJOR, by_row, ASSETS * k));
    OK(fc_model_copy(model, FC_LOADINGS, FC_COLUMN_MAJOR, by_column, ASSETS * k));
    EXPECT(k > 1);
    for (size_t entry = 0; entry < ASSETS * k; entry++) {
        EXPECT(by_row[entry] == by_column[entry % k * ASSETS + entry / k]);
    }

    double residuals[ASSETS];
    fc_pair pairs[ASSETS * ASSETS];
    OK(fc_model_copy(model, FC_FACTOR_COVARIANCE, FC_COLUMN_MAJOR, factors, k * k));
    OK(fc_model_copy(model, FC_RESIDUAL_VARIANCES, FC_COLUMN_MAJOR, residuals, ASSETS));
    OK(fc_model_pairs(model, pairs, ASSETS * ASSETS, &count));
    OK(fc_model_from_parts(rows.names, ASSETS, (const char *[]){"a", "b", "c", "d", "e", "f", "g", "h", "i", "j"},
                           k < 10 ? k : 10, FC_COLUMN_MAJOR, by_column, ASSETS * k, factors, k * k, residuals, ASSETS,
                           pairs, count, 5, &rebuilt));
    EXPECT(fabs(equal_weight_variance(rebuilt) / equal_weight_variance(model) - 1) < 1e-12);
}

/* The next fit reuses the closed model's storage. */
CASE(a_book_outlives_its_model_and_a_new_model_inherits_nothing)
{
    fc_asset asset;
    fc_asset_state states[ASSETS];
    fc_decision decision;
    double before, after;
    fc_panel shorter = market();
    fc_model *model = fitted(1);
    fc_book *book = limited_book(model, &asset);
    OK(fc_book_variance_after(book, asset, 1, &before));
    OK(fc_declare(model, "A0", FC_STATE_HALTED));
    shorter.days -= 30;
    for (int turn = 0; turn < 3; turn++) {
        fc_asset other;
        OK(fc_close(model));
        OK(fc_fit(&shorter, NULL, NULL, &model));
        fc_book *later = limited_book(model, &other);
        OK(fc_book_variance_after(later, other, 1, &after));
        OK(fc_model_states(model, states, ASSETS));
        EXPECT(states[0] == FC_STATE_TRADING && after != before);
    }

    OK(fc_book_variance_after(book, asset, 1, &after));
    OK(fc_order_check(book, asset, 1, &decision));
    EXPECT(after == before && decision.verdict == FC_ASSET_HALTED);
    OK(fc_declare(book, "A0", FC_STATE_TRADING));
    OK(fc_order_check(book, asset, 1, &decision));
    EXPECT(decision.verdict == FC_ACCEPTED);
}

static void *close_elsewhere(void *handle)
{
    EXPECT(fc_error()[0] == '\0');
    OK(fc_close(handle));
    return NULL;
}

CASE(an_acquired_model_lasts_until_any_thread_closes_it)
{
    fc_rolling *rolling = warm_rolling(1);
    fc_model *model;
    pthread_t other;
    OK(fc_rolling_acquire(rolling, &model));
    double before = equal_weight_variance(model);
    for (int day = 0; day < 12; day++) {
        OK(fc_rolling_push(rolling, market().values + (50 + day) * ASSETS, ASSETS, NULL, 0, FC_NO_TIME));
        OK(fc_rolling_refit(rolling, 0));
    }

    OK(fc_close(rolling));
    EXPECT(equal_weight_variance(model) == before && fc_close(NULL) == FC_BAD_HANDLE);
    EXPECT(pthread_create(&other, NULL, close_elsewhere, model) == 0 && pthread_join(other, NULL) == 0);
}

CASE(a_long_message_is_cut_between_letters)
{
    char name[4002] = "x";
    for (int k = 0; k < 2000; k++) {
        strcat(name, "é");
    }

    for (int shift = 0; shift < 2; shift++) {
        FAILS(FC_BAD_ARGUMENT, "é...", fc_declare(fitted(1), name + shift, FC_STATE_CASH));
    }

    FAILS(FC_BAD_ARGUMENT, "is not UTF-8", fc_declare(fitted(1), "\xE9", FC_STATE_CASH));
}
