/* Both ways are tried on a run of rows from the middle of the table. */
#include "codec/methods/columns/field_parts.h"

#include "codec/methods/columns/float_parts.h"
#include "codec/methods/columns/subfields.h"

/* Below these, a trial costs more time than it is likely to save bytes. */
#define MIN_WIDTH 20
#define MIN_ROWS 64
#define MIN_SUBFIELDS 4

#define TRIAL_ROWS 1024
/* The parts of a float have large tables, which only a share of a long column pays for. */
#define FLOAT_TRIAL_SHARE 32

static size_t trial_size(struct columns_workspace *workspace, struct table_input input, size_t most,
                         const struct layout_field *fields, size_t field_count)
{
    size_t rows = input.table.count;

    input.table.count = min_size(rows, most);
    input.offsets += (rows - input.table.count) / 2;
    input.block_size = input.block_size / rows * input.table.count;
    input.plan = (struct span){0};
    input.shapes = NULL;
    input.fields = fields;
    input.field_count = field_count;

    size_t start = workspace->cells.size;
    struct encoder_mark mark = encoder_mark_of(workspace);
    table_encode(&workspace->encoder, &workspace->entries, &input, &workspace->cells);
    encoder_return_to(workspace, mark);
    return workspace->cells.size - start;
}

void field_parts_add(struct columns_workspace *workspace, const struct table_input *input,
                     const struct layout_field *field, struct buffer *fields)
{
    struct cells cells = table_cells(input, field);
    size_t start = fields->size;
    bool is_float =
        cells.count >= MIN_ROWS && float_parts_find(field, cells, input->family, fields);

    if (!is_float && input->table.occurs == 1 && field->type.kind == FIELD_TEXT &&
        cells.size >= MIN_WIDTH && cells.count >= MIN_ROWS)
        subfields_find(field, cells, input->family, &workspace->places, fields);

    size_t count = (fields->size - start) / sizeof *field;
    if (count >= MIN_SUBFIELDS || (is_float && count > 0)) {
        size_t rows = max_size(TRIAL_ROWS, is_float ? cells.count / FLOAT_TRIAL_SHARE : 0);

        buffer_clear(&workspace->cells);

        size_t whole = trial_size(workspace, *input, rows, field, 1);
        size_t parts = trial_size(workspace, *input, rows,
                                  (const struct layout_field *)(fields->data + start), count);

        fields->failed |= workspace->cells.failed;
        if (parts < whole)
            return;
    }
    fields->size = start;
    buffer_put(fields, field, sizeof *field);
}
