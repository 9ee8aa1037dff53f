/* What bytes and values cost under a reading: about the bits that a simple compressor, told of
 * that reading, would need for them. The likelier reading is the cheaper one. */
#ifndef COBZ_CODEC_CHECK_COST_H
#define COBZ_CODEC_CHECK_COST_H

#include "schema/number.h"
#include "schema/schema.h"

#define BIT 16              /* costs are in sixteenths of a bit */
#define BYTE_COST (8 * BIT) /* of one about which nothing is known */

/* Whether the field has a character of the file's code page in each byte. */
static inline bool field_is_characters(const struct field_type *type)
{
    return !type->national && !type->utf8 &&
           (type->kind <= FIELD_ZONED || type->kind == FIELD_EDITED);
}

static inline bool is_display_only(const struct schema *schema)
{
    for (uint32_t i = ROOT_ITEM + 1; i < schema->item_count; i++)
        if (!field_is_characters(&schema->items[i].type))
            return false;
    return schema->compiler.nulls == NULLS_NONE;
}

/* What is known of a byte, as a sum of these. */
enum byte_row {
    ROW_BINARY = 1,    /* it is in a field that is not characters */
    ROW_REPEATED = 2,  /* it follows an equal byte */
    ROW_PREDICTED = 4, /* one of the two records before has it there too */
    BYTE_ROWS = 8
};

/* Prices the bytes of records, whatever fields they are in. */
struct byte_model {
    uint8_t costs[256][BYTE_ROWS];
    uint8_t *is_binary; /* for each byte of the copybook */
    size_t size;
};

/* `schema` may be NULL. False for want of memory. Call byte_model_free in any case. */
bool byte_model_build(struct byte_model *model, const struct schema *schema, enum family family);
void byte_model_free(struct byte_model *model);

/* A byte is cheap where one of the two records before has it too, so records that are cut at the
 * right places cost least. */
int64_t cost_of_record(const struct byte_model *model, struct span record,
                       const struct span before[2]);

/* For bytes that are no record. */
int64_t cost_of_loose_bytes(const struct byte_model *model, struct span bytes);

struct value_cost {
    int cost;
    bool is_invalid;
    bool has_number; /* an exact one */
    struct number number;
};

/* For a number, or text in UTF-16: small numbers, everyday exponents and preferred signs are cheap.
 */
struct value_cost cost_of_value(const struct item *item, const struct encoding *encoding,
                                const uint8_t *bytes);

#endif
