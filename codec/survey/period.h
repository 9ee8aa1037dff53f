/* The distance at which bytes repeat, which in a file of fixed records is their length. */
#ifndef COBZ_CODEC_SURVEY_PERIOD_H
#define COBZ_CODEC_SURVEY_PERIOD_H

#include "base/span.h"

#define PERIOD_SCALE 1024
#define LONGEST_PERIOD ((size_t)32 << 10) /* that is worth looking for */

/* Of PERIOD_SCALE bytes, how many differ from the byte `distance` later. All do if the bytes are
 * too few to tell. */
unsigned period_misses(struct span bytes, size_t distance);

/* Whether bytes clearly agree more often at this distance than at the next on either side. */
bool period_stands_out(struct span bytes, size_t distance);

/* Each is a distance that stands out for its few misses, or 0. */
struct periods {
    size_t best;   /* from `least` to `most` */
    size_t longer; /* beyond `middle`, if the best is not */
};

struct periods periods_find(struct span bytes, size_t least, size_t middle, size_t most);

#endif
