/* Restoring the cells of a table. */
#ifndef COBZ_CODEC_METHODS_COLUMNS_TABLE_DECODER_H
#define COBZ_CODEC_METHODS_COLUMNS_TABLE_DECODER_H

#include "codec/methods/columns/column_reader.h"
#include "codec/methods/columns/column_table.h"
#include "codec/methods/columns/entries.h"
#include "codec/records/block_shapes.h"

/* All zeros is empty. Of each pair, the second is for a dictionary's own column. */
struct table_decoder {
    struct buffer readers[2];
    struct buffer room[2];
    struct buffer entry_offsets;
    struct buffer usual_row;
};

void table_decoder_free(struct table_decoder *decoder);

struct table_target {
    uint8_t *data;
    const uint32_t *offsets; /* of each cell, without its column's offset */
    struct span first_row;   /* is first copied to each offset, unless it is empty */
    const uint8_t *held;     /* or NULL: a row whose bytes the table's cells hold already */
    const uint8_t *wanted;   /* as in a block_job */
    enum family family;
    const struct block_shapes *shapes; /* for copies */
};

/* False if the table is damaged, or for want of memory. */
bool table_decode(struct table_decoder *decoder, struct entries_memory *memory,
                  const struct table *table, const struct table_target *target);

/* Fills in the symbols of one of the table's readers. Its neighbour must have its own. */
bool table_read_symbols(struct entries_memory *memory, const struct table *table,
                        const struct column_reader *readers, size_t index);

/* Fills `into` with a column's entries. It needs BUFFER_SLACK bytes more. */
bool column_decode_entries(struct table_decoder *decoder, struct entries_memory *memory,
                           const struct column *column, enum family family, uint8_t *into);

#endif
