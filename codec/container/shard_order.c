/* Following the shards of a file, stream by stream. */
#include "codec/container/shard_order.h"

/* All zeros if a stream that is no shard may come. */
static struct shard shard_due(struct shard last, struct shard next)
{
    if (last.number < last.count)
        return (struct shard){last.number + 1, last.count};
    return (struct shard){next.count > 0, next.count};
}

static void expect(struct shard_order *order, struct shard next)
{
    struct shard due = shard_due(order->last, next);

    if (order->missed.count == 0 && (due.number != next.number || due.count != next.count)) {
        order->missed = due;
        order->found = next;
    }
}

static bool check(const struct shard_order *order, cobz_error *error)
{
    if (!shard_order_is_broken(order))
        return true;
    if (order->found.count == 0)
        return fail(error, COBZ_ERROR_DAMAGED,
                    "part %u of %u is missing, so this is not the whole original",
                    order->missed.number, order->missed.count);
    return fail(error, COBZ_ERROR_DAMAGED,
                "part %u of %u stands where part %u of %u should; join all parts, in order",
                order->found.number, order->found.count, order->missed.number, order->missed.count);
}

bool shard_order_add(struct shard_order *order, struct shard next, cobz_error *error)
{
    expect(order, next);
    order->last = next;
    order->streams++;
    return check(order, error);
}

bool shard_order_end(struct shard_order *order, cobz_error *error)
{
    expect(order, (struct shard){0});
    if (order->messages && order->streams == 1 && order->missed.count > 0) {
        messages_send(order->messages, COBZ_WARNING, "this is only part %u of %u of the original",
                      order->last.number, order->last.count);
        order->messages = NULL;
    }
    return check(order, error);
}
