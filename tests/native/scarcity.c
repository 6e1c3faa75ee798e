/* Under a limit on address space, as batch clusters set, a call fails and the process lives. */
#include "support.h"

#include <sys/mman.h>
#include <sys/resource.h>

static size_t megabytes;

static void limit_addresses(void)
{
    EXPECT(setrlimit(RLIMIT_AS, &(struct rlimit){megabytes << 20, megabytes << 20}) == 0);
}

static void fit_once(void) { EXPECT(equal_weight_variance(fitted(2)) > 0); }

static void fill_the_heap_and_recover(void)
{
    static fc_rolling *opened[10000];
    int count = 0;
    limit_addresses();
    for (int window = 1 << 24; window > 5000; window /= 3) {
        fc_status status;
        while ((status = fc_rolling_create(market().names, 2, NULL, 0, window, NULL, &opened[count])) == FC_OK) {
            EXPECT(++count < 10000);
        }

        EXPECT(status == FC_NO_MEMORY);
    }

    while (count > 0) {
        OK(fc_close(opened[--count]));
    }

    OK(fc_collect());
    fit_once();
}

static void fit_a_large_market(void)
{
    enum { LONG = 500, WIDE = 5000 };
    static double values[LONG * WIDE];
    for (int k = 0; k < LONG * WIDE; k++) {
        values[k] = 0.02 * rand() / RAND_MAX - 0.01;
    }

    fc_model *model;
    limit_addresses();
    fc_status status = fc_fit(&(fc_panel){values, LONG, WIDE, NULL, NULL, FC_ROW_MAJOR}, NULL, NULL, &model);
    EXPECT(status == FC_OK || (status == FC_NO_MEMORY && megabytes < 4000));
}

CASE(running_out_of_memory_is_a_status)
{
    for (megabytes = 700; megabytes < 5000; megabytes += megabytes / 5) {
        in_child(fill_the_heap_and_recover, exit_as_usual);
        in_child(fit_a_large_market, exit_as_usual);
    }
}

CASE(the_child_of_a_fork_has_room_too_and_the_environment_is_as_it_was)
{
    megabytes = 3000;
    limit_addresses();
    fit_once();
    in_child(fit_once, exit_as_usual);
    EXPECT(getenv("DOTNET_GCRegionRange") == NULL);
}

CASE(a_host_that_has_used_up_its_addresses_is_told)
{
    megabytes = 3000;
    limit_addresses();
    void *taken = mmap(NULL, 2700ul << 20, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    FAILS(FC_CANNOT_START, "ulimit -v", fc_collect());
    munmap(taken, 1500ul << 20);
    fit_once();
}

CASE(threads_that_cannot_all_start_are_all_stopped)
{
    fc_panel returns = market();
    fc_fit_options options;
    fc_model *model;
    megabytes = 3000;
    limit_addresses();
    OK(fc_fit_options_init(&options, sizeof options));
    options.threads = 1024;
    EXPECT(fc_fit(&returns, NULL, &options, &model) == FC_NO_MEMORY && soon_has_threads(2));
    fit_once();
}
