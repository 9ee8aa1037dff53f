/* The stored form of a block, and its decoding. */
#include "codec/container/block.h"

#include "codec/container/frame.h"
#include "codec/container/patch_block.h"

#define MAX_CHUNK FRAMING_MAX_CHUNK(MAX_BLOCK_SIZE)
#define MAX_GAP 8

/* A chunk of empty records needs a few bytes of residue for each of its own. */
#define MAX_RESIDUE(chunk_size) (16 * (chunk_size) + 1024)

/* Decoding rows may take their size twice, and a shape and a place for each. */
#define ROW_COPIES 2
#define BYTES_PER_ROW 5

enum {
    BLOCK_FIRST = 1,
    BLOCK_LAST = 2,
    BLOCK_JOINED = 4,
    BLOCK_EXTENDED = 8
};

void block_memory_free(struct block_memory *memory)
{
    for (const struct method_entry *entry = method_list; entry->name; entry++)
        if (memory->workspaces[entry->number])
            entry->method->free_workspace(memory->workspaces[entry->number]);
    buffer_free(&memory->input);
    buffer_free(&memory->frame);
    buffer_free(&memory->payload);
    buffer_free(&memory->rival);
    buffer_free(&memory->residue);
    buffer_free(&memory->packed_residue);
    rows_memory_free(&memory->rows);
    buffer_free(&memory->restored);
    buffer_free(&memory->records.memory);
    zstd_contexts_free(&memory->zstd);
    patch_memory_free(memory->patch);
    *memory = (struct block_memory){0};
}

void block_write_body(const struct block *block, struct buffer *out)
{
    buffer_put_byte(out, block->method->number);
    buffer_put_byte(
        out, (block->first ? BLOCK_FIRST : 0) | (block->last ? BLOCK_LAST : 0) |
                 (block->extended ? BLOCK_EXTENDED : 0) |
                 (block->has_joined && block->method->method->uses_layout ? BLOCK_JOINED : 0));
    buffer_put_varint(out, block->records_before);
    buffer_put_varint(out, block->bytes_before);
    buffer_put_varint(out, block->size);
    buffer_put_varint(out, block->records);
    buffer_put_le64(out, block->checksum);
    if (block->method->method->uses_layout) {
        buffer_put_varint(out, block->rows_size);
        buffer_put_varint(out, block->row_count);
        buffer_put_varint(out, block->gap);
        buffer_put_sized(out, block->residue);
    }
    buffer_put(out, block->payload.data, block->payload.size);
}

bool block_write(const struct block *block, struct buffer *out, cobz_error *error)
{
    frame_begin(out, FRAME_BLOCK);
    block_write_body(block, out);
    return frame_end_masked(out, error);
}

bool block_needs_layout(const struct block *block)
{
    return block->method->method->uses_layout || block_is_patch(block);
}

bool block_parse(struct block *block, struct span body, cobz_error *error)
{
    struct byte_reader in = byte_reader_of(body);
    unsigned number = read_byte(&in);
    unsigned flags = read_byte(&in);

    *block = (struct block){.method = number == patch_entry.number ? &patch_entry
                                                                   : method_by_number(number),
                            .first = flags & BLOCK_FIRST,
                            .last = flags & BLOCK_LAST,
                            .extended = flags & BLOCK_EXTENDED,
                            .has_joined = flags & BLOCK_JOINED};
    if (!block->method)
        return fail(error, COBZ_ERROR_NEWER, "method %u needs a newer cobz", number);
    if (flags > (BLOCK_FIRST | BLOCK_LAST | BLOCK_JOINED | BLOCK_EXTENDED))
        return fail(error, COBZ_ERROR_NEWER, "block flags %u need a newer cobz", flags);
    block->records_before = read_varint(&in);
    block->bytes_before = read_varint(&in);
    block->size = read_at_most(&in, MAX_CHUNK);
    block->records = read_at_most(&in, block->size);
    block->checksum = read_le64(&in);
    if (block->method->method->uses_layout) {
        block->rows_size = read_at_most(&in, ROWS_MAX_SIZE);
        block->row_count = read_at_most(&in, block->rows_size);
        block->gap = read_at_most(&in, MAX_GAP);
        block->residue = read_sized(&in);
    }
    block->payload = in.rest;
    if (in.failed || block->size == 0)
        return fail(error, COBZ_ERROR_DAMAGED, "a block's description is not valid");
    return true;
}

bool stream_can_decode(const struct stream *stream, const struct block *block)
{
    return block_is_patch(block) ? stream->header.base.size > 0
                                 : stream->coders[block->method->number] != NULL;
}

bool block_read(struct block *block, struct span body, const struct stream *stream,
                cobz_error *error)
{
    return block_parse(block, body, error) &&
           (stream_can_decode(stream, block) ||
            fail(error, COBZ_ERROR_DAMAGED, "a block's method is not its header's"));
}

uint64_t block_memory_need(const struct block *block)
{
    const struct method *method = block->method->method;
    uint64_t rows = method->uses_layout ? block->rows_size : block->size;
    uint64_t need = (uint64_t)block->payload.size + block->residue.size + block->size;

    if (block_is_patch(block))
        return patch_block_memory_need(block);
    if (method->uses_layout)
        need += ROW_COPIES * rows + BYTES_PER_ROW * (uint64_t)block->row_count +
                zstd_unpacked_size(block->residue, MAX_RESIDUE(block->size));
    return need + (method->table_size ? method->table_size(rows) : 0);
}

bool block_prepare(const struct block *block, struct block_memory *memory, struct block_job *job,
                   cobz_error *error)
{
    size_t size = block->method->method->uses_layout ? block->rows_size : block->size;

    *job = (struct block_job){
        .rows = {.data = buffer_renew(&memory->rows.data, size),
                 .size = size,
                 .count = block->row_count,
                 .gap = block->gap,
                 .shapes = buffer_renew(&memory->rows.shapes, block->row_count)},
        .progress = memory->progress,
        .workspace = &memory->workspaces[block->method->number],
    };
    return (job->rows.data && job->rows.shapes) || fail_memory(error);
}

bool block_unpack_residue(const struct block *block, struct block_memory *memory, cobz_error *error)
{
    if (zstd_unpack(&memory->zstd, block->residue, MAX_RESIDUE(block->size), &memory->residue))
        return true;
    return memory->residue.failed
               ? fail_memory(error)
               : fail(error, COBZ_ERROR_DAMAGED, "a block's residue is not valid");
}

static bool decode_by_method(const struct block *block, const struct stream *stream,
                             struct block_memory *memory, struct span *bytes, cobz_error *error)
{
    const struct method *method = block->method->method;
    struct block_job job;

    if (!block_prepare(block, memory, &job, error))
        return false;
    if (memory->destination && method->needs_no_slack &&
        rows_are_chunk(&stream->header.framing, &job.rows, block->size) &&
        zstd_unpacked_size(block->residue, SIZE_MAX) == 0)
        job.rows.data = memory->destination;
    if (!method->decode(stream->coders[block->method->number], &job, block->payload, error))
        return false;
    *bytes = span_of(job.rows.data, job.rows.size);
    return !method->uses_layout || (block_unpack_residue(block, memory, error) &&
                                    rows_to_chunk(&stream->header.framing, stream->layout,
                                                  &job.rows, buffer_span(&memory->residue),
                                                  block->size, &memory->restored, bytes, error));
}

/* Any block of a patch asks for the base, so that a wrong one is refused before the first byte. */
bool block_decode(const struct block *block, const struct stream *stream,
                  struct block_memory *memory, struct span *bytes, cobz_error *error)
{
    return stream_open_base(stream, error) &&
           (block_is_patch(block) ? patch_block_decode : decode_by_method)(block, stream, memory,
                                                                           bytes, error) &&
           (checksum(*bytes) == block->checksum ||
            fail(error, COBZ_ERROR_DAMAGED, "the restored bytes do not match their checksum"));
}
