/* The tables that class bytes by their nibbles, and the kernels that look them up. */
#include "codec/check/classifier.h"

#include "base/word.h"
#include "codec/check/byte_classes.h"

#ifdef CPU_X86
#include <immintrin.h>
#endif

/* Sets of nibbles, a bit for each. */
#define NIBBLE(n) (1U << (n))
#define DECIMAL 0x03FFU
#define SIGNS 0xFC00U

static uint8_t classes_of(const struct byte_classes *classes, uint8_t byte)
{
    return classes->low[byte & 15] & classes->high[byte >> 4];
}

static bool is_doubtful(const struct classifier *classifier, const uint8_t *byte, uint8_t digits,
                        uint8_t marks)
{
    uint8_t allowed = byte[-1] == classifier->blank ? marks : marks & MARKS_ANYWHERE;

    return ((digits | marks) != 0) & !((classes_of(&classifier->digits, *byte) & digits) |
                                       (classes_of(&classifier->marks, *byte) & allowed));
}

static bool has_doubt_portable(const struct classifier *classifier, struct span bytes,
                               const uint8_t *mask)
{
    const struct byte_classes *classes = &classifier->digits;

    for (size_t i = 0; i < bytes.size; i++)
        if (mask[i] && !(classes->low[bytes.data[i] & 15] & classes->high[bytes.data[i] >> 4]))
            return true;
    return false;
}

static size_t scan_portable(const struct classifier *classifier, struct span bytes,
                            struct class_mask wanted, size_t from, uint64_t *doubtful)
{
    for (; from < bytes.size; from += CLASSIFIER_BLOCK) {
        size_t size = min_size(bytes.size - from, CLASSIFIER_BLOCK);
        uint64_t bits = 0;

        for (size_t word = from; word < from + size; word += 8)
            if (load_le64(wanted.digits + word) | load_le64(wanted.marks + word))
                for (size_t i = word; i < word + 8; i++)
                    bits |= (uint64_t)is_doubtful(classifier, bytes.data + i, wanted.digits[i],
                                                  wanted.marks[i])
                            << (i - from);
        if ((*doubtful = bits & low_bits(size)) != 0)
            break;
    }
    return from;
}

#ifdef CPU_X86
TARGET_AVX2 static inline __m256i load_32(const uint8_t *bytes)
{
    return _mm256_loadu_si256((const __m256i *)bytes);
}

TARGET_AVX2 static inline __m256i look_up(const uint8_t *table, __m256i nibbles)
{
    return _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)table)),
                               nibbles & _mm256_set1_epi8(15));
}

TARGET_AVX2 static inline uint64_t doubtful_of_32(const struct classifier *classifier,
                                                  const uint8_t *bytes, struct class_mask wanted)
{
    __m256i zero = _mm256_setzero_si256();
    __m256i low = load_32(bytes);
    __m256i high = _mm256_srli_epi16(low, 4);
    __m256i digits = load_32(wanted.digits);
    __m256i marks = load_32(wanted.marks);
    __m256i allowed = _mm256_cmpeq_epi8(load_32(bytes - 1), _mm256_set1_epi8(classifier->blank)) |
                      _mm256_set1_epi8(MARKS_ANYWHERE);
    __m256i met =
        (look_up(classifier->digits.low, low) & look_up(classifier->digits.high, high) & digits) |
        (look_up(classifier->marks.low, low) & look_up(classifier->marks.high, high) & marks &
         allowed);

    return (uint32_t)_mm256_movemask_epi8(
        _mm256_andnot_si256(_mm256_cmpeq_epi8(digits | marks, zero), _mm256_cmpeq_epi8(met, zero)));
}

TARGET_AVX2 static bool has_doubt_avx2(const struct classifier *classifier, struct span bytes,
                                       const uint8_t *mask)
{
    __m256i zero = _mm256_setzero_si256();
    __m256i doubtful = zero;

    for (size_t at = 0; at < bytes.size; at += 32) {
        __m256i low = load_32(bytes.data + at);
        __m256i classes = look_up(classifier->digits.low, low) &
                          look_up(classifier->digits.high, _mm256_srli_epi16(low, 4));

        doubtful |= _mm256_cmpeq_epi8(classes, zero) & load_32(mask + at);
    }
    return _mm256_movemask_epi8(doubtful);
}

TARGET_AVX2 static size_t scan_avx2(const struct classifier *classifier, struct span bytes,
                                    struct class_mask wanted, size_t from, uint64_t *doubtful)
{
    for (; from < bytes.size; from += CLASSIFIER_BLOCK) {
        uint64_t bits =
            doubtful_of_32(classifier, bytes.data + from, class_mask_from(wanted, from)) |
            doubtful_of_32(classifier, bytes.data + from + 32, class_mask_from(wanted, from + 32))
                << 32;

        bits = _bzhi_u64(bits, min_size(bytes.size - from, CLASSIFIER_BLOCK));
        if (bits) {
            *doubtful = bits;
            break;
        }
    }
    return from;
}
#endif

static void add_class(struct byte_classes *classes, unsigned class, unsigned highs, unsigned lows)
{
    for (unsigned nibble = 0; nibble < 16; nibble++) {
        classes->high[nibble] |= highs >> nibble & 1 ? class : 0;
        classes->low[nibble] |= lows >> nibble & 1 ? class : 0;
    }
}

static void add_digit_classes(struct byte_classes *classes, enum family family)
{
    add_class(classes, CLASS_DIGIT, NIBBLE(family_zero(family) >> 4), DECIMAL);
    add_class(classes, CLASS_TWO_DIGITS, DECIMAL, DECIMAL);
    add_class(classes, CLASS_LOW_DIGIT, NIBBLE(0), DECIMAL);
    add_class(classes, CLASS_DIGIT_AND_SIGN, DECIMAL, SIGNS);
    add_class(classes, CLASS_DIGIT_AND_PLUS, DECIMAL, SIGNS & ~NIBBLE(0xB) & ~NIBBLE(0xD));
    if (family == FAMILY_EBCDIC) {
        add_class(classes, CLASS_PUNCHES, SIGNS, DECIMAL);
    } else {
        add_class(classes, CLASS_PUNCH_A_TO_O, NIBBLE(4), ~NIBBLE(0));
        add_class(classes, CLASS_PUNCH_P_TO_R, NIBBLE(5), NIBBLE(0) | NIBBLE(1) | NIBBLE(2));
        add_class(classes, CLASS_PUNCH_LOWER, NIBBLE(7),
                  DECIMAL | NIBBLE('{' & 15) | NIBBLE('}' & 15));
    }
}

static struct classifier classifier_at(enum cpu_level level)
{
#ifdef CPU_X86
    if (level >= CPU_AVX2)
        return (struct classifier){.scan = scan_avx2, .has_doubt = has_doubt_avx2};
#endif
    (void)level;
    return (struct classifier){.scan = scan_portable, .has_doubt = has_doubt_portable};
}

struct classifier classifier_for(enum family family, enum cpu_level level)
{
    static const char marks[] = " -+.,"; /* in the order of their classes */
    struct classifier classifier = classifier_at(level);

    classifier.blank = family_blank(family);
    add_digit_classes(&classifier.digits, family);
    for (unsigned i = 0; marks[i]; i++) {
        uint8_t byte = family_byte(family, marks[i]);

        add_class(&classifier.marks, (1U << i | AFTER_BLANK(1U << i)) & 0xFF, NIBBLE(byte >> 4),
                  NIBBLE(byte & 15));
    }
    return classifier;
}

struct classifier classifier_of_bytes(const bool is_doubtful[256], enum cpu_level level)
{
    struct classifier classifier = classifier_at(level);
    unsigned columns[8];
    unsigned count = 0;

    for (unsigned low = 0; low < 16; low++) {
        unsigned highs = 0;
        unsigned class = 0;

        for (unsigned high = 0; high < 16; high++)
            highs |= is_doubtful[high << 4 | low] ? 0 : NIBBLE(high);
        while (class < count && columns[class] != highs)
            class ++;
        if (class == COUNT_OF(columns))
            continue;
        columns[class] = highs;
        count += class == count;
        add_class(&classifier.digits, 1U << class, highs, NIBBLE(low));
    }
    return classifier;
}
