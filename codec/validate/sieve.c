/* The classes of bytes that numbers are made of, and the kernels that test for them. */
#include "codec/validate/sieve.h"

#include "base/word.h"

#ifdef CPU_X86
#include <immintrin.h>
#endif

enum byte_class {
    CLASS_DIGIT = 1,
    CLASS_TWO_DIGITS = 2,
    CLASS_LOW_DIGIT = 4, /* the first byte of a packed number with a nibble to spare */
    CLASS_DIGIT_AND_SIGN = 8,
    CLASS_DIGIT_AND_PLUS = 16,
    CLASS_PUNCHES = 32 | 64 | 128,
};

/* Sets of nibbles, a bit for each. */
#define NIBBLE(n) (1U << (n))
#define DECIMAL 0x03FFU
#define SIGNS 0xFC00U

static void add_class(struct sieve *sieve, unsigned class, unsigned highs, unsigned lows)
{
    for (unsigned nibble = 0; nibble < 16; nibble++) {
        sieve->high[nibble] |= highs >> nibble & 1 ? class : 0;
        sieve->low[nibble] |= lows >> nibble & 1 ? class : 0;
    }
}

static size_t sift_portable(const struct sieve *sieve, const uint8_t *bytes, const uint8_t *wanted,
                            size_t from, size_t size, uint64_t *held)
{
    for (; from < size; from += SIEVE_BLOCK) {
        uint64_t bits = 0;

        for (size_t word = 0; word < min_size(size - from, SIEVE_BLOCK); word += 8) {
            size_t end = load_le64(wanted + from + word) ? word + 8 : word;

            for (size_t i = word; i < end; i++) {
                uint8_t byte = bytes[from + i];
                uint8_t classes = sieve->low[byte & 15] & sieve->high[byte >> 4];

                bits |= (uint64_t)((wanted[from + i] != 0) & !(classes & wanted[from + i])) << i;
            }
        }
        if ((*held = bits & low_bits(min_size(size - from, SIEVE_BLOCK))) != 0)
            break;
    }
    return from;
}

#ifdef CPU_X86
TARGET_AVX2 static inline uint64_t held_of_32(__m256i low, __m256i high, const uint8_t *bytes,
                                              const uint8_t *wanted)
{
    __m256i nibble = _mm256_set1_epi8(15);
    __m256i zero = _mm256_setzero_si256();
    __m256i data = _mm256_loadu_si256((const __m256i *)bytes);
    __m256i want = _mm256_loadu_si256((const __m256i *)wanted);
    __m256i classes = _mm256_shuffle_epi8(low, data & nibble) &
                      _mm256_shuffle_epi8(high, _mm256_srli_epi16(data, 4) & nibble);

    return (uint32_t)_mm256_movemask_epi8(_mm256_andnot_si256(
        _mm256_cmpeq_epi8(want, zero), _mm256_cmpeq_epi8(classes & want, zero)));
}

TARGET_AVX2 static size_t sift_avx2(const struct sieve *sieve, const uint8_t *bytes,
                                    const uint8_t *wanted, size_t from, size_t size, uint64_t *held)
{
    __m256i low = _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)sieve->low));
    __m256i high = _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)sieve->high));

    for (; from < size; from += SIEVE_BLOCK) {
        uint64_t bits = held_of_32(low, high, bytes + from, wanted + from) |
                        held_of_32(low, high, bytes + from + 32, wanted + from + 32) << 32;

        if (bits && (*held = _bzhi_u64(bits, min_size(size - from, SIEVE_BLOCK))) != 0)
            break;
    }
    return from;
}
#endif

struct sieve sieve_for(enum family family, enum cpu_level level)
{
    struct sieve sieve = {.sift = sift_portable};

    add_class(&sieve, CLASS_DIGIT, NIBBLE(family_zero(family) >> 4), DECIMAL);
    add_class(&sieve, CLASS_TWO_DIGITS, DECIMAL, DECIMAL);
    add_class(&sieve, CLASS_LOW_DIGIT, NIBBLE(0), DECIMAL);
    add_class(&sieve, CLASS_DIGIT_AND_SIGN, DECIMAL, SIGNS);
    add_class(&sieve, CLASS_DIGIT_AND_PLUS, DECIMAL, SIGNS & ~NIBBLE(0xB) & ~NIBBLE(0xD));
    if (family == FAMILY_EBCDIC) {
        add_class(&sieve, CLASS_PUNCHES, SIGNS, DECIMAL);
    } else {
        add_class(&sieve, 32, NIBBLE(4), 0xFFFE); /* A to O */
        add_class(&sieve, 64, NIBBLE(5), 0x0007); /* P to R */
        add_class(&sieve, 128, NIBBLE(7),
                  DECIMAL | NIBBLE(0xB) | NIBBLE(0xD)); /* p to y, { and } */
    }
#ifdef CPU_X86
    if (level >= CPU_AVX2)
        sieve.sift = sift_avx2;
#endif
    (void)level;
    return sieve;
}

bool sieve_wants(const struct field_type *type, uint8_t *wanted)
{
    size_t last = type->size - 1;

    if (type->kind == FIELD_PACKED) {
        memset(wanted, CLASS_TWO_DIGITS, type->size);
        if (type->size * 2 - !type->no_sign_nibble > type->digits)
            wanted[0] = CLASS_LOW_DIGIT;
        if (!type->no_sign_nibble)
            wanted[last] = type->sign == SIGN_NONE ? CLASS_DIGIT_AND_PLUS : CLASS_DIGIT_AND_SIGN;
        return true;
    }
    if (type->kind != FIELD_ZONED || type->national || type->sign >= SIGN_TRAILING_SEPARATE)
        return false;
    memset(wanted, CLASS_DIGIT, type->size);
    if (type->sign != SIGN_NONE && !type->blank_when_zero)
        wanted[type->sign == SIGN_LEADING ? 0 : last] |= CLASS_PUNCHES;
    return true;
}
