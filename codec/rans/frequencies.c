/* Scaling the levels of a context to frequencies. */
#include "codec/rans/frequencies.h"

void distribution_scale(struct distribution *distribution)
{
    unsigned size = distribution->size;
    unsigned largest = 0;
    uint64_t total = 0;

    for (unsigned i = 0; i < size; i++) {
        total += (uint64_t)distribution->levels[i] * distribution->levels[i];
        if (distribution->levels[i] > distribution->levels[largest])
            largest = i;
    }
    /* A rare context gets a small table, so that all tables together stay near the stream's size.
     */
    unsigned bits = bit_length(total) < RANS_MAX_BITS ? bit_length(total) : RANS_MAX_BITS;
    distribution->bits = size == 1 ? 0 : bits;

    uint32_t slots = (uint32_t)1 << distribution->bits;
    uint64_t share = total ? ((uint64_t)(slots - size) << 40) / total : 0;
    for (unsigned i = 0; i < size; i++) {
        uint64_t weight = (uint64_t)distribution->levels[i] * distribution->levels[i];

        distribution->frequencies[i] = (uint16_t)(1 + (weight * share >> 40));
        slots -= distribution->frequencies[i];
    }
    if (size > 0)
        distribution->frequencies[largest] += slots;
}
