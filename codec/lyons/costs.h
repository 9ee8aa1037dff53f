/* Says where a block's bits go, field by field. */
#ifndef COBZ_CODEC_LYONS_COSTS_H
#define COBZ_CODEC_LYONS_COSTS_H

#include "codec/lyons/block.h"
#include "codec/method.h"

/* Appends a struct field_cost for each field of the shapes that have rows; occurrences share one.
 * A field pays for its value, its bits of the bitmap and its patched bytes. False for want of
 * memory. */
bool costs_of_rows(const struct plan *plan, const struct layout *layout, const struct rows *rows,
                   struct coding_memory *memory, struct buffer *field_costs);

#endif
