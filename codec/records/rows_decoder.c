/* Reading rows and a residue back, as a chunk or as a list of records. */
#include "codec/records/cursor.h"
#include "codec/records/record_writer.h"
#include "codec/records/rows.h"
#include "codec/records/splitter.h"

#define ROWS_AHEAD 64 /* are fetched while line ends are written */

/* A residue's entry, or with `plain` a record that comes straight from the rows. */
struct record_piece {
    bool plain;
    enum residue_kind kind;
    size_t number;
    struct row_record record; /* the entry's bytes are its surplus */
};

struct piece_reader {
    const struct layout *layout;
    const struct rows *rows;
    struct byte_reader in;
    size_t row;
    size_t offset;
    bool has_entry; /* `plain` and `kind` were read, and the rest of the entry was not */
    uint64_t plain;
    enum residue_kind kind;
};

static inline void take_rows(struct piece_reader *reader, struct row_record *record)
{
    const struct layout *layout = reader->layout;
    const struct rows *rows = reader->rows;
    size_t size = 0;

    record->offset = reader->offset;
    record->first_row = (uint32_t)reader->row;
    while (reader->row < rows->count && rows->shapes[reader->row] < layout->shape_count) {
        const struct shape *shape = &layout->shapes[rows->shapes[reader->row]];

        if (shape->continues != (size > 0) || size > ROWS_MAX_SIZE)
            break;

        size_t count =
            shape->continues
                ? span_run_length(span_of(rows->shapes + reader->row, rows->count - reader->row))
                : 1;
        size += count * shape->width;
        reader->row += count;
    }
    record->row_count = (uint32_t)(reader->row - record->first_row);
    if (size == 0 || size + rows->gap > rows->size - reader->offset ||
        (rows->gap > 0 && layout->segmented)) {
        read_fail(&reader->in);
        return;
    }
    record->size = (uint32_t)size;
    reader->offset += size + rows->gap;
}

static bool is_detail(const struct record_piece *piece)
{
    return piece->kind == RESIDUE_LINE_END && piece->number >= DETAIL_PREFIX;
}

static void read_entry(struct piece_reader *reader, struct record_piece *piece)
{
    piece->kind = reader->kind;
    if (piece->kind == RESIDUE_SURPLUS || piece->kind == RESIDUE_SHORT)
        take_rows(reader, &piece->record);
    if (piece->kind == RESIDUE_SHORT)
        piece->record.size = (uint32_t)read_at_most(&reader->in, piece->record.size);
    else if (piece->kind > RESIDUE_TRIM)
        piece->number = read_at_most(&reader->in, piece->kind == RESIDUE_LINE_END ? DETAIL_SEGMENTS
                                                                                  : UINT16_MAX);
    if (piece->kind <= RESIDUE_SURPLUS || is_detail(piece))
        piece->record.surplus = read_sized(&reader->in);
    reader->has_entry = false;
}

/* False at the end, and after a fault. */
static inline bool next_piece(struct piece_reader *reader, struct record_piece *piece)
{
    if (!reader->has_entry && reader->in.rest.size > 0) {
        uint64_t word = read_varint(&reader->in);

        reader->plain = word >> RESIDUE_KIND_BITS;
        reader->kind = (enum residue_kind)(word & low_bits(RESIDUE_KIND_BITS));
        reader->has_entry = true;
    }
    if (!reader->has_entry && reader->row == reader->rows->count)
        return false;
    *piece = (struct record_piece){.plain = !reader->has_entry || reader->plain > 0};
    if (piece->plain) {
        reader->plain--;
        take_rows(reader, &piece->record);
    } else {
        read_entry(reader, piece);
    }
    return !reader->in.failed;
}

static bool is_record(const struct record_piece *piece)
{
    return piece->plain || (piece->kind >= RESIDUE_STRAY && piece->kind <= RESIDUE_SHORT);
}

static bool all_was_read(const struct piece_reader *reader)
{
    return read_finished(&reader->in) && reader->offset == reader->rows->size;
}

static bool fail_damaged(cobz_error *error)
{
    return fail(error, COBZ_ERROR_DAMAGED, "a block's rows and residue do not add up");
}

bool rows_list_records(const struct layout *layout, const struct rows *rows, struct span residue,
                       struct buffer *records, cobz_error *error)
{
    struct piece_reader reader = {layout, rows, .in = byte_reader_of(residue)};
    struct record_piece piece;
    bool trims = false;

    buffer_clear(records);
    while (next_piece(&reader, &piece)) {
        trims ^= piece.kind == RESIDUE_TRIM;
        if (!is_record(&piece))
            continue;
        piece.record.is_trimmed = trims && piece.plain;
        buffer_put(records, &piece.record, sizeof piece.record);
    }
    if (records->failed)
        return fail_memory(error);
    return all_was_read(&reader) || fail_damaged(error);
}

static bool has_binary_count(const struct splitter *splitter)
{
    for (uint32_t i = 0; i < splitter_step_count(splitter); i++)
        if (splitter_steps(splitter)[i].kind == STEP_COUNT &&
            splitter_steps(splitter)[i].type.kind == FIELD_BINARY)
            return true;
    return false;
}

/* Blanks are a binary number, and a record that ends before them has none. Only lines are read as
 * if they had their blanks, and even they not for a count. */
bool row_records_are_readable(const struct framing *framing, const struct layout *layout,
                              const struct row_record *records, size_t count)
{
    bool may_be_trimmed = framing_has_lines(framing) && !has_binary_count(layout->splitter);
    bool is_bare = framing_is_bare(framing);

    for (const struct row_record *record = records; record < records + count; record++)
        if ((record->is_trimmed && !may_be_trimmed) ||
            (record->row_count == 0 && record->surplus.size > 0 && !is_bare))
            return false;
    return framing->form == RECORD_PLAIN;
}

struct chunk_writer {
    const struct framing *framing;
    uint8_t *at;
    uint8_t *end;
    uint8_t *block;       /* the descriptor of the open block */
    size_t block_records; /* that it still lacks */
    size_t line_end_size;
    bool trims;
    bool has_details; /* or may need them: all but the records of format 1 go through `records` */
    struct record_writer records;
};

static inline size_t trimmed_size(struct span bytes, uint8_t blank)
{
    while (bytes.size >= 8 && load_le64(bytes.data + bytes.size - 8) == blank * 0x0101010101010101U)
        bytes.size -= 8;
    return length_without_trailing(bytes, blank);
}

static inline bool write_simply(struct chunk_writer *out, struct span body, struct span surplus,
                                bool framed)
{
    size_t head = framed && framing_has_rdws(out->framing) ? DESCRIPTOR_SIZE : 0;
    size_t tail = framed ? out->line_end_size : 0;
    size_t size = body.size + surplus.size;

    if (head + size + tail > (size_t)(out->end - out->at))
        return false;
    if (head)
        descriptor_write(out->framing, size, out->at);
    memcpy(out->at + head, body.data, body.size);
    if (surplus.size > 0)
        memcpy(out->at + head + body.size, surplus.data, surplus.size);
    line_end_write(out->framing, tail, out->at + head + size);
    out->at += head + size + tail;
    return true;
}

static bool write_record(struct chunk_writer *out, const struct piece_reader *reader,
                         const struct record_piece *piece)
{
    const struct row_record *record = &piece->record;
    struct span body = span_of(reader->rows->data + record->offset, record->size);
    bool framed = piece->plain || piece->kind > RESIDUE_STRAY;

    if (piece->plain && out->trims)
        body.size = trimmed_size(body, family_blank(reader->layout->family));
    if (!(framed && out->has_details
              ? record_writer_put(&out->records, body, record->surplus, record->row_count > 0,
                                  out->line_end_size, &out->at, out->end)
              : write_simply(out, body, record->surplus, framed)))
        return false;
    if (framed && out->block_records > 0 && --out->block_records == 0)
        descriptor_write(out->framing, (size_t)(out->at - out->block) - DESCRIPTOR_SIZE,
                         out->block);
    return true;
}

static bool write_piece(struct chunk_writer *out, const struct piece_reader *reader,
                        const struct record_piece *piece)
{
    if (piece->plain || piece->kind <= RESIDUE_SHORT)
        return write_record(out, reader, piece);
    if (is_detail(piece)) {
        out->has_details = true;
        return record_writer_note(&out->records, (enum residue_detail)piece->number,
                                  piece->record.surplus);
    }
    if (piece->kind == RESIDUE_TRIM) {
        out->trims = !out->trims;
    } else if (piece->kind == RESIDUE_LINE_END) {
        out->line_end_size = piece->number;
    } else {
        if (out->block_records > 0 || piece->number == 0 || out->end - out->at < DESCRIPTOR_SIZE)
            return false;
        out->block = out->at;
        out->block_records = piece->number;
        out->at += DESCRIPTOR_SIZE;
    }
    return true;
}

/* Fills the gaps of a regular chunk. */
static bool end_lines(const struct framing *framing, const struct layout *layout, struct rows *rows)
{
    uint8_t *data = rows->data;
    size_t gap = rows->gap;
    size_t at = 0;

    for (size_t i = 0, count = gap ? rows->count : 0; i < count; i++) {
        if (rows->shapes[i] >= layout->shape_count)
            return false;

        size_t width = layout->shapes[rows->shapes[i]].width + gap;
        at += width;
        if (at > rows->size)
            return false;
        __builtin_prefetch(data + min_size(at + ROWS_AHEAD * width, rows->size), 1);
        line_end_write(framing, gap, data + at - gap);
    }
    return gap == 0 || at == rows->size;
}

bool rows_are_chunk(const struct framing *framing, const struct rows *rows, size_t size)
{
    return framing_is_bare(framing) && rows->gap == framing_line_end_size(framing) &&
           rows->size == size;
}

bool rows_to_chunk(const struct framing *framing, const struct layout *layout, struct rows *rows,
                   struct span residue, size_t size, struct buffer *out, struct span *bytes,
                   cobz_error *error)
{
    struct piece_reader reader = {layout, rows, .in = byte_reader_of(residue)};
    struct chunk_writer writer = {framing, .line_end_size = framing_line_end_size(framing),
                                  .has_details = framing_is_extended(framing),
                                  .records.framing = framing};
    struct record_piece piece;
    bool ok = true;

    if (residue.size == 0 && rows_are_chunk(framing, rows, size)) {
        *bytes = span_of(rows->data, rows->size);
        return end_lines(framing, layout, rows) || fail_damaged(error);
    }
    writer.at = buffer_renew(out, size);
    if (!writer.at)
        return fail_memory(error);
    writer.end = writer.at + size;
    *bytes = buffer_span(out);
    while (ok && next_piece(&reader, &piece))
        ok = write_piece(&writer, &reader, &piece);
    ok = (ok && all_was_read(&reader) && writer.at == writer.end && writer.block_records == 0) ||
         (record_writer_lacks_memory(&writer.records) ? fail_memory(error) : fail_damaged(error));
    record_writer_free(&writer.records);
    return ok;
}
