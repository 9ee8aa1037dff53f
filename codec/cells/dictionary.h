/* Numbering the distinct cells of a column in the order in which they first appear. */
#ifndef COBZ_CODEC_CELLS_DICTIONARY_H
#define COBZ_CODEC_CELLS_DICTIONARY_H

#include "base/buffer.h"
#include "codec/cells/cells.h"

#define DICTIONARY_NARROW 256 /* with no more entries, numbers are bytes */

/* All zeros is empty. */
struct dictionary {
    struct cells cells;
    struct cells entries;
    size_t done;   /* cells that have their number */
    unsigned bits; /* of the index; 0 before it is made */
    struct buffer slots;
    struct buffer tiny_slots; /* zeros but for the keys in `hashes` */
    size_t tiny_count;
    struct buffer hashes;
    struct buffer offsets;
    struct buffer rows;
};

void dictionary_free(struct dictionary *dictionary);

void dictionary_start(struct dictionary *dictionary, struct cells cells);

/* Sets the entries, and the cells' numbers in `narrow` or, if there are more than DICTIONARY_NARROW
 * entries, in `wide`. False for want of memory, or if there are more than `most`. It can then be
 * called again with a higher limit and the same arrays, and goes on from where it was. */
bool dictionary_continue(struct dictionary *dictionary, size_t most, uint8_t *narrow,
                         uint64_t *wide);

/* For each entry, the number of the first cell that holds it. */
static inline const uint32_t *dictionary_rows(const struct dictionary *dictionary)
{
    return (const uint32_t *)dictionary->rows.data;
}

/* Both steps at once, with all numbers wide. */
bool dictionary_build(struct dictionary *dictionary, struct cells cells, size_t most,
                      uint64_t *numbers);

#endif
