/* A runtime that cannot start aborts, so this first makes sure that there is room. Under a limit on address space it
 * would reserve half of the limit, however much was in use, and so is given a range that fits. */
#include "loader.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#define MEGABYTES(count) ((size_t)(count) << 20)

static char range_setting[64];
static char **hosts_environment;

static void *do_nothing(void *unused) { return unused; }

static bool can_start_thread(void)
{
    pthread_t thread;
    return pthread_create(&thread, NULL, do_nothing, NULL) == 0 && pthread_join(thread, NULL) == 0;
}

static size_t largest_free_range(size_t most)
{
    for (size_t bytes = most; bytes > 0; bytes = bytes / 8 * 7) {
        void *range = mmap(NULL, bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
        if (range != MAP_FAILED) {
            munmap(range, bytes);
            return bytes;
        }
    }

    return 0;
}

/* The runtime takes this setting only from the environment. setenv is unsafe beside other threads, and would reach
 * the host's children, so a longer list stands in while it starts. A thread may be reading that, so it stays. */
static bool set_range(size_t range)
{
    size_t count = 0;
    while (environ && environ[count]) {
        count++;
    }

    char **longer = calloc(count + 2, sizeof *longer);
    if (!longer) {
        return false;
    }

    snprintf(range_setting, sizeof range_setting, "DOTNET_GCRegionRange=%zx", range);
    longer[0] = range_setting;
    for (size_t i = 0; i < count; i++) {
        longer[i + 1] = environ[i];
    }

    hosts_environment = environ;
    environ = longer;
    return true;
}

bool make_room(void)
{
    struct rlimit limit;
    if (!can_start_thread()) {
        format_error("FactorCov needs one thread of its own, and the system refuses it.");
        return false;
    }

    if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) {
        return true;
    }

    /* Half is left to the host, and to the engine that a child would start. */
    size_t range = largest_free_range(limit.rlim_cur < MEGABYTES(1 << 19) ? limit.rlim_cur : MEGABYTES(1 << 19)) / 2;
    if (range < MEGABYTES(256) || !set_range(range / MEGABYTES(32) * MEGABYTES(32))) {
        format_error("FactorCov needs 512 MB of free address space to start. Raise the limit, which is ulimit -v.");
        return false;
    }

    return true;
}

void restore_environment(void)
{
    if (environ && environ[0] == range_setting) {
        environ = hosts_environment;
    }
}
