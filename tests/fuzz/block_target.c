/* One method's decoder. The input is the sized body of a header, and then that of a block. */
#include "codec/container/block.h"

#include "base/random.h"
#include "base/word.h"
#include "codec/jobs/context.h"
#include "tests/fuzz/target.h"
#include <stdlib.h>

/* Under the sanitizers, context mixing takes seconds for more. */
#define SLOW_METHOD_RECORDS 20
#define NAMES 400

static void report(const struct block *block, const struct stream *stream,
                   struct block_memory *memory)
{
    const struct method *method = block->method->method;
    const void *coder = stream->coders[block->method->number];
    struct buffer list = {0};
    struct block_job job;
    cobz_error error;

    if (method->costs && block_prepare(block, memory, &job, &error))
        method->costs(coder, &job, block->payload, &list, &error);
    if (method->ranges && block_prepare(block, memory, &job, &error))
        method->ranges(coder, &job, block->payload, &list, &error);

    /* A query decodes only some of the fields. */
    uint32_t width = 0;
    for (uint32_t shape = 0; stream->layout && shape < stream->layout->shape_count; shape++)
        width = max_size(width, stream->layout->shapes[shape].width);

    uint8_t *wanted = buffer_renew(&list, width);
    if (method->ranges && wanted && block_prepare(block, memory, &job, &error)) {
        for (uint32_t i = 0; i < width; i++)
            wanted[i] = (i + block->records) % 29 == 0;
        job.wanted = wanted;
        method->decode(coder, &job, block->payload, &error);
    }
    buffer_free(&list);
}

static void run(struct span input)
{
    struct byte_reader in = byte_reader_of(input);
    struct block_memory memory = {0};
    struct block block;
    struct span bytes;
    cobz_error error;

    buffer_put(&memory.frame, input.data, input.size);
    in.rest.data = memory.frame.data;

    struct stream *stream = stream_open(read_sized(&in), FUZZ_MEMORY, &memory.zstd, &error);
    if (stream && block_read(&block, in.rest, stream, &error) && block.size <= FUZZ_MAX_SIZE &&
        block.rows_size <= FUZZ_MAX_SIZE) {
        memory.destination = malloc(block.size);
        if (block_decode(&block, stream, &memory, &bytes, &error))
            require(bytes.size == block.size, "a block has another size than it says");
        free(memory.destination);
        report(&block, stream, &memory);
    }
    stream_release(stream);
    block_memory_free(&memory);
}

/* Frees `bytes`. */
static void compress_ascii(cobz_context *context, const char *book, const char *framing,
                           struct buffer *bytes, struct buffer *out)
{
    cobz_error error = {0};

    require(!cobz_parse_copybook(context, "seed", book, strlen(book), &error) &&
                !cobz_set(context, "encoding", "ascii", &error) &&
                !cobz_set(context, "framing", framing, &error) &&
                !run_job(cobz_compress, context, buffer_span(bytes), out),
            "a seed could not be made");
    buffer_free(bytes);
}

/* No sample has floats or text of varying length, for which mix has models of their own. */
static void compress_readings(cobz_context *context, size_t step, struct buffer *out)
{
    static const char book[] = "01 R.\n 05 N PIC 99.\n 05 F COMP-1 OCCURS 16.\n"
                               " 05 C PIC X OCCURS 0 TO 99 DEPENDING ON N.\n";
    struct buffer bytes = {0};

    for (size_t i = 0; i < SLOW_METHOD_RECORDS; i++) {
        buffer_printf(&bytes, "16");
        for (size_t j = 16 * i; j < 16 * i + 16; j++)
            store_be32(buffer_extend(&bytes, 4), (uint32_t)(0x42100000 + j * (j + step) * 7));
        buffer_printf(&bytes, "TMP%03zu 1WND%02zu 99", i, i % 3);
    }
    compress_ascii(context, book, "computed", &bytes, out);
}

/* Nor has any sample enough text to be coded word by word. */
static void compress_names(cobz_context *context, size_t step, struct buffer *out)
{
    static const char book[] = "01 R.\n 05 NAME PIC X(24).\n";
    struct buffer bytes = {0};
    uint64_t seed = step;

    for (size_t i = 0; i < NAMES; i++) {
        for (size_t n = 0; n < 4; n++)
            buffer_printf(&bytes, "%03X ", (unsigned)random_below(&seed, 20) * 199);
        buffer_printf(&bytes, "%8s", "");
    }
    compress_ascii(context, book, "fixed", &bytes, out);
}

static void make_seed(const struct sample *sample, size_t records, struct buffer *out)
{
    cobz_context *context = context_for(sample, fuzz_variant());
    const struct method_entry alone = without_fallback(context->options.method);
    struct buffer file = {0};

    context->options.method = &alone;
    if (strcmp(alone.name, "columns") == 0 && sample == sample_list[0] &&
        records > 2 * (size_t)SLOW_METHOD_RECORDS)
        compress_names(context, sample->record_length, &file);
    else if (strcmp(alone.name, "mix") != 0)
        run_on_sample(cobz_compress, context, sample, records, &file);
    else if (records > 2 * (size_t)SLOW_METHOD_RECORDS)
        compress_readings(context, sample->record_length, &file);
    else
        run_on_sample(cobz_compress, context, sample, min_size(records, SLOW_METHOD_RECORDS),
                      &file);
    put_first_block(buffer_span(&file), out);
    buffer_free(&file);
    cobz_context_free(context);
}

const struct target block_target = {"block", run, make_seed};
