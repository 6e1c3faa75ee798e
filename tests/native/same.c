/* C's part in LanguageTests.cs: same write|read FORECAST LANGUAGE. */
#include <factorcov.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define OK(call) ((call) == FC_OK ? (void)0 : (fprintf(stderr, "%s: %s\n", #call, fc_error()), exit(1)))

enum { MOST = 4000, DAYS = 300 };

static fc_fit_options options;
static const char *language;
static char text[8 * MOST];
static const char *names[MOST];

static const char *file(const char *kind)
{
    static char path[64];
    snprintf(path, sizeof path, "%s.%s", language, kind);
    return path;
}

static size_t read_all(const char *path, void *items, size_t most)
{
    FILE *input = fopen(path, "rb");
    size_t count = fread(items, 8, most, input);
    fclose(input);
    return count;
}

static size_t name_assets(const fc_model *model)
{
    size_t bytes, count = 0;
    OK(fc_strings(model, FC_ASSETS, text, sizeof text, &bytes));
    for (size_t at = 0; at < bytes; at += strlen(text + at) + 1) {
        names[count++] = text + at;
    }

    return count;
}

static void write_files(void)
{
    static double values[DAYS * MOST], row[MOST];
    int64_t times[DAYS];
    size_t assets = read_all("returns.bin", values, DAYS * MOST) / read_all("times.bin", times, DAYS);
    for (size_t asset = 0; asset < assets; asset++) {
        snprintf(text + 8 * asset, 8, "A%hu", (unsigned short)asset);
        names[asset] = text + 8 * asset;
    }

    fc_model *model;
    fc_rolling *rolling;
    fc_book *book;
    OK(fc_fit(&(fc_panel){values, DAYS, assets, names, times, FC_COLUMN_MAJOR}, NULL, &options, &model));
    OK(fc_save(model, file("fcov")));
    OK(fc_rolling_create(names, assets, NULL, 0, 200, &options, &rolling));
    for (size_t day = 0; day < DAYS; day++) {
        for (size_t asset = 0; asset < assets; asset++) {
            row[asset] = values[asset * DAYS + day];
        }

        OK(fc_rolling_push(rolling, row, assets, NULL, 0, times[day]));
    }

    OK(fc_save(rolling, file("fces")));
    OK(fc_book_create(model, &book));
    name_assets(model);
    for (int k = 0; k < 20; k++) {
        fc_asset asset;
        OK(fc_book_asset(book, names[k], &asset));
        OK(fc_book_trade(book, asset, k - 7.5));
        OK(fc_order_record(book, k, asset, 2.5 - k));
    }

    OK(fc_save(book, file("fcbk")));
}

static void read_files(void)
{
    static double x[MOST], figures[5 * MOST];
    fc_model *model, *refitted;
    fc_rolling *rolling;
    fc_book *book;
    OK(fc_model_load(file("fcov"), &model));
    OK(fc_rolling_load(file("fces"), &options, &rolling));
    OK(fc_book_load(file("fcbk"), model, &book));
    OK(fc_rolling_refit(rolling, 0));
    OK(fc_rolling_acquire(rolling, &refitted));
    size_t kept = name_assets(refitted), p = name_assets(model);
    for (size_t asset = 0; asset < p; asset++) {
        x[asset] = ((int)asset % 7 - 3) / 128.0;
    }

    fc_rebalancer *rebalancer;
    fc_problem problem;
    OK(fc_rebalancer_create(&rebalancer));
    OK(fc_problem_init(&problem, sizeof problem));
    problem.expected_returns = x;
    problem.minimum_weight = -1;
    problem.maximum_weight = 1;
    OK(fc_multiply(model, x, p, figures, p));
    OK(fc_solve(model, x, p, figures + p, p));
    OK(fc_rebalance(rebalancer, model, &problem, figures + 2 * p, p));
    OK(fc_model_copy(refitted, FC_VARIANCES, FC_ROW_MAJOR, figures + 3 * p, kept));
    double *last = figures + 3 * p + kept;
    OK(fc_variance(model, x, p, last));

    fc_limits limits;
    fc_day day;
    fc_book_info risk;
    fc_asset first;
    fc_decision decision;
    OK(fc_limits_init(&limits, sizeof limits));
    limits.value_at_risk = 1000;
    OK(fc_book_set_limits(book, &limits));
    OK(fc_measure_day(model, x, p, 0.5, &day));
    OK(fc_book_follow(book, &day));
    OK(fc_book_describe(book, &risk, sizeof risk));
    OK(fc_book_asset(book, names[0], &first));
    OK(fc_order_check(book, first, -1e9, &decision));
    last[1] = sqrt(risk.worst_variance);
    last[2] = decision.largest;

    FILE *output = fopen("figures.bin", "wb");
    fwrite(figures, 8, 3 * p + kept + 3, output);
    fclose(output);
}

int main(int argc, char **argv)
{
    if (argc != 4) {
        return 2;
    }

    OK(fc_fit_options_init(&options, sizeof options));
    options.forecast = atoi(argv[2]);
    language = argv[3];
    (strcmp(argv[1], "write") == 0 ? write_files : read_files)();
}
