/* The two methods. A file has one plan, made from its start; a block whose rows have drifted far
 * from that carries a plan of its own. */
#include "codec/lyons/lyons.h"

#include "codec/lyons/costs.h"
#include "codec/lyons/model.h"
#include "codec/lyons/planner.h"
#include "codec/lyons/probe.h"

#include <stdlib.h>

#define BLOCK_SIZE ((size_t)1 << 20)

/* Rows of each shape that make a block's own plan. */
#define BLOCK_SAMPLE_ROWS 256

/* A block has drifted when more than one bit in this many is a misfit. */
#define DRIFT_SHARE 24

struct coder {
    struct recipe recipe; /* of a decoder, just the layout */
    struct plan *plan;
    bool follows_drift;
};

struct workspace {
    struct coding_memory memory;
    struct sample probe;
    struct sample sample;
    struct buffer model;
};

static size_t block_size(unsigned level)
{
    (void)level;
    return BLOCK_SIZE;
}

static void close_coder(void *opened)
{
    struct coder *coder = opened;

    if (!coder)
        return;
    recipe_free(&coder->recipe);
    plan_free(coder->plan);
    free(coder);
}

static bool make_first_plan(struct coder *coder, const struct rows *rows)
{
    struct sample sample = {0};

    if (sample_take(&sample, coder->recipe.layout, rows, SAMPLE_MAX_ROWS))
        coder->plan = plan_make(&coder->recipe, &sample, false);
    buffer_free(&sample.memory);
    return coder->plan;
}

static void *train(const struct training *training, bool as_published, struct buffer *model,
                   cobz_error *error)
{
    struct coder *coder = calloc(1, sizeof *coder);

    if ((coder || fail_memory(error)) &&
        recipe_make(&coder->recipe, training, as_published, error) &&
        (make_first_plan(coder, training->sample) || fail_memory(error))) {
        coder->follows_drift = !as_published;
        model_write(coder->plan, model);
        return coder;
    }
    close_coder(coder);
    return NULL;
}

static void *train_on_sample(const struct training *training, struct buffer *model,
                             cobz_error *error)
{
    return train(training, false, model, error);
}

static void *train_as_published(const struct training *training, struct buffer *model,
                                cobz_error *error)
{
    return train(training, true, model, error);
}

static void *open_coder(struct span model, const struct layout *layout, cobz_error *error)
{
    struct coder *coder = calloc(1, sizeof *coder);

    if (!coder) {
        (void)fail_memory(error);
        return NULL;
    }
    coder->recipe.layout = layout;
    coder->plan = model_read(model, layout, error);
    if (coder->plan)
        return coder;
    close_coder(coder);
    return NULL;
}

static struct workspace *workspace_of(struct block_job *job)
{
    if (!*job->workspace)
        *job->workspace = calloc(1, sizeof(struct workspace));
    return *job->workspace;
}

static void free_workspace(void *opened)
{
    struct workspace *workspace = opened;

    if (!workspace)
        return;
    coding_memory_free(&workspace->memory);
    buffer_free(&workspace->probe.memory);
    buffer_free(&workspace->sample.memory);
    buffer_free(&workspace->model);
    free(workspace);
}

/* Sets `*own`, and the workspace's model, if the rows gain by a plan of their own. False for want
 * of memory. */
static bool follow_drift(const struct coder *coder, const struct rows *rows,
                         struct workspace *workspace, struct plan **own)
{
    const struct layout *layout = coder->recipe.layout;
    struct estimate before;
    struct estimate after;

    if (!sample_take(&workspace->probe, layout, rows, PROBE_ROWS) ||
        !probe_plan(coder->plan, &workspace->probe, &workspace->memory, &before))
        return false;
    if (before.misfits * DRIFT_SHARE <= before.total)
        return true;
    if (!sample_take(&workspace->sample, layout, rows, BLOCK_SAMPLE_ROWS))
        return false;
    *own = plan_make(&coder->recipe, &workspace->sample, true);
    if (!*own || !probe_plan(*own, &workspace->probe, &workspace->memory, &after))
        return false;
    model_write(*own, &workspace->model);
    if (workspace->model.failed)
        return false;
    if (after.total + 8 * workspace->model.size >= before.total) {
        plan_free(*own);
        *own = NULL;
        buffer_clear(&workspace->model);
    }
    return true;
}

static bool encode(const void *opened, struct block_job *job, struct buffer *out, cobz_error *error)
{
    const struct coder *coder = opened;
    struct workspace *workspace = workspace_of(job);
    struct plan *own = NULL;

    if (!workspace)
        return fail_memory(error);
    buffer_clear(&workspace->model);

    bool ok = !coder->follows_drift || follow_drift(coder, &job->rows, workspace, &own);
    buffer_put_sized(out, buffer_span(&workspace->model));
    ok = ok && rows_encode(own ? own : coder->plan, &job->rows, &workspace->memory, out,
                           &job->record_bits);
    plan_free(own);
    return ok || fail_memory(error);
}

/* With `field_costs` NULL, just decodes. */
static bool decode_and_cost(const void *opened, struct block_job *job, struct span stored,
                            struct buffer *field_costs, cobz_error *error)
{
    const struct coder *coder = opened;
    const struct layout *layout = coder->recipe.layout;
    struct byte_reader in = byte_reader_of(stored);
    struct span model = read_sized(&in);
    struct plan *own = model.size > 0 ? model_read(model, layout, error) : NULL;
    const struct plan *plan = model.size > 0 ? own : coder->plan;
    bool ok = plan && (rows_decode(plan, in.rest, &job->rows) ||
                       fail(error, COBZ_ERROR_DAMAGED, "the block's coded records are not valid"));

    if (ok && field_costs)
        ok = costs_of_rows(&lyons_accountant, plan, layout, &job->rows, field_costs) ||
             fail_memory(error);
    plan_free(own);
    return ok;
}

static bool decode(const void *coder, struct block_job *job, struct span stored, cobz_error *error)
{
    return decode_and_cost(coder, job, stored, NULL, error);
}

static const struct plan *plan_of(const void *opened)
{
    const struct coder *coder = opened;

    return coder->plan;
}

#define LYONS_METHOD(trainer)                                                                 \
    {                                                                                         \
        .uses_layout = true, .by_record = true, .block_size = block_size, .train = (trainer), \
        .open = open_coder, .close = close_coder, .encode = encode, .decode = decode,         \
        .free_workspace = free_workspace, .costs = decode_and_cost, .plan = plan_of,          \
    }

const struct method lyons_method = LYONS_METHOD(train_on_sample);
const struct method lyons_1980_method = LYONS_METHOD(train_as_published);
