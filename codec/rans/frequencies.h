/* What the encoder and the decoder of a rANS stream must agree on. */
#ifndef COBZ_CODEC_FREQUENCIES_H
#define COBZ_CODEC_FREQUENCIES_H

#include "codec/bits/bit_reader.h"

#define RANS_SYMBOLS 256
#define RANS_MAX_BITS 12
#define RANS_LOW ((uint32_t)1 << 16) /* a state is never less */
#define RANS_LANES 4
#define RANS_MAX_LEVEL 0xFFFF

/* A long stream is cut in equal parts that advance together; the last one takes the remainder. */
static inline unsigned rans_lanes(size_t count)
{
    return count < 4096 ? 1 : RANS_LANES;
}

/* The symbols that occur in one context. A count is stored as its square root, its level: that is
 * as exact as the count itself is likely to be. */
struct distribution {
    unsigned size;
    uint8_t symbols[RANS_SYMBOLS];
    uint16_t levels[RANS_SYMBOLS];
    uint16_t frequencies[RANS_SYMBOLS];
    unsigned bits; /* the frequencies add up to 2 to this power */
};

/* Sets `bits` and `frequencies` from the levels. */
void distribution_scale(struct distribution *distribution);

/* Elias's gamma code, for 1 to 2 to the 24th. */
static inline void put_gamma(struct bit_writer *out, uint32_t value)
{
    put_bits(out, value, 2 * bit_length(value >> 1) + 1);
}

/* Gives 0 for bits that are no such code. */
static inline uint32_t get_gamma(struct bit_reader *in)
{
    unsigned zeros = 64 - bit_length(peek_bits(in));

    return zeros > 24 ? 0 : (uint32_t)get_bits(in, 2 * zeros + 1);
}

#endif
