/* A column on its way into a block, with what later columns of its table may draw on. */
#ifndef COBZ_CODEC_METHODS_COLUMNS_COLUMN_SOURCE_H
#define COBZ_CODEC_METHODS_COLUMNS_COLUMN_SOURCE_H

#include "codec/methods/columns/column.h"
#include "schema/schema.h"

#define NO_ROW UINT32_MAX

struct column_source {
    struct column column;
    const uint64_t *wide; /* the values, unless they are `narrow`; neither for occurrences */
    const uint8_t *narrow;
    const uint8_t *specials; /* as in struct predicted; not kept for later columns */
    uint8_t *symbols;

    /* For the planner. */
    uint8_t *sample_symbols;
    uint32_t *sample_matches; /* for each cell of the sample: the last row with the same slot */
    bool has_matches;
    bool is_cyclic; /* its values often come again in the same order */
    size_t match_count;
    uint64_t context_cost;  /* estimate_contexts for its sample's symbols, or 0 */
    unsigned context_shift; /* with which that was made */
    unsigned uses;          /* by later columns */
};

static ALWAYS_INLINE uint64_t source_value(const struct column_source *source, size_t row)
{
    return source->narrow ? source->narrow[row]
           : source->wide ? source->wide[row]
                          : (uint32_t)row % (uint32_t)(source->column.range + 1);
}

/* The values of `count` rows from `start`. If they must be widened they go to `room`, in batches of
 * 16. */
static inline const uint64_t *source_values(const struct column_source *source, size_t start,
                                            size_t count, uint64_t *restrict room)
{
    const uint8_t *restrict narrow = source->narrow;

    if (!narrow && source->wide)
        return source->wide + start;
    for (size_t i = 0; narrow && i < count; i += 16)
        for (size_t j = 0; j < 16; j++)
            room[i + j] = narrow[start + i + j];
    for (size_t i = 0, value = source_value(source, start); !narrow && i < count; i++) {
        room[i] = value;
        value = value == source->column.range ? 0 : value + 1;
    }
    return room;
}

#endif
