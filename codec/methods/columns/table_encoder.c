/* Goes through a table's fields, and keeps each column for the later ones to draw on. */
#include "codec/methods/columns/column_encoder.h"

#define MAX_PIECES 4 /* columns for one field */
#define ALIGNED(size) (((size) + 63) / 64 * 64)
#define KEY_USES 2 /* one use as a key makes a column a candidate for any role */

void table_encoder_free(struct table_encoder *encoder)
{
    for (size_t i = 0; i < COUNT_OF(encoder->planners); i++) {
        column_planner_free(&encoder->planners[i]);
        buffer_free(&encoder->specials[i]);
        buffer_free(&encoder->entries[i]);
    }
    column_writer_free(&encoder->writer);
    stripe_free(&encoder->stripe);
    dictionary_free(&encoder->dictionary);
    buffer_free(&encoder->narrow);
    buffer_free(&encoder->wide);
    buffer_free(&encoder->entry_values);
    buffer_free(&encoder->sources);
    buffer_free(&encoder->kept);
    buffer_free(&encoder->odd_offsets);
    buffer_free(&encoder->entry_symbols);
    buffer_free(&encoder->columns);
}

/* The room was reserved beforehand, so nothing moves. */
static void *keep(const struct encoding_job *job, size_t size)
{
    return buffer_extend(&job->encoder->kept, ALIGNED(size));
}

static size_t kept_size(const struct table_input *input)
{
    size_t count = input->table.count;
    size_t sample = min_size(count, input->effort->sample);
    size_t each = 2 * ALIGNED(count) + ALIGNED(sample) + ALIGNED(sample * sizeof(uint32_t));
    size_t total = each;

    for (size_t i = 0; i < input->field_count; i++) {
        size_t size = input->fields[i].type.size;

        total += min_size(size / 4 + 1, MAX_PIECES) *
                 (each + (size > 1) * ALIGNED(count * sizeof(uint64_t)));
    }
    return total;
}

static struct column_source new_source(struct encoding_job *job)
{
    size_t sample = job->encoder->planners[0].sample.size;
    struct column_source source = {.symbols = keep(job, job->input->table.count)};

    source.sample_symbols = keep(job, sample);
    source.sample_matches = keep(job, sample * sizeof(uint32_t));
    job->values = keep(job, 0);
    return source;
}

/* Makes the column available to later ones. */
static void add_source(struct encoding_job *job, struct column_source *source)
{
    const struct column_sample *sample = &job->encoder->planners[0].sample;
    const struct coding *coding = &source->column.coding;

    if (source->column.form == COLUMN_NUMBERS)
        keep(job, sample->count * sizeof *source->wide);
    else if (source->wide)
        source->wide = memcpy(keep(job, sample->count * sizeof *source->wide), source->wide,
                              sample->count * sizeof *source->wide);
    else if (column_is_dictionary(&source->column))
        source->narrow = memcpy(keep(job, sample->count), source->narrow, sample->count);
    job->encoder->extended |= column_is_extended(&source->column);
    for (size_t i = 0; i < sample->size; i++)
        source->sample_symbols[i] = source->symbols[sample->rows[i]];
    if (coding_has_key(coding))
        job->sources[coding->key].uses += KEY_USES;
    if (coding->context == CONTEXT_BESIDE)
        job->sources[coding->neighbour].uses++;
    column_write(&source->column, job->source_count, &job->encoder->columns);
    job->sources[job->source_count++] = *source;
}

static void add_occurrences(struct encoding_job *job)
{
    const struct table *table = &job->input->table;
    struct column_source source = new_source(job);

    table_number_occurrences(table, source.symbols);
    source.column = (struct column){.form = COLUMN_OCCURRENCES, .range = table->occurs - 1};
    source.narrow = table->occurs <= SYMBOL_COUNT ? source.symbols : NULL;
    add_source(job, &source);
}

static bool varies(const struct table_input *input, const struct layout_field *field)
{
    return !span_is_all(span_of(input->varying + field->offset, field->type.size), 0);
}

/* Starts a stripe at a field, if a later one would share it. */
static void renew_stripe(struct stripe *stripe, const struct table_input *input, size_t index)
{
    const struct layout_field *first = &input->fields[index];

    if (stripe_holds(stripe, table_cells(input, first)) || !varies(input, first))
        return;
    for (const struct layout_field *field = first + 1;
         field < input->fields + input->field_count &&
         field->offset + field->type.size <= first->offset + STRIPE_WIDTH;
         field++) {
        if (varies(input, field)) {
            stripe_fill(stripe, table_cells(input, first));
            return;
        }
    }
}

static bool add_field(struct encoding_job *job, const struct layout_field *field)
{
    const uint8_t *varying = job->input->varying;
    struct layout_field piece = *field;
    size_t longest =
        field->type.kind == FIELD_PACKED ? NOTATION_MAX_PACKED - 1 : NOTATION_MAX_DIGITS;
    size_t pieces = min_size(field->type.size / 4 + 1, MAX_PIECES);

    while (varies(job->input, &piece)) {
        bool is_rest = piece.offset > field->offset;

        while ((is_rest || (piece.type.size > longest && field->type.kind != FIELD_TEXT)) &&
               !varying[piece.offset]) {
            piece.offset++;
            piece.type.size--;
        }
        struct column_source source = new_source(job);
        size_t size = column_encode(job, &piece, --pieces > 0, &source);
        if (size == 0)
            return false;
        add_source(job, &source);
        piece.offset += size;
        piece.type.size -= size;
        piece.date = (struct date_format){0};
    }
    return true;
}

static bool reserve(struct table_encoder *encoder, const struct table_input *input)
{
    size_t count = input->table.count;

    buffer_clear(&encoder->columns);
    buffer_clear(&encoder->kept);
    encoder->stripe.origin = NULL;
    return buffer_reserve(&encoder->kept, kept_size(input)) &&
           buffer_renew(&encoder->specials[0], count) &&
           buffer_renew(&encoder->specials[1], count) && buffer_renew(&encoder->narrow, count) &&
           buffer_renew(&encoder->wide, count * sizeof(uint64_t)) &&
           buffer_renew(&encoder->odd_offsets, count * sizeof(uint32_t)) &&
           buffer_renew(&encoder->sources,
                        (input->field_count * MAX_PIECES + 1) * sizeof(struct column_source)) &&
           column_planner_start(&encoder->planners[0], input->effort, input->cpu, count);
}

uint32_t table_encode(struct table_encoder *encoder, struct entries_memory *memory,
                      const struct table_input *input, struct buffer *out)
{
    bool ok = reserve(encoder, input);
    struct encoding_job job = {.encoder = encoder,
                               .memory = memory,
                               .input = input,
                               .sources = (struct column_source *)encoder->sources.data};
    struct table table = input->table;

    if (ok && table.occurs > 1)
        add_occurrences(&job);
    for (size_t i = 0; ok && i < input->field_count; i++) {
        renew_stripe(&encoder->stripe, input, i);
        ok = add_field(&job, &input->fields[i]);
    }
    table.column_count = job.source_count;
    table_write_start(&table, out);
    buffer_put(out, encoder->columns.data, encoder->columns.size);
    out->failed |= !ok || encoder->columns.failed;
    return table.column_count;
}
