/* Makes a plan for a layout, from the copybook alone or from sampled rows. */
#ifndef COBZ_CODEC_LYONS_PLANNER_H
#define COBZ_CODEC_LYONS_PLANNER_H

#include "codec/lyons/plan.h"
#include "codec/lyons/recipe.h"
#include "codec/lyons/sample.h"

/* Returns a finished plan, or NULL for want of memory. A shape with no sampled rows gets the codes
 * of its PICTUREs, unless `only_sampled` says that no such row will come. */
struct plan *plan_make(const struct recipe *recipe, const struct sample *sample, bool only_sampled);

#endif
