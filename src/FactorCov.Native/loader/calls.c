/* The functions of factorcov.h, each of which passes its arguments to the engine. */
#include "loader.h"

/* A host may trap on NaN, round upwards or flush tiny numbers, as -ffast-math does. The engine needs the defaults, so
 * such a caller's mode is set aside for the call. */
#if defined(__x86_64__)
enum { USUAL_MODE = 0x1F80, MODE_BITS = 0xFFC0 };
static inline unsigned float_mode(void) { return __builtin_ia32_stmxcsr(); }
static inline void set_float_mode(unsigned mode) { __builtin_ia32_ldmxcsr(mode); }
#else
enum { USUAL_MODE = 0, MODE_BITS = 0x7FFFFFFF };
static inline unsigned float_mode(void)
{
    uint64_t mode;
    __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
    return (unsigned)mode;
}
static inline void set_float_mode(unsigned mode) { __asm__ volatile("msr fpcr, %0" : : "r"((uint64_t)mode)); }
#endif

static fc_status cannot_start(fc_decision *decision)
{
    if (decision) {
        *decision = (fc_decision){.verdict = FC_UNDECIDED};
    }

    return FC_CANNOT_START;
}

/* The usual call is a test and a jump. The rest is kept apart, so that it costs that no registers. */
#define FUNCTION(name, parameters, arguments, decision)                                                                \
    __attribute__((cold, noinline)) static fc_status carefully_##name parameters                                       \
    {                                                                                                                  \
        unsigned mode = float_mode();                                                                                  \
        set_float_mode(USUAL_MODE);                                                                                    \
        const struct engine *engine = start_engine();                                                                  \
        fc_status status = engine ? engine->name arguments : cannot_start(decision + 0);                               \
        set_float_mode(mode);                                                                                          \
        return status;                                                                                                 \
    }                                                                                                                  \
                                                                                                                       \
    fc_status name parameters                                                                                          \
    {                                                                                                                  \
        const struct engine *engine = atomic_load_explicit(&running_engine, memory_order_acquire);                     \
        return engine && (float_mode() & MODE_BITS) == USUAL_MODE ? engine->name arguments                             \
                                                                  : carefully_##name arguments;                        \
    }
#include "functions.inc"
