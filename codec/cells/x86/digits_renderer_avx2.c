/* From numbers to decimal digits, eight at once. The cells' words are last stored one by one. */
#include "codec/cells/x86/digits_avx2.h"

#ifdef CPU_X86

#define STEP (2 * LANES)
#define SMALL_BITS 26        /* such numbers have eight digits at most, */
#define SMALL_PACKED_BITS 23 /* and these seven, which leaves room for a sign */
#define SPLIT_BITS 49

/* ---- Storing ---- */

/* For cells of over 8 bytes. Without a middle, all but the last 8 are `pads`. */
KERNEL void store_long_cells(struct cells cells, const struct gathered *in, uint64_t pads,
                             bool has_middle, bool over_16)
{
    uint8_t *ends = cells.data + cells.size;
    size_t spare = 8 * (16 - min_size(cells.size, 16));

#pragma GCC unroll 4
    for (size_t i = 0; i < cells.count; i++) {
        size_t offset = cells.offsets[i];

        store_le64(cells.data + offset, has_middle && !over_16 ? in->middle[i] >> spare : pads);
        if (over_16)
            store_le64(ends + offset - 16, has_middle ? in->middle[i] : pads);
        store_le64(ends + offset - 8, in->low[i]);
    }
}

/* A cell is `piece` bytes if it `is_exact`, and else up to twice as many. */
KERNEL void store_short_cells(struct cells cells, const uint64_t *in, size_t piece, bool is_exact)
{
    const uint8_t *starts = (const uint8_t *)(in + 1) - cells.size;
    uint8_t *lasts = cells.data + cells.size - piece;

#pragma GCC unroll 4
    for (size_t i = 0; i < cells.count; i++) {
        size_t offset = cells.offsets[i];

        if (!is_exact)
            memcpy(cells.data + offset, starts + 8 * i, piece);
        memcpy(lasts + offset, (const uint8_t *)(in + i + 1) - piece, piece);
    }
}

static TARGET_AVX2 void store_any(struct cells cells, const struct gathered *in, uint64_t pads,
                                  bool has_middle)
{
    if (cells.size > 16 && has_middle)
        store_long_cells(cells, in, pads, true, true);
    else if (cells.size > 16)
        store_long_cells(cells, in, pads, false, true);
    else if (cells.size > 8 && has_middle)
        store_long_cells(cells, in, pads, true, false);
    else if (cells.size > 8)
        store_long_cells(cells, in, pads, false, false);
    else if (cells.size == 8)
        store_short_cells(cells, in->low, 8, true);
    else if (cells.size > 4)
        store_short_cells(cells, in->low, 4, false);
    else if (cells.size == 4)
        store_short_cells(cells, in->low, 4, true);
    else if (cells.size >= 2)
        store_short_cells(cells, in->low, 2, false);
    else
        store_short_cells(cells, in->low, 1, true);
}

/* ---- Spelling ---- */

/* The compiler would replace the product by a longer series of shifts. */
KERNEL halves low_product(halves values, uint16_t factor)
{
    __m256i factors = _mm256_set1_epi16((short)factor);

    __asm__("" : "+x"(factors));
    return values * (halves)factors;
}

KERNEL halves high_product(halves values, uint16_t factor)
{
    return (halves)_mm256_mulhi_epu16((__m256i)values, _mm256_set1_epi16((short)factor));
}

/* Eight numbers below 10 to the 8th, each as four pairs of digits: the first and the third pair in
 * `early`, and the others in `late`. Unpacking the low halves gives the first four numbers. */
struct digit_pairs {
    halves early;
    halves late;
};

KERNEL struct digit_pairs pairs_of(words first, words second)
{
    typedef uint32_t quarters __attribute__((vector_size(32)));
    const uint32_t inverse = 109951163; /* 2 to the 40th over 10,000 */
    quarters whole = (quarters)_mm256_shuffle_ps((__m256)first, (__m256)second, 0x88);
    quarters high = (quarters)_mm256_shuffle_ps((__m256)times(first, inverse),
                                                (__m256)times(second, inverse), 0xDD) >>
                    8;
    halves fours = (halves)(high | (whole - (quarters)low_product((halves)high, 10000)) << 16);
    halves hundreds = high_product(fours, 5243) >> 3;

    return (struct digit_pairs){hundreds, fours - low_product(hundreds, 100)};
}

KERNEL __m256i unpacked_pairs(halves pairs)
{
    return (__m256i)((pairs << 8) - low_product(high_product(pairs, 6554), (10 << 8) - 1));
}

KERNEL halves packed_pairs(halves pairs)
{
    return pairs + low_product(high_product(pairs, 6554), 6);
}

/* Each number becomes eight bytes from 0 to 9, with the bits of `flipped` flipped. */
KERNEL void spell_zoned(const uint64_t *numbers, size_t count, uint64_t flipped, uint64_t *digits)
{
    for (size_t i = 0; i < count; i += STEP) {
        struct digit_pairs pairs = pairs_of(AT(numbers, i), AT(numbers, i + LANES));
        __m256i early = unpacked_pairs(pairs.early);
        __m256i late = unpacked_pairs(pairs.late);

        AT(digits, i) = (words)_mm256_unpacklo_epi16(early, late) ^ flipped;
        AT(digits, i + LANES) = (words)_mm256_unpackhi_epi16(early, late) ^ flipped;
    }
}

KERNEL __m256i nibbles_of_eight(const uint64_t *numbers, uint32_t factor)
{
    struct digit_pairs pairs =
        factor == 1 ? pairs_of(AT(numbers, 0), AT(numbers, LANES))
                    : pairs_of(times(AT(numbers, 0), factor), times(AT(numbers, LANES), factor));

    return (__m256i)(packed_pairs(pairs.early) | packed_pairs(pairs.late) << 8);
}

/* Sixteen nibbles: those of `middle`, which may be NULL, then those of `low` times the factor,
 * whose last must be 0 and becomes the sign. */
KERNEL void spell_packed(const uint64_t *middle, const uint64_t *low, uint32_t factor, size_t count,
                         uint64_t sign, uint64_t *nibbles)
{
    for (size_t i = 0; i < count; i += STEP) {
        __m256i first = middle ? nibbles_of_eight(middle + i, 1) : _mm256_setzero_si256();
        __m256i last = nibbles_of_eight(low + i, factor);

        AT(nibbles, i) = (words)_mm256_unpacklo_epi32(first, last) | sign << 56;
        AT(nibbles, i + LANES) = (words)_mm256_unpackhi_epi32(first, last) | sign << 56;
    }
}

KERNEL void flip_negative(const uint64_t *values, size_t count, uint64_t flipped, uint64_t *cells)
{
    for (size_t i = 0; flipped && i < count; i += LANES)
        AT(cells, i) ^= is_negative(AT(values, i)) & flipped;
}

/* Whether none is negative, or has more bits. */
KERNEL bool are_small(const uint64_t *values, size_t count, unsigned bits)
{
    words all_bits = {0};
    size_t i = 0;

    for (; i + STEP <= count; i += STEP)
        all_bits |= AT(values, i) | AT(values, i + LANES);
    for (; i < count; i++)
        all_bits |= values[i];
    return _mm256_testz_si256((__m256i)all_bits, _mm256_set1_epi64x(-((int64_t)1 << bits)));
}

/* Leaves the last eight digits of each magnitude, times 10 if it `is_shifted`, in `low`, and any
 * before them in `middle`. Returns how many of the two are in use, or 0 if they are too few. */
KERNEL unsigned split(const uint64_t *values, size_t count, bool is_shifted, uint64_t limit,
                      struct gathered *out)
{
    words large = {0};
    words all_bits = {0};

    count = (count + STEP - 1) / STEP * STEP;
    for (size_t i = 0; i < count; i += LANES) {
        words magnitudes = apply_sign(AT(values, i), is_negative(AT(values, i)));

        if (is_shifted) {
            all_bits |= magnitudes;
            magnitudes *= 10;
        }
        AT(out->low, i) = magnitudes;
        all_bits |= magnitudes;
        large |= (words)((signed_words)magnitudes > (int64_t)limit - 1);
    }
    if (!_mm256_testz_si256((__m256i)all_bits, _mm256_set1_epi64x(-((int64_t)1 << SPLIT_BITS))))
        return 0;
    if (_mm256_testz_si256((__m256i)large, (__m256i)large))
        return 1;

    /* The factor is 2 to the 58th over 10 to the 8th. The quotient may come out one too low. */
    for (size_t i = 0; i < count; i += LANES) {
        words first = times(AT(out->low, i) >> 17, 2882303761U) >> 41;
        words rest = AT(out->low, i) - times(first, TEN_TO_8);
        words is_short = (words)((signed_words)rest > TEN_TO_8 - 1);

        AT(out->middle, i) = first - is_short;
        AT(out->low, i) = rest - (is_short & TEN_TO_8);
    }
    return 2;
}

KERNEL bool render_zoned(const struct notation *notation, const uint64_t *values,
                         struct cells cells)
{
    const uint64_t zeros = family_zero(notation->family) * EACH_BYTE;
    const uint64_t plus = notation->sign == MARK_BOTH ? (uint64_t)0x3 << 60 : 0;
    const uint64_t minus = notation->sign == MARK_NONE ? 0 : (uint64_t)0x2 << 60;
    const bool is_small = are_small(values, cells.count, SMALL_BITS);
    struct gathered out;
    unsigned used = is_small ? 1 : split(values, cells.count, false, TEN_TO_8, &out);

    if (used == 0)
        return false;
    spell_zoned(is_small ? values : out.low, cells.count, zeros ^ plus, out.low);
    if (used > 1)
        spell_zoned(out.middle, cells.count, zeros, out.middle);
    if (!is_small)
        flip_negative(values, cells.count, plus ^ minus, out.low);
    store_any(cells, &out, zeros, used > 1);
    return true;
}

KERNEL bool render_packed(const struct notation *notation, const uint64_t *values,
                          struct cells cells)
{
    const uint64_t plus = notation->sign == MARK_BOTH ? 0xC : 0xF;
    struct gathered out;

    if (are_small(values, cells.count, SMALL_PACKED_BITS)) {
        spell_packed(NULL, values, 10, cells.count, plus, out.low);
    } else {
        unsigned used = split(values, cells.count, true, TEN_TO_8, &out);

        if (used == 0)
            return false;
        spell_packed(used > 1 ? out.middle : NULL, out.low, 1, cells.count, plus, out.low);
        flip_negative(values, cells.count, (plus ^ 0xD) << 56, out.low);
    }
    store_any(cells, &out, 0, false);
    return true;
}

KERNEL bool render_spaced(enum family family, const uint64_t *values, struct cells cells)
{
    struct gathered out;

    if (are_small(values, cells.count, SMALL_BITS)) {
        spell_zoned(values, cells.count, 0, out.low);
        for (size_t i = 0; i < cells.count; i += LANES)
            AT(out.low, i) = spaced_of(AT(out.low, i), (words){0}, family);
    } else if (split(values, cells.count, false, TEN_TO_8 / 10, &out) == 1) {
        spell_zoned(out.low, cells.count, 0, out.low);
        for (size_t i = 0; i < cells.count; i += LANES)
            AT(out.low, i) = spaced_of(AT(out.low, i), is_negative(AT(values, i)), family);
    } else {
        return false;
    }
    store_any(cells, &out, family_blank(family) * EACH_BYTE, false);
    return true;
}

TARGET_AVX2 bool digits_render_avx2(const struct notation *notation, const uint64_t *values,
                                    struct cells cells)
{
    if (notation->kind == NOTATION_ZONED)
        return (notation->sign == MARK_NONE ||
                (notation->family == FAMILY_EBCDIC && notation->sign <= MARK_MINUS)) &&
               render_zoned(notation, values, cells);
    if (notation->kind == NOTATION_PACKED)
        return notation->sign != MARK_NONE && render_packed(notation, values, cells);
    return notation->kind == NOTATION_SPACED && render_spaced(notation->family, values, cells);
}

TARGET_AVX2 bool digits_spell_avx2(const uint64_t *values, size_t count, uint64_t *first,
                                   uint64_t *last)
{
    struct gathered parts;
    unsigned used = split(values, count, false, TEN_TO_8, &parts);

    if (used > 0)
        spell_zoned(parts.low, count, 0, last);
    if (used > 1)
        spell_zoned(parts.middle, count, 0, first);
    else
        memset(first, 0, count * sizeof *first);
    return used > 0;
}
#endif
