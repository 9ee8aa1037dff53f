/* COMP-1 and COMP-2, hexadecimal or IEEE, as decimals. Other folders use schema/decimal.h. */
#ifndef COBZ_SCHEMA_FLOAT_H
#define COBZ_SCHEMA_FLOAT_H

#include "schema/decimal.h"

/* The shortest decimal that rounds to the field's value. Infinity and NaN are NUMBER_BAD_DIGIT. */
enum number_state float_read(const struct field_type *type, const struct encoding *encoding,
                             const uint8_t *bytes, struct decimal *value);

/* Writes the nearest value. It fits if float_read would give `value` again. */
enum decimal_fit float_write(const struct field_type *type, const struct encoding *encoding,
                             struct decimal value, uint8_t *bytes);

#endif
