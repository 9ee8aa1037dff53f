/* Predictors on trial, and what each would leave to be coded in each cell of a study's sample. */
#ifndef COBZ_CODEC_MIX_CANDIDATES_H
#define COBZ_CODEC_MIX_CANDIDATES_H

#include "codec/mix/study.h"

#define MAX_CANDIDATES 1024
#define COST_ONE 4   /* costs are in quarters of a bit, and 0 is a hit */
#define LINK_BITS 16 /* twice as many slots as the window has cells */

struct candidate {
    struct predictor predictor;
    const struct witness *key[MAX_CLUES];
    bool is_extended;
    uint8_t *costs; /* for each cell of the sample */
};

struct candidates {
    const struct study *study;
    size_t count;
    struct candidate list[MAX_CANDIDATES];
    uint8_t unaided[MAX_SAMPLE]; /* the costs with no predictor */

    /* For the key on trial: the last earlier cell of the window with the same key. */
    uint32_t links[MAX_WINDOW];
    uint32_t last_cells[1 << LINK_BITS];

    uint8_t costs[]; /* of each candidate in turn */
};

/* Starts a list in `memory`, with the usual value and the cell before. NULL for want of memory. */
struct candidates *candidates_start(struct buffer *memory, const struct study *study);

/* Adds those that need one witness, and the best that combine two. */
void candidates_add_simple(struct candidates *candidates);

/* Adds those that start from a candidate's key, or from that key and one more clue. */
void candidates_extend(struct candidates *candidates, struct candidate *candidate);

#endif
