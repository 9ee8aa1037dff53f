/* A seeded generator (SplitMix64, by Steele, Lea and Flood, 2014), the same on every machine. */
#ifndef COBZ_BASE_RANDOM_H
#define COBZ_BASE_RANDOM_H

#include <stdint.h>

/* Any value of `*state` is a good seed. */
static inline uint64_t random_next(uint64_t *state)
{
    uint64_t mixed = *state += 0x9E3779B97F4A7C15U;

    mixed = (mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9U;
    mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EBU;
    return mixed ^ (mixed >> 31);
}

/* From 0 to `limit` - 1; 0 when `limit` is 0. */
static inline uint32_t random_below(uint64_t *state, uint32_t limit)
{
    return (uint32_t)(((random_next(state) >> 32) * limit) >> 32);
}

#endif
