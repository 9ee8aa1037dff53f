/* cobz_compress: coding the chunks of a file on several threads, and writing them as a stream. */
#include "codec/jobs/compress.h"

#include "codec/container/frame.h"
#include "codec/container/index.h"
#include "codec/container/patch_block.h"
#include "codec/container/recovery_writer.h"
#include "codec/io/pipeline.h"
#include "codec/io/unpack_input.h"
#include "codec/jobs/preparation.h"
#include "codec/jobs/progress_meter.h"

#include <stdlib.h>

/* A method may learn from the last of so many blocks. A fixed number keeps the output the same at
 * any number of threads. */
#define EARLY_BLOCKS 8

struct encode_task {
    struct chunk chunk;
    struct block block;
    struct progress_share progress;
};

struct compression {
    cobz_context *context;
    const cobz_input *input;
    struct file_stamp stamp;
    cobz_output *output;
    uint64_t output_start;
    uint64_t bytes_before; /* original ones, in the streams that have ended */
    struct preparation ready;
    struct stream *verifier;
    struct index index;
    struct encode_task *tasks;
    struct progress_meter meter;
    uint64_t blocks_left; /* before a pause */
    unsigned last_worker;
};

static bool take_chunk(void *argument, unsigned worker, bool *done, cobz_error *error)
{
    struct compression *job = argument;
    struct chunk *chunk = &job->tasks[worker].chunk;

    *done = job->blocks_left == 0;
    if (*done)
        return true;
    job->blocks_left--;
    if (!check_not_cancelled(&job->context->cancelled, error) ||
        !checked_chunks_next(&job->ready.checked, &job->context->workers[worker].input, chunk,
                             error))
        return false;
    *done = chunk->bytes.size == 0;
    return true;
}

/* Reads the block back from its stored form, as a later reader would. */
static bool verify(const struct compression *job, const struct encode_task *task,
                   struct block_memory *memory, cobz_error *error)
{
    struct frame frame;
    struct block stored;
    struct span bytes;

    if (!block_write(&task->block, &memory->frame, error))
        return false;

    cobz_input written = input_of_span(buffer_span(&memory->frame));
    if (frame_read(&written, DEFAULT_MEMORY_LIMIT, &memory->rival, &frame, error) &&
        block_read(&stored, frame.body, job->verifier, error) &&
        block_decode(&stored, job->verifier, memory, &bytes, error) &&
        (span_equal(bytes, task->chunk.bytes) ||
         fail(error, COBZ_ERROR_DAMAGED, "the restored bytes differ")))
        return true;
    error_prefix(error, "a new block failed its verification");
    return false;
}

static bool fits_default_limit(const struct block *block, cobz_error *error)
{
    return memory_allows(DEFAULT_MEMORY_LIMIT, block_memory_need(block), error) ||
           fail(error, COBZ_ERROR_DATA,
                "a block would take too much memory to decode; give a smaller --block-size");
}

static bool encode_chunk(void *argument, unsigned worker, cobz_error *error)
{
    struct compression *job = argument;
    struct encode_task *task = &job->tasks[worker];
    struct block_memory *memory = &job->context->workers[worker];

    progress_watch(&task->progress, &job->meter, task->chunk.bytes.size, memory);

    bool ok = block_encode(&job->ready.encoder, task->chunk, memory, &task->block, error) &&
              fits_default_limit(&task->block, error) &&
              (!job->verifier || verify(job, task, memory, error));
    progress_unwatch(memory);
    return ok;
}

static bool write_header(struct compression *job, const struct block *first, cobz_error *error)
{
    bool is_only = !first || first->last;

    if (is_only && !(first && block_is_patch(first)) && !preparation_drop_base(&job->ready, error))
        return false;

    bool bare =
        job->ready.bare_header_frame.size > 0 && is_only && !(first && block_needs_layout(first));

    return output_write(
        job->output, buffer_span(bare ? &job->ready.bare_header_frame : &job->ready.header_frame),
        error);
}

static bool write_block(void *argument, unsigned worker, cobz_error *error)
{
    struct compression *job = argument;
    cobz_context *context = job->context;
    struct block *block = &job->tasks[worker].block;
    struct buffer *frame = &context->workers[worker].frame;

    block->records_before = job->index.totals.records;
    block->bytes_before = job->index.totals.bytes;
    if ((job->index.totals.blocks == 0 && !write_header(job, block, error)) ||
        !block_write(block, frame, error) || !output_write(job->output, buffer_span(frame), error))
        return false;
    index_add(&job->index, block, frame->size);
    job->last_worker = worker;
    progress_complete(&job->tasks[worker].progress, job->bytes_before + job->index.totals.bytes,
                      job->output->size - job->output_start);
    return true;
}

/* Lets the method learn from the block that was written last. */
static bool learn(struct compression *job, cobz_error *error)
{
    const struct block *block = &job->tasks[job->last_worker].block;
    const struct method *method = block->method->method;
    struct block_job early;

    return !method->learn ||
           (block_prepare(block, &job->context->workers[job->last_worker], &early, error) &&
            method->learn(job->ready.encoder.coders[block->method->number], &early, block->payload,
                          error));
}

static bool write_blocks(struct compression *job, unsigned threads, cobz_error *error)
{
    static const struct pipeline steps = {take_chunk, encode_chunk, write_block};

    job->blocks_left = job->ready.encoder.method->method->learn ? EARLY_BLOCKS : UINT64_MAX;
    if (!pipeline_run(&steps, job, threads, error))
        return false;
    if (job->blocks_left > 0 || job->tasks[job->last_worker].block.last)
        return true;
    job->blocks_left = UINT64_MAX;
    return learn(job, error) && pipeline_run(&steps, job, threads, error);
}

static bool write_stream(struct compression *job, unsigned threads, cobz_error *error)
{
    struct span header = frame_body(&job->ready.header_frame); /* until a base is dropped */
    uint64_t start = job->output->size;

    if (job->context->options.verify) {
        job->verifier =
            stream_open(header, DEFAULT_MEMORY_LIMIT, &job->context->workers[0].zstd, error);
        if (!job->verifier)
            return false;
        stream_take_base(job->verifier, job->input);
    }
    /* Without its index, what was written to a pipe cannot pass for a whole file. */
    return write_blocks(job, threads, error) &&
           input_check_unchanged(job->input, job->stamp, error) &&
           (job->index.totals.blocks > 0 || write_header(job, NULL, error)) &&
           (job->index.totals.blocks < 2 ||
            frame_write(FRAME_HEADER_COPY, header, job->output, error)) &&
           index_write(&job->index, job->output->size - start, job->output, error);
}

static bool write_streams(struct compression *job, cobz_error *error)
{
    unsigned threads = context_workers(job->context, error);

    if (threads == 0)
        return false;
    job->tasks = calloc(threads, sizeof *job->tasks);
    if (!job->tasks)
        return fail_memory(error);
    while (write_stream(job, threads, error)) {
        if (!job->ready.checked.ends_stream) {
            verdict_report(&job->ready.checked.verdict, SAY_FAULTS | SAY_NUMBERS,
                           &job->context->messages);
            return true;
        }
        stream_release(job->verifier);
        job->verifier = NULL;
        job->bytes_before += job->index.totals.bytes;
        job->index.totals = (struct totals){0};
        buffer_clear(&job->index.entries);
        if (!preparation_renew(&job->ready, error))
            break;
    }
    return false;
}

cobz_status compress_as_given(cobz_context *context, cobz_input *input, cobz_output *output,
                              cobz_error *error)
{
    struct compression job = {.context = context,
                              .input = input,
                              .meter = PROGRESS_METER(context),
                              .stamp = input_stamp(input),
                              .output = output,
                              .output_start = output->size,
                              .ready = {.context = context}};

    input->cancelled = &context->cancelled;

    bool ok = preparation_run(&job.ready, input, error) && write_streams(&job, error);

    input->cancelled = NULL;
    stream_release(job.verifier);
    preparation_free(&job.ready);
    buffer_free(&job.index.entries);
    free(job.tasks);
    return ok ? COBZ_OK : error->status;
}

static bool compress_and_protect(cobz_context *context, cobz_input *input, cobz_output *output,
                                 cobz_error *error)
{
    if (context->options.recovery.value == 0)
        return compress_as_given(context, input, output, error) == COBZ_OK;

    struct spool copy = spool_for(output, &context->cancelled);
    struct spool_tee tee = {&copy, output};
    cobz_output both = spool_tee_output(&tee);
    bool ok = compress_as_given(context, input, &both, error) == COBZ_OK &&
              recovery_append(&copy, 0, context->options.recovery.value, error) &&
              spool_deliver(&copy, output, error);

    spool_free(&copy);
    return ok;
}

static bool open_content(cobz_context *context, struct unpacking *unpacking, cobz_input *input,
                         cobz_error *error)
{
    if (context->options.unpack)
        return unpacking_open(unpacking, input, context_settings(context), error);
    if (!unpacking_peek(unpacking, input, context->options.memory_limit, error))
        return false;
    if (unpacking->packing != PACKING_NONE)
        messages_send(&context->messages, COBZ_WARNING,
                      "it is packed with %s, and is kept so, which will hardly shrink it; its "
                      "content would (try --unpack)",
                      packing_name(unpacking->packing));
    return true;
}

cobz_status cobz_compress(cobz_context *context, cobz_input *input, cobz_output *output,
                          cobz_error *error)
{
    struct file_stamp stamp = input_stamp(input);
    struct unpacking unpacking;
    cobz_input content = context_input(context, input);
    bool ok = open_content(context, &unpacking, &content, error) &&
              compress_and_protect(context, &content, output, error) &&
              (!unpacking.unpacker || input_check_unchanged(input, stamp, error));

    if (!unpacking.unpacker)
        input->position = content.position;
    unpacking_close(&unpacking);
    return ok ? COBZ_OK : error->status;
}
