/* A runtime changes signals as it starts. This undoes what it does not need. */
#include "loader.h"

#include <pthread.h>
#include <signal.h>

/* It handles these, and passes on those that are not its own. */
#define HANDLED {SIGSEGV, SIGFPE, SIGRTMIN}
enum { HANDLED_COUNT = 3 };

static struct sigaction hosts[HANDLED_COUNT], runtimes[HANDLED_COUNT];

static void read_handlers(struct sigaction *actions)
{
    const int signals[HANDLED_COUNT] = HANDLED;
    for (int i = 0; i < HANDLED_COUNT; i++) {
        sigaction(signals[i], NULL, &actions[i]);
    }
}

void start_with_signals_guarded(void (*start)(void))
{
    struct sigaction broken_pipe;
    sigset_t all, mask;
    sigaction(SIGPIPE, NULL, &broken_pipe);
    read_handlers(hosts);

    /* Its own thread inherits this mask, and so never takes a signal that was meant for the host. */
    sigfillset(&all);
    sigdelset(&all, SIGSEGV);
    sigdelset(&all, SIGFPE);
    pthread_sigmask(SIG_BLOCK, &all, &mask);
    start();
    sigdelset(&mask, SIGRTMIN); /* A collection stops threads by it, so it is unblocked on each that calls. */
    pthread_sigmask(SIG_SETMASK, &mask, NULL);

    read_handlers(runtimes);
    sigaction(SIGPIPE, &broken_pipe, NULL);
}

/* For the child of a fork. The next runtime would otherwise pass its signals on to the dead one. */
void give_back_signals(void)
{
    const int signals[HANDLED_COUNT] = HANDLED;
    struct sigaction now[HANDLED_COUNT];
    read_handlers(now);
    for (int i = 0; i < HANDLED_COUNT; i++) {
        if (runtimes[i].sa_sigaction && now[i].sa_sigaction == runtimes[i].sa_sigaction) {
            sigaction(signals[i], &hosts[i], NULL);
        }
    }
}
