#include "support.h"

#include <dlfcn.h>
#include <sys/wait.h>
#include <unistd.h>

void expect(bool holds, const char *condition, const char *file, int line)
{
    if (!holds) {
        fprintf(stderr, "%s:%d: expected %s. The last error: %s\n", file, line, condition, fc_error());
        fflush(stdout);
        _exit(1);
    }
}

static double uniform(uint32_t *state) { return (int32_t)(*state = *state * 1664525 + 1013904223) / 0x1p37; }

static double values[DAYS * ASSETS];
static char letters[ASSETS][4];
static const char *names[ASSETS];

static void draw_market(void)
{
    uint32_t state = 1;
    for (int day = 0; day < DAYS; day++) {
        double common = uniform(&state);
        for (int asset = 0; asset < ASSETS; asset++) {
            values[day * ASSETS + asset] = day < asset ? NAN : common + uniform(&state);
        }
    }

    for (int asset = 0; asset < ASSETS; asset++) {
        sprintf(letters[asset], "A%d", asset);
        names[asset] = letters[asset];
    }
}

fc_panel market(void) { return (fc_panel){values, DAYS, ASSETS, names, NULL, FC_ROW_MAJOR}; }

static fc_fit_options on_threads(int threads)
{
    fc_fit_options options;
    OK(fc_fit_options_init(&options, sizeof options));
    options.threads = threads;
    return options;
}

fc_model *fitted(int threads)
{
    fc_panel returns = market();
    fc_fit_options options = on_threads(threads);
    fc_model *model;
    OK(fc_fit(&returns, NULL, &options, &model));
    return model;
}

fc_rolling *warm_rolling(int threads)
{
    fc_fit_options options = on_threads(threads);
    fc_rolling *rolling;
    OK(fc_rolling_create(names, ASSETS, NULL, 0, DAYS, &options, &rolling));
    for (int day = 0; day < DAYS; day++) {
        OK(fc_rolling_push(rolling, values + day * ASSETS, ASSETS, NULL, 0, FC_NO_TIME));
    }

    for (int refit = 0; refit < 3; refit++) {
        OK(fc_rolling_refit(rolling, 1));
    }

    return rolling;
}

fc_book *limited_book(const fc_model *model, fc_asset *first)
{
    fc_book *book;
    fc_limits limits;
    OK(fc_book_create(model, &book));
    OK(fc_limits_init(&limits, sizeof limits));
    limits.value_at_risk = 1;
    OK(fc_book_set_limits(book, &limits));
    OK(fc_book_asset(book, "A0", first));
    return book;
}

double equal_weight_variance(const fc_model *model)
{
    double weights[ASSETS], variance;
    for (int asset = 0; asset < ASSETS; asset++) {
        weights[asset] = 1;
    }

    OK(fc_variance(model, weights, ASSETS, &variance));
    return variance;
}

fc_library_info library(void)
{
    fc_library_info info;
    OK(fc_library_describe(&info, sizeof info));
    return info;
}

long process_status(const char *name)
{
    FILE *file = fopen("/proc/self/status", "r");
    char line[256];
    while (fgets(line, sizeof line, file) && strncmp(line, name, strlen(name)) != 0) {
    }

    fclose(file);
    EXPECT(strncmp(line, name, strlen(name)) == 0);
    return atol(line + strlen(name));
}

bool soon_has_threads(long threads)
{
    for (int wait = 0; wait < 5000 && process_status("Threads:") != threads; wait++) {
        usleep(1000);
    }

    return process_status("Threads:") == threads;
}

void in_child(void (*work)(void), void (*end)(void))
{
    int status;
    pid_t child = fork();
    if (child == 0) {
        alarm(30);
        work();
        end();
    }

    EXPECT(waitpid(child, &status, 0) == child && WIFEXITED(status) && WEXITSTATUS(status) == 0);
}

void exit_as_usual(void) { exit(0); }

int main(int argc, char **argv)
{
    void *found = argc == 2 ? dlsym(RTLD_DEFAULT, argv[1]) : NULL;
    void (*test)(void);
    EXPECT(found != NULL);
    memcpy(&test, &found, sizeof test);
    draw_market();
    test();
}
