/* The cost of one value under the conventions of an encoding. */
#include "codec/check/cost.h"

#include "base/word.h"
#include "schema/literal.h"

#define UNLISTED_COST (8 * BIT) /* of a value for which none of the field's 88 levels holds */

/* Measurements and amounts lie between about 1e-12 and 1e13. */
#define LEAST_USUAL_EXPONENT (-40)
#define GREATEST_USUAL_EXPONENT 44
#define GREATEST_FLOAT_COST (16 * BIT)

#define ODD_SIGN_COST (8 * BIT)
/* Any style reads a plain digit as plus, but a letter shows which one wrote the file. */
#define UNSIGNED_DIGIT_COST (BIT / 2)
#define FOREIGN_OVERPUNCH_COST (64 * BIT)

static int wide_bit_length(uint128 value)
{
    uint64_t high = (uint64_t)(value >> 64);

    return high ? 128 - __builtin_clzll(high) : value ? 64 - __builtin_clzll((uint64_t)value) : 0;
}

static struct value_cost cost_of_float(const struct field_type *type,
                                       const struct encoding *encoding, const uint8_t *bytes)
{
    unsigned top = field_is_little_endian(type, encoding) ? load_le16(bytes + type->size - 2)
                                                          : load_be16(bytes);
    int exponent;
    bool is_invalid;

    if (!encoding->ieee_float) {
        exponent = 4 * ((int)(top >> 8 & 0x7F) - 64);
        is_invalid = (top & 0xF0) == 0 && !span_is_all(span_of(bytes + 1, type->size - 1), 0);
    } else {
        int bias = type->size == 4 ? 127 : 1023;

        exponent = (int)((top & 0x7FFF) >> (type->size == 4 ? 7 : 4)) - bias;
        is_invalid = false;
    }
    int excess = exponent > GREATEST_USUAL_EXPONENT ? exponent - GREATEST_USUAL_EXPONENT
                 : exponent < LEAST_USUAL_EXPONENT  ? LEAST_USUAL_EXPONENT - exponent
                                                    : 0;

    return (struct value_cost){.cost = (int)min_size((size_t)excess * BIT / 4, GREATEST_FLOAT_COST),
                               .is_invalid = is_invalid};
}

static int cost_of_units(const struct field_type *type, const struct encoding *encoding,
                         const uint8_t *bytes)
{
    int cost = 0;

    for (size_t at = 0; at + 2 <= type->size; at += 2)
        cost += BIT * wide_bit_length(encoding->national_little_endian ? load_le16(bytes + at)
                                                                       : load_be16(bytes + at));
    return cost;
}

/* Compilers that write B for plus never write A, C, E or F on a signed number. */
static struct value_cost cost_of_packed(const struct encoding *encoding, struct number value,
                                        unsigned sign)
{
    return (struct value_cost){.cost = sign == 0xB && !encoding->b_is_plus ? ODD_SIGN_COST : 0,
                               .is_invalid = encoding->b_is_plus && sign != 0xB && sign != 0xD,
                               .has_number = true,
                               .number = value};
}

static int cost_of_overpunch(const struct field_type *type, const struct encoding *encoding,
                             struct number value, const uint8_t *bytes)
{
    size_t place = type->sign == SIGN_LEADING ? 0 : type->size - 1;
    uint8_t preferred[2 * FIELD_MAX_DIGITS];

    if (type->size > sizeof preferred || !number_write(type, encoding, value, preferred) ||
        preferred[place] == bytes[place])
        return 0;
    return bytes[place] <= '9' ? UNSIGNED_DIGIT_COST : FOREIGN_OVERPUNCH_COST;
}

struct value_cost cost_of_value(const struct item *item, const struct encoding *encoding,
                                const uint8_t *bytes)
{
    const struct field_type *type = &item->type;
    struct number value;

    if (type->kind == FIELD_FLOAT)
        return cost_of_float(type, encoding, bytes);
    if (type->national)
        return (struct value_cost){.cost = cost_of_units(type, encoding, bytes)};
    enum number_state state = number_read(type, encoding, bytes, &value);
    struct value_cost result = {.is_invalid = state != NUMBER_VALID,
                                .has_number = number_has_value(state),
                                .number = value};

    if (!result.has_number)
        return result;
    if (type->kind == FIELD_PACKED)
        return cost_of_packed(encoding, value, bytes[type->size - 1] & 0xF);
    result.cost = type->kind == FIELD_ZONED ? cost_of_overpunch(type, encoding, value, bytes)
                                            : BIT * wide_bit_length(value.magnitude);
    if (item->condition_count > 0 && !any_condition_holds(item, encoding, bytes))
        result.cost += UNLISTED_COST;
    return result;
}
