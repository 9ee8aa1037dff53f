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
    enum family family;   /* a record that ends early counts as filled with its blanks */
};

/* Adds a rule with a copy of `value`, which has the field's size. False for want of memory. */
bool record_types_add(struct record_types *types, uint32_t field, uint32_t view,
                      const uint8_t *value, size_t size);

/* Adds the rule that FIELD=VALUE:VIEW states. A fault in it is a usage error. */
bool record_types_parse(struct record_types *types, const struct schema *schema,
                        const struct encoding *encoding, const char *text, cobz_error *error);

/* The first of the items that share this item's area. */
static inline uint32_t area_of(const struct schema *schema, uint32_t item)
{
    return schema->items[item].redefines == NO_ITEM ? item : schema->items[item].redefines;
}

/* Whether the item is in no table, and no table of varying size moves it. */
bool item_has_one_place(const struct schema *schema, uint32_t item);

/* Whether `bytes`, filled up with blanks if they end early, start with `value`. */
static inline bool starts_with_value(struct span bytes, struct span value, uint8_t blank)
{
    for (size_t i = 0; i < value.size; i++)
        if (value.data[i] != (i < bytes.size ? bytes.data[i] : blank))
            return false;
    return true;
}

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
