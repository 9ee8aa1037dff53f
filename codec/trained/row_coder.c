/* The loops over a row's batches and units. What the bits mean may depend on earlier fields, but
 * how many are read never does, so patches can mend whatever follows an inexact value. */
#include "codec/trained/row_coder.h"

/* Values are written in pieces of this size. What they overwrite past their end is put back. */
#define PIECE 16

enum lookup {
    LOOKUP_FOUND,
    LOOKUP_ESCAPED,
    LOOKUP_REPLACED
};

static ALWAYS_INLINE enum lookup put_value(const struct dictionary *dictionary,
                                           const uint8_t *value, struct bit_writer *out)
{
    if (dictionary->count == 0)
        return LOOKUP_ESCAPED;

    uint32_t symbol = dictionary_find(dictionary, value);
    bool is_new = symbol == dictionary->count;
    bool is_lost = is_new && !dictionary->has_escape;

    huffman_put(out, dictionary->code.words[is_lost ? 0 : symbol]);
    return is_lost ? LOOKUP_REPLACED : is_new ? LOOKUP_ESCAPED : LOOKUP_FOUND;
}

/* NULL after an escape. */
static ALWAYS_INLINE const uint8_t *get_value(const struct dictionary *dictionary,
                                              struct bit_reader *in)
{
    uint32_t symbol = prefix_get(&dictionary->code, in);

    return symbol < dictionary->count ? dictionary_value(dictionary, symbol) : NULL;
}

uint32_t bitmap_of(const struct batch *batch, const uint8_t *row, const uint8_t *null_row)
{
    uint32_t bitmap = 0;

    for (uint32_t rest = batch->optional; rest; rest &= rest - 1) {
        const struct unit *unit = &batch->units[__builtin_ctz(rest)];

        bitmap |= rest & -rest &
                  -(uint32_t)!same_value(row + unit->offset, null_row + unit->offset, unit->size);
    }
    return bitmap;
}

bool bitmap_put(const struct batch *batch, uint32_t bitmap, struct bit_writer *out)
{
    uint8_t value[PIECE] = {0};

    store_le64(value, bitmap);

    enum lookup lookup = put_value(&batch->bitmaps, value, out);
    for (uint32_t rest = batch->optional; rest && lookup == LOOKUP_ESCAPED; rest &= rest - 1)
        put_bits(out, (bitmap & rest & -rest) != 0, 1);
    return lookup != LOOKUP_REPLACED;
}

static ALWAYS_INLINE uint32_t get_bitmap(const struct batch *batch, struct bit_reader *in)
{
    const uint8_t *value = get_value(&batch->bitmaps, in);
    uint32_t bitmap = 0;

    if (value)
        return load_le16(value) & batch->optional;
    for (uint32_t rest = batch->optional; rest; rest &= rest - 1)
        bitmap |= rest & -rest & -(uint32_t)get_bits(in, 1);
    return bitmap;
}

static ALWAYS_INLINE bool put_single(const struct shape_plan *shape, const struct unit *unit,
                                     const uint8_t *row, struct bit_writer *out)
{
    const struct kernel *kernel = shape->learned->kernel;
    const uint8_t *field = row + unit->offset;

    if (unit->kind == UNIT_TEXT) {
        text_put(unit->text, span_of(field, unit->size), out);
        return true;
    }
    if ((unit->kind == UNIT_NUMBER && number_put(&unit->number, kernel, unit->step, row, out)) ||
        (unit->kind == UNIT_RADIX && radix_put(&unit->radix, field, out)))
        return true;
    return kernel->encode_step(unit->step, row, out);
}

static bool put_members(const struct shape_plan *shape, const struct unit *phrase,
                        const uint8_t *row, struct bit_writer *out)
{
    bool exact = true;

    for (uint32_t i = 0; i < phrase->member_count; i++) {
        const struct unit *unit = &phrase->members[i];
        enum lookup lookup = put_value(&unit->dictionary, row + unit->offset, out);

        if (unit->step->form == FORM_CONSTANT)
            exact &=
                same_value(row + unit->offset, shape->null_row.data + unit->offset, unit->size);
        else if (lookup == LOOKUP_ESCAPED)
            exact &= put_single(shape, unit, row, out);
        else
            exact &= lookup == LOOKUP_FOUND;
    }
    return exact;
}

static ALWAYS_INLINE bool put_unit(const struct shape_plan *shape, const struct unit *unit,
                                   const uint8_t *row, struct bit_writer *out)
{
    enum lookup lookup = put_value(&unit->dictionary, row + unit->offset, out);

    if (lookup != LOOKUP_ESCAPED)
        return lookup == LOOKUP_FOUND;
    return unit->kind == UNIT_PHRASE ? put_members(shape, unit, row, out)
                                     : put_single(shape, unit, row, out);
}

bool unit_put(const struct shape_plan *shape, const struct unit *unit, const uint8_t *row,
              struct bit_writer *out)
{
    return put_unit(shape, unit, row, out);
}

bool learned_encode_row(const struct shape_plan *shape, const uint8_t *row, struct bit_writer *out)
{
    const struct learned *learned = shape->learned;
    const uint8_t *null_row = shape->null_row.data;
    bool exact = true;

    for (size_t i = 0; i < learned->constant_count; i++) {
        const struct step *step = learned->constants[i];

        exact &= same_value(row + step->offset, null_row + step->offset, step->size);
    }
    for (size_t i = 0; i < learned->batch_count; i++) {
        const struct batch *batch = &learned->batches[i];
        uint32_t bitmap = bitmap_of(batch, row, null_row);

        if (batch->optional && !bitmap_put(batch, bitmap, out)) {
            bitmap = load_le16(batch->bitmaps.values) & batch->optional;
            exact = false;
        }
        for (uint32_t rest = bitmap | batch->always; rest; rest &= rest - 1)
            exact &= put_unit(shape, &batch->units[__builtin_ctz(rest)], row, out);
    }
    return exact;
}

/* False after an escape. */
static ALWAYS_INLINE bool get_listed(const struct shape_plan *shape, const struct unit *unit,
                                     uint8_t *row, struct bit_reader *in)
{
    const uint8_t *value = get_value(&unit->dictionary, in);
    const uint8_t *after = shape->null_row.data + unit->offset + unit->size;
    uint8_t *field = row + unit->offset;
    size_t size = unit->size;

    if (!value)
        return false;
    memcpy(field, value, PIECE);
    for (size_t at = PIECE; at < size; at += PIECE)
        memcpy(field + at, value + at, PIECE);
    memcpy(field + size, after, PIECE);
    return true;
}

static ALWAYS_INLINE void get_single(const struct shape_plan *shape, const struct unit *unit,
                                     uint8_t *row, struct bit_reader *in)
{
    const struct kernel *kernel = shape->learned->kernel;
    size_t end = unit->offset + unit->size;

    if (unit->kind == UNIT_TEXT) {
        text_get(unit->text, row + unit->offset, unit->size, in);
        memcpy(row + end, shape->null_row.data + end, PIECE);
    } else if (!(unit->kind == UNIT_NUMBER &&
                 number_get(&unit->number, kernel, unit->step, row, in)) &&
               !(unit->kind == UNIT_RADIX && radix_get(&unit->radix, row + unit->offset, in))) {
        kernel->decode_step(unit->step, row, in);
    }
}

static void get_members(const struct shape_plan *shape, const struct unit *phrase, uint8_t *row,
                        struct bit_reader *in)
{
    for (uint32_t i = 0; i < phrase->member_count; i++) {
        const struct unit *unit = &phrase->members[i];

        if (unit->step->form != FORM_CONSTANT && !get_listed(shape, unit, row, in))
            get_single(shape, unit, row, in);
    }
}

void learned_decode_row(const struct shape_plan *shape, uint8_t *row, struct bit_reader *in)
{
    const struct learned *learned = shape->learned;

    for (size_t at = 0, width = shape->width; at < width; at += BUFFER_SLACK)
        memcpy(row + at, shape->null_row.data + at, BUFFER_SLACK);
    for (size_t i = 0; i < learned->batch_count; i++) {
        const struct batch *batch = &learned->batches[i];

        for (uint32_t rest = get_bitmap(batch, in) | batch->always; rest; rest &= rest - 1) {
            const struct unit *unit = &batch->units[__builtin_ctz(rest)];

            if (get_listed(shape, unit, row, in))
                continue;
            if (unit->kind == UNIT_PHRASE)
                get_members(shape, unit, row, in);
            else
                get_single(shape, unit, row, in);
        }
    }
}
