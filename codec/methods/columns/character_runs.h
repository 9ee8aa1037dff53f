/* Text of varying length, as in PIC X OCCURS DEPENDING ON, is a row for each character. Here each
 * run of such rows counts as one, and a shape's runs are joined into one text. */
#ifndef COBZ_CODEC_METHODS_COLUMNS_CHARACTER_RUNS_H
#define COBZ_CODEC_METHODS_COLUMNS_CHARACTER_RUNS_H

#include "base/byte_reader.h"
#include "codec/methods/columns/entries.h"
#include "codec/records/block_shapes.h"

/* All zeros is empty. */
struct character_runs {
    size_t totals[UINT8_MAX + 1]; /* by shape: its rows if they are in runs, and else 0 */
    struct buffer symbols;        /* the shape of each run, and of each other row */
    struct buffer lengths;        /* of the runs in the same order, as varints */
    struct buffer sizes;          /* in bytes, beside the offsets of the sorted rows */
};

void character_runs_free(struct character_runs *runs);

/* Each sorts the rows into `shapes`, where a run has the offset of its first row. The first appends
 * their stored form; the second reads that, and fills in the rows' shapes. False for want of
 * memory, or for damage. */
bool character_runs_write(struct character_runs *runs, struct entries_memory *memory,
                          const struct layout *layout, const struct rows *rows,
                          struct block_shapes *shapes, struct buffer *out);
bool character_runs_read(struct character_runs *runs, struct entries_memory *memory,
                         const struct layout *layout, const struct rows *rows,
                         struct block_shapes *shapes, struct byte_reader *in);

/* Copies a shape's runs from the rows to `text`, or back. */
void character_runs_join(const struct character_runs *runs, const struct block_shapes *shapes,
                         uint32_t shape, const uint8_t *rows, uint8_t *text);
void character_runs_spread(const struct character_runs *runs, const struct block_shapes *shapes,
                           uint32_t shape, const uint8_t *text, uint8_t *rows);

#endif
