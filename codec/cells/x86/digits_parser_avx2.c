/* From decimal digits to numbers, four at once. The cells' words are first gathered one by one. */
#include "codec/cells/x86/digits_avx2.h"

#ifdef CPU_X86

/* Each word is 0 or 1. */
KERNEL void low_bytes_store(uint8_t *to, __m256i flags)
{
    unsigned bits = (unsigned)_mm256_movemask_pd(_mm256_castsi256_pd(_mm256_slli_epi64(flags, 63)));

    store_le32(to, bits * 0x204081 & 0x01010101);
}

KERNEL words value_of_digits(words digits)
{
    __m256i pairs = _mm256_maddubs_epi16((__m256i)digits, _mm256_set1_epi16(1 << 8 | 10));
    words fours = (words)_mm256_madd_epi16(pairs, _mm256_set1_epi32(1 << 16 | 100));

    return times(fours, 10000) + (fours >> 32);
}

/* Takes the last `count` words of each cell, and returns where they differ from `pads` in all but
 * the first `kept` of them. */
KERNEL uint64_t gather(struct cells cells, unsigned count, unsigned kept, uint64_t pads,
                       struct gathered *out)
{
    const uint8_t *ends = cells.data + cells.size;
    uint64_t middle = 0;
    uint64_t high = 0;

#pragma GCC unroll 4
    for (size_t i = 0; i < cells.count; i++) {
        const uint8_t *end = ends + cells.offsets[i];

        out->low[i] = load_le64(end - 8);
        if (count > 1 && kept > 1)
            out->middle[i] = load_le64(end - 16);
        else if (count > 1)
            middle |= load_le64(end - 16) ^ pads;
        if (count > 2)
            high |= load_le64(end - 24) ^ pads;
    }
    AT(out->low, cells.count) = AT(out->middle, cells.count) = (words){0};
    return (middle & inside_mask(cells.size, 8)) | (high & inside_mask(cells.size, 16));
}

KERNEL bool gather_any(struct cells cells, unsigned kept, uint64_t pads, struct gathered *out)
{
    if (cells.size <= 8)
        return gather(cells, 1, 1, pads, out) == 0;
    return (cells.size <= 16 ? gather(cells, 2, kept, pads, out)
                             : gather(cells, 3, kept, pads, out)) == 0;
}

KERNEL void parse_zoned(const struct notation *notation, const struct gathered *in,
                        struct cells cells, uint64_t *values, uint8_t *odd)
{
    uint64_t zeros = family_zero(notation->family) * EACH_BYTE;
    uint64_t masks[] = {inside_mask(cells.size, 0), inside_mask(cells.size, 8)};
    uint64_t plus = notation->sign == MARK_BOTH ? 0x3 : 0;
    bool is_signed = notation->sign != MARK_NONE;

    for (size_t i = 0; i < cells.count; i += LANES) {
        words low = (AT(in->low, i) ^ zeros) & masks[0];
        words negative = is_signed ? (words)(low >> 60 == 0x2) : (words){0};

        low ^= ((negative & 0x2) | (~negative & plus)) << 60;

        words faults = (words)((bytes)low > 9);
        words value = value_of_digits(low);
        if (cells.size > 8) {
            words middle = (AT(in->middle, i) ^ zeros) & masks[1];

            faults |= (words)((bytes)middle > 9);
            value += times(value_of_digits(middle), TEN_TO_8);
        }
        AT(values, i) = apply_sign(value, negative);
        low_bytes_store(odd + i,
                        (__m256i)(((words)(faults != 0) | (negative & (words)(value == 0))) & 1));
    }
}

KERNEL void parse_spaced(const struct notation *notation, const struct gathered *in,
                         struct cells cells, uint64_t *values, uint8_t *odd)
{
    const enum family family = notation->family;
    uint64_t mask = inside_mask(cells.size, 0);
    uint64_t outside = family_blank(family) * EACH_BYTE & ~mask;
    uint8_t minus = family_byte(family, '-');

    for (size_t i = 0; i < cells.count; i += LANES) {
        words word = (AT(in->low, i) & mask) | outside;
        bytes shifted = (bytes)word - family_zero(family);
        words digits = (words)(shifted & (bytes)(shifted < 10));
        words negative = (words)((words)((bytes)word == minus) != 0) & (words)(digits != 0);

        AT(values, i) = apply_sign(value_of_digits(digits), negative);
        low_bytes_store(odd + i,
                        (__m256i)((words)(spaced_of(digits, negative, family) != word) & 1));
    }
}

KERNEL void parse_packed(const struct notation *notation, const struct gathered *in,
                         struct cells cells, uint64_t *values, uint8_t *odd)
{
    uint64_t mask = inside_mask(cells.size, 0);
    uint64_t plus = notation->sign == MARK_BOTH ? 0xC : 0xF;

    for (size_t i = 0; i < cells.count; i += LANES) {
        words word = AT(in->low, i) & mask;
        words sign = word >> 56 & 15;
        words negative = (words)(sign == 0xD);
        /* Without the sign, each low nibble makes a pair with the high nibble of the next byte. */
        words units = word >> 4 & 0x0F * EACH_BYTE;
        words tens = (word & 0x0F * EACH_BYTE) << 8;
        words faults = (words)(((bytes)units > 9) | ((bytes)tens > 9));
        __m256i fours = _mm256_maddubs_epi16((__m256i)(units + (tens << 1) + (tens << 3)),
                                             _mm256_set1_epi16(1 << 8 | 100));
        words eights = (words)_mm256_madd_epi16(fours, _mm256_set1_epi32(1 << 16 | 10000));
        words value = times(eights, TEN_TO_8) + (eights >> 32);
        words regular =
            (words)(faults == 0) & ((words)(sign == plus) | (negative & (words)(value != 0)));

        AT(values, i) = apply_sign(value, negative);
        low_bytes_store(odd + i, (__m256i)(~regular & 1));
    }
}

TARGET_AVX2 bool digits_parse_avx2(const struct notation *notation, struct cells cells,
                                   uint64_t *values, uint8_t *odd)
{
    enum family family = notation->family;
    struct gathered in;

    if (notation->kind == NOTATION_ZONED &&
        (notation->sign == MARK_NONE ||
         (family == FAMILY_EBCDIC && notation->sign <= MARK_MINUS)) &&
        gather_any(cells, 2, family_zero(family) * EACH_BYTE, &in))
        parse_zoned(notation, &in, cells, values, odd);
    else if (notation->kind == NOTATION_SPACED &&
             gather_any(cells, 1, family_blank(family) * EACH_BYTE, &in))
        parse_spaced(notation, &in, cells, values, odd);
    else if (notation->kind == NOTATION_PACKED && notation->sign != MARK_NONE &&
             gather_any(cells, 1, 0, &in))
        parse_packed(notation, &in, cells, values, odd);
    else
        return false;
    return true;
}

TARGET_AVX2 void values_range_avx2(const uint64_t *values, size_t count, int64_t *least,
                                   int64_t *greatest)
{
    __m256i lows[2] = {_mm256_set1_epi64x(*least), _mm256_set1_epi64x(*least)};
    __m256i highs[2] = {_mm256_set1_epi64x(*greatest), _mm256_set1_epi64x(*greatest)};

    for (size_t i = 0; i < count; i += 2 * LANES) {
#pragma GCC unroll 2
        for (size_t j = 0; j < 2; j++) {
            __m256i some = (__m256i)AT(values, i + j * LANES);

            lows[j] = _mm256_blendv_epi8(lows[j], some, _mm256_cmpgt_epi64(lows[j], some));
            highs[j] = _mm256_blendv_epi8(highs[j], some, _mm256_cmpgt_epi64(some, highs[j]));
        }
    }
    for (size_t i = 0; i < 2 * LANES; i++) {
        int64_t low = lows[i / LANES][i % LANES];
        int64_t high = highs[i / LANES][i % LANES];

        *least = low < *least ? low : *least;
        *greatest = high > *greatest ? high : *greatest;
    }
}
#endif
