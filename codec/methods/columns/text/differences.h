/* Wide entries, such as whole rows of counters, as their differences from a similar earlier entry,
 * a byte place at a time. */
#ifndef COBZ_CODEC_METHODS_COLUMNS_TEXT_DIFFERENCES_H
#define COBZ_CODEC_METHODS_COLUMNS_TEXT_DIFFERENCES_H

#include "base/buffer.h"
#include "codec/cells/cells.h"

/* For two cells or more. Makes `text`, and for each cell after the first gives how many lie between
 * it and the one that it is subtracted from. `memory` is for its own use. False for want of memory.
 */
bool differences_take(struct cells cells, struct buffer *memory, uint8_t *distances,
                      struct buffer *text);

/* Fills in `count` entries of `size` bytes, of which the first is there. False for damage, or for
 * want of memory. */
bool differences_add(struct span text, const uint8_t *distances, size_t count, size_t size,
                     struct buffer *memory, uint8_t *entries);

#endif
