/* Starts the engine at the first call, and again at the first in the child of a fork.
 *
 * A runtime does not survive a fork: its threads are gone, and any of its locks may be held. So the child never enters
 * the parent's engine, and loads a copy with state of its own. */
#include "loader.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <unistd.h>

typedef void start_function(uint8_t epoch, void (*set_error)(const char *, size_t));

_Atomic(const struct engine *) running_engine;

static pthread_mutex_t starting = PTHREAD_MUTEX_INITIALIZER;
static char folder[PATH_MAX];
static uint8_t epoch; /* The engines that this process and its forebears have started. */
static struct engine engine;
static start_function *engine_start;

/* A fork waits for a start to end, since the system's loader cannot go on from the middle of a load. */
static void lock(void) { pthread_mutex_lock(&starting); }

static void unlock(void) { pthread_mutex_unlock(&starting); }

static void forget_engine(void)
{
    if (running_engine) {
        running_engine = NULL;
        unhook_runtime();
    }

    unlock();
}

/* The engines lie beside this library. Its path may be relative, so it is read before the host can change folder. */
__attribute__((constructor)) static void prepare(void)
{
    Dl_info self;
    if (dladdr(folder, &self) && realpath(self.dli_fname, folder)) {
        *strrchr(folder, '/') = '\0';
    }

    pthread_atfork(lock, unlock, forget_engine);
}

static void *open_library(const char *path)
{
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (!library) {
        format_error("FactorCov's engine did not load: %s", dlerror());
    }

    return library;
}

/* The system loads a file once, and knows it by its name and its inode. A copy in memory has another inode, and the
 * slashes give it a name that no earlier copy had. */
static void *open_copy(const char *path)
{
    int file = open(path, O_RDONLY | O_CLOEXEC), copy = memfd_create("factorcov", MFD_CLOEXEC);
    ssize_t sent = file < 0 || copy < 0 ? -1 : 1;
    while (sent > 0) {
        sent = sendfile(copy, file, NULL, INT_MAX);
    }

    void *library = NULL;
    if (sent == 0) {
        char slashes[UINT8_MAX + 1] = "", name[sizeof slashes + 32];
        snprintf(name, sizeof name, "/proc/self/fd%s%d", (char *)memset(slashes, '/', epoch), copy);
        library = open_library(name);
    } else {
        format_error("After a fork FactorCov needs a copy of %s in memory, which failed: %s.", path, strerror(errno));
    }

    close(file);
    close(copy);
    return library;
}

static void *open_best_build(void)
{
    const char *const *builds = usable_builds();
    for (const char *const *build = builds; build && *build; build++) {
        char path[PATH_MAX + 64];
        snprintf(path, sizeof path, "%s/libfactorcov-%s.so", folder, *build);
        if (access(path, F_OK) == 0) {
            return epoch == 0 ? open_library(path) : open_copy(path);
        }

        format_error("FactorCov has no engine for this processor. It needs %s.", path);
    }

    return NULL;
}

static bool find(void *library, const char *name, void *function)
{
    void *address = dlsym(library, name);
    if (!address) {
        format_error("FactorCov's engine has no %s, so it is from another release than libfactorcov.", name);
    }

    memcpy(function, &address, sizeof address);
    return address != NULL;
}

static bool find_all(void *library)
{
#define FUNCTION(name, parameters, arguments, decision) &&find(library, #name, &engine.name)
    return find(library, "factorcov_start", &engine_start)
#include "functions.inc"
        ;
}

static void start_runtime(void) { engine_start(++epoch, set_error); }

static void start_once(void)
{
    if (epoch == UINT8_MAX) {
        format_error("This process is too many forks deep for FactorCov to start again.");
        return;
    }

    void *library = open_best_build();
    if (library && find_all(library) && make_room()) {
        start_watched(start_runtime);
        restore_environment();
        running_engine = &engine;
    }
}

const struct engine *start_engine(void)
{
    if (!running_engine) {
        lock();
        if (!running_engine) {
            start_once();
        }

        unlock();
    }

    return running_engine;
}
