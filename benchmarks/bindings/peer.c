/* The C side of compare.py. For each line of input it does one round of that work, and answers with its figures. */
#include <factorcov.h>

#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { CHECKS = 1 << 16, SECTORS = 12, DAYS = 504, SECONDS_BESIDE = 5 };

static fc_book *book;
static fc_asset *assets;
static const char **names;
static size_t count;
static atomic_bool is_over;

static void must(fc_status status)
{
    if (status != FC_OK) {
        fprintf(stderr, "%s\n", fc_error());
        exit(1);
    }
}

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

/* The limits of GateWork.cs: every kind, and all wide. */
static void open_book(void)
{
    static const char *const sectors[SECTORS] = {
        "sector=A", "sector=B", "sector=C", "sector=D", "sector=E", "sector=F",
        "sector=G", "sector=H", "sector=I", "sector=J", "sector=K", "sector=L",
    };
    fc_model *model;
    fc_model_info info;
    size_t bytes;
    must(fc_model_load("model.fcov", &model));
    must(fc_book_load("book.fcbk", model, &book));
    must(fc_model_describe(model, &info, sizeof info));
    must(fc_strings(model, FC_ASSETS, NULL, 0, &bytes));
    char *text = malloc(bytes);
    must(fc_strings(model, FC_ASSETS, text, bytes, &bytes));

    count = (size_t)info.assets;
    assets = calloc(count, sizeof *assets);
    names = calloc(count, sizeof *names);
    const char **labels = calloc(count, sizeof *labels);
    for (size_t i = 0; i < count; i++, text += strlen(text) + 1) {
        names[i] = text;
        labels[i] = strchr(sectors[i % SECTORS], '=') + 1;
        must(fc_book_asset(book, text, &assets[i]));
    }

    fc_exposures *exposures;
    fc_range ranges[SECTORS];
    for (int k = 0; k < SECTORS; k++) {
        ranges[k] = (fc_range){sectors[k], -1e6, 1e6};
    }

    must(fc_exposures_create(names, count, &exposures));
    must(fc_exposures_add_labels(exposures, "sector", labels, count));
    must(fc_book_limit_exposures(book, exposures, ranges, SECTORS));
    fc_limits limits;
    must(fc_limits_init(&limits, sizeof limits));
    limits.value_at_risk = limits.gross = limits.net = limits.position = limits.order_size = 1e6;
    must(fc_book_set_limits(book, &limits));
}

static inline double check_next(uint32_t *draw)
{
    fc_decision decision;
    *draw = *draw * 1664525 + 1013904223;
    must(fc_order_check(book, assets[*draw * count >> 32], (int16_t)*draw / 16384.0, &decision));
    return decision.largest;
}

static void time_checks(void)
{
    double start = now(), passed = 0;
    for (uint32_t k = 0, draw = 1; k < CHECKS; k++) {
        passed += check_next(&draw);
    }

    printf("%.9g %.17g\n", now() - start, passed);
}

static double *read_returns(void)
{
    double *values = calloc(DAYS * count, sizeof *values);
    FILE *file = fopen("returns.bin", "rb");
    if (!file || fread(values, sizeof *values, DAYS * count, file) != DAYS * count) {
        fprintf(stderr, "returns.bin must hold %d days.\n", DAYS);
        exit(1);
    }

    fclose(file);
    return values;
}

static void *load(void *path)
{
    for (fc_model *model; !is_over; must(fc_close(model))) {
        must(fc_model_load(path, &model));
    }

    return NULL;
}

static void *refit(void *rolling)
{
    while (!is_over) {
        must(fc_rolling_refit(rolling, 0));
    }

    return NULL;
}

static fc_rolling *warm_rolling(void)
{
    fc_rolling *rolling;
    double *values = read_returns();
    must(fc_rolling_create(names, count, NULL, 0, DAYS, NULL, &rolling));
    for (size_t day = 0; day < DAYS; day++) {
        must(fc_rolling_push(rolling, values + day * count, count, NULL, 0, FC_NO_TIME));
    }

    for (int turn = 0; turn < 3; turn++) {
        must(fc_rolling_refit(rolling, 0));
    }

    return rolling;
}

/* Checks orders while another thread works. Gives the collections, their total time, and the slowest check. */
static void time_beside(void *(*work)(void *), void *argument)
{
    fc_library_info before, after;
    pthread_t other;
    must(fc_collect());
    must(fc_library_describe(&before, sizeof before));
    is_over = 0;
    pthread_create(&other, NULL, work, argument);
    double slowest = 0;
    uint32_t draw = 1;
    for (double last = now(), end = last + SECONDS_BESIDE; last < end;) {
        check_next(&draw);
        double time = now();
        slowest = time - last > slowest ? time - last : slowest;
        last = time;
    }

    is_over = 1;
    pthread_join(other, NULL);
    must(fc_library_describe(&after, sizeof after));
    printf("%d %g %g\n", (int)(after.collections - before.collections),
           (double)(after.paused_nanoseconds - before.paused_nanoseconds) / 1e9, slowest);
}

int main(void)
{
    open_book();
    for (char work[32]; fgets(work, sizeof work, stdin); fflush(stdout)) {
        if (strcmp(work, "beside loads\n") == 0) {
            time_beside(load, "model.fcov");
        } else if (strcmp(work, "beside refits\n") == 0) {
            time_beside(refit, warm_rolling());
        } else {
            time_checks();
        }
    }
}
