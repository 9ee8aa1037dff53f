/* How much of a block repeats rows from so far back that zstd sees them and a probe does not. */
#ifndef COBZ_CODEC_CONTAINER_DISTANT_REPEATS_H
#define COBZ_CODEC_CONTAINER_DISTANT_REPEATS_H

#include "codec/records/rows.h"

/* The percentage of the records that last occurred more than `near` bytes before. */
unsigned distant_repeats_percent(const struct layout *layout, const struct rows *rows, size_t near);

#endif
