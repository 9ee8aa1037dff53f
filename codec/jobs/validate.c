/* Has a scan check a file's batches on several threads, and gathers what they find in order. */
#include "codec/jobs/validate.h"

#include "codec/io/pipeline.h"
#include "codec/jobs/context.h"
#include "codec/jobs/description.h"
#include "codec/table/query/scan.h"

#include <stdlib.h>

struct validation_job {
    cobz_context *context;
    struct validation *validation;
    cobz_validation *result; /* or NULL */
    struct scan scan;
    struct batch *batches;
    uint64_t offset;        /* of the next batch to be gathered */
    _Atomic size_t room[2]; /* in the listing, for warnings and for errors */
};

static bool take_batch(void *argument, unsigned worker, bool *done, cobz_error *error)
{
    struct validation_job *job = argument;

    return check_not_cancelled(&job->context->cancelled, error) &&
           scan_take(&job->scan, &job->batches[worker], done, error);
}

static bool check_batch(void *argument, unsigned worker, cobz_error *error)
{
    struct validation_job *job = argument;
    struct batch *batch = &job->batches[worker];

    batch->room[0] = job->room[0];
    batch->room[1] = job->room[1];
    return scan_load(&job->scan, batch, error);
}

static int compare_findings(const void *left, const void *right)
{
    const struct finding *a = left;
    const struct finding *b = right;

    if (a->offset != b->offset)
        return a->offset < b->offset ? -1 : 1;
    return a->item != b->item ? (a->item < b->item ? -1 : 1) : (int)a->fault - (int)b->fault;
}

/* Sends the chunk's findings, as far as the limit has room for them. */
static void send_findings(struct validation_job *job, const struct checker *checker)
{
    const struct validation *validation = job->validation;
    struct finding *findings = (struct finding *)checker->findings.data;
    size_t count = 0;

    for (size_t i = 0; i < checker->findings.size / sizeof *findings; i++) {
        bool is_error = counts_as_error(validation, findings[i].fault);

        if (job->room[is_error] > 0) {
            job->room[is_error]--;
            findings[count++] = findings[i];
        }
    }
    if (count > 1)
        qsort(findings, count, sizeof *findings, compare_findings);
    for (size_t i = 0; job->context->finding && i < count; i++) {
        const cobz_finding finding =
            describe_finding(&findings[i], validation, validation->records, job->offset);

        job->context->finding(job->context->finding_user, &finding);
    }
}

/* Moves the checker's totals over, since it may next be opened for another stream. */
static void sum_up(const struct validation_job *job, struct checker *checker)
{
    struct validation *validation = job->validation;

    for (uint32_t i = 0; i < job->scan.schema->item_count; i++)
        for (enum fault fault = FAULT_DIGIT; fault < FAULT_KINDS; fault++) {
            uint64_t count = checker->totals[i][fault];

            if (count == 0)
                continue;
            *(counts_as_error(validation, fault) ? &validation->error_count
                                                 : &validation->warning_count) += count;
            validation->totals[i][fault] += count;
            checker->totals[i][fault] = 0;
        }
}

static bool gather_batch(void *argument, unsigned worker, cobz_error *error)
{
    struct validation_job *job = argument;
    struct batch *batch = &job->batches[worker];

    send_findings(job, &batch->monitor.checker);
    sum_up(job, &batch->monitor.checker);
    job->validation->records += batch->count;
    job->offset += batch->chunk.bytes.size;
    if (job->context->progress)
        job->context->progress(job->context->progress_user, job->offset, 0);
    return scan_give(&job->scan, batch, error) &&
           check_not_cancelled(&job->context->cancelled, error);
}

static void list_totals(cobz_validation *result, const struct validation *validation)
{
    const cobz_layout *layout = result->reading->layout;
    size_t count = 0;

    for (uint32_t i = 1; i <= layout->item_count; i++)
        for (enum fault fault = FAULT_NONE + 1; fault < FAULT_KINDS; fault++)
            count += validation->totals[i][fault] > 0;

    cobz_finding_total **totals = result_list(result_arena(result), count, sizeof **totals);

    for (uint32_t i = 1; totals && i <= layout->item_count; i++)
        for (enum fault fault = FAULT_NONE + 1; fault < FAULT_KINDS; fault++)
            if (validation->totals[i][fault] > 0)
                *totals[result->total_count++] = (cobz_finding_total){
                    described_item(layout, i), fault_name(fault), validation->totals[i][fault],
                    counts_as_error(validation, fault)};
    result->totals = (const cobz_finding_total *const *)totals;
}

static void describe_validation(const struct validation_job *job, const struct survey *survey)
{
    const struct validation *validation = job->validation;
    struct arena *arena = result_arena(job->result);

    *job->result = (cobz_validation){.reading = describe_survey(survey, arena),
                                     .records = validation->records,
                                     .error_count = validation->error_count,
                                     .warning_count = validation->warning_count,
                                     .likely_cause = result_string(arena, validation->cause)};
    if (job->result->reading)
        list_totals(job->result, validation);
}

static bool conclude(struct validation_job *job, cobz_error *error)
{
    struct validation *validation = job->validation;
    const struct survey *survey = job->scan.dialects->survey;
    bool skips_bytes = false;
    bool is_doubted = false;

    for (const struct dialect *dialect = job->scan.dialects; dialect; dialect = dialect->next) {
        if (dialect->verdict.cause.size > 0)
            validation->cause =
                arena_copy(&validation->arena, buffer_span(&dialect->verdict.cause));
        is_doubted |=
            verdict_doubts_copybook(&dialect->verdict) || verdict_doubts_ends(&dialect->verdict);
        skips_bytes |= verdict_skips_bytes(&dialect->verdict);
    }
    validation->error_count +=
        validation->strict && (skips_bytes || (is_doubted && validation->error_count == 0));
    if (validation->arena.failed)
        return fail_memory(error);
    if (job->result)
        describe_validation(job, survey);
    return scan_finish(&job->scan, NULL, &job->context->messages, error);
}

static bool allocate_totals(struct validation *validation, const struct schema *schema,
                            cobz_error *error)
{
    validation->totals =
        arena_allocate(&validation->arena, schema->item_count * sizeof *validation->totals);
    return validation->totals || fail_memory(error);
}

static bool check_file(cobz_context *context, cobz_input *input, struct validation *validation,
                       cobz_validation *result, cobz_error *error)
{
    static const struct pipeline steps = {take_batch, check_batch, gather_batch};
    unsigned threads = max_size(context->options.threads, 1);
    cobz_input file = context_input(context, input);
    struct validation_job job = {.context = context,
                                 .validation = validation,
                                 .result = result,
                                 .batches = calloc(threads, sizeof(struct batch)),
                                 .room = {validation->limit, validation->limit}};

    if (!job.batches)
        return fail_memory(error);

    bool ok =
        scan_open_to_validate(&job.scan, context_settings(context), &file, validation, error) &&
        allocate_totals(validation, job.scan.schema, error) &&
        pipeline_run(&steps, &job, threads, error) && conclude(&job, error);

    for (unsigned i = 0; i < threads; i++)
        batch_free(&job.batches[i]);
    free(job.batches);
    scan_close(&job.scan);
    return ok;
}

bool validate(cobz_context *context, cobz_input *input, struct validation *validation,
              cobz_error *error)
{
    return check_file(context, input, validation, NULL, error);
}

void validation_free(struct validation *validation)
{
    arena_free(&validation->arena);
}

cobz_validation *cobz_validate(cobz_context *context, cobz_input *input, size_t limit,
                               cobz_error *error)
{
    cobz_validation *result = result_new(sizeof *result, error);
    struct validation validation = {.strict = context->options.strict,
                                    .limit = context->finding ? limit : 0};
    struct file_stamp stamp = input_stamp(input);
    bool ok = result && check_file(context, input, &validation, result, error) &&
              input_check_unchanged(input, stamp, error);

    validation_free(&validation);
    return result_finish(result, ok, error);
}

void cobz_validation_free(cobz_validation *validation)
{
    result_free(validation);
}
