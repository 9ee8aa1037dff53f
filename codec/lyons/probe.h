/* Judges how well a plan suits a block, from a few of its rows. */
#ifndef COBZ_CODEC_LYONS_PROBE_H
#define COBZ_CODEC_LYONS_PROBE_H

#include "codec/lyons/block.h"
#include "codec/lyons/sample.h"

/* Of each shape, for sample_take. */
#define PROBE_ROWS 64

/* For the whole block, in bits. */
struct estimate {
    uint64_t total;
    uint64_t misfits; /* exceptions, and rows of shapes that the plan never saw */
    uint32_t row_bits[LAYOUT_MAX_SHAPES]; /* on average; 0 for a shape with no rows */
};

/* False for want of memory. */
bool probe_plan(const struct plan *plan, const struct sample *probe, struct coding_memory *memory,
                struct estimate *estimate);

#endif
