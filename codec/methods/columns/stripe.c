/* Filling a stripe, and finding cells in it. */
#include "codec/methods/columns/stripe.h"

#define LEAST_ROWS 8192 /* the lines of fewer stay in the second cache */
#define LEAST_DISTANCE (2 * STRIPE_WIDTH)
#define ROWS_AHEAD 64

void stripe_free(struct stripe *stripe)
{
    buffer_free(&stripe->bytes);
    buffer_free(&stripe->offsets);
}

void stripe_fill(struct stripe *stripe, struct cells cells)
{
    stripe->origin = NULL;
    if (cells.count < LEAST_ROWS || cells.offsets[cells.count - 1] / cells.count < LEAST_DISTANCE)
        return;

    const size_t known = stripe->offsets.size / sizeof(uint32_t);
    uint8_t *bytes = buffer_renew(&stripe->bytes, cells.count * STRIPE_WIDTH);
    if (!bytes || (known < cells.count &&
                   !buffer_extend(&stripe->offsets, (cells.count - known) * sizeof(uint32_t))))
        return;

    uint32_t *offsets = (uint32_t *)stripe->offsets.data;
    for (size_t i = known; i < cells.count; i++)
        offsets[i] = (uint32_t)(i * STRIPE_WIDTH);

    size_t i = 0;
#pragma GCC unroll 2
    for (; i + ROWS_AHEAD < cells.count; i++) {
        __builtin_prefetch(cell_at(cells, i + ROWS_AHEAD));
        __builtin_prefetch(cell_at(cells, i + ROWS_AHEAD) + STRIPE_WIDTH - 1);
        memcpy(bytes + i * STRIPE_WIDTH, cell_at(cells, i), STRIPE_WIDTH);
    }
    for (; i < cells.count; i++)
        memcpy(bytes + i * STRIPE_WIDTH, cell_at(cells, i), STRIPE_WIDTH);
    stripe->origin = cells.data;
}

bool stripe_holds(const struct stripe *stripe, struct cells cells)
{
    return stripe->origin && cells.data >= stripe->origin &&
           (size_t)(cells.data - stripe->origin) + cells.size <= STRIPE_WIDTH;
}

struct cells stripe_cells(const struct stripe *stripe, struct cells cells)
{
    if (stripe_holds(stripe, cells)) {
        cells.data = stripe->bytes.data + (cells.data - stripe->origin);
        cells.offsets = (const uint32_t *)stripe->offsets.data;
    }
    return cells;
}
