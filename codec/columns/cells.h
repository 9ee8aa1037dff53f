/* The bytes of one column, where they lie in a block's rows. */
#ifndef COBZ_CODEC_CELLS_H
#define COBZ_CODEC_CELLS_H

#include "base/cpu.h"
#include "base/span.h"
#include "base/word.h"

/* BUFFER_SLACK bytes on either side of a cell may be read. */
struct cells {
    uint8_t *data;
    const uint32_t *offsets;
    size_t count;
    size_t size; /* of each cell */
};

static ALWAYS_INLINE uint8_t *cell_at(struct cells cells, size_t index)
{
    return cells.data + cells.offsets[index];
}

/* Stores the lowest 1 to 8 bytes of a word, lowest first, and touches no other byte. */
static ALWAYS_INLINE void store_low_bytes(uint8_t *to, uint64_t word, size_t size)
{
    if (size >= 4) {
        store_le32(to, (uint32_t)word);
        store_le32(to + size - 4, (uint32_t)(word >> 8 * (size - 4)));
    } else if (size >= 2) {
        store_le16(to, (uint16_t)word);
        to[size - 1] = (uint8_t)(word >> 8 * (size - 1));
    } else {
        *to = (uint8_t)word;
    }
}

#endif
