/* The rows on which codings are tried, and what each prediction gives there. */
#ifndef COBZ_CODEC_METHODS_COLUMNS_COLUMN_SAMPLE_H
#define COBZ_CODEC_METHODS_COLUMNS_COLUMN_SAMPLE_H

#include "codec/methods/columns/column_source.h"

#define SAMPLE_RUN 16

/* All zeros is empty. */
struct column_sample {
    const uint32_t *rows; /* short runs; any first part is scattered over the table */
    size_t size;
    size_t count; /* of the table's rows */
    struct buffer memory;
    struct buffer last_rows;
    struct buffer order;  /* the runs, as they lie in the table */
    struct buffer before; /* for each run, the match of the row before it, by the last key */
};

void column_sample_free(struct column_sample *sample);

/* Takes at most `most`, a multiple of SAMPLE_RUN, of `count` rows. False for want of memory. */
bool column_sample_start(struct column_sample *sample, size_t most, size_t count);

/* Each fills `into` for the first `size` rows of the sample. */
void sample_values(const struct column_sample *sample, const struct column_source *source,
                   size_t size, uint64_t *into);
void sample_previous(const struct column_sample *sample, const struct column_source *source,
                     const uint64_t *values, uint64_t *into);
void sample_keyed(struct column_sample *sample, const struct column_source *source,
                  struct column_source *key, size_t size, uint64_t *into);
void sample_successors(struct column_sample *sample, struct column_source *source, uint64_t *into);

#endif
