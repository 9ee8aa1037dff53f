/* Decodes the symbols and entries of all the columns that are needed, then fills in the rows. */
#include "codec/methods/columns/table_decoder.h"

#define MOST_FETCHED 1024 /* bytes of a row; the processor follows longer ones itself */
#define USUAL_PROBES 32   /* cells, to find the entry that most of them hold */

struct decoding {
    struct table_decoder *decoder;
    struct entries_memory *memory;
    const struct table *table;
    const struct table_target *target;
    struct column_reader *readers;
};

void table_decoder_free(struct table_decoder *decoder)
{
    for (size_t i = 0; i < COUNT_OF(decoder->room); i++) {
        buffer_free(&decoder->readers[i]);
        buffer_free(&decoder->room[i]);
    }
    buffer_free(&decoder->entry_offsets);
    buffer_free(&decoder->usual_row);
}

static bool is_wanted(const struct table *table, const struct column *column, const uint8_t *wanted)
{
    for (uint32_t i = 0; wanted && i < table->occurs; i++)
        if (!span_is_all(span_of(wanted + column->offset + table->steps[i], column->size), 0))
            return true;
    return !wanted && column->size > 0;
}

static void find_needs(const struct decoding *job)
{
    struct column_reader *readers = job->readers;

    for (uint32_t i = 0; i < job->table->column_count; i++)
        readers[i] =
            (struct column_reader){.column = &job->table->columns[i], .cpu = job->memory->rans.cpu};
    for (uint32_t i = job->table->column_count; i-- > 0;) {
        struct column_reader *reader = &readers[i];
        const struct coding *coding = &reader->column->coding;

        reader->needs_cells = is_wanted(job->table, reader->column, job->target->wanted);
        if (reader->needs_cells || reader->needs_values) {
            reader->needs_symbols = true;
            if (coding_has_key(coding))
                readers[coding->key].needs_values = true;
            if (coding->base >= BASE_BESIDE)
                readers[coding->first].needs_values = readers[coding->second].needs_values = true;
        }
        if (reader->needs_symbols && coding->context == CONTEXT_BESIDE)
            readers[coding->neighbour].needs_symbols = true;
    }
}

/* With `room` NULL this only measures. */
static void *take(uint8_t *room, size_t *used, size_t size)
{
    size_t start = *used;

    *used += (size + 2 * (size_t)BUFFER_SLACK - 1) / BUFFER_SLACK * BUFFER_SLACK;
    return room ? room + start : NULL;
}

static size_t share_out(const struct decoding *job, uint8_t *room)
{
    const struct table *table = job->table;
    size_t used = 0;
    uint64_t *shared_values = take(room, &used, TILE * sizeof(uint64_t));

    for (uint32_t i = 0; i < table->column_count; i++) {
        struct column_reader *reader = &job->readers[i];
        const struct column *column = reader->column;
        const struct coding *coding = &column->coding;

        if (reader->needs_symbols)
            reader->symbols = take(room, &used, table->count);
        if (reader->needs_cells)
            reader->entries = take(room, &used, column->entry_count * column->size);
        if (!reader->needs_values && !reader->needs_cells)
            continue;
        reader->values =
            reader->needs_values ? take(room, &used, TILE * sizeof(uint64_t)) : shared_values;
        reader->buckets = take(room, &used, sizeof *reader->buckets);
        reader->slots = column_slots(table_key_of(table, column), table->count);
        if (coding_has_key(coding) || coding->guess == GUESS_SUCCESSOR)
            reader->remembered = take(room, &used, sizeof(uint64_t) << reader->slots.bits);
    }
    return used;
}

bool table_read_symbols(struct entries_memory *memory, const struct table *table,
                        const struct column_reader *readers, size_t index)
{
    const struct column_reader *reader = &readers[index];
    const struct column *column = reader->column;
    const struct coding *coding = &column->coding;
    struct rans_context context = {
        coding->context == CONTEXT_BESIDE ? readers[coding->neighbour].symbols : NULL,
        coding->context == CONTEXT_PREVIOUS, coding->shift};

    if (column->form == COLUMN_OCCURRENCES)
        table_number_occurrences(table, reader->symbols);
    else if (!rans_decode(&memory->rans, column->symbols, context, reader->symbols, table->count))
        return false;

    /* Loops look at whole groups of symbols, and should not branch on bytes that were never set. */
    memset(reader->symbols + table->count, SYMBOL_HIT, BUFFER_SLACK);
    return true;
}

static bool start_reader(const struct decoding *job, struct column_reader *reader)
{
    const struct column *column = reader->column;

    if (reader->needs_symbols &&
        !table_read_symbols(job->memory, job->table, job->readers, (size_t)(reader - job->readers)))
        return false;
    if (column->form == COLUMN_COPIES)
        reader->origin = latest_row_of(job->target->shapes, column->origin.shape);
    if (reader->values)
        column_reader_start(reader, table_key_of(job->table, column), job->table->count);
    return !reader->needs_cells || column->entry_count == 0 ||
           column_decode_entries(job->decoder, job->memory, column, job->target->family,
                                 reader->entries);
}

/* A direct column need not write its usual entry if that is in the row that all start as. False for
 * want of memory. */
static bool place_usual_entries(const struct decoding *job, struct span *first_row)
{
    const struct table *table = job->table;
    const uint8_t *held = job->target->held;
    uint8_t *row = NULL;

    if (first_row->size > 0) {
        row = buffer_renew(&job->decoder->usual_row, first_row->size);
        if (!row)
            return false;
        held = first_row->data = memcpy(row, first_row->data, first_row->size);
    }
    for (uint32_t i = 0; held && i < table->column_count; i++) {
        struct column_reader *reader = &job->readers[i];
        const struct column *column = reader->column;

        if (!reader->needs_cells || !reader->is_direct)
            continue;
        reader->in_place = span_majority(span_of(reader->symbols, table->count), USUAL_PROBES);

        const uint8_t *entry =
            reader->entries + (size_t)(reader->in_place - FIRST_BUCKET) * column->size;
        if (row)
            memcpy(row + column->offset, entry, column->size);
        for (uint32_t n = 0; !row && n < table->occurs; n++)
            if (memcmp(held + column->offset + table->steps[n], entry, column->size) != 0)
                reader->in_place = 0;
    }
    return true;
}

/* A row is from `piece` bytes to twice as many. */
static ALWAYS_INLINE void copy_short_rows(struct span row, struct cells tile, size_t piece)
{
    for (size_t i = 0; i < tile.count; i++) {
        memcpy(cell_at(tile, i), row.data, piece);
        memcpy(cell_at(tile, i) + row.size - piece, row.data + row.size - piece, piece);
    }
}

static void copy_rows(struct span row, struct cells tile)
{
    if (row.size >= 64 && row.size <= 128)
        copy_short_rows(row, tile, 64);
    else if (row.size >= 32 && row.size < 64)
        copy_short_rows(row, tile, 32);
    else
        for (size_t i = 0; row.size > 0 && i < tile.count; i++)
            memcpy(cell_at(tile, i), row.data, row.size);
}

/* Between the columns of a tile, so that memory works while the processor does. */
static void fetch_rows(const struct decoding *job, size_t start, size_t count, size_t width)
{
    for (size_t i = start; i < min_size(start + count, job->table->count); i++)
        for (size_t at = 0; at < min_size(width, MOST_FETCHED); at += CACHE_LINE)
            __builtin_prefetch(job->target->data + job->target->offsets[i] + at, 1, 2);
}

static void fill_rows(const struct decoding *job, struct span first_row)
{
    const struct table *table = job->table;
    const struct table_target *target = job->target;
    const size_t share = TILE / max_size(table->column_count, 1) + 1;

    for (size_t start = 0; start < table->count; start += TILE) {
        struct cells tile = {target->data, target->offsets + start,
                             min_size(TILE, table->count - start), 0};

        copy_rows(first_row, tile);
        for (uint32_t i = 0; i < table->column_count; i++) {
            struct column_reader *reader = &job->readers[i];

            if (i * share < TILE)
                fetch_rows(job, start + TILE + i * share, share, first_row.size);
            if (!reader->needs_cells && !reader->needs_values)
                continue;
            tile.data = target->data + reader->column->offset;
            tile.size = reader->column->size;
            column_reader_run(reader, job->readers, start, tile);
        }
    }
}

static bool decode(struct decoding job, size_t depth)
{
    job.readers =
        buffer_renew(&job.decoder->readers[depth], job.table->column_count * sizeof *job.readers);
    if (!job.readers)
        return false;
    find_needs(&job);

    uint8_t *room = buffer_renew(&job.decoder->room[depth], share_out(&job, NULL));
    if (!room)
        return false;
    share_out(&job, room);
    for (uint32_t i = 0; i < job.table->column_count; i++)
        if (!start_reader(&job, &job.readers[i]))
            return false;

    struct span first_row = job.target->first_row;
    if (!place_usual_entries(&job, &first_row))
        return false;
    fill_rows(&job, first_row);
    return true;
}

bool table_decode(struct table_decoder *decoder, struct entries_memory *memory,
                  const struct table *table, const struct table_target *target)
{
    return decode((struct decoding){decoder, memory, table, target, NULL}, 0);
}

bool column_decode_entries(struct table_decoder *decoder, struct entries_memory *memory,
                           const struct column *column, enum family family, uint8_t *into)
{
    size_t count = column->entry_count;

    if (column->form != COLUMN_NUMERALS)
        return entries_decode(memory, column, family, into);

    struct byte_reader in = byte_reader_of(column->entries);
    uint32_t *offsets = buffer_renew(&decoder->entry_offsets, count * sizeof *offsets);
    struct column numbers;
    column_read(&numbers, 0, count, family, &in);
    if (!offsets || !read_finished(&in) || numbers.form != COLUMN_NUMBERS ||
        numbers.size != column->size || numbers.offset != 0)
        return false;
    for (size_t i = 0; i < count; i++)
        offsets[i] = (uint32_t)(i * column->size);

    struct table table = {.occurs = 1, .columns = &numbers, .column_count = 1, .count = count};
    struct table_target target = {.data = into, .offsets = offsets, .family = family};
    return decode((struct decoding){decoder, memory, &table, &target, NULL}, 1);
}
