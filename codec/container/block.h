/* Blocks: a chunk of the file, coded so that it decodes with the header alone. */
#ifndef COBZ_CODEC_CONTAINER_BLOCK_H
#define COBZ_CODEC_CONTAINER_BLOCK_H

#include "codec/container/header.h"

struct block {
    const struct method_entry *method;
    bool first; /* as in its chunk */
    bool last;
    bool extended;           /* its payload uses a coding that format 1 lacks */
    uint64_t records_before; /* in its stream */
    uint64_t bytes_before;
    size_t records;
    size_t size;       /* of the original bytes */
    uint64_t checksum; /* of them */

    /* For a method that uses the layout. */
    size_t row_count;
    size_t rows_size;
    size_t gap;
    struct span residue; /* packed */
    bool has_joined;     /* as in its rows */

    struct span payload;
    uint64_t record_bits; /* kept in the index, not in the block */
};

/* One thread's memory for coding blocks. All zeros is empty. */
struct block_memory {
    struct buffer input; /* a chunk, or a frame */
    struct buffer frame;
    struct buffer payload;
    struct buffer rival; /* another method's payload */
    struct buffer residue;
    struct buffer packed_residue;
    struct rows_memory rows;
    struct buffer restored;
    struct record_list records;
    struct zstd_contexts zstd;
    void *workspaces[METHOD_NUMBERS];
    struct block_progress progress; /* is handed to the methods */
    struct patch_memory *patch;     /* or NULL */
    uint8_t *destination;           /* NULL, or where the bytes of the block to decode are going */
};

void block_memory_free(struct block_memory *memory);

/* Makes `out` the block's frame. */
bool block_write(const struct block *block, struct buffer *out, cobz_error *error);

/* Appends the body of that frame. */
void block_write_body(const struct block *block, struct buffer *out);

/* Whether a header must have the layout for this block's sake. */
bool block_needs_layout(const struct block *block);

/* The block borrows from `body`. block_read also checks that the stream has its method. */
bool block_parse(struct block *block, struct span body, cobz_error *error);
bool block_read(struct block *block, struct span body, const struct stream *stream,
                cobz_error *error);

bool stream_can_decode(const struct stream *stream, const struct block *block);

/* About how many bytes decoding takes, by the sizes that the block states. */
uint64_t block_memory_need(const struct block *block);

/* Sets up what the method's decode, ranges and costs are called with. */
bool block_prepare(const struct block *block, struct block_memory *memory, struct block_job *job,
                   cobz_error *error);

/* Fills `memory->residue`, for a method that uses the layout. */
bool block_unpack_residue(const struct block *block, struct block_memory *memory,
                          cobz_error *error);

/* The original bytes, checked, in `memory` or already at its destination. */
bool block_decode(const struct block *block, const struct stream *stream,
                  struct block_memory *memory, struct span *bytes, cobz_error *error);

#endif
