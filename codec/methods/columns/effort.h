/* How hard each level searches. Decoding does not depend on any of it. */
#ifndef COBZ_CODEC_METHODS_COLUMNS_EFFORT_H
#define COBZ_CODEC_METHODS_COLUMNS_EFFORT_H

#include <stdbool.h>
#include <stddef.h>

#define MAX_PLAN_SAMPLE 16384

struct effort {
    size_t block_size;
    size_t sample;            /* cells that a coding is tried on */
    unsigned keys;            /* earlier columns that are tried as a key */
    unsigned bases;           /* as a base */
    unsigned neighbours;      /* as a context */
    unsigned time_price;      /* in 256ths of a bit, for a nanosecond of decoding */
    unsigned dictionary_gain; /* bits for each number that a dictionary must promise to be tried */
    int zstd_level;           /* for text */
    int spare_level;          /* for text that is a small part of its block */
    bool counts_days;         /* dates and times become counts, and do not stay digits */
    bool finds_fillers;       /* numbers are tried without their filler too */
    bool shares_text;         /* texts that are alike refer to each other */
    bool tries_words;         /* text is coded word by word where that is smaller */
    bool all_texts;           /* every way to store text is tried */
};

/* For levels 1 to 9. */
const struct effort *effort_of(unsigned level);

/* For text that is not words: first rows and differences. */
int effort_rows_level(const struct effort *effort);

#endif
