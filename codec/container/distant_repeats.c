/* Records are sampled by their hash, so a record is in the sample each time that it occurs. */
#include "codec/container/distant_repeats.h"

#include "codec/cells/value_hash.h"

#define SAMPLE_BITS 8
#define SLOT_BITS 11

/* Narrow records repeat by chance, so each is hashed with the bytes that follow it. */
#define LEAST_HASHED 64
#define MOST_HASHED 1024

struct seen_record {
    uint32_t hash;
    uint32_t offset;
};

/* Sums that do not wait for each other are much faster than a chain of products. */
static uint64_t hash_record(const uint8_t *bytes, size_t size)
{
    typedef uint64_t word_pair __attribute__((vector_size(16), aligned(1), may_alias));
    word_pair sums = *(const word_pair *)(bytes + size - sizeof sums);
    word_pair sums_of_sums = {0};

#pragma GCC unroll 4
    for (size_t at = 0; at + sizeof sums < size; at += sizeof sums) {
        sums_of_sums += sums;
        sums += *(const word_pair *)(bytes + at);
    }
    return hash_mix(hash_mix(sums[0], __builtin_bswap64(sums_of_sums[1])),
                    hash_mix(sums[1], __builtin_bswap64(sums_of_sums[0])));
}

unsigned distant_repeats_percent(const struct layout *layout, const struct rows *rows, size_t near)
{
    struct seen_record seen[1 << SLOT_BITS] = {0};
    size_t firsts = 0;
    size_t sampled = 0;
    size_t distant = 0;

    for (uint32_t shape = 0; layout->segmented && shape < layout->shape_count; shape++)
        if (!layout->shapes[shape].continues)
            firsts += span_count(span_of(rows->shapes, rows->count), (uint8_t)shape);

    const uint64_t skipped =
        low_bits(bit_length((layout->segmented ? firsts : rows->count) >> SAMPLE_BITS >> 1));
    for (size_t row = 0, offset = 0; row < rows->count;) {
        const struct shape *shape = &layout->shapes[rows->shapes[row]];
        size_t count =
            shape->continues ? span_run_length(span_of(rows->shapes + row, rows->count - row)) : 1;
        size_t size = min_size(max_size(shape->width, LEAST_HASHED), MOST_HASHED);

        if (!shape->continues && size <= rows->size - offset) {
            uint64_t hash = hash_record(rows->data + offset, size);
            struct seen_record *slot = &seen[hash >> (64 - SLOT_BITS)];

            if ((hash >> 24 & skipped) == 0) {
                sampled++;
                distant += slot->hash == (uint32_t)hash && offset - slot->offset > near;
                *slot = (struct seen_record){(uint32_t)hash, (uint32_t)offset};
            }
        }
        row += count;
        offset += count * (shape->width + rows->gap);
    }
    return (unsigned)(distant * 100 / (sampled + 1));
}
