/* The index grows with the entries, so that a small one stays in the first cache. */
#include "codec/cells/dictionary.h"

#include "codec/cells/value_index.h"
#include "schema/number.h"

#define MULTIPLIER 0x9E3779B97F4A7C15U
#define FIRST_BITS 10
#define FAST_GROWTH_BITS 17 /* below this the index grows fourfold, to be refilled less often */
#define MAX_PROBES 256
#define TINY_SIZE 2 /* such cells are their own slots */

/* Cells are hashed in batches. Each lies in another line of the cache, and a loop with no branch to
 * mispredict fetches many of those at once. */
#define BATCH 128

void dictionary_free(struct dictionary *dictionary)
{
    buffer_free(&dictionary->slots);
    buffer_free(&dictionary->tiny_slots);
    buffer_free(&dictionary->hashes);
    buffer_free(&dictionary->offsets);
    buffer_free(&dictionary->rows);
}

void dictionary_start(struct dictionary *dictionary, struct cells cells)
{
    const uint64_t *keys = (const uint64_t *)dictionary->hashes.data;

    while (dictionary->tiny_count > 0)
        ((uint32_t *)dictionary->tiny_slots.data)[keys[--dictionary->tiny_count]] = 0;
    dictionary->cells = cells;
    dictionary->entries = (struct cells){cells.data, NULL, 0, cells.size};
    dictionary->done = 0;
    dictionary->bits = 0;
}

static ALWAYS_INLINE uint64_t fold(uint64_t hash, uint64_t first, uint64_t second)
{
    uint128 product = (uint128)(first ^ MULTIPLIER) * (second ^ hash ^ 0xBF58476D1CE4E5B9U);

    return (uint64_t)product ^ (uint64_t)(product >> 64);
}

/* Distinct cells of up to 8 bytes have distinct hashes. */
static void hash_cells(struct cells cells, uint64_t *restrict hashes)
{
    const size_t size = cells.size;

    if (size <= 8) {
        const uint64_t mask = low_bits(8 * size);

#pragma GCC unroll 4
        for (size_t i = 0; i < cells.count; i++)
            hashes[i] = (load_le64(cell_at(cells, i)) & mask) * MULTIPLIER;
        return;
    }
    for (size_t i = 0, last = size - min_size(size, 16); i < cells.count; i++) {
        const uint8_t *cell = cell_at(cells, i);
        uint64_t hash = 0;

        for (size_t at = 0; at < last; at += 16)
            hash = fold(hash, load_le64(cell + at), load_le64(cell + at + 8));
        hashes[i] = fold(hash, load_le64(cell + last), load_le64(cell + size - 8)) * MULTIPLIER;
    }
}

struct sought_cell {
    const uint8_t *cell;
    struct cells entries;
};

static inline bool is_same_long_cell(const void *any_sought, uint32_t number)
{
    typedef uint64_t word_pair __attribute__((vector_size(16), aligned(1), may_alias));
    const struct sought_cell *sought = any_sought;
    const uint8_t *a = sought->cell;
    const uint8_t *b = cell_at(sought->entries, number);
    size_t size = sought->entries.size;

    if (size <= 16)
        return ((load_le64(a) ^ load_le64(b)) |
                (load_le64(a + size - 8) ^ load_le64(b + size - 8))) == 0;

    word_pair difference =
        *(const word_pair *)(a + size - 16) ^ *(const word_pair *)(b + size - 16);
    for (size_t at = 0; at + 16 < size; at += 16)
        difference |= *(const word_pair *)(a + at) ^ *(const word_pair *)(b + at);
    return (difference[0] | difference[1]) == 0;
}

/* The index is kept below a quarter full, and a small one emptier still. False for want of memory.
 */
static bool grow_index(struct dictionary *dictionary)
{
    unsigned bits = dictionary->bits;

    if (bits > 0 && (dictionary->entries.count + BATCH) >> (bits - 2) == 0)
        return true;
    bits = bits == 0 ? FIRST_BITS : bits + (bits < FAST_GROWTH_BITS ? 2 : 1);

    const struct value_index index = {buffer_renew(&dictionary->slots, sizeof(uint32_t) << bits),
                                      (uint64_t *)dictionary->hashes.data,
                                      dictionary->entries.count, bits};
    if (!index.slots)
        return false;
    value_index_fill(&index, MAX_PROBES);
    dictionary->bits = bits;
    return true;
}

/* A search that takes too long makes a second entry for the same bytes, which does no harm. */
static ALWAYS_INLINE void number_cells(struct dictionary *dictionary, struct cells cells,
                                       bool is_long, uint32_t *restrict numbers)
{
    uint32_t *offsets = (uint32_t *)dictionary->offsets.data;
    uint32_t *rows = (uint32_t *)dictionary->rows.data;
    struct value_index index = {(uint32_t *)dictionary->slots.data,
                                (uint64_t *)dictionary->hashes.data, dictionary->entries.count,
                                dictionary->bits};
    uint64_t hashes[BATCH];

    hash_cells(cells, hashes);
    for (size_t i = 0; i < cells.count; i++) {
        const struct sought_cell sought = {cell_at(cells, i), {cells.data, offsets, 0, cells.size}};

        if (value_index_add(&index, hashes[i], MAX_PROBES, is_long ? is_same_long_cell : NULL,
                            &sought, &numbers[i])) {
            offsets[numbers[i]] = cells.offsets[i];
            rows[numbers[i]] = (uint32_t)(dictionary->done + i);
        }
    }
    dictionary->entries.count = index.count;
}

/* The slots are read with no branch first, since a new entry is rare. */
static void number_tiny_cells(struct dictionary *dictionary, struct cells cells,
                              uint32_t *restrict numbers)
{
    uint32_t *slots = (uint32_t *)dictionary->tiny_slots.data;
    const unsigned mask = (unsigned)low_bits(8 * cells.size);
    uint32_t all = 0;

    if (cells.size == 1) {
#pragma GCC unroll 4
        for (size_t i = 0; i < cells.count; i++)
            numbers[i] = slots[*cell_at(cells, i)];
    } else {
#pragma GCC unroll 4
        for (size_t i = 0; i < cells.count; i++)
            numbers[i] = slots[load_le16(cell_at(cells, i))];
    }
    for (size_t i = cells.count; i < BATCH; i++)
        numbers[i] = 1;
    for (size_t i = 0; i < BATCH; i++)
        all |= --numbers[i];
    for (size_t i = 0; all == UINT32_MAX && i < cells.count; i++) {
        if (numbers[i] != UINT32_MAX)
            continue;

        unsigned key = load_le16(cell_at(cells, i)) & mask;
        if (slots[key] == 0) {
            ((uint32_t *)dictionary->offsets.data)[dictionary->tiny_count] = cells.offsets[i];
            ((uint32_t *)dictionary->rows.data)[dictionary->tiny_count] =
                (uint32_t)(dictionary->done + i);
            ((uint64_t *)dictionary->hashes.data)[dictionary->tiny_count++] = key;
            slots[key] = (uint32_t)dictionary->tiny_count;
        }
        numbers[i] = slots[key] - 1;
    }
    dictionary->entries.count = dictionary->tiny_count;
}

/* False for want of memory. */
static bool number_batch(struct dictionary *dictionary, struct cells cells, uint32_t *numbers)
{
    size_t count = dictionary->entries.count;

    dictionary->hashes.size = count * sizeof(uint64_t);
    dictionary->offsets.size = dictionary->rows.size = count * sizeof(uint32_t);
    if (!buffer_reserve(&dictionary->hashes, (BATCH + 1) * sizeof(uint64_t)) ||
        !buffer_reserve(&dictionary->offsets, BATCH * sizeof(uint32_t)) ||
        !buffer_reserve(&dictionary->rows, BATCH * sizeof(uint32_t)))
        return false;
    if (cells.size <= TINY_SIZE) {
        size_t size = sizeof(uint32_t) << 8 * TINY_SIZE;

        if (!dictionary->tiny_slots.data && buffer_renew(&dictionary->tiny_slots, size))
            memset(dictionary->tiny_slots.data, 0, size);
        if (!dictionary->tiny_slots.data)
            return false;
        number_tiny_cells(dictionary, cells, numbers);
    } else if (!grow_index(dictionary)) {
        return false;
    } else if (cells.size > 8) {
        number_cells(dictionary, cells, true, numbers);
    } else {
        number_cells(dictionary, cells, false, numbers);
    }
    return true;
}

static void store_numbers(const uint32_t *restrict numbers, size_t count, uint8_t *restrict narrow,
                          uint64_t *restrict wide)
{
    if (count == BATCH && narrow)
        for (size_t i = 0; i < BATCH; i++)
            narrow[i] = (uint8_t)numbers[i];
    else if (count == BATCH)
        for (size_t i = 0; i < BATCH; i++)
            wide[i] = numbers[i];
    else if (narrow)
        for (size_t i = 0; i < count; i++)
            narrow[i] = (uint8_t)numbers[i];
    else
        for (size_t i = 0; i < count; i++)
            wide[i] = numbers[i];
}

bool dictionary_continue(struct dictionary *dictionary, size_t most, uint8_t *narrow,
                         uint64_t *wide)
{
    const struct cells all = dictionary->cells;

    while (dictionary->done < all.count && dictionary->entries.count <= most) {
        size_t start = dictionary->done;
        struct cells cells = {all.data, all.offsets + start, min_size(BATCH, all.count - start),
                              all.size};
        bool was_narrow = narrow && dictionary->entries.count <= DICTIONARY_NARROW;
        uint32_t numbers[BATCH];

        if (!number_batch(dictionary, cells, numbers))
            return false;

        bool is_narrow = narrow && dictionary->entries.count <= DICTIONARY_NARROW;
        for (size_t i = 0; was_narrow && !is_narrow && i < start; i++)
            wide[i] = narrow[i];
        store_numbers(numbers, cells.count, is_narrow ? narrow + start : NULL, wide + start);
        dictionary->done += cells.count;
    }
    dictionary->entries.offsets = (const uint32_t *)dictionary->offsets.data;
    return dictionary->entries.count <= most;
}

bool dictionary_build(struct dictionary *dictionary, struct cells cells, size_t most,
                      uint64_t *numbers)
{
    dictionary_start(dictionary, cells);
    return dictionary_continue(dictionary, most, NULL, numbers);
}
