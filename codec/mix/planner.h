/* Choosing each column's predictors and contexts from a sample. Decoding depends on none of it. */
#ifndef COBZ_CODEC_MIX_PLANNER_H
#define COBZ_CODEC_MIX_PLANNER_H

#include "codec/mix/plan.h"

/* All zeros is empty. */
struct mix_planner {
    struct buffer study;
    struct buffer rows;
    struct buffer clocks;
    struct buffer gathered;
    struct buffer search;
};

void mix_planner_free(struct mix_planner *planner);

/* False for want of memory. */
bool mix_planner_run(struct mix_planner *planner, struct mix_plan *plan);

#endif
