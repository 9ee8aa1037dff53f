/* A copy of some neighbouring bytes of each row. A pass over one field of wide rows fetches a line
 * of the cache for each cell, from far away. The fields of a stripe share one such pass. */
#ifndef COBZ_CODEC_METHODS_COLUMNS_STRIPE_H
#define COBZ_CODEC_METHODS_COLUMNS_STRIPE_H

#include "base/buffer.h"
#include "codec/cells/cells.h"

#define STRIPE_WIDTH 32

/* All zeros is empty. */
struct stripe {
    struct buffer bytes;
    struct buffer offsets;
    const uint8_t *origin; /* the data of the cells that it starts with, or NULL */
};

void stripe_free(struct stripe *stripe);

/* Makes the stripe start with these cells, if they are many and far apart, and memory allows. */
void stripe_fill(struct stripe *stripe, struct cells cells);

/* These are for cells with the same offsets as those. The second gives their copies if it can. */
bool stripe_holds(const struct stripe *stripe, struct cells cells);
struct cells stripe_cells(const struct stripe *stripe, struct cells cells);

#endif
