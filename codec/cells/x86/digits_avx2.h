/* What parsing and rendering decimal digits have in common. A cell is a word of a vector. */
#ifndef COBZ_CODEC_CELLS_X86_DIGITS_AVX2_H
#define COBZ_CODEC_CELLS_X86_DIGITS_AVX2_H

#include "codec/cells/digits.h"
#include "codec/cells/x86/notation_kernels.h"

#ifdef CPU_X86
#include <immintrin.h>

#define LANES 4
#define ROOM (NOTATION_MAX_RENDERED + 2 * LANES)
#define KERNEL static TARGET_AVX2 ALWAYS_INLINE

typedef uint64_t words __attribute__((vector_size(32), aligned(8), may_alias));
typedef int64_t signed_words __attribute__((vector_size(32)));
typedef uint16_t halves __attribute__((vector_size(32)));
typedef uint8_t bytes __attribute__((vector_size(32)));

#define AT(array, index) (*(words *)((array) + (index)))

/* The last eight bytes of some cells, and the eight before those. */
struct gathered {
    uint64_t low[ROOM];
    uint64_t middle[ROOM];
};

KERNEL words times(words low_halves, uint32_t factor)
{
    return (words)_mm256_mul_epu32((__m256i)low_halves, _mm256_set1_epi32((int)factor));
}

KERNEL words is_negative(words values)
{
    return (words)((signed_words)values < 0);
}

KERNEL words apply_sign(words values, words negative)
{
    return (values ^ negative) - negative;
}

/* Eight characters: blanks, a minus where `negative` is set, and the digits that count. */
KERNEL words spaced_of(words digits, words negative, enum family family)
{
    words marked = digits | (uint64_t)1 << 56;
    words leading = (words)((bytes)((marked & -marked) - 1) == 0xFF);
    uint64_t zeros = family_zero(family) * EACH_BYTE;
    uint64_t blanks = family_blank(family) * EACH_BYTE;
    uint64_t minuses = family_byte(family, '-') * EACH_BYTE;

    return digits ^ zeros ^ (leading & (zeros ^ blanks)) ^
           ((leading ^ leading >> 8) & negative & (minuses ^ blanks));
}

#endif

#endif
