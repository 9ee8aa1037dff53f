/* The method's table and its memory. It has no model: each block describes itself. */
#include "codec/methods/columns/columns_method.h"

#include "codec/methods/columns/workspace.h"

#include <stdlib.h>

struct columns_workspace *columns_workspace_of(struct block_job *job, cobz_error *error)
{
    struct columns_workspace *workspace = method_workspace(job, sizeof *workspace, error);

    if (workspace)
        workspace->entries.rans.cpu = cpu_level();
    return workspace;
}

static void free_workspace(void *memory)
{
    struct columns_workspace *workspace = memory;

    entries_memory_free(&workspace->entries);
    buffer_free(&workspace->shapes.offsets);
    buffer_free(&workspace->first_rows);
    buffer_free(&workspace->cell_offsets);
    table_encoder_free(&workspace->encoder);
    buffer_free(&workspace->varying);
    buffer_free(&workspace->series);
    buffer_free(&workspace->fields);
    buffer_free(&workspace->steps);
    buffer_free(&workspace->places);
    table_reader_free(&workspace->reader);
    table_decoder_free(&workspace->decoder);
    buffer_free(&workspace->cells);
    column_access_free(&workspace->access);
    buffer_free(&workspace->copies);
    buffer_free(&workspace->wanted);
    character_runs_free(&workspace->runs);
    free(workspace);
}

static size_t block_size(unsigned level)
{
    return effort_of(level)->block_size;
}

static unsigned effort(unsigned level, size_t size)
{
    (void)size;
    return (unsigned)(effort_of(level) - effort_of(1));
}

static void *new_coder(const struct layout *layout, unsigned level, cobz_error *error)
{
    struct columns_coder *coder = malloc(sizeof *coder);

    if (coder)
        *coder = (struct columns_coder){layout, effort_of(level), {0}};
    else
        fail_memory(error);
    return coder;
}

static void *train(const struct training *training, struct buffer *model, cobz_error *error)
{
    (void)model;
    return new_coder(training->layout, training->level, error);
}

static void *open_coder(const struct stored_model *model, cobz_error *error)
{
    return new_coder(model->layout, LEVEL_DEFAULT, error);
}

static void close_coder(void *coder)
{
    buffer_free(&((struct columns_coder *)coder)->plan);
    free(coder);
}

static bool keep_table(const struct table_visit *at, void *plan)
{
    kept_plan_add(plan, at->shape, &at->table);
    return true;
}

static bool learn(void *coder, struct block_job *job, struct span stored, cobz_error *error)
{
    struct buffer *plan = &((struct columns_coder *)coder)->plan;

    if (!columns_visit(coder, job, stored, keep_table, plan, error))
        return false;
    kept_plan_finish(plan);
    return !plan->failed || fail_memory(error);
}

const struct method columns_method = {
    .uses_layout = true,
    .needs_no_slack = true,
    .block_size = block_size,
    .effort = effort,
    .sample_size = 1,
    .train = train,
    .open = open_coder,
    .close = close_coder,
    .encode = columns_encode,
    .decode = columns_decode,
    .free_workspace = free_workspace,
    .learn = learn,
    .ranges = columns_ranges,
    .columns = columns_list,
    .costs = columns_costs,
};
