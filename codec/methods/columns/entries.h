/* A list of cells stored as text: trimmed, front-coded where they are sorted, and compressed. */
#ifndef COBZ_CODEC_METHODS_COLUMNS_ENTRIES_H
#define COBZ_CODEC_METHODS_COLUMNS_ENTRIES_H

#include "codec/cells/cells.h"
#include "codec/entropy/rans/rans.h"
#include "codec/entropy/zstd_frame.h"
#include "codec/methods/columns/column.h"
#include "codec/methods/columns/effort.h"
#include "codec/methods/columns/text/text_history.h"
#include "codec/methods/columns/text/words.h"
#include "schema/encoding.h"

/* All zeros is empty. */
struct entries_memory {
    struct zstd_contexts zstd;
    struct rans_memory rans;
    struct buffer text;
    struct buffer prefixes;
    struct buffer lengths;
    struct buffer alternative;
    struct text_history history;
    struct words_memory words;
};

void entries_memory_free(struct entries_memory *memory);

/* What the entries are for. */
struct entries_setting {
    enum family family;
    const struct effort *effort;
    size_t block_size;  /* sets how much time there is */
    bool is_dictionary; /* so the first entry is the cell of the shape's first row */
};

/* Each appends to `out`, where want of memory shows too. The second is for entries that lie end to
 * end in the memory's text, and are stored so. */
void entries_encode(struct entries_memory *memory, struct cells cells,
                    const struct entries_setting *setting, struct buffer *out);
void entries_encode_joined(struct entries_memory *memory, size_t count,
                           const struct entries_setting *setting, struct buffer *out);

/* Must be called for each column of a block that has text, in order, whether or not it is decoded.
 * False for damage or want of memory. */
bool entries_list(struct entries_memory *memory, struct column *column);

/* Fills `into` with a column's entries, and may write BUFFER_SLACK bytes more. */
bool entries_decode(struct entries_memory *memory, const struct column *column, enum family family,
                    uint8_t *into);
bool entries_decode_joined(struct entries_memory *memory, const struct column *column,
                           struct span *text);

/* With more entries than this, the length of each shared prefix has the one before as context. */
#define ENTRIES_FEW_PREFIXES 1024

/* The first byte of the stored form. */
enum entries_flag {
    ENTRIES_TRIMMED = 1,     /* the byte that ends each entry follows */
    ENTRIES_ZERO_PADDED = 2, /* what was trimmed is low-values, not blanks */
    ENTRIES_FRONT_CODED = 4,
    ENTRIES_RANS = 8,     /* and not zstd */
    ENTRIES_ORDER_1 = 16, /* with the byte before as context */
    ENTRIES_WORDS = 16,   /* is what that flag means without the one for rANS */
    ENTRIES_STARTS = 32,  /* a new window of the block's history */
    ENTRIES_CONTINUES = 64,
    ENTRIES_IN_HISTORY = ENTRIES_STARTS | ENTRIES_CONTINUES,
    ENTRIES_DIFFERENCES = 128
};

static inline bool entries_are_words(unsigned flags)
{
    return (flags & (ENTRIES_RANS | ENTRIES_WORDS)) == ENTRIES_WORDS;
}

/* Whether entries with these flags use what format 1 lacks. */
static inline bool entries_are_extended(unsigned flags)
{
    return entries_are_words(flags) || flags & (ENTRIES_IN_HISTORY | ENTRIES_DIFFERENCES);
}

#endif
