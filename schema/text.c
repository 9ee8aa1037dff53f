/* Reads and writes single-byte, UTF-8, shifted, double-byte and national text. */
#include "schema/text.h"

#include "base/utf8.h"
#include "base/word.h"

#include <errno.h>

#define SHIFT_OUT 0x0E
#define SHIFT_IN 0x0F
#define WIDE_BLANK "\xE3\x80\x80" /* U+3000, which pads double-byte text */

static const char hex_digits[] = "0123456789ABCDEF";

bool text_coder_open(struct text_coder *coder, const struct encoding *encoding, cobz_error *error)
{
    *coder =
        (struct text_coder){.encoding = encoding, .is_utf8 = strcmp(encoding->name, "utf-8") == 0};
    /* A stray high byte in an ASCII file is most likely ISO 8859-1, and can be written back. */
    for (unsigned byte = 0; byte < 256; byte++)
        coder->characters[byte] =
            encoding->to_unicode[byte] == NO_CHARACTER && encoding->family == FAMILY_ASCII
                ? byte
                : encoding->to_unicode[byte];
    if (!encoding->multibyte || coder->is_utf8)
        return true;
    coder->reader = iconv_open("UTF-8", encoding->name);
    coder->writer =
        (intptr_t)coder->reader == -1 ? coder->reader : iconv_open(encoding->name, "UTF-8");
    coder->converts = (intptr_t)coder->writer != -1;
    if (!coder->converts && (intptr_t)coder->reader != -1)
        iconv_close(coder->reader);
    return coder->converts ||
           fail(error, COBZ_ERROR_DATA, "iconv cannot convert %s both ways", encoding->name);
}

void text_coder_close(struct text_coder *coder)
{
    if (coder->converts) {
        iconv_close(coder->reader);
        iconv_close(coder->writer);
    }
    buffer_free(&coder->shifted);
    *coder = (struct text_coder){0};
}

/* ---- Reading: each returns the end of what it wrote, at most four bytes for one ---- */

static uint8_t *put_replacement(uint8_t *to, bool *whole)
{
    *whole = false;
    return utf8_put(to, NO_CHARACTER);
}

static uint8_t *read_single(const struct text_coder *coder, struct span bytes, uint8_t *to,
                            bool *whole)
{
    for (size_t i = 0; i < bytes.size; i++) {
        *whole &= coder->characters[bytes.data[i]] != NO_CHARACTER;
        to = utf8_put(to, coder->characters[bytes.data[i]]);
    }
    return to;
}

static uint8_t *read_utf8(struct span bytes, uint8_t *to, bool *whole)
{
    while (bytes.size > 0) {
        uint32_t character;
        size_t size = utf8_take(bytes, &character);

        to = size ? utf8_put(to, character) : put_replacement(to, whole);
        bytes = span_from(bytes, max_size(size, 1));
    }
    return to;
}

static uint8_t *read_national(struct span bytes, uint8_t *to, bool *whole)
{
    for (size_t i = 0; i + 2 <= bytes.size; i += 2) {
        uint32_t unit = load_be16(bytes.data + i);
        uint32_t next = i + 4 <= bytes.size ? load_be16(bytes.data + i + 2) : 0;

        if ((unit & ~0x3FFU) == HIGH_SURROGATE && (next & ~0x3FFU) == LOW_SURROGATE) {
            unit = 0x10000 + ((unit & 0x3FF) << 10 | (next & 0x3FF));
            i += 2;
        }
        to = is_surrogate(unit) ? put_replacement(to, whole) : utf8_put(to, unit);
    }
    return to;
}

static uint8_t *read_converted(struct text_coder *coder, struct span bytes, bool is_double,
                               uint8_t *to, bool *whole)
{
    bool shifts = coder->encoding->family == FAMILY_EBCDIC;
    char shift = SHIFT_OUT;
    char *from = &shift;
    char *out = (char *)to;
    size_t left = is_double && shifts;
    size_t room = 4 * bytes.size;

    iconv(coder->reader, NULL, NULL, NULL, NULL);
    iconv(coder->reader, &from, &left, &out, &room);
    from = (char *)bytes.data;
    left = bytes.size;
    while (iconv(coder->reader, &from, &left, &out, &room) == (size_t)-1 && errno != E2BIG) {
        const char *shifted_out = memrchr(bytes.data, SHIFT_OUT, bytes.size - left);
        bool in_pairs = is_double || (shifts && shifted_out &&
                                      !memchr(shifted_out, SHIFT_IN, from - shifted_out));
        size_t skipped = min_size(left, 1 + in_pairs);

        out = (char *)put_replacement((uint8_t *)out, whole);
        from += skipped;
        left -= skipped;
        room = 4 * left;
    }
    return (uint8_t *)out;
}

static uint8_t *read_hex(struct span bytes, uint8_t *to)
{
    for (size_t i = 0; i < bytes.size; i++) {
        *to++ = hex_digits[bytes.data[i] >> 4];
        *to++ = hex_digits[bytes.data[i] & 15];
    }
    return to;
}

bool text_read(struct text_coder *coder, const struct field_type *type, const uint8_t *bytes,
               struct buffer *text)
{
    struct span field = span_of(bytes, type->size);
    uint8_t *start = buffer_reserve(text, 4 * field.size);
    bool is_double = type->kind == FIELD_DBCS;
    bool whole = true;
    uint8_t *end;

    if (!start)
        return true;
    if (type->kind == FIELD_OPAQUE)
        end = read_hex(field, start);
    else if (span_is_all(field, family_blank(coder->encoding->family)))
        end = start;
    else if (type->national)
        end = read_national(field, start, &whole);
    else if (type->utf8 || coder->is_utf8)
        end = read_utf8(field, start, &whole);
    else if (coder->converts)
        end = read_converted(coder, field, is_double, start, &whole);
    else if (is_double) /* the page has no double bytes */
        end = put_replacement(start, &whole);
    else
        end = read_single(coder, field, start, &whole);
    while (is_double &&
           span_equal(span_of(end - 3, min_size(3, end - start)), span_of_string(WIDE_BLANK)))
        end -= 3;
    text->size += length_without_trailing(span_of(start, end - start), ' ');
    return whole;
}

/* ---- Writing: each appends to `shifted`, and returns the text that it could not spell ---- */

static struct span write_single(struct text_coder *coder, struct span text)
{
    for (size_t size; text.size > 0; text = span_from(text, size)) {
        uint32_t character;

        size = utf8_take(text, &character);
        int byte = character < 256 && coder->characters[character] == character
                       ? (int)character
                       : encoding_byte(coder->encoding, character);
        if (size == 0 || byte < 0)
            break;
        buffer_put_byte(&coder->shifted, (uint8_t)byte);
    }
    return text;
}

static void put_unit(struct buffer *out, uint32_t unit)
{
    buffer_put_byte(out, (uint8_t)(unit >> 8));
    buffer_put_byte(out, (uint8_t)unit);
}

static struct span write_national(struct buffer *out, struct span text)
{
    uint32_t character;

    for (size_t size; text.size > 0 && (size = utf8_take(text, &character)) > 0;
         text = span_from(text, size)) {
        if (character > 0xFFFF)
            put_unit(out, HIGH_SURROGATE | (character - 0x10000) >> 10);
        put_unit(out, character > 0xFFFF ? LOW_SURROGATE | (character & 0x3FF) : character);
    }
    return text;
}

static struct span write_converted(struct text_coder *coder, struct span text)
{
    size_t room = 4 * text.size + 4;
    char *out = buffer_reserve(&coder->shifted, room);
    char *from = (char *)text.data;

    if (!out)
        return text;
    iconv(coder->writer, NULL, NULL, NULL, NULL);
    iconv(coder->writer, &from, &text.size, &out, &room);
    iconv(coder->writer, NULL, NULL, &out, &room);
    coder->shifted.size = (uint8_t *)out - coder->shifted.data;
    return span_of(from, text.size);
}

/* A character at a time, since each must be a pair, and the field holds no shifts. */
static struct span write_double(struct text_coder *coder, struct span text)
{
    size_t shift = coder->encoding->family == FAMILY_EBCDIC;
    uint32_t character;

    for (size_t size; coder->converts && text.size > 0; text = span_from(text, size)) {
        size_t start = coder->shifted.size;

        size = utf8_take(text, &character);
        if (write_converted(coder, span_of(text.data, size)).size > 0 ||
            coder->shifted.size != start + 2 + 2 * shift)
            break;
        memmove(coder->shifted.data + start, coder->shifted.data + start + shift, 2);
        coder->shifted.size = start + 2;
    }
    return text;
}

static struct span write_hex(struct buffer *out, struct span text)
{
    for (; text.size >= 2; text = span_from(text, 2)) {
        const char *high = strchr(hex_digits, text.data[0]);
        const char *low = strchr(hex_digits, text.data[1]);

        if (!high || !low || !*high || !*low)
            break;
        buffer_put_byte(out, (uint8_t)((high - hex_digits) << 4 | (low - hex_digits)));
    }
    return text;
}

static struct span spell(struct text_coder *coder, const struct field_type *type, struct span text)
{
    if (type->kind == FIELD_OPAQUE)
        return write_hex(&coder->shifted, text);
    if (type->national)
        return write_national(&coder->shifted, text);
    if (type->kind == FIELD_DBCS)
        return write_double(coder, text);
    if (!type->utf8 && !coder->is_utf8)
        return coder->converts ? write_converted(coder, text) : write_single(coder, text);
    buffer_put(&coder->shifted, text.data, text.size);
    return span_of(text.data, 0);
}

enum text_fit text_write(struct text_coder *coder, const struct field_type *type, struct span text,
                         uint8_t *bytes, struct span *lacking)
{
    struct buffer *spelled = &coder->shifted;
    uint32_t character;

    buffer_clear(spelled);
    *lacking = spell(coder, type, span_of(text.data, length_without_trailing(text, ' ')));
    if (lacking->size > 0) {
        lacking->size = max_size(utf8_take(*lacking, &character), 1);
        return TEXT_NO_CHARACTER;
    }
    if (spelled->size > type->size || spelled->failed)
        return TEXT_TOO_LONG;
    memset(bytes, type->utf8 ? ' ' : family_blank(coder->encoding->family), type->size);
    for (size_t i = 0; type->national && i + 2 <= type->size; i += 2)
        store_be16(bytes + i, ' ');
    if (spelled->size > 0)
        memcpy(bytes + (type->justified ? type->size - spelled->size : 0), spelled->data,
               spelled->size);
    return TEXT_FITS;
}
