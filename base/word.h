/* Unaligned loads and stores in a stated byte order, and other work on single words. */
#ifndef COBZ_BASE_WORD_H
#define COBZ_BASE_WORD_H

#include <stdint.h>
#include <string.h>

#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
#define WORD_le(bits, value) (value)
#define WORD_be(bits, value) __builtin_bswap##bits(value)
#else
#define WORD_le(bits, value) __builtin_bswap##bits(value)
#define WORD_be(bits, value) (value)
#endif

/* Defines load_le16 and store_le16, load_be64 and store_be64, and so on. */
#define WORD_ACCESS(order, bits)                                           \
    static inline uint##bits##_t load_##order##bits(const void *from)      \
    {                                                                      \
        uint##bits##_t value;                                              \
        memcpy(&value, from, sizeof value);                                \
        return WORD_##order(bits, value);                                  \
    }                                                                      \
    static inline void store_##order##bits(void *to, uint##bits##_t value) \
    {                                                                      \
        value = WORD_##order(bits, value);                                 \
        memcpy(to, &value, sizeof value);                                  \
    }

WORD_ACCESS(le, 16)
WORD_ACCESS(le, 32)
WORD_ACCESS(le, 64)
WORD_ACCESS(be, 16)
WORD_ACCESS(be, 32)
WORD_ACCESS(be, 64)

/* The bits needed to write `value`: 0 for 0, 1 for 1, 2 for 2 and 3. */
static inline unsigned bit_length(uint64_t value)
{
    return value ? 64 - (unsigned)__builtin_clzll(value) : 0;
}

/* A word with its `count` lowest bits set, for 0 to 64. */
static inline uint64_t low_bits(unsigned count)
{
    return count < 64 ? ((uint64_t)1 << count) - 1 : UINT64_MAX;
}

static inline uint64_t magnitude_of(int64_t value)
{
    return value < 0 ? 0 - (uint64_t)value : (uint64_t)value;
}

/* Orders uint64_t values for qsort, the least first. */
static inline int compare_words(const void *left, const void *right)
{
    uint64_t a = *(const uint64_t *)left;
    uint64_t b = *(const uint64_t *)right;

    return (a > b) - (a < b);
}

/* Maps the two's complement numbers 0, -1, 1, -2 to 0, 1, 2, 3. */
static inline uint64_t zigzag(uint64_t value)
{
    return (value << 1) ^ (0 - (value >> 63));
}

static inline uint64_t unzigzag(uint64_t value)
{
    return (value >> 1) ^ (0 - (value & 1));
}

#endif
