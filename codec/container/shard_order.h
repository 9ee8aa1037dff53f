/* Noticing a shard that was left out or misplaced when files were joined. Any streams, joined, are
 * a valid file, so this is a warning. */
#ifndef COBZ_CODEC_SHARD_ORDER_H
#define COBZ_CODEC_SHARD_ORDER_H

#include "codec/options.h"

/* Start it with `messages`, and zeros for the rest. It warns once, and never without `messages`. */
struct shard_order {
    const struct messages *messages;
    struct shard last;
    uint64_t streams;
    struct shard missed; /* the first that was due and did not come */
    struct shard found;  /* what came in its place */
};

/* `next` is all zeros for a stream that is no shard. */
void shard_order_add(struct shard_order *order, struct shard next);
void shard_order_end(struct shard_order *order);

#endif
