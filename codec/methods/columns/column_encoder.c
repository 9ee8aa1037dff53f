/* A field with few values gets a dictionary. Any other is numbers if a notation fits it, and else a
 * dictionary of text. A notation that fits only the start of a field splits it in two columns. */
#include "codec/methods/columns/column_encoder.h"

#include "codec/methods/columns/copy_search.h"
#include "codec/methods/columns/distinct_values.h"
#include "codec/methods/columns/filler.h"

#define FEW_VALUES 32
#define NOTATION_ROWS 64
#define NUMBERS_PER_ODD_ENTRY 2 /* with fewer, the column is better as a dictionary */
/* With more cells for each entry, marks for new ones save too little for their time. */
#define CELLS_PER_DIRECT_ENTRY 32
/* Numbers get no dictionary unless one cell in LEAST_REPEAT_SHARE has repeated by the time that it
 * has its first entries: so many, or such a share of the cells. */
#define FIRST_ENTRIES 1024
#define FIRST_ENTRIES_SHARE 16
#define LEAST_REPEAT_SHARE 8
#define DICTIONARY_MARGIN_SHARE 16 /* it must beat plain numbers by this share of its estimate */
#define FILLER_MARGIN_SHARE 32     /* likewise, since odd cells take time */
#define LOW_ESTIMATE_SHARE 4       /* by which a dictionary exceeds its estimate from the sample */

/* Turns the marks of odd cells into their symbols, and lists those that are new. */
static size_t list_odd_cells(struct cells cells, uint8_t *odd, uint32_t *offsets)
{
    uint64_t mask = low_bits(8 * min_size(cells.size, 8));
    const uint8_t *last = NULL;
    size_t count = 0;

    for (size_t i = 0; i < cells.count; i++) {
        while (i + 8 < cells.count && load_le64(odd + i) == 0)
            i += 8;
        if (!odd[i])
            continue;

        const uint8_t *cell = cell_at(cells, i);
        if (last && ((load_le64(cell) ^ load_le64(last)) & mask) == 0 &&
            (cells.size <= 8 || memcmp(cell, last, cells.size) == 0)) {
            odd[i] = SYMBOL_AGAIN;
        } else {
            odd[i] = SYMBOL_NEW;
            offsets[count++] = cells.offsets[i];
            last = cell;
        }
    }
    return count;
}

/* Fills in the source and `values`. False if too many cells are odd. */
static bool take_numbers(const struct encoding_job *job, struct cells cells,
                         const struct notation *notation, uint64_t *values,
                         struct column_source *source)
{
    struct table_encoder *encoder = job->encoder;
    uint8_t *odd = encoder->specials[1].data;
    size_t odd_count = notation_parse(notation, job->input->cpu, cells, values, odd);

    source->column.form = COLUMN_NUMBERS;
    source->column.size = (uint32_t)cells.size;
    source->column.notation = *notation;
    source->column.entry_count =
        odd_count ? list_odd_cells(cells, odd, (uint32_t *)encoder->odd_offsets.data) : 0;
    source->narrow = NULL;
    source->wide = values;
    source->specials = odd_count ? odd : NULL;
    values_range(job->input->cpu, values, cells.count, &source->column.least,
                 &source->column.range);
    for (size_t i = 0; i < cells.count && odd[i]; i++)
        values[i] = source->column.least;
    return source->column.entry_count * NUMBERS_PER_ODD_ENTRY <= cells.count - odd_count;
}

static void put_entries(const struct encoding_job *job, struct cells cells, bool is_dictionary,
                        struct buffer *out)
{
    const struct table_input *input = job->input;

    entries_encode(
        job->memory, cells,
        &(struct entries_setting){input->family, input->effort, input->block_size, is_dictionary},
        out);
}

static bool write_odd_cells(const struct encoding_job *job, struct cells cells,
                            struct column *column)
{
    struct table_encoder *encoder = job->encoder;
    struct cells odd = {cells.data, (const uint32_t *)encoder->odd_offsets.data,
                        column->entry_count, cells.size};

    buffer_clear(&encoder->entries[1]);
    if (odd.count > 0)
        put_entries(job, odd, false, &encoder->entries[1]);
    column->entries = buffer_span(&encoder->entries[1]);
    return !encoder->entries[1].failed;
}

static bool write_numbers(const struct encoding_job *job, struct cells cells,
                          struct column_source *source)
{
    return write_odd_cells(job, cells, &source->column) &&
           column_writer_run(&job->encoder->writer, &job->memory->rans, job->sources, source,
                             cells.count);
}

/* The source's symbols mark the odd cells. */
static bool write_copies(const struct encoding_job *job, struct cells cells,
                         struct column_source *source)
{
    struct column *column = &source->column;
    struct buffer *symbols = &job->encoder->writer.symbols;

    column->form = COLUMN_COPIES;
    column->size = (uint32_t)cells.size;
    column->entry_count =
        list_odd_cells(cells, source->symbols, (uint32_t *)job->encoder->odd_offsets.data);
    buffer_clear(symbols);
    rans_encode_extended(&job->memory->rans, span_of(source->symbols, cells.count),
                         (struct rans_context){0}, symbols);
    column->symbols = buffer_span(symbols);
    return !symbols->failed && write_odd_cells(job, cells, column);
}

/* Fills in the source from the dictionary just built. Saying that an entry is new saves its number,
 * but takes a slower loop to decode. */
static void take_dictionary(const struct encoding_job *job, struct column_source *source)
{
    const struct cells *entries = &job->encoder->dictionary.entries;
    const uint64_t *numbers = (const uint64_t *)job->encoder->wide.data;
    uint8_t *specials = job->encoder->specials[0].data;
    size_t count = job->input->table.count;

    source->column.form = COLUMN_TEXTS;
    source->column.size = (uint32_t)entries->size;
    source->column.entry_count = entries->count;
    source->column.least = 0;
    source->column.range = entries->count - 1;
    source->narrow = entries->count <= DICTIONARY_NARROW ? job->encoder->narrow.data : NULL;
    source->wide = source->narrow ? NULL : numbers;
    source->specials = NULL;
    source->has_matches = false;
    if (entries->count <= SYMBOL_COUNT - FIRST_BUCKET &&
        entries->count * CELLS_PER_DIRECT_ENTRY < count)
        return;
    memset(specials, 0, count);
    for (size_t i = 0; i < entries->count; i++)
        specials[dictionary_rows(&job->encoder->dictionary)[i]] = SYMBOL_NEW;
    source->specials = specials;
}

/* Writes the dictionary's entries as a column of their own, if they are numbers. */
static bool write_numerals(const struct encoding_job *job, const struct notation *notation,
                           struct column *column)
{
    struct table_encoder *encoder = job->encoder;
    struct cells entries = encoder->dictionary.entries;
    size_t sample = min_size(entries.count, job->input->effort->sample);
    uint32_t *room = buffer_renew(&encoder->entry_symbols, sample * sizeof *room + entries.count);
    uint64_t *values = buffer_renew(&encoder->entry_values, entries.count * sizeof *values);

    if (!room || !values ||
        !column_planner_start(&encoder->planners[1], job->input->effort, job->input->cpu,
                              entries.count))
        return false;

    struct column_source source = {.sample_matches = room, .symbols = (uint8_t *)(room + sample)};
    take_numbers(job, entries, notation, values, &source);
    plan_coding(&encoder->planners[1], NULL, 0, &source);
    if (!write_numbers(job, entries, &source))
        return false;
    column->form = COLUMN_NUMERALS;
    encoder->extended |= column_is_extended(&source.column);
    column_write(&source.column, 0, &encoder->entries[0]);
    return true;
}

static bool write_dictionary(const struct encoding_job *job, const struct notation *notation,
                             struct column_source *source)
{
    struct table_encoder *encoder = job->encoder;

    buffer_clear(&encoder->entries[0]);
    if (!notation)
        put_entries(job, encoder->dictionary.entries, true, &encoder->entries[0]);
    else if (!write_numerals(job, notation, &source->column))
        return false;
    source->column.entries = buffer_span(&encoder->entries[0]);
    return !encoder->entries[0].failed &&
           column_writer_run(&encoder->writer, &job->memory->rans, job->sources, source,
                             job->input->table.count);
}

static uint64_t plan(const struct encoding_job *job, struct column_source *source)
{
    return plan_coding(&job->encoder->planners[0], job->sources, job->source_count, source);
}

static bool keeps_plan(const struct encoding_job *job, struct column_source *source)
{
    struct kept_coding kept;

    return kept_plan_find(job->input->plan, job->input->shape, source->column.offset, job->sources,
                          job->source_count, &kept) &&
           plan_again(&job->encoder->planners[0], job->sources, job->source_count, source, &kept);
}

static bool build_dictionary(const struct encoding_job *job, size_t most)
{
    struct table_encoder *encoder = job->encoder;

    return dictionary_continue(&encoder->dictionary, most, encoder->narrow.data,
                               (uint64_t *)encoder->wide.data);
}

/* Gives up early on cells that hardly repeat, unless they are known to do so later. */
static bool try_dictionary(const struct encoding_job *job, struct cells cells, size_t most,
                           bool is_cyclic)
{
    struct dictionary *dictionary = &job->encoder->dictionary;
    size_t first = is_cyclic ? most : max_size(FIRST_ENTRIES, cells.count / FIRST_ENTRIES_SHARE);

    if (dictionary->cells.data != cells.data || dictionary->cells.size != cells.size)
        dictionary_start(dictionary, cells);
    if (build_dictionary(job, min_size(first, most)))
        return true;
    return dictionary->entries.count + dictionary->done / LEAST_REPEAT_SHARE < dictionary->done &&
           build_dictionary(job, most);
}

/* Gives `other` the numbers of `source` without their filler. False if there is none. */
static bool take_without_filler(const struct encoding_job *job, struct cells cells,
                                const struct column_source *source, struct column_source *other)
{
    struct table_encoder *encoder = job->encoder;
    uint8_t *odd = encoder->specials[1].data;

    *other = *source;
    if (!job->input->effort->finds_fillers ||
        !filler_set_aside(&encoder->planners[0].sample, job->input->cpu, other,
                          (uint64_t *)encoder->wide.data, odd))
        return false;
    *(uint32_t *)encoder->odd_offsets.data =
        cells.offsets[(uint8_t *)memchr(odd, SYMBOL_NEW, cells.count) - odd];
    return true;
}

/* Plans numbers with their filler or without. Returns their likely bits, or 0 for a kept plan. */
static uint64_t plan_numbers(const struct encoding_job *job, struct cells cells,
                             struct column_source *source)
{
    struct column_source other;

    if (keeps_plan(job, source))
        return 0;

    /* With no plan to keep, the filler is not sought until the numbers prove dear. */
    const bool has_plan = job->input->plan.size > 0;
    bool has_filler = has_plan && take_without_filler(job, cells, source, &other);
    uint64_t bits = 0;
    if (!has_filler || !keeps_plan(job, &other)) {
        bits = plan(job, source);
        if (bits <= cells.count ||
            !(has_plan ? has_filler : take_without_filler(job, cells, source, &other)))
            return bits;
        source->has_matches = other.has_matches = false; /* the two share that memory */

        uint64_t other_bits = plan(job, &other);
        if (other_bits + other_bits / FILLER_MARGIN_SHARE >= bits)
            return bits;
        bits = other_bits;
    }
    other.wide = memcpy(job->values, other.wide, cells.count * sizeof *other.wide);
    *source = other;
    return bits;
}

/* The estimate knows nothing of order, which in a cycle names every entry at no cost. */
static bool dictionary_may_win(const struct encoding_job *job, const struct column_source *source,
                               uint64_t bits, uint64_t entry_bits)
{
    const struct column_sample *sample = &job->encoder->planners[0].sample;
    const struct effort *effort = job->input->effort;
    const uint64_t least_gain = effort->dictionary_gain * sample->count;

    if (bits <= max_size(sample->count, least_gain) || source->column.range <= 2 * FEW_VALUES)
        return false;
    if (effort->all_texts || source->is_cyclic)
        return true;

    uint64_t least = least_dictionary_bits(sample, source, entry_bits, &job->encoder->entry_values);
    return least + least / LOW_ESTIMATE_SHARE + least_gain < bits;
}

/* Numbers that are few and far between, such as codes, are better counted in a dictionary. */
static bool choose_numbers(const struct encoding_job *job, struct cells cells,
                           struct column_source *source)
{
    const struct column *column = &source->column;
    uint64_t bits = plan_numbers(job, cells, source);
    uint64_t entry_bits = bit_length(column->range) + 1;
    struct column_source alternative = *source;

    if (dictionary_may_win(job, source, bits, entry_bits) &&
        try_dictionary(job, cells, min_size(bits * 3 / 4 / entry_bits, column->range / 2),
                       source->is_cyclic)) {
        take_dictionary(job, &alternative);

        uint64_t alternative_bits =
            plan(job, &alternative) + alternative.column.entry_count * entry_bits;
        if (alternative_bits + alternative_bits / DICTIONARY_MARGIN_SHARE < bits) {
            struct notation notation = column->notation;

            *source = alternative;
            return write_dictionary(job, &notation, source);
        }
    }
    return write_numbers(job, cells, source);
}

static bool recognise(const struct encoding_job *job, const struct layout_field *field,
                      struct cells cells, struct notation *notation)
{
    const struct column_sample *sample = &job->encoder->planners[0].sample;
    uint32_t offsets[NOTATION_ROWS];
    struct cells some = {cells.data, offsets, 0, cells.size};
    size_t stride = 1 + sample->size / NOTATION_ROWS;

    /* A field that is mostly empty needs more rows to show its notation. */
    for (size_t first = 0; first < stride && some.count < NOTATION_ROWS / 2; first++) {
        for (size_t i = first; i < sample->size && some.count < NOTATION_ROWS; i += stride) {
            offsets[some.count] = cells.offsets[sample->rows[i]];
            some.count += !span_is_all(span_of(cell_at(some, some.count), cells.size),
                                       family_blank(job->input->family));
        }
    }
    if (!notation_recognise(notation, field, job->input->family, some))
        return false;
    if (!job->input->effort->counts_days) {
        notation->date = DATE_NONE;
        notation->time_digits = 0;
    }
    return true;
}

size_t column_encode(const struct encoding_job *job, const struct layout_field *piece,
                     bool may_split, struct column_source *source)
{
    const struct table_input *input = job->input;
    struct cells cells = stripe_cells(&job->encoder->stripe, table_cells(input, piece));
    struct notation notation;
    size_t constant = 0;

    while (!input->varying[piece->offset + constant])
        constant++;

    struct cells text = cells;
    text.data += constant;
    text.size =
        length_without_trailing(span_of(input->varying + piece->offset, cells.size), 0) - constant;
    source->column.offset = piece->offset;
    if (copy_search(input, piece->offset + constant, text.size, &source->column.origin,
                    source->symbols)) {
        source->column.offset += constant;
        return write_copies(job, text, source) ? cells.size : 0;
    }
    dictionary_start(&job->encoder->dictionary, text);

    bool few = build_dictionary(job, text.size == 1 ? SYMBOL_COUNT : FEW_VALUES);
    if (!few && recognise(job, piece, cells, &notation) && notation.size > constant &&
        (notation.size == cells.size || may_split)) {
        struct cells numbers = cells;

        numbers.size = notation.size;
        if (take_numbers(job, numbers, &notation, job->values, source))
            return choose_numbers(job, numbers, source) ? numbers.size : 0;
    }
    if (!few && !build_dictionary(job, SIZE_MAX))
        return 0;
    take_dictionary(job, source);
    source->column.offset += constant;
    if (!keeps_plan(job, source))
        plan(job, source);
    return write_dictionary(job, NULL, source) ? cells.size : 0;
}
