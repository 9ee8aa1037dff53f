/* Buckets for four values at once. */
#include "codec/methods/columns/x86/kernels.h"

#ifdef CPU_X86
#include <immintrin.h>

#define KERNEL static TARGET_AVX2 ALWAYS_INLINE
#define LANES 4

typedef uint64_t words __attribute__((vector_size(32), aligned(8), may_alias));
typedef int64_t signed_words __attribute__((vector_size(32)));
typedef uint8_t bytes __attribute__((vector_size(32), aligned(1), may_alias));

KERNEL words all(uint64_t value)
{
    return (words)_mm256_set1_epi64x((int64_t)value);
}

/* These give 0 for a count of 64 or more. */
KERNEL words shift_left(words values, words counts)
{
    return (words)_mm256_sllv_epi64((__m256i)values, (__m256i)counts);
}

KERNEL words shift_right(words values, words counts)
{
    return (words)_mm256_srlv_epi64((__m256i)values, (__m256i)counts);
}

KERNEL words blend(words mask, words yes, words no)
{
    return (words)_mm256_blendv_epi8((__m256i)no, (__m256i)yes, (__m256i)mask);
}

KERNEL words widen(const uint8_t *four)
{
    return (words)_mm256_cvtepu8_epi64(_mm_loadu_si32(four));
}

KERNEL words widen_masks(const uint8_t *four)
{
    return (words)_mm256_cvtepi8_epi64(_mm_loadu_si32(four));
}

/* ---- Encoding ---- */

/* Whole numbers of up to this many bits are turned into doubles, and back, by adding a constant. */
#define EXACT_BITS 50
#define TWO_TO_52 0x1p52
#define EXPONENT_BIAS 1023

KERNEL __m256d to_doubles(words values)
{
    return (__m256d)(values | (words)_mm256_set1_pd(TWO_TO_52)) - TWO_TO_52;
}

/* Joins neighbouring lanes while their bits fit in a word. */
KERNEL void put_lanes(struct bit_writer *out, words bits, words widths)
{
    words next_widths = (words)_mm256_bsrli_epi128((__m256i)widths, 8);
    words pairs = shift_left(bits, next_widths) | (words)_mm256_bsrli_epi128((__m256i)bits, 8);
    words pair_widths = widths + next_widths;
    unsigned first = (unsigned)pair_widths[0];
    unsigned second = (unsigned)pair_widths[2];

    if (first + second <= BITS_AT_ONCE) {
        put_bits(out, pairs[0] << second | pairs[2], first + second);
    } else if (first <= BITS_AT_ONCE && second <= BITS_AT_ONCE) {
        put_bits(out, pairs[0], first);
        put_bits(out, pairs[2], second);
    } else {
#pragma GCC unroll 4
        for (size_t i = 0; i < LANES; i++)
            put_long_bits(out, bits[i], (unsigned)widths[i]);
    }
}

/* `may_skip` is false if there are neither guesses nor specials. */
KERNEL size_t encode(struct coding coding, struct predicted cells, bool may_skip, bool has_factor,
                     uint8_t *symbols, struct bit_writer *bits, struct bucket_totals *totals)
{
    const size_t count = cells.count / LANES * LANES;
    const words signs = all(0 - (uint64_t)coding.is_signed);
    const words mantissa = all(coding.mantissa);
    const words low = all(coding.low);
    const words family_bits = all(coding_family_bits(&coding));
    const __m256d factor = _mm256_set1_pd(has_factor ? coding.factor : 1);
    const __m256d inverse = 1 / factor;
    struct bit_writer out = bits ? *bits : (struct bit_writer){0};
    __m256i widest = _mm256_setzero_si256();
    words plain_bits = {0};
    const words too_large = all(~low_bits(EXACT_BITS + (has_factor ? 0 : coding.low)));
    size_t i = 0;

    for (; i < count; i += LANES) {
        words values = *(const words *)(cells.values + i);
        words distances = values - coding.origin;
        words specials = may_skip && cells.specials ? widen(cells.specials + i) : (words){0};
        words counted = (words)(specials == 0);

        if (may_skip && coding.guess)
            counted &= ~(words)(values == *(const words *)(cells.guesses + i));
        if (coding.base)
            distances -= *(const words *)(cells.bases + i);
        distances &= counted;

        words negative = (words)((signed_words)distances < 0) & signs;
        words magnitudes = distances ^ negative;
        words families = negative >> 63;
        if (!_mm256_testz_si256((__m256i)magnitudes, (__m256i)too_large))
            break;
        if (has_factor) {
            __m256d whole = to_doubles(magnitudes - negative);
            __m256d rounded = whole * inverse + TWO_TO_52;
            words divides = (words)((rounded - TWO_TO_52) * factor == whole);

            magnitudes = blend(divides, ((words)rounded & low_bits(52)) + negative, magnitudes);
            families |= divides & (uint64_t)1 << coding.is_signed;
        }
        words high = shift_right(magnitudes, low);
        words widths = ((words)to_doubles(high | (uint64_t)1 << coding.mantissa) >> 52) -
                       (EXPONENT_BIAS + coding.mantissa);
        words buckets = shift_left(widths, mantissa) + shift_right(high, widths);
        words made =
            (((shift_left(buckets, family_bits) | families) + FIRST_BUCKET) & counted) | specials;
        __m256i packed = _mm256_shuffle_epi8(
            (__m256i)made, _mm256_setr_epi32(~0xF7FF, 0, 0, 0, 0x0800FFFF, 0, 0, 0));

        _mm_storeu_si32(symbols + i,
                        _mm256_castsi256_si128(packed) | _mm256_extracti128_si256(packed, 1));
        widest = _mm256_max_epu32(widest, (__m256i)made);
        widths = (widths + low) & counted;
        plain_bits += widths;
        if (bits)
            put_lanes(&out, magnitudes & ~shift_left(all(UINT64_MAX), widths), widths);
    }
    for (size_t lane = 0; lane < LANES; lane++) {
        totals->widest = max_size(totals->widest, (uint32_t)widest[lane]);
        totals->plain_bits += plain_bits[lane];
    }
    if (bits)
        *bits = out;
    return i;
}

KERNEL size_t encode_any(const struct coding *coding, const struct predicted *cells,
                         uint8_t *symbols, struct bit_writer *bits, struct bucket_totals *totals)
{
    if (coding->factor)
        return encode(*coding, *cells, true, true, symbols, bits, totals);
    if (coding->guess || cells->specials)
        return encode(*coding, *cells, true, false, symbols, bits, totals);
    return encode(*coding, *cells, false, false, symbols, bits, totals);
}

TARGET_AVX2 size_t buckets_encode_avx2(const struct coding *coding, const struct predicted *cells,
                                       uint8_t *symbols, struct bit_writer *bits,
                                       struct bucket_totals *totals)
{
    return bits ? encode_any(coding, cells, symbols, bits, totals)
                : encode_any(coding, cells, symbols, NULL, totals);
}

/* ---- Decoding ---- */

/* What each symbol of a tile says. The last three are masks. */
struct unpacked {
    uint8_t widths[TILE];
    uint8_t starts[TILE]; /* of a cell's plain bits, from the start of those of its four cells */
    uint8_t ends[TILE];
    uint8_t tops[TILE];
    uint8_t buckets[TILE];
    uint8_t negative[TILE];
    uint8_t multiple[TILE];
};

/* Where the plain bits of four cells lie. */
enum plain_layout {
    NO_BITS,
    IN_ONE_WORD,
    IN_FOUR_WORDS,
    TOO_WIDE
};

KERNEL bytes bytes_right(bytes values, unsigned count)
{
    return (bytes)_mm256_srl_epi16((__m256i)values, _mm_cvtsi32_si128((int)count)) &
           (uint8_t)(0xFF >> count);
}

KERNEL bytes less_or_zero(bytes values, uint8_t less)
{
    return (bytes)_mm256_subs_epu8((__m256i)values, _mm256_set1_epi8((char)less));
}

KERNEL bool any_above(bytes values, uint8_t most)
{
    __m256i excess = (__m256i)less_or_zero(values, most);

    return !_mm256_testz_si256(excess, excess);
}

KERNEL enum plain_layout unpack(struct coding coding, const uint8_t *symbols, size_t count,
                                struct unpacked *out, uint64_t *total)
{
    const bytes places = (bytes)_mm256_setr_epi64x(0x0706050403020100, 0x0F0E0D0C0B0A0908,
                                                   0x1716151413121110, 0x1F1E1D1C1B1A1918);
    const uint8_t multiple = coding.factor ? 1 << coding.is_signed : 0;
    __m256i widest = _mm256_setzero_si256();
    __m256i longest = _mm256_setzero_si256();
    words sums = {0};

    for (size_t i = 0; i < count; i += sizeof(bytes)) {
        bytes some = *(const bytes *)(symbols + i);
        bytes is_bucket = (bytes)(some >= FIRST_BUCKET) &
                          (bytes)(places < (uint8_t)min_size(count - i, sizeof(bytes)));
        bytes indexes = (some - FIRST_BUCKET) & is_bucket;
        bytes buckets = bytes_right(indexes, coding_family_bits(&coding));
        bytes widths = less_or_zero(bytes_right(buckets, coding.mantissa), 1);

        *(bytes *)(out->tops + i) =
            buckets -
            (bytes)_mm256_sll_epi16((__m256i)widths, _mm_cvtsi32_si128((int)coding.mantissa));
        widths = (bytes)_mm256_adds_epu8((__m256i)widths, _mm256_set1_epi8((char)coding.low)) &
                 is_bucket;

        __m256i ends = _mm256_mullo_epi32((__m256i)widths, _mm256_set1_epi32(0x01010101));
        *(bytes *)(out->widths + i) = widths;
        *(bytes *)(out->starts + i) = (bytes)ends - widths;
        *(bytes *)(out->ends + i) = (bytes)ends;
        *(bytes *)(out->buckets + i) = is_bucket;
        *(bytes *)(out->negative + i) = (bytes)((indexes & (uint8_t)coding.is_signed) != 0);
        *(bytes *)(out->multiple + i) = (bytes)((indexes & multiple) != 0);
        widest = _mm256_max_epu8(widest, (__m256i)widths);
        longest = _mm256_max_epu8(longest, ends);
        sums += (words)_mm256_sad_epu8((__m256i)widths, _mm256_setzero_si256());
    }
    *total = sums[0] + sums[1] + sums[2] + sums[3];
    if (any_above((bytes)widest, BITS_AT_ONCE))
        return TOO_WIDE;
    if (any_above((bytes)longest, BITS_AT_ONCE))
        return IN_FOUR_WORDS;
    return *total ? IN_ONE_WORD : NO_BITS;
}

KERNEL int64_t bits_at(const uint8_t *data, uint64_t position)
{
    return (int64_t)(load_be64(data + position / 8) << position % 8);
}

KERNEL void decode(const struct coding *coding, const struct unpacked *in, enum plain_layout layout,
                   bool has_factor, bool has_bases, const uint64_t *bases, size_t count,
                   struct bit_reader bits, uint64_t *values)
{
    const words origin = all(coding->origin);
    const words factor = all(coding->factor);

#pragma GCC unroll 2
    for (size_t i = 0; i < count; i += LANES) {
        words distances = widen(in->tops + i);

        if (layout != NO_BITS) {
            const uint8_t *ends = in->ends + i;
            words widths = widen(in->widths + i);
            words plain =
                layout == IN_ONE_WORD
                    ? shift_left(all(bits_at(bits.data, bits.position)), widen(in->starts + i))
                    : (words)_mm256_setr_epi64x(bits_at(bits.data, bits.position),
                                                bits_at(bits.data, bits.position + ends[0]),
                                                bits_at(bits.data, bits.position + ends[1]),
                                                bits_at(bits.data, bits.position + ends[2]));

            distances = shift_left(distances, widths) | shift_right(plain, 64 - widths);
            bits.position += ends[LANES - 1];
        }
        distances ^= widen_masks(in->negative + i);
        if (has_factor) {
            words high = (words)_mm256_mul_epu32((__m256i)(distances >> 32), (__m256i)factor);
            words products = (words)_mm256_mul_epu32((__m256i)distances, (__m256i)factor);

            distances = blend(widen_masks(in->multiple + i), products + (high << 32), distances);
        }
        if (has_bases)
            distances += *(const words *)(bases + i);
        *(words *)(values + i) = (distances + origin) & widen_masks(in->buckets + i);
    }
}

KERNEL void decode_literals(const uint8_t *symbols, size_t count, uint64_t *values)
{
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i += LANES)
        *(words *)(values + i) = (words)less_or_zero((bytes)widen(symbols + i), FIRST_BUCKET);
}

TARGET_AVX2 bool buckets_decode_avx2(const struct coding *coding, const uint8_t *symbols,
                                     const uint64_t *bases, size_t count, struct bit_reader *bits,
                                     uint64_t *values)
{
    if (coding_is_literal(coding)) {
        decode_literals(symbols, count, values);
        return true;
    }

    struct unpacked in;
    uint64_t total;
    enum plain_layout layout = unpack(*coding, symbols, count, &in, &total);

    if (layout == TOO_WIDE || bits->position + total > bits->end)
        return false;
    if (layout == IN_FOUR_WORDS)
        decode(coding, &in, IN_FOUR_WORDS, coding->factor, bases, bases, count, *bits, values);
    else if (coding->factor)
        decode(coding, &in, IN_ONE_WORD, true, bases, bases, count, *bits, values);
    else if (layout == IN_ONE_WORD && bases)
        decode(coding, &in, IN_ONE_WORD, false, true, bases, count, *bits, values);
    else if (layout == IN_ONE_WORD)
        decode(coding, &in, IN_ONE_WORD, false, false, NULL, count, *bits, values);
    else
        decode(coding, &in, NO_BITS, false, bases, bases, count, *bits, values);
    bits->position += total;
    return true;
}
#endif
