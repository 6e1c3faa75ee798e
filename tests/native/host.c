/* What the library does to its host's threads, signals and arithmetic. docs/c.md states each of these. */
#include "support.h"

#include <fenv.h>
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

CASE(starts_one_thread_and_those_asked_for)
{
    EXPECT(process_status("Threads:") == 1);
    fitted(1);
    EXPECT(process_status("Threads:") == 2);
    fitted(3);
    EXPECT(process_status("Threads:") == 4);
    OK(fc_collect());
    EXPECT(soon_has_threads(2));
    fc_rolling *rolling = warm_rolling(2);
    EXPECT(process_status("Threads:") == 3);
    OK(fc_close(rolling));
    EXPECT(soon_has_threads(2));
}

CASE(handles_three_signals_and_no_others)
{
    struct sigaction before[NSIG] = {0}, after = {0};
    for (int number = 1; number < NSIG; number++) {
        sigaction(number, NULL, &before[number]);
    }

    fc_model *model = fitted(2);
    OK(fc_save(model, "signals.fcov"));
    OK(fc_collect());
    for (int number = 1; number < NSIG; number++) {
        bool changed = sigaction(number, NULL, &after) == 0 && after.sa_handler != before[number].sa_handler;
        EXPECT(changed == (number == SIGSEGV || number == SIGFPE || number == SIGRTMIN));
    }
}

static sigjmp_buf escape;

static void escape_from(int number) { siglongjmp(escape, number); }

CASE(passes_the_hosts_own_fault_to_its_handler)
{
    static int *volatile nowhere;
    signal(SIGSEGV, escape_from);
    fitted(1);
    if (sigsetjmp(escape, 1) == 0) {
        *nowhere = 1;
        EXPECT(false);
    }
}

/* If the runtime's thread could take the signal, it would end the process. */
CASE(leaves_a_signal_for_the_thread_that_waits_for_it)
{
    sigset_t term;
    int taken;
    fitted(1);
    sigemptyset(&term);
    sigaddset(&term, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &term, NULL);
    kill(getpid(), SIGTERM);
    usleep(100000);
    EXPECT(sigwait(&term, &taken) == 0 && taken == SIGTERM);
}

static atomic_bool is_over;

static void *fit_with_signals_blocked(void *fits)
{
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, NULL);
    for (; !is_over; ++*(atomic_int *)fits) {
        OK(fc_close(fitted(1)));
    }

    return NULL;
}

static void *sleep_outside(void *interruptions)
{
    library();
    while (!is_over) {
        *(int *)interruptions += usleep(1000) != 0;
    }

    return NULL;
}

CASE(collects_beside_a_thread_that_blocks_signals_and_interrupts_none_outside)
{
    pthread_t fitter, sleeper;
    atomic_int fits = 0;
    int interruptions = 0;
    pthread_create(&fitter, NULL, fit_with_signals_blocked, &fits);
    pthread_create(&sleeper, NULL, sleep_outside, &interruptions);
    for (int collections = 0; collections < 50 || fits < 20; collections++) {
        OK(fc_collect());
    }

    is_over = true;
    pthread_join(fitter, NULL);
    pthread_join(sleeper, NULL);
    EXPECT(interruptions == 0);
}

CASE(gives_the_same_bits_whatever_the_floating_point_mode)
{
    fesetround(FE_UPWARD);
    int traps = feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW) < 0 ? 0 : fegetexcept();
    double odd = equal_weight_variance(fitted(2));
    volatile double tiny = 1e-30;
    EXPECT(1 + tiny > 1 && fegetexcept() == traps);
    fesetenv(FE_DFL_ENV);
    EXPECT(equal_weight_variance(fitted(2)) == odd);
}

static void *fit_once(void *model)
{
    *(fc_model **)model = fitted(1);
    return NULL;
}

CASE(fits_on_a_stack_of_128_kilobytes)
{
    pthread_attr_t small;
    pthread_t thread;
    fc_model *model;
    pthread_attr_init(&small);
    pthread_attr_setstacksize(&small, 128 << 10);
    EXPECT(pthread_create(&thread, &small, fit_once, &model) == 0 && pthread_join(thread, NULL) == 0);
    EXPECT(equal_weight_variance(model) == equal_weight_variance(fitted(1)));
}

CASE(says_why_it_cannot_start_and_tries_again)
{
    setenv("FACTORCOV_VECTOR_BITS", "300", 1);
    fc_decision decision = {1, FC_ACCEPTED, 0, 0};
    FAILS(FC_CANNOT_START, "must be 128, 256 or 512", fc_order_check(NULL, 0, 1, &decision));
    EXPECT(decision.verdict == FC_UNDECIDED);
    setenv("FACTORCOV_VECTOR_BITS", "128", 1);
    EXPECT(library().vector_bits == 128);
}

CASE(fits_at_the_width_given)
{
    const char *expected = getenv("EXPECTED_BITS");
#ifdef __x86_64__
    int widest = __builtin_cpu_supports("avx512vl") ? 512 : __builtin_cpu_supports("avx2") ? 256 : 128;
#else
    int widest = 128;
#endif
    if (expected && atoi(expected) == 0) {
        FAILS(FC_CANNOT_START, "this processor lacks", fc_collect());
        return;
    }

    EXPECT(library().vector_bits == (expected ? atoi(expected) : widest));
    fc_model *model = fitted(1), *loaded;
    OK(fc_save(model, "width.fcov"));
    OK(fc_model_load("width.fcov", &loaded));
    EXPECT(equal_weight_variance(loaded) > 0.05 && equal_weight_variance(loaded) < 0.3);
}
