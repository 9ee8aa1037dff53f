/* Numeric-edited text, in ISO 8859-1, as a number and back. Other folders use schema/number.h. */
#ifndef COBZ_SCHEMA_EDITED_H
#define COBZ_SCHEMA_EDITED_H

#include "schema/number.h"

/* IBM allows 249 characters. */
#define EDITED_MAX_LENGTH 256

enum number_state edited_read(const struct field_type *type, struct span text,
                              struct number *value);
bool edited_write(const struct field_type *type, struct number value, uint8_t *text, size_t length);

#endif
