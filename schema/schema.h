/* A copybook with every size and offset worked out. It is never changed once built. */
#ifndef COBZ_SCHEMA_SCHEMA_H
#define COBZ_SCHEMA_SCHEMA_H

#include "base/error.h"
#include "base/span.h"
#include "parser/include_path.h"
#include "parser/literal.h"
#include "schema/field_type.h"

#define SCHEMA_MAX_RECORD ((uint32_t)16 << 20)
#define SCHEMA_MAX_FIELDS 1000000 /* with every table written out */
#define SCHEMA_MAX_DEPTH 52       /* items from the root down to a field */

#define NO_ITEM UINT32_MAX
#define ROOT_ITEM 0

/* A level 88 entry. */
struct condition {
    const char *name;
    const struct value_range *values;
    uint32_t value_count;
};

/* A group or an elementary item. Items are numbered in source order, so the descendants of item i
 * are i + 1 to end - 1, and its next sibling is `end`. Item 0 is a nameless root; its children are
 * the records, and each record after the first counts as redefining the first. A copybook with no
 * 01 level gets one record, named FILLER. */
struct item {
    const char *name;  /* in upper case; "FILLER" when it has none */
    const char *label; /* NAME, or if that is not unique GROUP.NAME or NAME#2 */
    uint32_t parent;
    uint32_t end;
    uint8_t level;
    bool is_group;
    bool is_filler;
    bool is_table; /* has OCCURS, even of 1 */

    uint32_t offset; /* in the record, of the first occurrence, with all tables at their maximum */
    uint32_t size; /* of one occurrence; for a table, the step to the next, slack bytes included */
    uint32_t min_occurs;
    uint32_t max_occurs;   /* both 1 without OCCURS */
    uint32_t depending_on; /* the count field, or NO_ITEM */
    bool is_variable;      /* it or a descendant has DEPENDING ON */

    uint32_t redefines; /* the first item of the area that it shares, or NO_ITEM for that item */
    uint32_t next_view; /* the next item that shares the area, or NO_ITEM */

    struct field_type type;      /* a group is FIELD_TEXT of its size */
    const char *picture;         /* as written, or NULL */
    const char *usage;           /* "DISPLAY", "COMP-3" and so on; NULL for a group */
    const struct literal *value; /* its VALUE, or NULL */
    const struct condition *conditions;
    uint32_t condition_count;
};

/* A level 66 entry: another name for the bytes of items `first` to `last`. */
struct renaming {
    const char *name;
    uint32_t first;
    uint32_t last;
};

struct schema {
    const struct item *items;
    uint32_t item_count;
    const struct renaming *renamings;
    uint32_t renaming_count;
    uint32_t record_length; /* of the longest record */
    struct span source;     /* text that gives this schema again without any other file */
    struct arena *arena;
};

/* Both send every diagnostic to `messages`, which may be NULL, and put the first fault in `error`.
 * With `includes` NULL, schema_parse opens no file, and COPY is a fault. */
struct schema *schema_load(const char *path, const struct include_path *includes,
                           const struct messages *messages, cobz_error *error);
struct schema *schema_parse(const char *name, struct span text, const struct include_path *includes,
                            const struct messages *messages, cobz_error *error);
void schema_free(struct schema *schema);

/* Finds an item by a name that a user typed: any case, '_' for '-', qualified as "A OF B" or "B.A".
 * An unknown or ambiguous name gives NO_ITEM and a usage error that suggests the right one. */
uint32_t schema_find(const struct schema *schema, const char *name, cobz_error *error);

#endif
