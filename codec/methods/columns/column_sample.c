/* A key's matches are sought outside the sample too, since a value may return only after thousands
 * of rows. */
#include "codec/methods/columns/column_sample.h"

/* Primes: so the runs take each stretch of the table once, at scattered places in it. */
#define STRETCH_STEP 7919
#define PLACE_STEP 104729

void column_sample_free(struct column_sample *sample)
{
    buffer_free(&sample->memory);
    buffer_free(&sample->last_rows);
    buffer_free(&sample->order);
    buffer_free(&sample->before);
}

bool column_sample_start(struct column_sample *sample, size_t most, size_t count)
{
    size_t size = min_size(most, count);
    size_t runs = size / SAMPLE_RUN;
    uint32_t *rows = buffer_renew(&sample->memory, size * sizeof *rows);
    size_t slots = (size_t)1 << key_slots_of(0, UINT64_MAX, count).bits;
    uint32_t *order = buffer_renew(&sample->order, (runs + 1) * sizeof *order);

    if (!rows || !order || !buffer_renew(&sample->last_rows, slots * sizeof(uint32_t)) ||
        !buffer_renew(&sample->before, (runs + 1) * sizeof(uint32_t)))
        return false;
    order[runs] = (uint32_t)runs;
    for (size_t run = 0; run < runs; run++) {
        size_t stretch = size == count ? SAMPLE_RUN : count / runs;
        size_t start =
            run * STRETCH_STEP % runs * stretch + run * PLACE_STEP % (stretch - SAMPLE_RUN + 1);

        order[run * STRETCH_STEP % runs] = (uint32_t)run;
        for (size_t i = 0; i < SAMPLE_RUN; i++)
            rows[run * SAMPLE_RUN + i] = (uint32_t)(start + i);
    }
    for (size_t i = runs * SAMPLE_RUN; i < size; i++)
        rows[i] = (uint32_t)i;
    sample->rows = rows;
    sample->size = size;
    sample->count = count;
    return true;
}

void sample_values(const struct column_sample *sample, const struct column_source *source,
                   size_t size, uint64_t *into)
{
    for (size_t i = 0; i < size; i += SAMPLE_RUN) {
        size_t count = min_size(SAMPLE_RUN, size - i);
        uint64_t room[SAMPLE_RUN];
        const uint64_t *values = source_values(source, sample->rows[i], count, room);

        if (count == SAMPLE_RUN)
            memcpy(into + i, values, sizeof room);
        else
            memcpy(into + i, values, count * sizeof *values);
    }
}

void sample_previous(const struct column_sample *sample, const struct column_source *source,
                     const uint64_t *values, uint64_t *into)
{
    memcpy(into + 1, values, (sample->size - 1) * sizeof *values);
    for (size_t i = 0; i < sample->size; i += SAMPLE_RUN)
        into[i] =
            sample->rows[i] ? source_value(source, sample->rows[i] - 1) : source->column.least;
}

enum slot_kind {
    SLOT_OF_BYTE,
    SLOT_OF_WORD,
    SLOT_OF_ANY
};

static ALWAYS_INLINE size_t slot_of(const struct column_source *key, struct key_slots slots,
                                    enum slot_kind kind, size_t row)
{
    return kind == SLOT_OF_BYTE   ? key->narrow[row]
           : kind == SLOT_OF_WORD ? key->wide[row] - slots.least
                                  : key_slot(slots, source_value(key, row));
}

static ALWAYS_INLINE void match_runs(struct column_sample *sample, struct column_source key,
                                     struct key_slots slots, enum slot_kind kind)
{
    const uint32_t *order = (const uint32_t *)sample->order.data;
    /* Matches are sought in so many rows before a run. */
    const size_t reach = (size_t)1 << slots.bits;
    uint32_t *last_rows = (uint32_t *)sample->last_rows.data;
    uint32_t *before = (uint32_t *)sample->before.data;
    size_t row = 0;

    memset(last_rows, 0xFF, sizeof *last_rows << slots.bits);
    for (size_t n = 0; n * SAMPLE_RUN < sample->size; n++) {
        size_t first = (size_t)order[n] * SAMPLE_RUN;
        size_t start = sample->rows[first];
        size_t last = start - (start > 0);

#pragma GCC unroll 4
        for (row = max_size(row, start - min_size(start, reach)); row < last; row++)
            last_rows[slot_of(&key, slots, kind, row)] = (uint32_t)row;
        before[order[n]] =
            n > 0 ? key.sample_matches[order[n - 1] * SAMPLE_RUN + SAMPLE_RUN - 1] : NO_ROW;
        for (size_t end = start + min_size(SAMPLE_RUN, sample->size - first); row < end; row++) {
            size_t slot = slot_of(&key, slots, kind, row);

            *(row < start ? &before[order[n]] : &key.sample_matches[first + row - start]) =
                last_rows[slot];
            last_rows[slot] = (uint32_t)row;
        }
    }
}

static void match(struct column_sample *sample, struct column_source *key)
{
    const struct key_slots slots = column_slots(&key->column, sample->count);
    size_t count = 0;

    if (key->narrow)
        match_runs(sample, *key, slots, SLOT_OF_BYTE);
    else if (key->wide && key->column.range >> slots.bits == 0)
        match_runs(sample, *key, slots, SLOT_OF_WORD);
    else
        match_runs(sample, *key, slots, SLOT_OF_ANY);
    for (size_t i = 0; i < sample->size; i++)
        count += key->sample_matches[i] != NO_ROW;
    key->has_matches = true;
    key->match_count = count;
}

void sample_keyed(struct column_sample *sample, const struct column_source *source,
                  struct column_source *key, size_t size, uint64_t *into)
{
    const uint32_t *matches = key->sample_matches;
    const uint64_t *wide = source->wide;
    const uint8_t *narrow = source->narrow;
    uint64_t least = source->column.least;

    if (!key->has_matches)
        match(sample, key);

    /* A dictionary's first row has its least value. */
    for (size_t i = 0; narrow && i < size; i++)
        into[i] = narrow[matches[i] == NO_ROW ? 0 : matches[i]];
    for (size_t i = 0; !narrow && i < size; i++)
        into[i] = *(matches[i] == NO_ROW ? &least : &wide[matches[i]]);
}

void sample_successors(struct column_sample *sample, struct column_source *source, uint64_t *into)
{
    const uint32_t *before = (const uint32_t *)sample->before.data;

    match(sample, source);
    for (size_t i = 0; i < sample->size; i++) {
        uint32_t row = i % SAMPLE_RUN ? source->sample_matches[i - 1] : before[i / SAMPLE_RUN];

        into[i] = source_value(source, (uint32_t)(row + 1));
    }
}
