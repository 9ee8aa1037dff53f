/* Spells literals in a field's usage and code page, and compares fields with them. */
#include "schema/literal.h"

#include "base/utf8.h"
#include "schema/float.h"

/* ---- As numbers ---- */

/* A literal in units of a field's last digit, cut towards zero. */
struct scaled {
    struct number value;
    bool cut; /* the literal lies further from zero than `value` */
};

static bool is_numeric(const struct literal *literal, const struct field_type *type)
{
    return (literal->kind == LITERAL_NUMBER || literal->kind == LITERAL_ZERO) &&
           field_is_exact_number(type);
}

static void append_digit(struct scaled *scaled, unsigned digit)
{
    if (scaled->value.magnitude < power_of_ten(FIELD_MAX_DIGITS - 1))
        scaled->value.magnitude = scaled->value.magnitude * 10 + digit;
    else
        scaled->value.magnitude = power_of_ten(FIELD_MAX_DIGITS);
}

static struct scaled scale_literal(const struct literal *literal, int scale)
{
    struct span text = literal->kind == LITERAL_NUMBER ? literal->text : span_of("", 0);
    struct scaled scaled = {{0, text.size && text.data[0] == '-'}, false};
    long wanted = scale;

    for (size_t i = 0; i < text.size && text.data[i] != '.'; i++)
        wanted += text.data[i] >= '0';
    for (size_t i = 0; i < text.size; i++) {
        if (text.data[i] < '0')
            continue;
        if (wanted-- > 0)
            append_digit(&scaled, text.data[i] - '0');
        else
            scaled.cut |= text.data[i] != '0';
    }
    for (; wanted > 0; wanted--)
        append_digit(&scaled, 0);
    return scaled;
}

static bool compare_number(const struct literal *literal, const struct field_type *type,
                           const struct encoding *encoding, const uint8_t *bytes, int *order)
{
    struct number value;

    if (number_read(type, encoding, bytes, &value) > NUMBER_TOO_LARGE)
        return false;
    struct scaled scaled =
        scale_literal(literal, type->scale - number_exponent(type, encoding, bytes));
    *order = number_compare(value, scaled.value);
    if (*order == 0 && scaled.cut)
        *order = scaled.value.negative ? 1 : -1;
    return true;
}

/* The literal is first rounded as the field would hold it, or 3.14159265 could never be equal. */
static bool compare_float(const struct literal *literal, const struct field_type *type,
                          const struct encoding *encoding, const uint8_t *bytes, int *order)
{
    struct decimal value;
    struct decimal wanted = {0};
    uint8_t rounded[sizeof(uint64_t)] = {0};

    if (float_read(type, encoding, bytes, &value) > NUMBER_TOO_LARGE ||
        (literal->kind == LITERAL_NUMBER && !decimal_parse(literal->text, &wanted)))
        return false;
    if (float_write(type, encoding, wanted, rounded) == DECIMAL_TOO_PRECISE)
        float_read(type, encoding, rounded, &wanted);
    *order = decimal_compare(value, wanted);
    return true;
}

/* ---- As bytes ---- */

/* Gives a literal's bytes one by one, and then its padding without end. */
struct speller {
    const struct encoding *encoding;
    struct span text;
    size_t at;
    bool raw;      /* the text is the bytes themselves */
    bool repeats;  /* the text is its own padding */
    bool wide;     /* a character is a UTF-16 unit */
    bool utf8;     /* the code page has no say, even in the padding */
    bool failed;   /* the code page lacks a character */
    int held_byte; /* the second half of a unit, or -1 */
};

static struct speller speller_of(const struct literal *literal, const struct field_type *type,
                                 const struct encoding *encoding)
{
    static const char figurative[] = {
        [LITERAL_ZERO] = '0',          [LITERAL_SPACE] = ' ', [LITERAL_LOW_VALUE] = 0,
        [LITERAL_HIGH_VALUE] = '\xFF', [LITERAL_QUOTE] = '"',
    };
    enum literal_kind kind = literal->kind;
    bool is_utf8 = type->utf8 || (!type->national && strcmp(encoding->name, "utf-8") == 0);

    return (struct speller){
        .encoding = encoding,
        .text = kind >= LITERAL_ZERO ? span_of(&figurative[kind], 1) : literal->text,
        .raw = is_utf8 || kind == LITERAL_BYTES || kind == LITERAL_LOW_VALUE ||
               kind == LITERAL_HIGH_VALUE,
        .repeats = literal->all || kind >= LITERAL_ZERO,
        .wide = type->national,
        .utf8 = type->utf8,
        .held_byte = -1,
    };
}

static uint32_t next_character(struct speller *speller)
{
    uint32_t character;
    size_t size = utf8_take(span_from(speller->text, speller->at), &character);

    speller->at += max_size(size, 1);
    return size > 0 ? character : NO_CHARACTER;
}

static uint8_t next_byte(struct speller *speller)
{
    int byte = speller->held_byte;

    speller->held_byte = -1;
    if (byte >= 0)
        return byte;
    if (speller->repeats && speller->at == speller->text.size)
        speller->at = 0;
    bool padding = speller->at == speller->text.size;
    if (speller->raw && !padding)
        return speller->text.data[speller->at++];

    uint32_t character = padding ? ' ' : next_character(speller);
    if (speller->wide) {
        speller->failed |= character > 0xFFFF;
        speller->held_byte = (int)(character & 0xFF);
        return (uint8_t)(character >> 8);
    }
    byte = speller->utf8 ? (int)character : encoding_byte(speller->encoding, character);
    speller->failed |= byte < 0;
    return (uint8_t)byte;
}

/* Compares blanks with the part of the literal that the field had no room for. */
static int compare_overhang(struct speller *speller)
{
    static const struct literal spaces = {.kind = LITERAL_SPACE};
    struct field_type type = {.national = speller->wide, .utf8 = speller->utf8};
    struct speller blanks = speller_of(&spaces, &type, speller->encoding);
    int order = 0;

    while (order == 0 && !speller->repeats &&
           (speller->at < speller->text.size || speller->held_byte >= 0))
        order = next_byte(&blanks) - next_byte(speller);
    return order;
}

bool literal_bytes(const struct literal *literal, const struct field_type *type,
                   const struct encoding *encoding, uint8_t *bytes)
{
    if (is_numeric(literal, type)) {
        struct scaled scaled = scale_literal(literal, type->scale);

        return !scaled.cut && number_write(type, encoding, scaled.value, bytes);
    }
    if (type->kind == FIELD_FLOAT && literal->kind == LITERAL_NUMBER)
        return false;
    if (type->kind == FIELD_FLOAT && literal->kind == LITERAL_ZERO) {
        memset(bytes, 0, type->size);
        return true;
    }
    struct speller speller = speller_of(literal, type, encoding);
    for (size_t i = 0; i < type->size; i++)
        bytes[i] = next_byte(&speller);
    return compare_overhang(&speller) == 0 && !speller.failed;
}

bool literal_compare(const struct literal *literal, const struct field_type *type,
                     const struct encoding *encoding, const uint8_t *bytes, int *order)
{
    if (is_numeric(literal, type))
        return compare_number(literal, type, encoding, bytes, order);
    if (type->kind == FIELD_FLOAT &&
        (literal->kind == LITERAL_NUMBER || literal->kind == LITERAL_ZERO))
        return compare_float(literal, type, encoding, bytes, order);

    struct speller speller = speller_of(literal, type, encoding);
    *order = 0;
    for (size_t i = 0; i < type->size && *order == 0; i++)
        *order = bytes[i] - next_byte(&speller);
    if (*order == 0)
        *order = compare_overhang(&speller);
    return !speller.failed;
}

bool literal_matches(const struct literal *literal, const struct field_type *type,
                     const struct encoding *encoding, const uint8_t *bytes)
{
    int order;

    return literal_compare(literal, type, encoding, bytes, &order) && order == 0;
}

static bool range_holds(const struct value_range *range, const struct field_type *type,
                        const struct encoding *encoding, const uint8_t *bytes)
{
    int order;

    if (!range->thru)
        return literal_matches(&range->low, type, encoding, bytes);
    return literal_compare(&range->low, type, encoding, bytes, &order) && order >= 0 &&
           literal_compare(&range->high, type, encoding, bytes, &order) && order <= 0;
}

bool condition_holds(const struct condition *condition, const struct field_type *type,
                     const struct encoding *encoding, const uint8_t *bytes)
{
    for (uint32_t i = 0; i < condition->value_count; i++)
        if (range_holds(&condition->values[i], type, encoding, bytes))
            return true;
    return false;
}

bool any_condition_holds(const struct item *item, const struct encoding *encoding,
                         const uint8_t *bytes)
{
    for (uint32_t i = 0; i < item->condition_count; i++)
        if (condition_holds(&item->conditions[i], &item->type, encoding, bytes))
            return true;
    return false;
}
