/* An engine's instructions are fixed when it is built, and its runtime aborts on a processor that lacks one. */
#include "loader.h"

#include <stdlib.h>
#include <string.h>

#if defined(__x86_64__)
#include <cpuid.h>

static const char *const builds[] = {"x86-64-v4", "x86-64-v3", "x86-64", NULL};

static bool has_all(unsigned features, unsigned wanted) { return (features & wanted) == wanted; }

/* The levels of the x86-64 psABI. Each also needs the system to save its registers, which XCR0 tells. */
static int widest_bits(void)
{
    unsigned eax, ebx, ecx, edx, basic = 0, extended = 0, modern = 0, saved = 0;
    __get_cpuid(1, &eax, &ebx, &basic, &edx);
    __get_cpuid(0x80000001, &eax, &ebx, &extended, &edx);
    __get_cpuid_count(7, 0, &eax, &modern, &ecx, &edx);
    if (has_all(basic, bit_OSXSAVE)) {
        __asm__("xgetbv" : "=a"(saved), "=d"(edx) : "c"(0));
    }

    bool v1 = has_all(basic, bit_CMPXCHG16B); /* The runtime needs this even of the plainest. */
    bool v2 = v1 && has_all(basic, bit_SSE3 | bit_SSSE3 | bit_SSE4_1 | bit_SSE4_2 | bit_POPCNT);
    bool v3 = v2 && has_all(saved, 0x06) && has_all(basic, bit_AVX | bit_FMA | bit_F16C | bit_MOVBE)
        && has_all(modern, bit_AVX2 | bit_BMI | bit_BMI2) && has_all(extended, bit_LZCNT);
    bool v4 = v3 && has_all(saved, 0xE0)
        && has_all(modern, bit_AVX512F | bit_AVX512BW | bit_AVX512CD | bit_AVX512DQ | bit_AVX512VL);
    return v4 ? 512 : v3 ? 256 : v1 ? 128 : 0;
}

static const char *const *builds_within(int most)
{
    int bits = widest_bits() < most ? widest_bits() : most;
    if (bits == 0) {
        format_error("FactorCov needs the instruction CMPXCHG16B, which this processor lacks.");
        return NULL;
    }

    return builds + (bits == 512 ? 0 : bits == 256 ? 1 : 2);
}
#elif defined(__aarch64__)
static const char *const *builds_within(int most)
{
    static const char *const builds[] = {"armv8-a", NULL};
    (void)most;
    return builds;
}
#else
#error FactorCov runs on x86-64 and 64-bit Arm.
#endif

const char *const *usable_builds(void)
{
    const char *most = getenv("FACTORCOV_VECTOR_BITS");
    most = most && *most ? most : "512";
    if (strcmp(most, "128") != 0 && strcmp(most, "256") != 0 && strcmp(most, "512") != 0) {
        format_error("FACTORCOV_VECTOR_BITS must be 128, 256 or 512, not '%s'.", most);
        return NULL;
    }

    return builds_within(atoi(most));
}
