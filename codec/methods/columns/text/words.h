/* Text as a sequence of words, each spelled once and then named by its number. Names and addresses
 * repeat their words but seldom their phrases, so this is smaller than matching, and much faster.
 */
#ifndef COBZ_CODEC_METHODS_COLUMNS_TEXT_WORDS_H
#define COBZ_CODEC_METHODS_COLUMNS_TEXT_WORDS_H

#include "codec/entropy/rans/rans.h"

/* Words that are named about equally often share a class. A symbol is one of these kinds, and then
 * the class. The numbers are stored in files. */
enum word_kind {
    WORD_SUCCESSOR = 0, /* the one that last followed the previous word */
    WORD_NEW = 1,
    WORD_KNOWN = 2, /* plain bits give its place in the class */
};

#define WORD_CLASS_BITS 5
#define WORD_CLASSES (1 << WORD_CLASS_BITS)
#define WORD_CONTEXT_SHIFT 3 /* of the previous symbol */

/* A word runs up to the first of these, and includes it. */
struct word_ends {
    uint8_t blank;
    uint8_t terminator;
};

/* All zeros is empty. */
struct words_memory {
    struct buffer ends;
    struct buffer words;
    struct buffer symbols;
    struct buffer spelled;
    struct buffer slots;
    struct buffer hashes;
    struct buffer stream;
};

void words_memory_free(struct words_memory *memory);

/* Lists the place after each word of a text in the memory's `ends`, and returns how many there are.
 * Want of memory gives 0. */
size_t words_find(struct words_memory *memory, struct span text, struct word_ends ends);

/* For a text that ends with its terminator. Want of memory shows in `out->failed`. */
void words_encode(struct words_memory *memory, struct rans_memory *rans, struct span text,
                  struct word_ends ends, struct buffer *out);

/* May write BUFFER_SLACK bytes too many. False for damage or want of memory. */
bool words_decode(struct words_memory *memory, struct rans_memory *rans, struct span stored,
                  uint8_t *text, size_t size);

#endif
