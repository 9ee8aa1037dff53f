/* cobz_decompress and cobz_get: restoring all of a file, or a range of its records. */
#include "codec/container/reader.h"
#include "codec/io/pipeline.h"
#include "codec/jobs/context.h"
#include "codec/jobs/progress_meter.h"
#include "codec/jobs/salvage.h"

#include <inttypes.h>
#include <stdlib.h>

struct decode_task {
    struct read_block read;
    uint64_t read_to;     /* the input's position after the block */
    uint8_t *destination; /* as in struct block_memory */
    struct span bytes;
    struct progress_share progress;
};

struct restoration {
    cobz_context *context;
    cobz_output *output;
    struct reader reader;
    struct decode_task *tasks;
    struct progress_meter meter;
    uint64_t written;
    uint64_t next_place;   /* in the output, of the next block to be taken */
    uint64_t largest_need; /* for memory, of the blocks so far */

    /* With `by_record`, only the records from `from` up to `to`, counted from 0. */
    bool by_record;
    uint64_t from;
    uint64_t to;
    uint64_t reached;
};

static bool take_block(void *argument, unsigned worker, bool *done, cobz_error *error)
{
    struct restoration *job = argument;
    struct decode_task *task = &job->tasks[worker];

    *done = job->by_record && job->reached >= job->to;
    while (!*done) {
        if (!reader_next(&job->reader, &job->context->workers[worker].input, &task->read, error))
            return false;
        *done = !task->read.stream;
        if (!*done)
            job->reached = task->read.records_before + task->read.block.records;
        if (!job->by_record || (job->reached > job->from && task->read.block.records > 0))
            break;
    }
    task->read_to = job->reader.input->position;
    if (!*done && job->output && !job->by_record) {
        task->destination = output_place(job->output, job->next_place, task->read.block.size);
        job->next_place += task->read.block.size;
    }
    if (!*done && block_memory_need(&task->read.block) > job->largest_need)
        job->largest_need = block_memory_need(&task->read.block);
    return true;
}

/* The default limit only guards against false sizes, and should not leave cores idle. */
static bool has_room(const void *argument, unsigned threads)
{
    const struct restoration *job = argument;
    uint64_t limit = job->reader.memory_limit;

    return limit == DEFAULT_MEMORY_LIMIT || job->largest_need * threads <= limit;
}

/* Leaves in `bytes` the wanted records, each with its own header and line end, moved together. */
static bool keep_range(const struct restoration *job, struct decode_task *task,
                       struct block_memory *memory, cobz_error *error)
{
    const struct read_block *read = &task->read;
    struct chunk chunk = {task->bytes, read->block.first, read->block.last};
    struct record_list *records = &memory->records;

    if (!framing_split(&read->stream->header.framing, read->stream->layout, chunk, records, error))
        return false;
    if (records->count != read->block.records)
        return fail(error, COBZ_ERROR_DAMAGED, "a block holds %zu records, and says %zu",
                    records->count, read->block.records);

    size_t first = job->from > read->records_before ? job->from - read->records_before : 0;
    buffer_clear(&memory->payload);
    for (size_t i = first; i < records->count && read->records_before + i < job->to; i++) {
        struct record_place place = records->places[i];

        buffer_put(&memory->payload, records->base + place.start - place.head,
                   (size_t)place.head + place.size + place.tail);
    }
    task->bytes = buffer_span(&memory->payload);
    return !memory->payload.failed || fail_memory(error);
}

static bool decode_block(void *argument, unsigned worker, cobz_error *error)
{
    struct restoration *job = argument;
    struct decode_task *task = &job->tasks[worker];
    struct block_memory *memory = &job->context->workers[worker];

    progress_watch(&task->progress, &job->meter, task->read.block.payload.size, memory);
    memory->destination = task->destination;

    bool ok = read_block_decode(&task->read, memory, &task->bytes, error);
    memory->destination = NULL;
    if (!ok && task->destination) /* no byte may stay there that has not passed its checksum */
        memset(task->destination, 0, task->read.block.size);
    progress_unwatch(memory);
    return ok && (!job->by_record || keep_range(job, task, memory, error));
}

static bool write_bytes(void *argument, unsigned worker, cobz_error *error)
{
    struct restoration *job = argument;
    struct decode_task *task = &job->tasks[worker];

    if (job->output && !output_write(job->output, task->bytes, error))
        return false;
    job->written += task->bytes.size;
    progress_complete(&task->progress, task->read_to, job->written);
    return true;
}

static bool check_range(const struct restoration *job, uint64_t total, cobz_error *error)
{
    if (job->to <= total)
        return true;
    return fail(error, COBZ_ERROR_DATA, "there is no record %" PRIu64 ": the file has %" PRIu64,
                job->from >= total ? job->from + 1 : job->to, total);
}

static bool run(struct restoration *job, unsigned threads, cobz_error *error)
{
    static const struct pipeline steps = {take_block, decode_block, write_bytes};
    uint64_t total;

    if (!job->by_record)
        return pipeline_run_within(&steps, job, threads, has_room, error);
    return reader_skip_to(&job->reader, job->from, &job->context->workers[0].input, &total,
                          error) &&
           check_range(job, total, error) &&
           pipeline_run_within(&steps, job, threads, has_room, error) &&
           check_range(job, job->reached, error);
}

static cobz_status restore(struct restoration *job, cobz_error *error)
{
    unsigned threads = context_workers(job->context, error);

    if (threads == 0)
        return error->status;
    job->reader.memory_limit = job->context->options.memory_limit;
    job->meter = (struct progress_meter)PROGRESS_METER(job->context);
    job->next_place = job->output ? job->output->size : 0;
    job->tasks = calloc(threads, sizeof *job->tasks);
    input_rewind(job->reader.input);
    job->reader.input->cancelled = &job->context->cancelled;

    bool ok = job->tasks ? run(job, threads, error) : fail_memory(error);

    job->reader.input->cancelled = NULL;
    for (unsigned i = 0; job->tasks && i < threads; i++)
        stream_release(job->tasks[i].read.stream);
    free(job->tasks);
    reader_close(&job->reader);
    return ok ? COBZ_OK : error->status;
}

cobz_status cobz_decompress(cobz_context *context, cobz_input *input, cobz_output *output,
                            cobz_error *error)
{
    struct restoration job = {.context = context,
                              .output = output,
                              .reader = {.input = input, .shards.messages = &context->messages}};

    if (context->options.salvage)
        return salvage(context, input, output, error) ? COBZ_OK : error->status;
    return restore(&job, error);
}

cobz_status cobz_get(cobz_context *context, cobz_input *input, uint64_t first, uint64_t last,
                     cobz_output *output, cobz_error *error)
{
    struct restoration job = {.context = context,
                              .output = output,
                              .reader = {.input = input},
                              .by_record = true,
                              .from = first - 1,
                              .to = last};

    if (first == 0 || last < first) {
        error_format(error, COBZ_ERROR_USAGE, "records count from 1, and a range runs upwards");
        return error->status;
    }
    return restore(&job, error);
}
