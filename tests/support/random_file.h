/* Seeded copybooks, and records that nearly fit them. What is returned lasts until the test ends.
 */
#ifndef COBZ_TESTS_RANDOM_FILE_H
#define COBZ_TESTS_RANDOM_FILE_H

#include "tests/support/scratch.h"

struct random_file {
    const char *copybook;
    const char *options; /* its framing and encoding, for context_with */
    struct span bytes;
    size_t record_length;
};

/* Fields of every kind, with nulls, repeated values, related numbers and dates. About `flaws` bytes
 * in a thousand records are replaced by noise. */
struct random_file random_file(uint64_t seed, size_t records, unsigned flaws);

#endif
