/* Compressing and restoring in memory. The spans returned last until the test ends. */
#ifndef COBZ_TESTS_ROUND_TRIP_H
#define COBZ_TESTS_ROUND_TRIP_H

#include "codec/cobz.h"
#include "tests/support/scratch.h"

/* `copybook` is its text, or NULL for none. `options` is a list such as "method=lyons threads=2",
 * or NULL. The caller frees the context. */
cobz_context *context_with(const char *copybook, const char *options);

struct span compress_with(const char *copybook, const char *options, struct span original);

/* Leaves in `restored` what was written, also after a failure. */
cobz_status try_to_restore(struct span compressed, struct span *restored, cobz_error *error);

/* Fails the test, naming the first difference, unless the two are equal. */
void assert_same_bytes(struct span actual, struct span expected);

/* Fails the test unless `original` comes back exactly. Returns the compressed bytes. */
struct span assert_round_trip(const char *copybook, const char *options, struct span original);

#endif
