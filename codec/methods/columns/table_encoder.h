/* Coding the fields of a table as columns. */
#ifndef COBZ_CODEC_METHODS_COLUMNS_TABLE_ENCODER_H
#define COBZ_CODEC_METHODS_COLUMNS_TABLE_ENCODER_H

#include "codec/cells/dictionary.h"
#include "codec/methods/columns/column_planner.h"
#include "codec/methods/columns/column_table.h"
#include "codec/methods/columns/column_writer.h"
#include "codec/methods/columns/entries.h"
#include "codec/methods/columns/stripe.h"
#include "codec/records/block_shapes.h"

/* All zeros is empty. Of each pair, the second is for a dictionary's own column. */
struct table_encoder {
    struct column_planner planners[2];
    struct buffer specials[2];
    struct buffer entries[2];
    struct column_writer writer;
    struct stripe stripe;
    struct dictionary dictionary;
    struct buffer narrow; /* the numbers of the dictionary's entries, in either size */
    struct buffer wide;
    struct buffer sources;
    struct buffer kept; /* what the sources point to */
    struct buffer odd_offsets;
    struct buffer entry_symbols;
    struct buffer entry_values;
    struct buffer columns;
    bool extended; /* is set when a column uses what format 1 lacks */
};

void table_encoder_free(struct table_encoder *encoder);

struct table_input {
    const struct effort *effort;
    enum cpu_level cpu;
    enum family family;
    size_t block_size;
    struct span plan; /* as kept_plan.h has it; may be empty */
    uint32_t shape;
    struct table table; /* without columns */
    uint8_t *data;
    const uint32_t *offsets; /* of each cell, without its column's offset */
    const struct layout_field *fields;
    size_t field_count;
    /* By offset: 0 where every cell has the bytes of the shape's first row. */
    const uint8_t *varying;

    /* For copies, which are not sought if `shapes` is NULL. */
    const struct layout *layout;
    const struct block_shapes *shapes;
    uint32_t first_shared_offset; /* from here on, bytes may belong to a later table */
};

static inline struct cells table_cells(const struct table_input *input,
                                       const struct layout_field *field)
{
    return (struct cells){input->data + field->offset, input->offsets, input->table.count,
                          field->type.size};
}

/* Appends the table, and returns the number of its columns. Want of memory shows in `out->failed`.
 */
uint32_t table_encode(struct table_encoder *encoder, struct entries_memory *memory,
                      const struct table_input *input, struct buffer *out);

#endif
