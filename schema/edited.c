/* Editing and de-editing by a PICTURE such as $$,$$9.99CR, with IBM's rules. */
#include "schema/edited.h"

#include "parser/words.h"
#include "schema/zoned.h"

enum role {
    ROLE_DIGIT,      /* 9 */
    ROLE_SUPPRESSED, /* Z, *, and a floating symbol after its first */
    ROLE_FLOAT_HEAD, /* the first of a floating symbol, which never holds a digit */
    ROLE_INSERTED,   /* B 0 / , and the E of a floating-point number */
    ROLE_POINT,
    ROLE_SIGN, /* a fixed + or - */
    ROLE_CREDIT,
    ROLE_CURRENCY,
    ROLE_EXPONENT_SIGN,
    ROLE_EXPONENT_DIGIT,
};

/* A PICTURE with one entry for each character of the field. */
struct pattern {
    uint8_t role[EDITED_MAX_LENGTH];
    uint8_t symbol[EDITED_MAX_LENGTH];
    size_t length;
    size_t point; /* where the whole part ends */
    unsigned digits;
    uint8_t floating; /* the symbol that floats, or 0 */
    uint8_t fill;     /* what stands for a leading zero */
    bool has_nine;
    bool has_sign;
    bool is_punched; /* S9.99: the sign lies over the last digit, or in place of the first */
};

static bool is_sign(uint8_t character)
{
    return character == '+' || character == '-';
}

static enum role role_of(const struct field_type *type, const char *at, struct pattern *pattern)
{
    const char *exponent = strchr(type->mask, 'E');

    if (exponent && is_sign(exponent[1]) && exponent[2] == '9') {
        if (at >= exponent)
            return at == exponent ? ROLE_INSERTED
                   : *at == '9'   ? ROLE_EXPONENT_DIGIT
                                  : ROLE_EXPONENT_SIGN;
        if (is_sign(*at))
            return ROLE_SIGN;
    }
    if (*at == '9')
        return ROLE_DIGIT;
    if (*at == 'Z' || *at == '*' || (uint8_t)*at == pattern->floating)
        return ROLE_SUPPRESSED;
    if (*at == (type->decimal_comma ? ',' : '.'))
        return ROLE_POINT;
    if (strchr("CRD", *at) || (*at == 'B' && at > type->mask && at[-1] == 'D'))
        return ROLE_CREDIT;
    if (strchr("B0/,.", *at))
        return ROLE_INSERTED;
    if (!strchr(at + 1, *at))
        return is_sign(*at) ? ROLE_SIGN : ROLE_CURRENCY;
    pattern->floating = *at;
    return ROLE_FLOAT_HEAD;
}

static bool pattern_of(const struct field_type *type, size_t length, struct pattern *pattern)
{
    *pattern = (struct pattern){.point = SIZE_MAX, .fill = ' '};
    for (const char *at = type->mask; at && *at; at++) {
        if (*at == 'V' || (*at == 'P' && pattern->digits == 0))
            pattern->point = pattern->length;
        pattern->is_punched |= *at == 'S';
        if (*at == 'V' || *at == 'P' || *at == 'S')
            continue;
        if (pattern->length == EDITED_MAX_LENGTH)
            return false;

        enum role role = role_of(type, at, pattern);
        if (role == ROLE_POINT)
            pattern->point = pattern->length;
        if (*at == '*')
            pattern->fill = '*';
        pattern->digits += role == ROLE_DIGIT || role == ROLE_SUPPRESSED;
        pattern->has_nine |= role == ROLE_DIGIT;
        pattern->has_sign |= role == ROLE_CREDIT || is_sign(*at);
        pattern->role[pattern->length] = role;
        pattern->symbol[pattern->length++] = role == ROLE_INSERTED && *at == 'B' ? ' ' : *at;
    }
    return pattern->length == length && pattern->digits <= FIELD_MAX_DIGITS;
}

struct reading {
    struct number value;
    bool started;   /* a digit has been seen */
    bool floated;   /* the floating symbol has been seen */
    bool overflows; /* a digit has taken the place that is kept for that symbol */
};

/* What may stand left of the first digit: the fill, and once the floating symbol. */
static bool read_lead(const struct pattern *pattern, uint8_t character, struct reading *reading)
{
    if (reading->started)
        return false;
    if (character == pattern->fill || character == ' ')
        return true;
    if (!pattern->floating || reading->floated)
        return false;
    reading->floated = true;
    reading->value.negative |= character == '-';
    return is_sign(pattern->floating) ? is_sign(character) : character == pattern->floating;
}

static uint8_t take_punch(struct span text, size_t i, struct reading *reading)
{
    uint8_t character = text.data[i];
    uint8_t punch = punch_of_ascii(character);

    if (i == 0 && is_sign(character)) {
        reading->value.negative = character == '-';
        return '0';
    }
    if (i + 1 < text.size || punch == 0)
        return character;
    reading->value.negative |= is_minus_nibble(punch >> 4);
    return '0' + (punch & 15);
}

static bool read_position(const struct pattern *pattern, struct span text, size_t i,
                          struct reading *reading)
{
    uint8_t character = pattern->is_punched ? take_punch(text, i, reading) : text.data[i];
    uint8_t symbol = pattern->symbol[i];
    bool filled = character == ' ' || character == pattern->fill;

    switch (pattern->role[i]) {
    case ROLE_DIGIT:
    case ROLE_SUPPRESSED:
        if (!is_digit(character))
            return pattern->role[i] == ROLE_SUPPRESSED && read_lead(pattern, character, reading);
        reading->value.magnitude = reading->value.magnitude * 10 + (character - '0');
        reading->started = true;
        return true;
    case ROLE_FLOAT_HEAD:
        if (!is_digit(character))
            return read_lead(pattern, character, reading);
        reading->value.magnitude = character - '0';
        reading->started = reading->overflows = true;
        return true;
    case ROLE_INSERTED:
    case ROLE_CURRENCY:
        return character == symbol || read_lead(pattern, character, reading);
    case ROLE_SIGN:
        reading->value.negative |= character == '-';
        return is_sign(character) || filled;
    case ROLE_CREDIT:
        if (i > 0 && pattern->role[i - 1] == ROLE_CREDIT)
            return reading->value.negative ? character == symbol : filled;
        reading->value.negative = character == symbol;
        return character == symbol || filled;
    case ROLE_EXPONENT_SIGN:
        return is_sign(character) || character == ' ';
    case ROLE_EXPONENT_DIGIT:
        return is_digit(character);
    default:
        return character == symbol;
    }
}

enum number_state edited_read(const struct field_type *type, struct span text, struct number *value)
{
    struct pattern pattern;
    struct reading reading = {0};

    if (!pattern_of(type, text.size, &pattern))
        return NUMBER_BAD_DIGIT;
    if (span_is_all(text, ' ')) {
        *value = reading.value;
        return pattern.has_nine || pattern.fill == '*' ? NUMBER_EMPTY : NUMBER_VALID;
    }
    for (size_t i = 0; i < text.size; i++)
        if (!read_position(&pattern, text, i, &reading))
            return pattern.role[i] == ROLE_SIGN || pattern.role[i] == ROLE_CREDIT
                       ? NUMBER_BAD_SIGN
                       : NUMBER_BAD_DIGIT;
    *value = reading.value;
    return reading.overflows ? NUMBER_TOO_LARGE : NUMBER_VALID;
}

static uint8_t sign_shown(uint8_t symbol, bool negative)
{
    if (!is_sign(symbol))
        return symbol;
    if (negative)
        return '-';
    return symbol == '+' ? '+' : ' ';
}

/* Writes every position, leading zeros included. */
static void write_in_full(const struct pattern *pattern, struct number value, uint8_t *text)
{
    for (size_t i = pattern->length; i-- > 0;) {
        enum role role = pattern->role[i];

        if (role == ROLE_DIGIT || role == ROLE_SUPPRESSED) {
            text[i] = '0' + (unsigned)(value.magnitude % 10);
            value.magnitude /= 10;
        } else if (role == ROLE_EXPONENT_DIGIT) {
            text[i] = '0';
        } else if (role == ROLE_CREDIT && !value.negative) {
            text[i] = ' ';
        } else {
            text[i] = sign_shown(pattern->symbol[i], value.negative && role != ROLE_EXPONENT_SIGN);
        }
    }
}

static void suppress_zeros(const struct pattern *pattern, bool negative, uint8_t *text)
{
    size_t first = 0;

    while (first < pattern->length && pattern->role[first] != ROLE_SUPPRESSED &&
           pattern->role[first] != ROLE_FLOAT_HEAD)
        first++;

    size_t end = first;
    for (; end < min_size(pattern->length, pattern->point); end++) {
        enum role role = pattern->role[end];

        if (role != ROLE_FLOAT_HEAD && role != ROLE_INSERTED &&
            (role != ROLE_SUPPRESSED || text[end] != '0'))
            break;
        text[end] = pattern->fill;
    }
    if (pattern->floating && end > first)
        text[end - 1] = sign_shown(pattern->floating, negative);
}

bool edited_write(const struct field_type *type, struct number value, uint8_t *text, size_t length)
{
    struct pattern pattern;

    if (!pattern_of(type, length, &pattern) || value.magnitude >= power_of_ten(pattern.digits) ||
        (value.negative && !pattern.has_sign && !pattern.is_punched))
        return false;
    if (value.magnitude == 0 && !pattern.has_nine) {
        for (size_t i = 0; i < length; i++)
            text[i] = pattern.fill == '*' && pattern.role[i] == ROLE_POINT ? pattern.symbol[i]
                                                                           : pattern.fill;
        return true;
    }
    write_in_full(&pattern, value, text);
    suppress_zeros(&pattern, value.negative, text);
    if (pattern.is_punched && value.negative)
        text[length - 1] = overpunched(FAMILY_ASCII, OVERPUNCH_IBM, text[length - 1] - '0', true);
    return true;
}
