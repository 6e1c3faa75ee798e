/* libfactorcov is this loader. It has no mathematics: it starts the engine that suits the processor, and passes calls
 * on. An engine is the C# library compiled ahead of time, with its runtime. */
#ifndef FACTORCOV_LOADER_H
#define FACTORCOV_LOADER_H

#include <stdatomic.h>
#include <stdbool.h>

#pragma GCC visibility push(default)
#include "factorcov.h"
#pragma GCC visibility pop

/* functions.inc is made from factorcov.h, with one FUNCTION for each. Its last argument is empty, unless the function
 * gives a decision. */
struct engine {
#define FUNCTION(name, parameters, arguments, decision) fc_status(*name) parameters;
#include "functions.inc"
#undef FUNCTION
};

/* engine.c: the engine of this process, or NULL until it has started. */
extern _Atomic(const struct engine *) running_engine;
const struct engine *start_engine(void); /* NULL on failure, with the error set. */

/* processor.c: the builds that this processor can run and the user allows, best first and ended by NULL. */
const char *const *usable_builds(void); /* NULL on failure, with the error set. */

/* room.c */
bool make_room(void); /* False on failure, with the error set. */
void restore_environment(void);

/* hooks.c */
void start_watched(void (*start)(void));
void unhook_runtime(void);

/* error.c */
void set_error(const char *text, size_t length);
__attribute__((format(printf, 1, 2))) void format_error(const char *format, ...);

#endif
