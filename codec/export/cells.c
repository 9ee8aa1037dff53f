/* The loop over a line's cells. A quick way may read and write some words past its cell, and
 * returns the end of what it wrote, or NULL if it gives up. */
#include "codec/export/line_plan.h"

#include "base/cpu.h"
#include "base/word.h"
#include "codec/export/quoting.h"

#define WORD 8
#define MAX_WORDS 3 /* of digits */
#define EACH(byte) (0x0101010101010101U * (uint8_t)(byte))
#define NOT_PLAIN 0x80

/* Beside the digit in `punched`. */
#define PUNCH_MINUS 0x10
#define PUNCH_BAD 0x80

void cell_style_set(struct cell_style *style, const struct reading *reading, bool json,
                    bool guards_formulas)
{
    static const struct field_type pair = {
        .size = 2, .kind = FIELD_ZONED, .sign = SIGN_TRAILING, .digits = 2};
    const struct encoding *encoding = reading->coder.encoding;

    *style =
        (struct cell_style){json, guards_formulas, true, .blank = family_blank(encoding->family),
                            .zero = family_zero(encoding->family)};
    for (unsigned byte = 0; byte < 256; byte++) {
        uint32_t character = encoding->to_unicode[byte];
        const uint8_t ten[] = {style->zero + 1, (uint8_t)byte}; /* so that minus zero shows */
        struct number number;

        style->plain[byte] = character < ' ' || character >= 0x80 || character == '"' ||
                                     character == (json ? '\\' : ',') ||
                                     (character == ' ' && byte != style->blank)
                                 ? NOT_PLAIN
                                 : (uint8_t)character;
        style->keeps_ascii &= byte < ' ' || byte >= 0x80 || character == byte;
        style->punched[byte] =
            number_read(&pair, encoding, ten, &number) == NUMBER_VALID
                ? (uint8_t)(number.magnitude - 10) | (number.negative ? PUNCH_MINUS : 0)
                : PUNCH_BAD;
    }
}

static enum cell_way way_of(const struct cell_style *style, const struct field_type *type,
                            size_t digits)
{
    if (type->national || type->blank_when_zero)
        return CELL_SLOW;
    if (type->kind == FIELD_TEXT && !style->guards_formulas)
        return style->keeps_ascii ? CELL_ASCII : CELL_TRANSLATED;
    if (type->scale < 0 || (size_t)type->scale > digits || digits > (size_t)MAX_WORDS * WORD)
        return CELL_SLOW;
    if (type->kind == FIELD_ZONED && type->sign <= SIGN_TRAILING)
        return digits <= WORD ? CELL_SHORT_ZONED : CELL_ZONED;
    return type->kind == FIELD_PACKED && !type->no_sign_nibble ? CELL_PACKED : CELL_SLOW;
}

/* For pictures such as ZZ9, -ZZ9.99 and ---9. */
static void plan_edited(struct cell *cell, const struct field_type *type)
{
    const char *mask = type->mask;
    size_t minuses = strspn(mask, "-");
    size_t blanks = minuses + (minuses < 2 ? strspn(mask + minuses, "Z") : 0);
    size_t whole = blanks + strspn(mask + blanks, "9");
    size_t scale = mask[whole] == '.' ? strspn(mask + whole + 1, "9") : 0;

    if (whole == blanks || mask[whole + scale + (scale > 0)] || type->decimal_comma ||
        type->national || type->blank_when_zero || type->size > UINT8_MAX)
        return;
    cell->way = CELL_EDITED;
    cell->whole = (uint8_t)whole;
    cell->blank_places = (uint8_t)blanks;
    cell->minus_places = (uint8_t)minuses;
}

struct cell cell_of(const struct cell_style *style, const struct reading *reading,
                    struct occurrence at, const uint8_t *bytes)
{
    const struct field_type *type = reading_type(reading, at);
    size_t digits = type->kind == FIELD_PACKED ? 2 * type->size - 1 : type->size;

    bool is_date = query_shows_date(reading->query, at.item);
    struct cell cell = {.offset = (uint32_t)(bytes - reading->record),
                        .size = type->size,
                        .way = is_date ? CELL_SLOW : way_of(style, type, digits),
                        .whole = (uint8_t)(digits - type->scale),
                        .scale = (uint8_t)type->scale,
                        .is_signed = type->sign != SIGN_NONE,
                        .at = at};

    if (type->kind == FIELD_EDITED && !is_date)
        plan_edited(&cell, type);
    return cell;
}

/* The bytes of a word that lie before `size`, which may be negative. */
static ALWAYS_INLINE uint64_t first_bytes(ptrdiff_t size)
{
    static const uint8_t masks[2 * MAX_WORDS * WORD] = {255, 255, 255, 255, 255, 255, 255, 255,
                                                        255, 255, 255, 255, 255, 255, 255, 255,
                                                        255, 255, 255, 255, 255, 255, 255, 255};

    return load_le64(masks + (ptrdiff_t)MAX_WORDS * WORD - size);
}

/* ---- Text ---- */

static ALWAYS_INLINE size_t trimmed_size(const uint8_t *bytes, size_t size, uint8_t blank)
{
    size_t at = (size - 1) & ~(size_t)(WORD - 1);
    uint64_t marks = (load_le64(bytes + at) ^ EACH(blank)) & first_bytes((ptrdiff_t)(size - at));

    while (at > 0 && !marks)
        marks = load_le64(bytes + (at -= WORD)) ^ EACH(blank);
    /* Without a branch for no marks at all. */
    return at + (70 - __builtin_clzll(marks | 1) + (marks != 0)) / 8;
}

static ALWAYS_INLINE uint8_t *put_ascii(uint8_t *to, const uint8_t *bytes, size_t size,
                                        uint8_t special)
{
    uint64_t plain = UINT64_MAX; /* in the top bit of each byte */
    size_t used = trimmed_size(bytes, size, ' ');

    for (size_t at = 0;; at += WORD) {
        uint64_t word = load_le64(bytes + at);
        uint64_t passed = ~word & (word + EACH(0x80 - ' ')) & ((word ^ EACH('"')) + EACH(0x7F)) &
                          ((word ^ EACH(special)) + EACH(0x7F));

        store_le64(to + at, word);
        if (at + WORD >= used) {
            plain &= passed | ~first_bytes((ptrdiff_t)(used - at));
            break;
        }
        plain &= passed;
    }
    return ~plain & EACH(0x80) ? NULL : to + used;
}

static ALWAYS_INLINE uint8_t *put_translated(uint8_t *to, const uint8_t *bytes, size_t size,
                                             const struct cell_style *style)
{
    size_t used = trimmed_size(bytes, size, style->blank);
    unsigned all = 0;

    for (size_t i = 0; i < used; i++)
        all |= to[i] = style->plain[bytes[i]];
    return all & NOT_PLAIN ? NULL : to + used;
}

/* ---- Numbers ---- */

static ALWAYS_INLINE void copy_digits(uint8_t *to, const uint8_t *digits, unsigned words)
{
    for (size_t i = 0; i < (size_t)words * WORD; i += WORD)
        store_le64(to + i, (load_le64(digits + i) & EACH(0x0F)) | EACH('0'));
}

/* All digits but the last are the low nibbles of `digits`, whose high nibbles are those of `zero`.
 */
static ALWAYS_INLINE uint8_t *put_digits(uint8_t *to, const struct cell *cell,
                                         const uint8_t *digits, uint8_t zero, unsigned last,
                                         unsigned words)
{
    size_t whole = cell->whole;
    size_t scale = cell->scale;
    size_t count = whole + scale - 1;
    size_t zeros = count;
    uint64_t bad = last;

    for (size_t at = (size_t)words * WORD; at > 0;) {
        at -= WORD;
        uint64_t word =
            (load_le64(digits + at) ^ EACH(zero)) & first_bytes((ptrdiff_t)(count - at));
        size_t found = at + __builtin_ctzll(word | (uint64_t)1 << 63) / 8;

        bad |= word | (word + EACH(0x80 - 10));
        zeros = word ? found : zeros;
    }
    if (bad & EACH(0x80))
        return NULL;
    *to = '-';
    to += (last & PUNCH_MINUS) / PUNCH_MINUS & ((zeros < count) | ((last & 15) != 0));
    if (whole == 0) {
        *to++ = '0';
    } else {
        zeros = min_size(zeros, whole - 1);
        copy_digits(to, digits + zeros, words);
        to += whole - zeros;
    }
    if (scale > 0) {
        *to = '.';
        copy_digits(to + 1, digits + whole, words);
        to += 1 + scale;
    }
    to[-1] = '0' + (last & 15);
    return to;
}

static ALWAYS_INLINE uint8_t *put_zoned(uint8_t *to, const struct cell *cell, const uint8_t *bytes,
                                        const struct cell_style *style, unsigned words)
{
    uint8_t mark = bytes[cell->size - 1];
    unsigned digit = mark ^ style->zero;

    return put_digits(to, cell, bytes, style->zero,
                      cell->is_signed ? style->punched[mark]
                      : digit > 9     ? PUNCH_BAD
                                      : digit,
                      words);
}

static ALWAYS_INLINE uint8_t *put_packed(uint8_t *to, const struct cell *cell, const uint8_t *bytes)
{
    static const uint8_t signs[16] = {
        PUNCH_BAD, PUNCH_BAD, PUNCH_BAD, PUNCH_BAD, PUNCH_BAD,           PUNCH_BAD,
        PUNCH_BAD, PUNCH_BAD, PUNCH_BAD, PUNCH_BAD, [0xB] = PUNCH_MINUS, [0xD] = PUNCH_MINUS};
    uint8_t digits[2 * MAX_WORDS * WORD];
    uint8_t mark = bytes[cell->size - 1];

    for (size_t i = 0; i < MAX_WORDS; i++) {
        uint64_t word = load_le32(bytes + 4 * i);

        word = (word | word << 16) & 0x0000FFFF0000FFFFU;
        word = (word | word << 8) & 0x00FF00FF00FF00FFU;
        store_le64(digits + WORD * i, (word >> 4 | word << 8) & EACH(0x0F));
        store_le64(digits + WORD * (MAX_WORDS + i), 0);
    }
    return put_digits(to, cell, digits, 0, mark > 0x9F ? PUNCH_BAD : mark >> 4 | signs[mark & 15],
                      MAX_WORDS);
}

static ALWAYS_INLINE uint8_t *put_edited(uint8_t *to, const struct cell *cell, const uint8_t *bytes,
                                         const struct cell_style *style)
{
    size_t at = 0;
    uint64_t marks;

    while (!(marks = load_le64(bytes + at) ^ EACH(style->blank)) && at < cell->blank_places)
        at += WORD;
    at += __builtin_ctzll(marks | (uint64_t)1 << 63) / 8;
    if (at > cell->blank_places)
        return NULL;

    bool negative = at < cell->minus_places && style->plain[bytes[at]] == '-';
    unsigned any = 0;
    bool bad = cell->minus_places > 0 && at + negative == 0;

    *to = '-';
    to += negative;
    at += negative;
    bad |= at + 1 < cell->whole && bytes[at] == style->zero;
    for (; at < cell->size; at++) {
        unsigned digit = bytes[at] ^ style->zero;

        *to++ = style->plain[bytes[at]];
        bad |= at == cell->whole ? to[-1] != '.' : digit > 9;
        any |= at == cell->whole ? 0 : digit;
    }
    return bad || (negative && !any) ? NULL : to;
}

/* ---- Lines ---- */

static ALWAYS_INLINE uint8_t *put_quickly(uint8_t *to, const struct cell *cell,
                                          const uint8_t *bytes, const struct cell_style *style,
                                          bool json)
{
    uint8_t *end;

    if (cell->way == CELL_ASCII || cell->way == CELL_TRANSLATED) {
        *to = '"';
        end = cell->way == CELL_ASCII ? put_ascii(to + json, bytes, cell->size, json ? '\\' : ',')
                                      : put_translated(to + json, bytes, cell->size, style);
        if (end && json)
            *end++ = '"';
        return end;
    }
    if (cell->way == CELL_SHORT_ZONED)
        end = put_zoned(to, cell, bytes, style, 1);
    else if (cell->way == CELL_ZONED)
        end = put_zoned(to, cell, bytes, style, MAX_WORDS);
    else if (cell->way == CELL_PACKED)
        end = put_packed(to, cell, bytes);
    else if (cell->way == CELL_EDITED)
        end = put_edited(to, cell, bytes, style);
    else
        return NULL;
    if (!end && trimmed_size(bytes, cell->size, style->blank) == 0)
        end = json ? mempcpy(to, "null", 4) : to;
    return end;
}

static void put_slowly(struct buffer *out, const struct cell *cell, const struct cell_style *style,
                       struct reading *reading)
{
    struct buffer *value = &reading->scratch;

    value->size = 0;
    enum value_kind kind = reading_value(reading, cell->at, reading->record + cell->offset, value);

    if (kind == VALUE_NUMBER)
        buffer_put(out, value->data, value->size);
    else if (kind == VALUE_TEXT && style->json)
        put_json_text(out, buffer_span(value));
    else if (kind == VALUE_TEXT)
        put_csv_text(out, buffer_span(value), style->guards_formulas);
    else if (style->json)
        buffer_put(out, "null", 4);
}

static ALWAYS_INLINE uint8_t *put_lead(uint8_t *to, const uint8_t *text, size_t size)
{
    size_t at = 0;

    do
        memcpy(to + at, text + at, 2 * (size_t)WORD);
    while ((at += 2 * (size_t)WORD) < size);
    return to + size;
}

static ALWAYS_INLINE void write_line(const struct line_plan *plan, const struct cell_style *style,
                                     struct reading *reading, struct buffer *out, bool json)
{
    const struct cell *cell = (const struct cell *)plan->cells.data;
    const uint8_t *text = plan->text.data;
    const uint8_t *record = reading->record;
    size_t known = reading->size;
    uint8_t *to = buffer_reserve(out, plan->room);

    for (size_t left = plan->cells.size / sizeof *cell; to && left > 0; left--, cell++) {
        uint8_t *start = put_lead(to, text, cell->lead_size);

        text += cell->lead_size;
        to = cell->offset + cell->size <= known
                 ? put_quickly(start, cell, record + cell->offset, style, json)
                 : NULL;
        if (!to) {
            out->size = start - out->data;
            put_slowly(out, cell, style, reading);
            to = buffer_reserve(out, plan->room);
        }
    }
    if (to)
        out->size = put_lead(to, text, plan->tail_size) - out->data;
}

void cells_write(const struct line_plan *plan, const struct cell_style *style,
                 struct reading *reading, struct buffer *out)
{
    size_t start = out->size;

    if (style->json) {
        write_line(plan, style, reading, out, true);
        return;
    }
    write_line(plan, style, reading, out, false);
    /* Readers drop a row with nothing in it, so a blank record starts with a pair of quotes. */
    if (out->size - start == plan->text.size) {
        out->size = start;
        buffer_put(out, "\"\"", 2);
        buffer_put(out, plan->text.data, plan->text.size);
    }
}
