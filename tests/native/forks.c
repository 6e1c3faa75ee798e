/* A child starts afresh, whatever its parent's threads were doing. */
#include "support.h"

#include <pthread.h>
#include <stdatomic.h>
#include <unistd.h>

static fc_model *inherited;
static double expected;
static atomic_bool is_over;

static void end_thread(void) { pthread_exit(NULL); }

static void do_nothing(void) {}

static void fit_again(void)
{
    fc_model_info info;
    fc_model *model = fitted(2);
    FAILS(FC_BAD_HANDLE, "before a fork", fc_model_describe(inherited, &info, sizeof info));
    FAILS(FC_BAD_HANDLE, "before a fork", fc_close(inherited));
    OK(fc_collect());
    EXPECT(equal_weight_variance(model) == expected);
}

static void start(void) { expected = equal_weight_variance(inherited = fitted(2)); }

CASE(a_child_of_a_parent_that_never_called_starts_as_usual)
{
    in_child(start, exit_as_usual);
}

static void fit_and_fork_again(void)
{
    static int generation;
    fit_again();
    if (++generation < 4) {
        in_child(fit_and_fork_again, exit_as_usual);
    }
}

CASE(each_generation_fits_and_refuses_what_it_inherited)
{
    start();
    in_child(fit_and_fork_again, exit_as_usual);
    EXPECT(equal_weight_variance(inherited) == expected);
}

static void *fit_and_collect(void *unused)
{
    while (!is_over) {
        OK(fc_close(fitted(2)));
        OK(fc_collect());
    }

    return unused;
}

CASE(a_fork_during_fits_and_collections_never_hangs)
{
    pthread_t busy;
    start();
    pthread_create(&busy, NULL, fit_and_collect, NULL);
    for (int turn = 0; turn < 40; turn++) {
        in_child(fit_again, exit_as_usual);
        in_child(do_nothing, exit_as_usual);
        in_child(do_nothing, end_thread);
    }

    is_over = true;
    pthread_join(busy, NULL);
}

static void *start_elsewhere(void *unused)
{
    library();
    return unused;
}

static void fit_once(void) { EXPECT(equal_weight_variance(fitted(1)) > 0); }

static void fork_during_the_start(void)
{
    pthread_t starter;
    pthread_create(&starter, NULL, start_elsewhere, NULL);
    usleep((useconds_t)expected);
    in_child(fit_once, exit_as_usual);
    pthread_join(starter, NULL);
}

CASE(a_fork_while_the_engine_starts_never_hangs)
{
    for (expected = 0; expected < 4000; expected += 50) {
        in_child(fork_during_the_start, exit_as_usual);
    }
}
