#include "support.h"

#include <malloc.h>

static void open_and_close_everything(fc_rolling *lasting, bool refits)
{
    static uint8_t bytes[1 << 16];
    fc_panel returns = market();
    fc_model *model = fitted(1), *loaded, *scaled, *leased;
    fc_exposures *exposures;
    fc_rolling *rolling;
    fc_rebalancer *rebalancer;
    fc_asset asset;
    fc_book *book = limited_book(model, &asset);
    fc_decision decision;
    fc_problem problem;
    fc_day day;
    double weights[ASSETS];
    size_t size;
    OK(fc_order_place(book, 1, asset, 1, &decision));
    OK(fc_save_bytes(model, bytes, sizeof bytes, &size));
    OK(fc_model_load_bytes(bytes, size, &loaded));
    OK(fc_measure_day(model, returns.values, ASSETS, 0.5, &day));
    OK(fc_model_scale(model, &day, &scaled));
    OK(fc_exposures_create(returns.names, ASSETS, &exposures));
    OK(fc_rolling_create(returns.names, 4, NULL, 0, 30, NULL, &rolling));
    for (int row = 0; row < 30; row++) {
        OK(fc_rolling_push(rolling, returns.values + row * ASSETS, 4, NULL, 0, FC_NO_TIME));
    }

    EXPECT(!refits || fc_rolling_refit(rolling, 0) == FC_OK);
    OK(fc_rolling_acquire(refits ? rolling : lasting, &leased));
    OK(fc_rebalancer_create(&rebalancer));
    OK(fc_problem_init(&problem, sizeof problem));
    OK(fc_rebalance(rebalancer, model, &problem, weights, ASSETS));
    FAILS(FC_BAD_HANDLE, "is of a book", fc_rolling_withdraw((fc_rolling *)book));
    void *handles[] = {model, loaded, scaled, exposures, rolling, leased, rebalancer, book};
    for (size_t k = 0; k < sizeof handles / sizeof *handles; k++) {
        OK(fc_close(handles[k]));
    }
}

static long bytes_kept(void)
{
    OK(fc_collect());
    return (long)library().heap_bytes + (long)mallinfo2().uordblks;
}

/* What is kept shows that nothing leaks, and the peak that the collector keeps up unasked. The peak wanders by some
 * 20 MB as the heap settles, while the cycles allocate over 100 GB. */
CASE(ten_thousand_cycles_do_not_grow_memory)
{
    fc_rolling *lasting = warm_rolling(1);
    long peak = 0, kept = 0;
    for (int cycle = -500; cycle < 10000; cycle++) {
        if (cycle == 0) {
            peak = process_status("VmHWM:");
            kept = bytes_kept();
        }

        open_and_close_everything(lasting, cycle % 20 == 0);
    }

    long new_peak = process_status("VmHWM:"), now_kept = bytes_kept();
    printf("Peak: from %ld to %ld kB. Kept: from %ld to %ld bytes.\n", peak, new_peak, kept, now_kept);
    EXPECT(library().open_handles == 1 && process_status("Threads:") == 2);
    EXPECT(now_kept < kept + 50000 && new_peak < peak + 50000);
}

CASE(a_warm_desk_allocates_nothing)
{
    fc_panel returns = market();
    fc_rolling *rolling = warm_rolling(2);
    fc_model *model;
    fc_exposures *exposures;
    fc_rebalancer *rebalancer;
    fc_problem problem;
    fc_asset asset;
    const double *today = returns.values + (DAYS - 1) * ASSETS;
    OK(fc_rolling_acquire(rolling, &model));
    fc_book *book = limited_book(model, &asset);
    OK(fc_exposures_create(returns.names, ASSETS, &exposures));
    OK(fc_exposures_add_numbers(exposures, "size", today, ASSETS));
    OK(fc_rebalancer_create(&rebalancer));
    OK(fc_problem_init(&problem, sizeof problem));
    problem.expected_returns = today;
    problem.exposures = exposures;
    problem.limits = &(fc_range){"size", 0, 0.01};
    problem.limit_count = 1;

    int64_t before = 0;
    for (int turn = 0; turn < 40; turn++) {
        double x[ASSETS], figure;
        int number;
        size_t count;
        fc_decision decision;
        fc_day day;
        fc_book_info risk;
        fc_constraint limits[ASSETS];
        before = turn == 10 ? library().allocated_bytes : before;
        OK(fc_close(model));
        OK(fc_rolling_withdraw(rolling));
        OK(fc_rolling_push(rolling, today, ASSETS, NULL, 0, FC_NO_TIME));
        OK(fc_rolling_correct(rolling, 0, "A1", 0.01));
        OK(fc_rolling_refit(rolling, 1));
        OK(fc_rolling_acquire(rolling, &model));
        OK(fc_book_move(book, model, &number));
        OK(fc_measure_day(model, today, ASSETS, 0.5, &day));
        OK(fc_book_follow(book, &day));
        OK(fc_order_check(book, asset, 1e6, &decision));
        OK(fc_order_place(book, 1, asset, 0.2, &decision));
        OK(fc_order_amend(book, 1, 0.3, &decision));
        OK(fc_order_fill(book, 1, 0.1, &figure));
        OK(fc_book_orders(book, &(fc_order){0}, 1, &count));
        OK(fc_order_cancel(book, 1, &number));
        OK(fc_book_mark(book, &asset, 1, today, 1, &figure));
        OK(fc_book_variance_after(book, asset, 1, &figure));
        OK(fc_book_describe(book, &risk, sizeof risk));
        OK(fc_book_positions(book, &(fc_position){0}, 1, &count));
        OK(fc_variance(model, today, ASSETS, &figure));
        OK(fc_tail(model, 0.975, 10, &figure, x));
        OK(fc_solve(model, today, ASSETS, x, ASSETS));
        OK(fc_component_risk(model, today, ASSETS, x, ASSETS));
        OK(fc_model_copy(model, FC_VARIANCES, FC_ROW_MAJOR, x, ASSETS));
        OK(fc_best_hedge(model, today, ASSETS, NULL, 0, &number, 1, x, 1));
        OK(fc_stress(model, exposures, &(fc_shock){FC_SHOCK_ASSET, "A1", -0.1}, 1, 0, x, ASSETS));
        OK(fc_rebalance(rebalancer, model, &problem, x, ASSETS));
        OK(fc_rebalancer_constraints(rebalancer, limits, ASSETS, &count));
    }

    EXPECT(library().allocated_bytes == before);
    OK(fc_book_asset(book, "A0", &asset));
    EXPECT(library().allocated_bytes > before); /* The count is fine enough to see one short string. */
}
