/* The values that the sample shows once and twice tell how many it does not show (Chao, 1984). */
#include "codec/methods/columns/distinct_values.h"

#include "codec/cells/value_hash.h"
#include "codec/cells/value_index.h"
#include "codec/entropy/bit_cost.h"

#define SLOTS_PER_VALUE 4

uint64_t least_dictionary_bits(const struct column_sample *sample,
                               const struct column_source *source, uint64_t entry_bits,
                               struct buffer *memory)
{
    const size_t size = sample->size;
    uint64_t *hashes = buffer_renew(
        memory, (size + 1) * (sizeof *hashes + (1 + SLOTS_PER_VALUE) * sizeof(uint32_t)));

    if (!hashes)
        return 0;

    uint32_t *counts = memset(hashes + size + 1, 0, size * sizeof *counts);
    struct value_index index = value_index_for(size, counts + size, hashes);
    for (size_t i = 0; i < size; i++) {
        uint32_t number;

        value_index_add(&index, hash_mix(1, source->wide[sample->rows[i]]), INDEX_ALL_PROBES, NULL,
                        NULL, &number);
        counts[number]++;
    }

    size_t once = 0;
    size_t twice = 0;
    for (size_t i = 0; i < index.count; i++) {
        once += counts[i] == 1;
        twice += counts[i] == 2;
    }

    /* A cell that is like another in the sample is taken to be free, and so is a new entry's. */
    uint64_t entries = min_size(index.count + once * once / (2 * (twice + 1)),
                                index.count + once * (sample->count - size) / size);
    uint64_t named = index.count * sample->count / size;
    return entries * entry_bits +
           (named - min_size(named, entries)) * log2_cost((uint32_t)entries) / ONE_BIT;
}
