/* The method. Where the model was learned from the start of the file itself, a block whose rows
 * have drifted far from that learns one of its own. */
#include "codec/trained/trained.h"

#include "codec/lyons/probe.h"
#include "codec/trained/row_coder.h"
#include "codec/trained/training.h"
#include "codec/zstd/zstd_frame.h"

#include <stdlib.h>

#define BLOCK_SIZE ((size_t)2 << 20)
#define MOST_MODEL_SIZE ((size_t)256 << 20)
#define MODEL_LEVEL 3

/* A block has drifted when it takes this much, where the sample's rows would take `usual`. */
#define DRIFTED(usual) ((usual) + (usual) / 2)

struct coder {
    const struct layout *layout;
    struct plan *plan;

    /* Of a coder that was just trained. */
    struct buffer model;
    struct training training;
    struct estimate usual;
};

struct workspace {
    struct coding_memory memory;
    struct sample probe;
    struct zstd_contexts zstd;
    struct buffer model, packed_model; /* the block's own */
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
    learned_plan_free(coder->plan);
    buffer_free(&coder->model);
    free(coder);
}

static void *open_coder(struct span model, const struct layout *layout, cobz_error *error)
{
    struct coder *coder = calloc(1, sizeof *coder);

    if (coder || fail_memory(error)) {
        coder->layout = layout;
        coder->plan = learned_plan_read(model, layout, error);
        if (coder->plan)
            return coder;
    }
    close_coder(coder);
    return NULL;
}

static bool probe_sample(struct coder *coder, const struct rows *rows)
{
    struct coding_memory memory = {0};
    struct sample probe = {0};
    bool ok = sample_take(&probe, coder->layout, rows, (size_t)4 * PROBE_ROWS) &&
              probe_plan(coder->plan, &probe, &memory, &coder->usual);

    coding_memory_free(&memory);
    buffer_free(&probe.memory);
    return ok;
}

/* The encoder reads its tables from the stored model, so the decoder's cannot differ from them. */
static void *train(const struct training *training, struct buffer *model, cobz_error *error)
{
    struct buffer own = {0};
    struct coder *coder = learn_model(training, &own, error)
                              ? open_coder(buffer_span(&own), training->layout, error)
                              : NULL;

    if (!coder) {
        buffer_free(&own);
        return NULL;
    }
    coder->model = own;
    coder->training = *training;
    buffer_put(model, own.data, own.size);
    if (probe_sample(coder, training->sample) || fail_memory(error))
        return coder;
    close_coder(coder);
    return NULL;
}

static const struct plan *plan_of(const void *opened)
{
    const struct coder *coder = opened;

    return coder->plan;
}

static struct workspace *workspace_of(struct block_job *job, cobz_error *error)
{
    if (!*job->workspace)
        *job->workspace = calloc(1, sizeof(struct workspace));
    if (!*job->workspace)
        (void)fail_memory(error);
    return *job->workspace;
}

static void free_workspace(void *opened)
{
    struct workspace *workspace = opened;

    if (!workspace)
        return;
    coding_memory_free(&workspace->memory);
    buffer_free(&workspace->probe.memory);
    zstd_contexts_free(&workspace->zstd);
    buffer_free(&workspace->model);
    buffer_free(&workspace->packed_model);
    free(workspace);
}

/* Sets `*own`, and the workspace's packed model, if that makes the rows take less than `bits`. */
static bool learn_own(const struct coder *coder, const struct rows *rows, uint64_t bits,
                      struct workspace *workspace, struct plan **own, cobz_error *error)
{
    struct training training = coder->training;
    struct estimate after;

    training.sample = rows;
    buffer_clear(&workspace->model);
    if (!learn_model(&training, &workspace->model, error))
        return false;
    *own = learned_plan_read(buffer_span(&workspace->model), coder->layout, error);
    if (!*own)
        return false;
    zstd_pack(&workspace->zstd, buffer_span(&workspace->model), MODEL_LEVEL,
              &workspace->packed_model);
    if (workspace->packed_model.failed ||
        !probe_plan(*own, &workspace->probe, &workspace->memory, &after))
        return fail_memory(error);
    if (after.total + 8 * workspace->packed_model.size >= bits ||
        workspace->model.size > MOST_MODEL_SIZE) {
        learned_plan_free(*own);
        *own = NULL;
        buffer_clear(&workspace->packed_model);
    }
    return true;
}

static bool follow_drift(const struct coder *coder, const struct rows *rows,
                         struct workspace *workspace, struct plan **own, cobz_error *error)
{
    struct estimate now;
    uint64_t usual = 0;

    if (!sample_take(&workspace->probe, coder->layout, rows, PROBE_ROWS) ||
        !probe_plan(coder->plan, &workspace->probe, &workspace->memory, &now))
        return fail_memory(error);
    for (uint32_t i = 0; i < coder->layout->shape_count; i++)
        usual += (uint64_t)workspace->probe.population[i] * coder->usual.row_bits[i];
    return now.total <= DRIFTED(usual) || learn_own(coder, rows, now.total, workspace, own, error);
}

static bool encode(const void *opened, struct block_job *job, struct buffer *out, cobz_error *error)
{
    const struct coder *coder = opened;
    struct workspace *workspace = workspace_of(job, error);
    struct plan *own = NULL;

    if (!workspace)
        return false;
    buffer_clear(&workspace->packed_model);

    bool ok = coder->model.size == 0 || follow_drift(coder, &job->rows, workspace, &own, error);
    buffer_put_sized(out, buffer_span(&workspace->packed_model));
    ok = ok && (rows_encode(own ? own : coder->plan, &job->rows, &workspace->memory, out,
                            &job->record_bits) ||
                fail_memory(error));
    learned_plan_free(own);
    return ok;
}

static struct plan *read_own(const struct coder *coder, struct block_job *job, struct span packed,
                             cobz_error *error)
{
    struct workspace *workspace = workspace_of(job, error);

    if (!workspace)
        return NULL;
    if (zstd_unpack(&workspace->zstd, packed, MOST_MODEL_SIZE, &workspace->model))
        return learned_plan_read(buffer_span(&workspace->model), coder->layout, error);
    error_format(error, COBZ_ERROR_DAMAGED, "the block's own model is not valid");
    return NULL;
}

/* With `field_costs` NULL, just decodes. */
static bool costs(const void *opened, struct block_job *job, struct span stored,
                  struct buffer *field_costs, cobz_error *error)
{
    const struct coder *coder = opened;
    struct byte_reader in = byte_reader_of(stored);
    struct span packed = read_sized(&in);
    struct plan *own = packed.size > 0 ? read_own(coder, job, packed, error) : NULL;
    const struct plan *plan = packed.size > 0 ? own : coder->plan;
    bool ok = plan && (rows_decode(plan, in.rest, &job->rows) ||
                       fail(error, COBZ_ERROR_DAMAGED, "the block's coded records are not valid"));

    if (ok && field_costs)
        ok = costs_of_rows(&learned_accountant, plan, coder->layout, &job->rows, field_costs) ||
             fail_memory(error);
    learned_plan_free(own);
    return ok;
}

static bool decode(const void *coder, struct block_job *job, struct span stored, cobz_error *error)
{
    return costs(coder, job, stored, NULL, error);
}

const struct method trained_method = {
    .uses_layout = true,
    .by_record = true,
    .block_size = block_size,
    .sample_size = TRAINED_SAMPLE_SIZE,
    .train = train,
    .open = open_coder,
    .close = close_coder,
    .encode = encode,
    .decode = decode,
    .free_workspace = free_workspace,
    .costs = costs,
    .plan = plan_of,
};
