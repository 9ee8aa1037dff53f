/* Translates a number's bytes to ISO 8859-1 and back, for the zoned and the edited forms. */
#include "schema/number_characters.h"

#include "schema/edited.h"
#include "schema/zoned.h"

#include <stdlib.h>

#define EURO_SIGN 0x20AC
#define OTHER_CHARACTER 0xFF /* stands for any beyond ISO 8859-1, and is part of no number */
#define EXPONENT_SIZE 3      /* its sign and two digits */

struct characters {
    const struct edit_pattern *pattern; /* of an edited field */
    struct edit_pattern own_pattern;
    uint8_t currency;
    size_t count;
    uint8_t text[EDITED_MAX_LENGTH];
};

static bool prepare(const struct field_type *type, struct characters *characters)
{
    characters->count = type->size >> type->national;
    characters->currency = 0;
    if (type->kind != FIELD_EDITED)
        return characters->count > 0 && characters->count <= EDITED_MAX_LENGTH;
    characters->pattern = type->pattern ? type->pattern : &characters->own_pattern;
    if (!type->mask || (!type->pattern && !edit_pattern_of(type, &characters->own_pattern)))
        return false;
    characters->currency = characters->pattern->currency;
    return true;
}

static bool is_currency(uint8_t currency, uint32_t character)
{
    return currency && (character == currency || (currency == EDIT_EURO && character == EURO_SIGN));
}

/* Only the currency sign differs between the pages of a family. Its byte in code page 037 counts
 * too, since that is the page in which a copybook is mostly fetched. */
static uint8_t character_at(const struct field_type *type, const struct encoding *encoding,
                            uint8_t currency, const uint8_t *bytes, size_t i)
{
    if (!type->national)
        return is_currency(currency, encoding->to_unicode[bytes[i]])
                   ? currency
                   : family_character(encoding->family, bytes[i]);
    size_t low = !field_is_little_endian(type, encoding);
    uint32_t unit = (uint32_t)bytes[2 * i + !low] << 8 | bytes[2 * i + low];

    return is_currency(currency, unit) ? currency : (uint8_t)min_size(unit, OTHER_CHARACTER);
}

static uint8_t currency_byte(const struct encoding *encoding, uint8_t currency)
{
    int byte = currency == EDIT_EURO ? encoding_byte(encoding, EURO_SIGN) : -1;

    if (byte < 0)
        byte = encoding_byte(encoding, currency);
    return byte < 0 ? family_byte(encoding->family, (char)currency) : (uint8_t)byte;
}

static void put_character(const struct field_type *type, const struct encoding *encoding,
                          uint8_t currency, uint8_t character, uint8_t *bytes, size_t i)
{
    size_t low = !field_is_little_endian(type, encoding);
    uint32_t unit = character == EDIT_EURO ? EURO_SIGN : character;

    if (type->national) {
        bytes[2 * i + low] = (uint8_t)unit;
        bytes[2 * i + !low] = (uint8_t)(unit >> 8);
    } else {
        bytes[i] = character == currency ? currency_byte(encoding, currency)
                                         : family_byte(encoding->family, (char)character);
    }
}

static bool translate(const struct field_type *type, const struct encoding *encoding,
                      const uint8_t *bytes, struct characters *characters)
{
    if (!prepare(type, characters))
        return false;
    for (size_t i = 0; i < characters->count; i++)
        characters->text[i] = character_at(type, encoding, characters->currency, bytes, i);
    return true;
}

/* EBCDIC's signs become IBM's letters. */
static enum overpunch style_of(const struct field_type *type, const struct encoding *encoding)
{
    return encoding->family == FAMILY_ASCII && !type->national ? encoding->overpunch
                                                               : OVERPUNCH_IBM;
}

enum number_state characters_read_number(const struct field_type *type,
                                         const struct encoding *encoding, const uint8_t *bytes,
                                         struct number *value)
{
    struct characters characters;

    if (!translate(type, encoding, bytes, &characters))
        return NUMBER_BAD_DIGIT;
    struct span text = span_of(characters.text, characters.count);

    if (span_is_all(text, ' ') && (type->blank_when_zero || type->kind == FIELD_ZONED)) {
        *value = (struct number){0, false};
        return type->blank_when_zero ? NUMBER_VALID : NUMBER_EMPTY;
    }
    if (type->kind == FIELD_EDITED)
        return edited_read(characters.pattern, style_of(type, encoding), text, value);
    return zoned_read(type->sign, FAMILY_ASCII, style_of(type, encoding), text, value);
}

bool characters_read_irregular(const struct field_type *type, const struct encoding *encoding,
                               const uint8_t *bytes, struct number *value)
{
    struct characters characters;

    if (!translate(type, encoding, bytes, &characters))
        return false;
    struct span text = span_of(characters.text, characters.count);

    if (type->kind == FIELD_EDITED)
        return edited_read_irregular(type, characters.pattern, text, value);
    if (type->national)
        return zoned_read_irregular(type->sign, FAMILY_ASCII, OVERPUNCH_IBM, text, value);
    return zoned_read_irregular(type->sign, encoding->family, encoding->overpunch,
                                span_of(bytes, type->size), value);
}

bool characters_write_number(const struct field_type *type, const struct encoding *encoding,
                             struct number value, uint8_t *bytes)
{
    enum overpunch style = style_of(type, encoding);
    struct characters characters = {0};

    if (!prepare(type, &characters))
        return false;
    if (type->blank_when_zero && value.magnitude == 0)
        memset(characters.text, ' ', characters.count);
    else if (type->kind == FIELD_ZONED)
        zoned_write(type->sign, FAMILY_ASCII, style, value, characters.text, characters.count);
    else if (!edited_write(characters.pattern, style, value, characters.text))
        return false;
    for (size_t i = 0; i < characters.count; i++)
        put_character(type, encoding, characters.currency, characters.text[i], bytes, i);
    return true;
}

int number_exponent(const struct field_type *type, const struct encoding *encoding,
                    const uint8_t *bytes)
{
    size_t count = type->size >> type->national;
    uint8_t text[EXPONENT_SIZE];

    if (type->kind != FIELD_EDITED || !type->mask || !strchr(type->mask, 'E') ||
        count < sizeof text)
        return 0;
    for (size_t i = 0; i < sizeof text; i++)
        text[i] = character_at(type, encoding, 0, bytes, count - sizeof text + i);

    int exponent = (text[1] - '0') * 10 + (text[2] - '0');
    return text[0] == '-' ? -exponent : exponent;
}

void characters_write_exponent(const struct field_type *type, const struct encoding *encoding,
                               int exponent, uint8_t *bytes)
{
    const uint8_t text[EXPONENT_SIZE] = {exponent < 0 ? '-' : '+', '0' + abs(exponent) / 10,
                                         '0' + abs(exponent) % 10};
    size_t count = type->size >> type->national;

    for (size_t i = 0; i < sizeof text; i++)
        put_character(type, encoding, 0, text[i], bytes, count - sizeof text + i);
}
