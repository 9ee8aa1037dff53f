/* What a dictionary of a column's values would cost, judged from the sample. */
#ifndef COBZ_CODEC_METHODS_COLUMNS_DISTINCT_VALUES_H
#define COBZ_CODEC_METHODS_COLUMNS_DISTINCT_VALUES_H

#include "codec/methods/columns/column_sample.h"

/* A low estimate, in bits, for a column of numbers whose entries take `entry_bits` each. 0 for want
 * of memory. */
uint64_t least_dictionary_bits(const struct column_sample *sample,
                               const struct column_source *source, uint64_t entry_bits,
                               struct buffer *memory);

#endif
