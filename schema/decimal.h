/* The value of any numeric field as an exact decimal, and that as text. */
#ifndef COBZ_SCHEMA_DECIMAL_H
#define COBZ_SCHEMA_DECIMAL_H

#include "base/buffer.h"
#include "schema/number.h"

/* `digits` times 10 to the power of -scale. */
struct decimal {
    struct number digits;
    int scale;
};

/* As number_read, and for floating point too, which gives its shortest form. */
enum number_state decimal_read(const struct field_type *type, const struct encoding *encoding,
                               const uint8_t *bytes, struct decimal *value);

enum decimal_fit {
    DECIMAL_FITS,
    DECIMAL_TOO_LARGE,
    DECIMAL_TOO_PRECISE,
    DECIMAL_NEGATIVE,
};

/* Writes `type->size` bytes. The value fits only if they read back as just that value. */
enum decimal_fit decimal_write(const struct field_type *type, const struct encoding *encoding,
                               struct decimal value, uint8_t *bytes);

/* Takes a sign, digits with or without a point, and an exponent such as E-5. False for anything
 * else, and for more than FIELD_MAX_DIGITS significant digits. */
bool decimal_parse(struct span text, struct decimal *value);

/* Appends the value as JSON writes numbers, with all the places of its scale. If it `floats`, a
 * very large or small one gets an exponent. */
void decimal_print(struct decimal value, bool floats, struct buffer *text);

/* Below, at or above 0 as `a` is below, at or above `b`. */
int decimal_compare(struct decimal a, struct decimal b);

/* Whether the point of the field's values is not fixed: COMP-1, COMP-2 or a PICTURE with E. */
bool field_floats(const struct field_type *type);

#endif
