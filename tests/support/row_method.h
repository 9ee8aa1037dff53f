/* Trying a method that uses a copybook on one block, without the container. */
#ifndef COBZ_TESTS_ROW_METHOD_H
#define COBZ_TESTS_ROW_METHOD_H

#include "tests/support/scratch.h"

/* It lasts until the test ends. */
struct coded_block {
    struct span model;
    struct span stored;
    uint64_t record_bits;
    struct span costs; /* each a struct field_cost */
};

/* Trains on `sample`, codes `bytes`, and asserts that they come back and that the fields' costs add
 * up. `options` are as for context_with, and name the method. */
struct coded_block rows_round_trip(const char *copybook, const char *options, struct span sample,
                                   struct span bytes);

/* Asserts that the portable kernel and the fastest one give the same model and block. */
void rows_compare_kernels(const char *copybook, const char *options, struct span bytes);

/* How the field of this number is coded, and the bits that it takes in the block. */
const char *coding_of(const struct coded_block *block, unsigned field);
uint64_t bits_of(const struct coded_block *block, unsigned field);

/* Decodes with seeded damage to the model and to the block. Asserts that any failure is reported as
 * damage, and returns how many there were. */
unsigned rows_try_damage(const char *copybook, const char *options, struct span bytes,
                         unsigned tries);

#endif
