/* The method. A block is laid out as one of `lyons`, but never has a plan of its own. */
#include "codec/trained/trained.h"

#include "codec/trained/row_coder.h"
#include "codec/trained/training.h"

#include <stdlib.h>

struct coder {
    const struct layout *layout;
    struct plan *plan;
    struct buffer model; /* of a coder that was just trained */
};

static size_t block_size(unsigned level)
{
    (void)level;
    return (size_t)1 << 20;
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

/* The encoder reads its tables from the stored model, so the decoder's cannot differ from them. */
static void *train(const struct training *training, struct buffer *model, cobz_error *error)
{
    struct buffer own = {0};
    struct coder *coder = learn_model(training, &own, error)
                              ? open_coder(buffer_span(&own), training->layout, error)
                              : NULL;

    if (coder) {
        coder->model = own;
        buffer_put(model, own.data, own.size);
    } else {
        buffer_free(&own);
    }
    return coder;
}

static const struct plan *plan_of(const void *opened)
{
    const struct coder *coder = opened;

    return coder->plan;
}

static void free_workspace(void *memory)
{
    if (memory)
        coding_memory_free(memory);
    free(memory);
}

static bool encode(const void *coder, struct block_job *job, struct buffer *out, cobz_error *error)
{
    if (!*job->workspace)
        *job->workspace = calloc(1, sizeof(struct coding_memory));
    return (*job->workspace &&
            rows_encode(plan_of(coder), &job->rows, *job->workspace, out, &job->record_bits)) ||
           fail_memory(error);
}

static bool decode(const void *coder, struct block_job *job, struct span stored, cobz_error *error)
{
    return rows_decode(plan_of(coder), stored, &job->rows) ||
           fail(error, COBZ_ERROR_DAMAGED, "the block's coded records are not valid");
}

static bool costs(const void *opened, struct block_job *job, struct span stored,
                  struct buffer *field_costs, cobz_error *error)
{
    const struct coder *coder = opened;

    return decode(coder, job, stored, error) &&
           (costs_of_rows(&learned_accountant, coder->plan, coder->layout, &job->rows,
                          field_costs) ||
            fail_memory(error));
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
