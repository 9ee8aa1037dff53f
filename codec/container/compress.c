/* cobz_compress surveys the file, trains the method, and writes a stream. cobz_train stops at the
 * header. */
#include "codec/chunker.h"
#include "codec/container/block_encoder.h"
#include "codec/container/frame.h"
#include "codec/container/index.h"
#include "codec/context.h"
#include "codec/pipeline.h"
#include "codec/record/given_model.h"
#include "codec/record/model_file.h"
#include "codec/shard.h"
#include "codec/survey/diagnosis.h"

#include <stdlib.h>

/* In a file this small the header counts, and there is time to squeeze it. */
#define SMALL_FILE ((size_t)256 << 10)

/* A method may learn from the last of so many blocks. A fixed number keeps the output the same at
 * any number of threads. */
#define EARLY_BLOCKS 8

#define MODEL_SAMPLE_SIZE ((size_t)64 << 20)

struct task {
    struct chunk chunk;
    struct block block;
};

struct compression {
    cobz_context *context;
    const struct options *options; /* the context's, or the given model's */
    const struct schema *schema;
    struct given_model given;
    bool makes_model;
    cobz_output *output;
    uint64_t output_start;
    size_t block_size;
    cobz_input shard;
    struct chunker chunker;
    struct block_encoder encoder;
    struct header header;
    struct buffer survey, layout, model; /* the header's parts */
    struct buffer header_frame;
    struct buffer
        bare_header_frame; /* without layout and model, for a small file that falls back */
    struct stream *verifier;
    struct index index;
    struct task *tasks;
    uint64_t blocks_left; /* before a pause */
    unsigned last_worker;
};

static bool choose_method(struct compression *job, cobz_error *error)
{
    const struct options *options = job->options;
    const struct method_entry *method = options->method;

    job->header.level = options->level ? options->level : LEVEL_DEFAULT;
    if (!method && job->makes_model)
        method = method_by_name(job->schema ? "trained" : "cormack");
    if (!method && job->schema && job->header.level == LEVEL_MAX)
        method = method_by_name("mix");
    if (!method)
        method = method_by_name(job->schema ? "columns" : "zstd");
    if (method->method->uses_layout && !job->schema)
        return fail(error, COBZ_ERROR_USAGE, "the method %s needs a copybook (-b)", method->name);
    if (job->makes_model && !method->method->by_record)
        return fail(error, COBZ_ERROR_USAGE,
                    "the method %s has no model; choose trained, cormack, lyons or lyons-1980",
                    method->name);
    job->header.method = job->encoder.method = method;
    job->block_size =
        options->block_size ? options->block_size : method->method->block_size(job->header.level);
    return true;
}

static size_t sample_size(const struct compression *job)
{
    size_t size = job->header.method->method->sample_size;

    if (job->makes_model)
        return MODEL_SAMPLE_SIZE;
    return size && !job->given.stream ? size : job->block_size;
}

static void warn_of_misfit(const struct compression *job, const cobz_input *input)
{
    const struct chunker *chunker = &job->chunker;
    uint64_t file_size = chunker->input_ended ? chunker->head->size
                         : input->seekable    ? input->size
                                              : UNKNOWN_SIZE;
    struct buffer hint = {0};

    if (chunker->layout && job->context->messages.handler &&
        diagnose_misfit(&chunker->survey, chunker->layout, job->options, chunker->sample, file_size,
                        &hint) &&
        !hint.failed)
        messages_send(&job->context->messages, COBZ_WARNING, "%.*s", (int)hint.size,
                      (const char *)hint.data);
    buffer_free(&hint);
}

static bool train(struct compression *job, cobz_error *error)
{
    struct block_memory *memory = &job->context->workers[0];
    const struct chunker *chunker = &job->chunker;
    struct chunk sample = chunker_peek(chunker, sample_size(job));
    const struct rows plain = {.data = (uint8_t *)sample.bytes.data, .size = sample.bytes.size};
    struct rows rows = plain;
    size_t records;

    if (job->header.method->method->uses_layout &&
        !rows_from_chunk(job->encoder.framing, chunker->layout, sample, &memory->rows, &rows,
                         &memory->residue, &records, error))
        return false;
    for (const struct method_entry *entry = job->header.method; entry;
         entry = method_by_name(entry->fallback)) {
        bool uses_layout = entry->method->uses_layout;
        /* A fallback with a layout runs on every block, only so that none is worse than usual. */
        bool is_safeguard = uses_layout && entry != job->header.method;
        struct training training = {
            job->options, &chunker->survey, uses_layout ? chunker->layout : NULL,
            uses_layout ? &rows : &plain, is_safeguard ? LEVEL_DEFAULT : job->header.level};

        job->encoder.coders[entry->number] = entry->method->train(&training, &job->model, error);
        if (!job->encoder.coders[entry->number])
            return false;
    }
    return true;
}

static bool make_headers(struct compression *job, cobz_error *error)
{
    const struct chunker *chunker = &job->chunker;
    struct zstd_contexts *zstd = &job->context->workers[0].zstd;
    struct header *header = &job->header;
    bool small = chunker->head->size <= min_size(SMALL_FILE, job->block_size);
    bool framed_by_layout = chunker->survey.framing.kind == FRAMING_COMPUTED;
    int level = job->context->shares_header ? 1 : small || header->level > 5 ? 19 : 5;

    header->framing = chunker->survey.framing;
    memcpy(header->encoding, chunker->survey.encoding.name, sizeof header->encoding);
    if (chunker->layout) {
        survey_write(&chunker->survey, &job->survey);
        header->parts.copybook = chunker->survey.schema->source;
        header->parts.survey = buffer_span(&job->survey);
        if (header->method->method->uses_layout || framed_by_layout)
            layout_write(chunker->layout, &job->layout);
    }
    if (job->survey.failed || job->layout.failed || job->model.failed)
        return fail_memory(error);
    if (small && header->method->fallback && !framed_by_layout &&
        !header_write(header, zstd, level, &job->bare_header_frame, error))
        return false;
    header->parts.layout = buffer_span(&job->layout);
    header->parts.model = buffer_span(&job->model);
    if (!header_write(header, zstd, level, &job->header_frame, error))
        return false;
    if (job->bare_header_frame.size > 0 && job->bare_header_frame.size < job->header_frame.size &&
        !job->context->shares_header)
        job->encoder.layout_cost = job->header_frame.size - job->bare_header_frame.size;
    if (job->context->options.verify)
        job->verifier =
            stream_open(frame_body(&job->header_frame), DEFAULT_MEMORY_LIMIT, zstd, error);
    return !job->context->options.verify || job->verifier;
}

static bool take_chunk(void *argument, unsigned worker, bool *done, cobz_error *error)
{
    struct compression *job = argument;
    struct chunk *chunk = &job->tasks[worker].chunk;

    *done = job->blocks_left == 0;
    if (*done)
        return true;
    job->blocks_left--;
    if (!chunker_next(&job->chunker, job->block_size, &job->context->workers[worker].input, chunk,
                      error))
        return false;
    *done = chunk->bytes.size == 0;
    return true;
}

/* Reads the block back from its stored form, as a later reader would. */
static bool verify(const struct compression *job, const struct task *task,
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
    struct task *task = &job->tasks[worker];
    struct block_memory *memory = &job->context->workers[worker];

    return block_encode(&job->encoder, task->chunk, memory, &task->block, error) &&
           fits_default_limit(&task->block, error) &&
           (!job->verifier || verify(job, task, memory, error));
}

static bool write_header(struct compression *job, const struct block *first, cobz_error *error)
{
    bool bare = job->bare_header_frame.size > 0 &&
                (!first || (first->last && !first->method->method->uses_layout));

    return output_write(job->output,
                        buffer_span(bare ? &job->bare_header_frame : &job->header_frame), error);
}

static bool write_block(void *argument, unsigned worker, cobz_error *error)
{
    struct compression *job = argument;
    cobz_context *context = job->context;
    struct block *block = &job->tasks[worker].block;
    struct buffer *frame = &context->workers[worker].frame;

    block->records_before = job->index.totals.records;
    block->bytes_before = job->index.totals.bytes;
    if ((block->first && !write_header(job, block, error)) || !block_write(block, frame, error) ||
        !output_write(job->output, buffer_span(frame), error))
        return false;
    index_add(&job->index, block, frame->size);
    job->last_worker = worker;
    if (context->progress)
        context->progress(context->progress_user, job->index.totals.bytes,
                          job->output->size - job->output_start);
    return true;
}

static bool write_blocks(struct compression *job, unsigned threads, cobz_error *error)
{
    static const struct pipeline steps = {take_chunk, encode_chunk, write_block};
    struct block_job early;

    job->blocks_left = job->header.method->method->learn ? EARLY_BLOCKS : UINT64_MAX;
    if (!pipeline_run(&steps, job, threads, error))
        return false;

    const struct block *block = &job->tasks[job->last_worker].block;
    if (job->blocks_left > 0 || block->last)
        return true;
    job->blocks_left = UINT64_MAX;
    return (!block->method->method->learn ||
            (block_prepare(block, &job->context->workers[job->last_worker], &early, error) &&
             block->method->method->learn(job->encoder.coders[block->method->number], &early,
                                          block->payload, error))) &&
           pipeline_run(&steps, job, threads, error);
}

static bool use_given_model(struct compression *job, cobz_error *error)
{
    const struct method_entry *entry = job->header.method;
    struct span model = job->given.stream->header.parts.model;

    if (!given_model_impose(&job->given, &job->chunker, error))
        return false;
    buffer_put(&job->model, model.data, model.size);
    job->encoder.coders[entry->number] = entry->method->open(model, job->chunker.layout, error);
    return job->encoder.coders[entry->number];
}

static bool take_shard(struct compression *job, const cobz_input *input, cobz_error *error)
{
    struct shard shard = job->context->options.shard;
    uint64_t start;
    uint64_t end;

    if (shard.count < 2 || job->makes_model || job->chunker.head->size == 0)
        return true;
    if (!shard_find(shard, input, job->encoder.framing, job->chunker.layout, &start, &end, error))
        return false;
    job->shard = input_window(input, start, end - start);
    return chunker_narrow(&job->chunker, &job->shard, start == 0,
                          max_size(sample_size(job), job->block_size), error);
}

/* Does all that comes before the first block. */
static bool prepare(struct compression *job, cobz_input *input, cobz_error *error)
{
    cobz_context *context = job->context;

    job->options = &context->options;
    job->schema = context->schema;
    if ((job->options->model || context->shared_model.size > 0) && !job->makes_model) {
        if (!given_model_load(&job->given, context->shared_model, job->options, job->schema, error))
            return false;
        job->options = &job->given.options;
        job->schema = job->given.schema;
    }
    buffer_clear(&context->head);
    if (!choose_method(job, error) ||
        !chunker_open(&job->chunker, input, &context->head, job->schema, job->options,
                      max_size(sample_size(job), job->block_size), error))
        return false;
    warn_of_misfit(job, input);
    if (job->given.stream && !use_given_model(job, error))
        return false;
    job->encoder.framing = &job->chunker.survey.framing;
    job->encoder.layout = job->chunker.layout;
    return take_shard(job, input, error) && (job->given.stream || train(job, error)) &&
           make_headers(job, error);
}

static bool run(struct compression *job, cobz_input *input, cobz_error *error)
{
    unsigned threads = context_workers(job->context, error);

    if (threads == 0 || !prepare(job, input, error))
        return false;
    if (job->makes_model)
        return model_file_write(frame_body(&job->header_frame), job->output, error);
    job->tasks = calloc(threads, sizeof *job->tasks);
    if (!job->tasks)
        return fail_memory(error);
    return write_blocks(job, threads, error) &&
           (job->index.totals.blocks > 0 || write_header(job, NULL, error)) &&
           (job->index.totals.blocks < 2 ||
            frame_write(FRAME_HEADER_COPY, frame_body(&job->header_frame), job->output, error)) &&
           index_write(&job->index, job->output->size - job->output_start, job->output, error);
}

static cobz_status run_and_close(struct compression job, cobz_input *input, cobz_error *error)
{
    job.output_start = job.output->size;

    bool ok = run(&job, input, error);

    for (const struct method_entry *entry = method_list; entry->name; entry++)
        if (job.encoder.coders[entry->number])
            entry->method->close(job.encoder.coders[entry->number]);
    stream_release(job.verifier);
    chunker_close(&job.chunker);
    given_model_free(&job.given);
    buffer_free(&job.survey);
    buffer_free(&job.layout);
    buffer_free(&job.model);
    buffer_free(&job.header_frame);
    buffer_free(&job.bare_header_frame);
    buffer_free(&job.index.entries);
    free(job.tasks);
    return ok ? COBZ_OK : error->status;
}

cobz_status cobz_compress(cobz_context *context, cobz_input *input, cobz_output *output,
                          cobz_error *error)
{
    return run_and_close((struct compression){.context = context, .output = output}, input, error);
}

cobz_status cobz_train(cobz_context *context, cobz_input *sample, cobz_output *model,
                       cobz_error *error)
{
    struct compression job = {.context = context, .output = model, .makes_model = true};
    cobz_input nothing = input_of_span(span_of("", 0));

    return run_and_close(job, sample ? sample : &nothing, error);
}
