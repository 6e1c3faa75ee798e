/* A runtime hooks into the process as it starts: signal handlers, a thread, and work for when any thread ends. This
 * takes back at once what it does not need, and the rest in the child of a fork, where the runtime is dead. */
#include "loader.h"

#include <limits.h>
#include <pthread.h>
#include <signal.h>

/* It handles these, and passes on those that are not its own. */
#define HANDLED {SIGSEGV, SIGFPE, SIGRTMIN}
enum { HANDLED_COUNT = 3 };

static struct sigaction hosts[HANDLED_COUNT], runtimes[HANDLED_COUNT];

/* Its thread-specific keys, known by their gaining a value on the thread that starts it. */
static bool is_runtimes_key[PTHREAD_KEYS_MAX];

static void read_handlers(struct sigaction *actions)
{
    const int signals[HANDLED_COUNT] = HANDLED;
    for (int i = 0; i < HANDLED_COUNT; i++) {
        sigaction(signals[i], NULL, &actions[i]);
    }
}

void start_watched(void (*start)(void))
{
    struct sigaction broken_pipe;
    sigaction(SIGPIPE, NULL, &broken_pipe);
    read_handlers(hosts);
    for (pthread_key_t key = 0; key < PTHREAD_KEYS_MAX; key++) {
        is_runtimes_key[key] = pthread_getspecific(key) == NULL;
    }

    /* Its own thread inherits this mask, and so never takes a signal that was meant for the host. */
    sigset_t all, mask;
    sigfillset(&all);
    sigdelset(&all, SIGSEGV);
    sigdelset(&all, SIGFPE);
    pthread_sigmask(SIG_BLOCK, &all, &mask);
    start();
    sigdelset(&mask, SIGRTMIN); /* A collection stops threads by it, so it is unblocked on each that calls. */
    pthread_sigmask(SIG_SETMASK, &mask, NULL);

    for (pthread_key_t key = 0; key < PTHREAD_KEYS_MAX; key++) {
        is_runtimes_key[key] &= pthread_getspecific(key) != NULL;
    }

    read_handlers(runtimes);
    sigaction(SIGPIPE, &broken_pipe, NULL); /* It would ignore this, for the whole process. */
}

void unhook_runtime(void)
{
    /* The next runtime would pass its signals on to this one. */
    const int signals[HANDLED_COUNT] = HANDLED;
    struct sigaction now[HANDLED_COUNT];
    read_handlers(now);
    for (int i = 0; i < HANDLED_COUNT; i++) {
        if (now[i].sa_sigaction == runtimes[i].sa_sigaction) {
            sigaction(signals[i], &hosts[i], NULL);
        }
    }

    /* As it ended, the child's thread would wait for good on a collection that was under way at the fork. */
    for (pthread_key_t key = 0; key < PTHREAD_KEYS_MAX; key++) {
        if (is_runtimes_key[key]) {
            pthread_setspecific(key, NULL);
        }
    }
}
