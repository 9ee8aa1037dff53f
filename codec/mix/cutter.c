/* A field is numbers if a notation fits most of its cells, and else texts. Bytes at either end that
 * never change are left to the shape's first row. */
#include "codec/mix/cutter.h"

#define FEW_ROWS 8
#define MIN_OCCURS 4
#define NOTATION_ROWS 64
#define NOTATION_SEARCH 65536 /* cells, for those that are not blank */

struct cutting {
    struct cutter *cutter;
    struct mix_plan *plan;
    const struct rows *rows;
    enum family family;
    size_t *character_counts;
};

void cutter_free(struct cutter *cutter)
{
    buffer_free(&cutter->shapes.offsets);
    dictionary_free(&cutter->dictionary);
    buffer_free(&cutter->offsets);
    buffer_free(&cutter->odd_offsets);
    buffer_free(&cutter->values);
    buffer_free(&cutter->odd);
    buffer_free(&cutter->roles);
    buffer_free(&cutter->varying);
}

/* The column's cells, with room for their values. `offsets` is NULL for want of memory. */
static struct cells cells_of(const struct cutting *job, const struct mix_column *column)
{
    struct cutter *cutter = job->cutter;
    const uint32_t *rows = shape_row_offsets(&cutter->shapes, column->shape);
    uint32_t *offsets = buffer_renew(&cutter->offsets, column->count * sizeof *offsets);

    if (!buffer_renew(&cutter->values, column->count * sizeof(uint64_t)) ||
        !buffer_renew(&cutter->odd, column->count) ||
        !buffer_renew(&cutter->odd_offsets, column->count * sizeof *offsets))
        offsets = NULL;
    for (size_t i = 0; offsets && i < column->count; rows++)
        for (uint32_t j = 0; j < column->occurs; j++)
            offsets[i++] = *rows + column->offsets[j];
    return (struct cells){job->rows->data, offsets, column->count, column->size};
}

/* Leaves the numbers and the marks of odd cells in the cutter, and returns how many are odd. */
static size_t parse(const struct cutting *job, const struct notation *notation, struct cells cells)
{
    uint64_t *values = (uint64_t *)job->cutter->values.data;
    uint8_t *odd = job->cutter->odd.data;
    size_t count = 0;

    cells.size = notation->size;
    notation_parse(notation, CPU_PORTABLE, cells, values, odd);
    for (size_t i = 0; i < cells.count; i++)
        count += odd[i] |= magnitude_of((int64_t)values[i]) > MAX_NUMBER;
    return count;
}

static struct cells odd_cells(const struct cutting *job, struct cells cells)
{
    uint32_t *offsets = (uint32_t *)job->cutter->odd_offsets.data;
    size_t count = 0;

    for (size_t i = 0; i < cells.count; i++)
        if (job->cutter->odd.data[i])
            offsets[count++] = cells.offsets[i];
    return (struct cells){cells.data, offsets, count, cells.size};
}

static bool recognise(const struct cutting *job, const struct layout_field *piece,
                      struct cells cells, struct notation *notation)
{
    uint32_t offsets[NOTATION_ROWS];
    struct cells some = {cells.data, offsets, 0, cells.size};

    for (size_t i = 0; i < cells.count && i < NOTATION_SEARCH && some.count < NOTATION_ROWS; i++) {
        offsets[some.count] = cells.offsets[i * (uint64_t)2654435761U % cells.count];
        some.count +=
            !span_is_all(span_of(cell_at(some, some.count), cells.size), family_blank(job->family));
    }
    return notation_recognise(notation, piece, job->family, some);
}

/* Odd cells are cheap if they are few or much alike. */
static bool suits_numbers(const struct cutting *job, const struct notation *notation,
                          struct cells cells)
{
    size_t numbers = cells.count - parse(job, notation, cells);

    cells.size = notation->size;
    return numbers > 0 && dictionary_build(&job->cutter->dictionary, odd_cells(job, cells),
                                           1 + numbers / 4, (uint64_t *)job->cutter->values.data);
}

/* Adds a column for the start of the bytes that are left of a field, and moves on past it. */
static bool cut_piece(const struct cutting *job, const uint32_t *links, struct layout_field *piece,
                      struct mix_column *rest, bool may_split)
{
    const uint8_t *varying = job->cutter->varying.data + rest->start;
    struct mix_column column = *rest;
    size_t used = length_without_trailing(span_of(varying, rest->size), 0);
    size_t constant = 0;

    while (!varying[constant])
        constant++;
    if (!mix_plan_place(job->plan, links, &column))
        return false;

    struct cells cells = cells_of(job, &column);
    if (!cells.offsets)
        return false;
    piece->type.size = column.size;
    column.has_numbers =
        !job->plan->shapes[column.shape].is_whole &&
        (used - constant > 1 || piece->type.kind != FIELD_TEXT) &&
        recognise(job, piece, cells, &column.notation) && column.notation.size > constant &&
        (may_split || column.notation.size >= used) && suits_numbers(job, &column.notation, cells);
    column.start += column.has_numbers ? 0 : constant;
    column.size = column.has_numbers ? column.notation.size : used - constant;
    rest->size -= column.start + column.size - rest->start;
    rest->start = column.start + column.size;
    piece->date = (struct date_format){0};
    return mix_plan_place(job->plan, links, &column) && mix_plan_add(job->plan, &column);
}

static bool find_varying(const struct cutting *job, const uint32_t *links, struct mix_column *field)
{
    uint8_t *restrict varying = buffer_renew(&job->cutter->varying, field->size);

    if (!varying || !mix_plan_place(job->plan, links, field))
        return false;

    struct cells cells = cells_of(job, field);
    memset(varying, 0, cells.size);
    for (size_t i = 1; cells.offsets && i < cells.count; i++)
        for (size_t at = 0; at < cells.size; at += 8)
            store_le64(varying + at, load_le64(varying + at) | (load_le64(cell_at(cells, i) + at) ^
                                                                load_le64(cell_at(cells, 0) + at)));
    return cells.offsets;
}

static bool cut_field(const struct cutting *job, const uint32_t *links, struct layout_field piece,
                      struct mix_column rest)
{
    size_t longest =
        piece.type.kind == FIELD_PACKED ? NOTATION_MAX_PACKED - 1 : NOTATION_MAX_DIGITS;

    if (!find_varying(job, links, &rest))
        return false;

    const uint8_t *varying = job->cutter->varying.data;
    for (unsigned pieces = 1; !span_is_all(span_of(varying + rest.start, rest.size), 0); pieces++) {
        for (; !varying[rest.start] &&
               (pieces > 1 || (rest.size > longest && piece.type.kind != FIELD_TEXT));
             rest.size--)
            rest.start++;
        if (!cut_piece(job, links, &piece, &rest, pieces < MAX_PIECES))
            return false;
    }
    return true;
}

enum field_role {
    ROLE_ALONE,
    ROLE_SHARES, /* its columns with later occurrences */
    ROLE_JOINS
};

/* Returns the number of fields that need columns. */
static size_t find_roles(const uint32_t *links, uint32_t field_count, uint8_t *roles)
{
    size_t count = 0;

    memset(roles, ROLE_ALONE, field_count);
    for (uint32_t i = 0; i < field_count; i++) {
        uint32_t occurs = 1;

        if (roles[i] == ROLE_JOINS)
            continue;
        count++;
        for (uint32_t next = links[i]; next; next = links[next])
            occurs++;
        for (uint32_t next = links[i]; next && occurs >= MIN_OCCURS; next = links[next]) {
            roles[i] = ROLE_SHARES;
            roles[next] = ROLE_JOINS;
        }
    }
    return count;
}

static bool cut_shape(const struct cutting *job, uint32_t number)
{
    const struct shape *fields = &job->plan->layout->shapes[number];
    struct mix_shape *shape = &job->plan->shapes[number];
    const uint32_t *links = mix_plan_link_fields(job->plan, number);
    uint8_t *roles = buffer_renew(&job->cutter->roles, fields->field_count);

    if (!links || !roles)
        return false;

    size_t most = MAX_PIECES * find_roles(links, fields->field_count, roles);
    shape->first_row = job->rows->data + shape_row_offsets(&job->cutter->shapes, number)[0];
    shape->is_whole = (shape->row_count <= FEW_ROWS && fields->field_count < 1024) ||
                      job->plan->column_count + most + LAYOUT_MAX_SHAPES > MAX_COLUMNS;
    if (shape->is_whole)
        return cut_field(job, NULL, (struct layout_field){.type.kind = FIELD_TEXT},
                         (struct mix_column){.shape = number, .size = fields->width});
    for (uint32_t i = 0; i < fields->field_count; i++) {
        struct mix_column all = {.shape = number, .field = i, .size = fields->fields[i].type.size};

        if (roles[i] != ROLE_JOINS &&
            !cut_field(job, roles[i] == ROLE_SHARES ? links : NULL, fields->fields[i], all))
            return false;
    }
    return true;
}

/* Texts lose the padding that most of them end with, if some character is free to mark the end. */
static void choose_end(const struct cutting *job, struct cells texts, struct mix_column *column)
{
    bool used[UINT8_MAX + 1] = {0};
    size_t blanks = 0;
    size_t zeros = 0;

    for (size_t i = 0; i < texts.count; i++) {
        blanks += cell_at(texts, i)[texts.size - 1] == family_blank(job->family);
        zeros += cell_at(texts, i)[texts.size - 1] == 0;
        for (size_t at = 0; at < texts.size; at++)
            used[family_character(job->family, cell_at(texts, i)[at])] = true;
    }
    column->pad = column->end = zeros > blanks ? 0 : ' ';
    for (unsigned character = UINT8_MAX + 1;
         texts.size > 2 && blanks + zeros > 0 && character-- > 0;)
        if (!used[character])
            column->end = (uint8_t)character;
}

static void count_characters(const struct cutting *job, struct cells texts,
                             const struct mix_column *column)
{
    for (size_t i = 0; i < texts.count; i++) {
        struct span text = spelled_part(column, job->family, cell_at(texts, i));

        for (size_t at = 0; at < text.size; at++)
            job->character_counts[family_character(job->family, text.data[at])]++;
        job->character_counts[column->end] += text.size < texts.size;
    }
}

static bool take_texts(const struct cutting *job, struct cells odd, struct mix_column *column)
{
    struct dictionary *dictionary = &job->cutter->dictionary;
    uint64_t *numbers = (uint64_t *)job->cutter->values.data;

    if (!dictionary_build(dictionary, odd, SIZE_MAX, numbers))
        return false;
    for (size_t i = 0; i < column->count; i++)
        if (job->cutter->odd.data[i])
            column->values[i] = FIRST_ENTRY + (int64_t)*numbers++;
    column->entry_count = (uint32_t)dictionary->entries.count;
    column->entry_offsets = (const uint32_t *)arena_copy(
        &job->plan->arena,
        span_of(dictionary->entries.offsets, column->entry_count * sizeof(uint32_t)));
    choose_end(job, dictionary->entries, column);
    count_characters(job, dictionary->entries, column);
    return column->entry_offsets;
}

static bool take_values(const struct cutting *job, struct mix_column *column)
{
    struct cells cells = cells_of(job, column);
    const int64_t *numbers = (const int64_t *)job->cutter->values.data;

    if (!cells.offsets)
        return false;
    memset(job->cutter->odd.data, 1, cells.count);
    if (column->has_numbers) {
        parse(job, &column->notation, cells);
        column->least = MAX_NUMBER;
        column->greatest = -MAX_NUMBER;
    }
    for (size_t i = 0; i < cells.count; i++) {
        if (job->cutter->odd.data[i])
            continue;
        column->values[i] = numbers[i];
        column->least = numbers[i] < column->least ? numbers[i] : column->least;
        column->greatest = numbers[i] > column->greatest ? numbers[i] : column->greatest;
    }
    return take_texts(job, odd_cells(job, cells), column);
}

bool cutter_run(struct cutter *cutter, struct mix_plan *plan, const struct layout *layout,
                const struct rows *rows)
{
    size_t character_counts[CHARACTERS] = {0};
    const struct cutting job = {cutter, plan, rows, layout->family, character_counts};
    bool ok = block_shapes_sort(&cutter->shapes, layout, rows) &&
              mix_plan_start(plan, layout, rows->count);

    for (uint32_t i = 0; ok && i < layout->shape_count; i++) {
        plan->shapes[i].row_count = shape_row_count(&cutter->shapes, i);
        ok = plan->shapes[i].row_count == 0 || cut_shape(&job, i);
    }
    ok = ok && mix_plan_finish(plan);
    for (size_t i = 0; ok && i < rows->count; i++)
        plan->columns[SHAPE_COLUMN].values[i] = rows->shapes[i];
    for (uint32_t i = SHAPE_COLUMN + 1; ok && i < plan->column_count; i++)
        ok = take_values(&job, &plan->columns[i]);
    for (unsigned i = 0; i < CHARACTERS; i++)
        plan->character_grades[i] = (uint8_t)bit_length(character_counts[i]);
    return ok;
}
