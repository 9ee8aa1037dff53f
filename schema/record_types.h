/* Which of several items that share an area (REDEFINES, or 01 levels) applies to a record. */
#ifndef COBZ_SCHEMA_RECORD_TYPES_H
#define COBZ_SCHEMA_RECORD_TYPES_H

#include "base/buffer.h"
#include "schema/encoding.h"
#include "schema/schema.h"

/* Item `view` applies when item `field` holds exactly the bytes `value`. */
struct type_rule {
    uint32_t field;
    uint32_t view;
    struct span value;
};

/* All zeros is a file with no rules. */
struct record_types {
    struct type_rule *rules;
    size_t count;
    struct buffer values; /* holds the rules' bytes */
};

#define VIEW_UNRULED (NO_ITEM - 1) /* no rule is about this area: its views overlay each other */
#define VIEW_UNKNOWN (NO_ITEM - 2) /* the type field holds a value that no rule names */

/* The view of `area`, the first of the items that share it, for this record. */
uint32_t record_types_view(const struct record_types *types, const struct schema *schema,
                           uint32_t area, struct span record);

/* Appends the rule as --when takes it: FIELD=VALUE:VIEW. */
void type_rule_describe(const struct type_rule *rule, const struct schema *schema,
                        const struct encoding *encoding, struct buffer *text);

void record_types_free(struct record_types *types);

#endif
