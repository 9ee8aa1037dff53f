/* Passes the bytes of zoned and packed numbers many at a time, and holds back those in doubt. */
#ifndef COBZ_CODEC_SIEVE_H
#define COBZ_CODEC_SIEVE_H

#include "base/cpu.h"
#include "schema/encoding.h"
#include "schema/field_type.h"

#define SIEVE_BLOCK 64

/* A byte's classes are low[byte & 15] & high[byte >> 4]. It passes if it has one of the classes
 * wanted at its place, or none is wanted there. */
struct sieve {
    uint8_t low[16];
    uint8_t high[16];

    /* Returns the start of the first block from `from` on that holds a byte back, with a bit for
     * each such byte in `*held`; or `size` or more. May read a whole block past `size` in both. */
    size_t (*sift)(const struct sieve *sieve, const uint8_t *bytes, const uint8_t *wanted,
                   size_t from, size_t size, uint64_t *held);
};

struct sieve sieve_for(enum family family, enum cpu_level level);

/* Writes the classes wanted of a field's bytes, such that only a valid number passes. False, with
 * nothing written, for a type that the sieve cannot judge. */
bool sieve_wants(const struct field_type *type, uint8_t *wanted);

#endif
