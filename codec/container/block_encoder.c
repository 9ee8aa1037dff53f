/* Coding a chunk, and deciding when to try the fallback. */
#include "codec/container/block_encoder.h"

#include "codec/container/block_contest.h"
#include "codec/container/distant_repeats.h"
#include "codec/container/frame.h"
#include "codec/container/patch_block.h"

#define RESIDUE_LEVEL 3
#define PROBE_SIZE ((size_t)32 << 10)
#define ALIGNMENT_PROBES 2048

/* In rows that are cut wrongly, both kinds of agreement are chance, and about as frequent. */
#define ALIGNED_PERCENT 150

/* The residue holds what fits no field, so more than one part in so many is a poor fit. */
#define POOR_FIT_SHARE 8

/* zstd does better on a whole block than on a probe, so it is tried if the method takes more
 * than this share of what the probe predicts. */
#define CLOSE_PERCENT 80
#define CLOSE_PERCENT_ABOVE_DEFAULT 50
#define PROBES 3

/* In what hardly shrinks, a probe tells zstd's size well. */
#define NOISE_PERCENT 75
#define CLOSE_PERCENT_IN_NOISE 92

bool block_encoder_train(struct block_encoder *encoder, const struct method_entry *entry,
                         struct training training, struct buffer *model, cobz_error *error)
{
    void **coder = &encoder->coders[entry->number];

    *coder = entry->method->train(&training, model, error);
    while (*coder && entry->method->effort && --training.level > 0) {
        coder = &encoder->lower_coders[entry->number][training.level];
        *coder = entry->method->train(&training, model, error);
    }
    return *coder;
}

void block_encoder_free(struct block_encoder *encoder)
{
    for (const struct method_entry *entry = method_list; entry->name; entry++) {
        if (encoder->coders[entry->number])
            entry->method->close(encoder->coders[entry->number]);
        for (unsigned level = 0; level < LEVEL_MAX; level++)
            if (encoder->lower_coders[entry->number][level])
                entry->method->close(encoder->lower_coders[entry->number][level]);
    }
    memset(encoder->coders, 0, sizeof encoder->coders);
    memset(encoder->lower_coders, 0, sizeof encoder->lower_coders);
}

/* Bytes of rows that are cut in the right places agree with the byte above them more often than
 * with its neighbour. Bytes inside runs agree with both, and say nothing. */
static bool rows_line_up(const struct rows *rows)
{
    size_t stride = rows->count ? rows->size / rows->count : 0;
    size_t above = 0;
    size_t beside = 0;

    if (rows->count < 3 || stride * rows->count != rows->size)
        return rows->count >= 3;
    for (size_t i = 0; i < ALIGNMENT_PROBES; i++) {
        const uint8_t *byte = rows->data + i * 2654435761U % (rows->size - stride - 1);

        above += byte[0] == byte[stride] && byte[0] != byte[stride + 1];
        beside += byte[0] != byte[stride] && byte[0] == byte[stride + 1];
    }
    return above > beside * ALIGNED_PERCENT / 100;
}

/* What zstd would take for the chunk if all were like some probes. */
static uint64_t probe_zstd(struct span bytes, struct block_memory *memory)
{
    uint64_t total = 0;

    for (size_t i = 0; i < PROBES; i++) {
        buffer_clear(&memory->rival);
        zstd_frame_put(&memory->zstd,
                       span_slice(bytes, (2 * i + 1) * bytes.size / PROBES / 2, PROBE_SIZE), 1,
                       &memory->rival);
        total += memory->rival.size;
    }
    return total * bytes.size / (PROBES * PROBE_SIZE);
}

/* Running zstd on every block would halve the speed, so it runs only where it stands a chance.
 * Probes cannot see distant repeats, and those are seen only in rows that are cut in the right
 * places. */
static bool zstd_may_win(const struct block_encoder *encoder, struct chunk chunk,
                         const struct rows *rows, const struct block *block,
                         struct block_memory *memory)
{
    uint64_t coded = block->payload.size + block->residue.size;
    unsigned close = encoder->level > LEVEL_DEFAULT ? CLOSE_PERCENT_ABOVE_DEFAULT : CLOSE_PERCENT;

    if (chunk.bytes.size <= ALWAYS_TRY_SIZE || block->residue.size > coded / POOR_FIT_SHARE ||
        !rows_line_up(rows))
        return true;

    uint64_t likely = probe_zstd(chunk.bytes, memory) *
                      (100 - distant_repeats_percent(encoder->layout, rows, PROBE_SIZE)) / 100;
    return coded * 100 >
           likely *
               (likely * 100 > chunk.bytes.size * NOISE_PERCENT ? CLOSE_PERCENT_IN_NOISE : close);
}

static bool make_rows(const struct block_encoder *encoder, struct chunk chunk,
                      struct block_memory *memory, struct rows *rows, struct block *block,
                      cobz_error *error)
{
    if (!encoder->method->method->uses_layout) {
        if (!framing_split(encoder->framing, encoder->layout, chunk, &memory->records, error))
            return false;
        block->records = memory->records.count;
        return true;
    }
    if (!rows_from_chunk(encoder->framing, encoder->layout, chunk, &memory->rows, rows,
                         &memory->residue, &block->records, error))
        return false;
    buffer_clear(&memory->packed_residue);
    zstd_pack(&memory->zstd, buffer_span(&memory->residue), RESIDUE_LEVEL, &memory->packed_residue);
    block->row_count = rows->count;
    block->rows_size = rows->size;
    block->gap = rows->gap;
    block->has_joined = rows->has_joined;
    block->residue = buffer_span(&memory->packed_residue);
    return !memory->packed_residue.failed || fail_memory(error);
}

bool block_encode_alone(const struct block_encoder *encoder, struct chunk chunk,
                        struct block_memory *memory, struct block *block, cobz_error *error)
{
    const struct rows plain = {.data = (uint8_t *)chunk.bytes.data, .size = chunk.bytes.size};
    struct block_contest contest = {encoder, memory, block, plain, plain, SIZE_MAX, error};

    *block = (struct block){.first = chunk.first,
                            .last = chunk.last,
                            .size = chunk.bytes.size,
                            .checksum = checksum(chunk.bytes)};
    if (!make_rows(encoder, chunk, memory, &contest.rows, block, error))
        return false;
    for (const struct method_entry *entry = encoder->method; entry;
         entry = method_by_name(entry->fallback)) {
        bool likely = !block->method || entry->method->uses_layout ||
                      zstd_may_win(encoder, chunk, &contest.rows, block, memory);

        if (!contest_try_method(&contest, entry, likely))
            return false;
    }
    return true;
}

bool block_encode(const struct block_encoder *encoder, struct chunk chunk,
                  struct block_memory *memory, struct block *block, cobz_error *error)
{
    return (encoder->base ? patch_block_encode : block_encode_alone)(encoder, chunk, memory, block,
                                                                     error);
}
