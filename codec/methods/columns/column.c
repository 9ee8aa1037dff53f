/* Writing and reading the description and the streams of a column. */
#include "codec/methods/columns/column.h"

#include "codec/methods/columns/entries.h"

#define IS_SIGNED 0x80
#define HAS_FACTOR 0x40
#define HAS_ORIGIN 0x80
#define HAS_LOW 3 /* in place of the context, which then follows with the low bits */

static void write_coding(const struct coding *coding, uint32_t index, struct buffer *out)
{
    buffer_put_byte(out, coding->guess | coding->base << 2 |
                             (coding->low ? HAS_LOW : coding->context) << 5 |
                             (coding->is_signed ? IS_SIGNED : 0));
    buffer_put_byte(out, coding->mantissa | coding->shift << 3 | (coding->factor ? HAS_FACTOR : 0) |
                             (coding->origin ? HAS_ORIGIN : 0));
    if (coding->low)
        buffer_put_byte(out, coding->context | coding->low << 2);
    if (coding->factor)
        buffer_put_varint(out, coding->factor);
    if (coding->origin)
        buffer_put_varint(out, zigzag(coding->origin));
    if (coding_has_key(coding))
        buffer_put_varint(out, index - coding->key);
    if (coding->base >= BASE_BESIDE)
        buffer_put_varint(out, index - coding->first);
    if (coding->base > BASE_BESIDE)
        buffer_put_varint(out, index - coding->second);
    if (coding->base == BASE_PRODUCT)
        buffer_put_byte(out, coding->power);
    if (coding->context == CONTEXT_BESIDE)
        buffer_put_varint(out, index - coding->neighbour);
}

void column_write(const struct column *column, uint32_t index, struct buffer *out)
{
    buffer_put_varint(out,
                      (uint64_t)column->size << 2 | min_size(column->form, COLUMN_OCCURRENCES));
    if (column->form == COLUMN_OCCURRENCES)
        return;
    if (column->form > COLUMN_OCCURRENCES)
        buffer_put_byte(out, column->form);
    buffer_put_varint(out, column->offset);
    buffer_put_varint(out, column->entry_count);
    if (column->form == COLUMN_NUMBERS) {
        notation_write(&column->notation, out);
        buffer_put_varint(out, zigzag(column->least));
        buffer_put_varint(out, column->range);
    }
    if (column->form == COLUMN_COPIES) {
        buffer_put_varint(out, column->origin.shape);
        buffer_put_varint(out, column->origin.offset);
        buffer_put_sized(out, column->symbols);
    } else if (column->form != COLUMN_RUNS) {
        write_coding(&column->coding, index, out);
        buffer_put_sized(out, column->symbols);
        buffer_put_sized(out, column->bits);
    }
    if (column->entry_count > 0)
        buffer_put_sized(out, column->entries);
}

bool column_is_extended(const struct column *column)
{
    return column->form > COLUMN_OCCURRENCES || column->coding.low > 0 ||
           rans_is_extended(column->symbols) ||
           (column->form != COLUMN_NUMERALS && column->entries.size > 0 &&
            entries_are_extended(column->entries.data[0]));
}

static uint32_t read_earlier(uint32_t index, struct byte_reader *in)
{
    uint32_t distance = (uint32_t)read_at_most(in, index);

    if (distance == 0)
        read_fail(in);
    return index - distance;
}

static void read_coding(struct coding *coding, uint32_t index, struct byte_reader *in)
{
    unsigned kinds = read_byte(in);
    unsigned buckets = read_byte(in);

    *coding = (struct coding){.guess = kinds & 3,
                              .base = kinds >> 2 & 7,
                              .context = kinds >> 5 & 3,
                              .is_signed = kinds & IS_SIGNED,
                              .mantissa = buckets & 7,
                              .shift = buckets >> 3 & 7};
    if ((kinds >> 5 & 3) == HAS_LOW) {
        unsigned more = read_byte(in);

        coding->context = more & 3;
        coding->low = more >> 2;
    }
    if (buckets & HAS_FACTOR)
        coding->factor = (uint32_t)read_at_most(in, UINT32_MAX);
    if (buckets & HAS_ORIGIN)
        coding->origin = unzigzag(read_varint(in));
    if (coding_has_key(coding))
        coding->key = read_earlier(index, in);
    if (coding->base >= BASE_BESIDE)
        coding->first = coding->second = read_earlier(index, in);
    if (coding->base > BASE_BESIDE)
        coding->second = read_earlier(index, in);
    if (coding->base == BASE_PRODUCT)
        coding->power = (unsigned)read_at_most(in, MAX_POWER);
    if (coding->context == CONTEXT_BESIDE)
        coding->neighbour = read_earlier(index, in);
    if (coding->base >= BASES || coding->context >= CONTEXTS ||
        (coding->guess == GUESS_SUCCESSOR && coding->base == BASE_KEYED))
        read_fail(in);
}

void column_read(struct column *column, uint32_t index, size_t count, enum family family,
                 struct byte_reader *in)
{
    size_t start = in->rest.size;
    uint64_t first = read_at_most(in, (uint64_t)SCHEMA_MAX_RECORD << 2 | 3);

    *column = (struct column){.form = first & 3, .size = (uint32_t)(first >> 2)};
    if (column->size == 0) {
        if (column->form != COLUMN_OCCURRENCES)
            read_fail(in);
        return;
    }
    if (column->form == COLUMN_OCCURRENCES) {
        column->form = read_byte(in);
        if (column->form <= COLUMN_OCCURRENCES || column->form >= COLUMN_FORMS)
            read_fail(in);
    }
    column->offset = (uint32_t)read_at_most(in, SCHEMA_MAX_RECORD);
    column->entry_count = read_at_most(in, column->form == COLUMN_RUNS ? UINT32_MAX : count);
    if (column->form == COLUMN_NUMBERS) {
        notation_read(&column->notation, family, column->size, in);
        column->least = unzigzag(read_varint(in));
        column->range = read_varint(in);
    } else if (column_is_dictionary(column)) {
        column->range = column->entry_count - 1;
        if (column->entry_count == 0)
            read_fail(in);
    }
    if (column->form == COLUMN_COPIES) {
        column->origin.shape = (uint32_t)read_at_most(in, UINT8_MAX);
        column->origin.offset = (uint32_t)read_at_most(in, SCHEMA_MAX_RECORD);
        column->symbols = read_sized(in);
    } else if (column->form != COLUMN_RUNS) {
        read_coding(&column->coding, index, in);
        column->symbols = read_sized(in);
        column->bits = read_sized(in);
    }
    if (column->entry_count > 0)
        column->entries = read_sized(in);
    column->stored_size = start - in->rest.size;
}
