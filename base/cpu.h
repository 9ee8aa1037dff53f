/* Which kernels this processor can run. Every level gives the same bytes. */
#ifndef COBZ_BASE_CPU_H
#define COBZ_BASE_CPU_H

#define CACHE_LINE 64

enum cpu_level {
    CPU_PORTABLE,
    CPU_AVX2, /* with BMI1, BMI2, LZCNT and POPCNT */
};

#ifdef __x86_64__
#define CPU_X86 1
#define CPU_AVX2_FEATURES "avx2,bmi,bmi2,lzcnt,popcnt"
#define TARGET_AVX2 __attribute__((target(CPU_AVX2_FEATURES)))
#endif

#define ALWAYS_INLINE inline __attribute__((always_inline))

/* The best level, unless COBZ_CPU in the environment says "portable". Ask once for each job, not in
 * a loop. */
enum cpu_level cpu_level(void);

#endif
