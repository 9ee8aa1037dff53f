/* Exact decimals, and floating point as decimals. */
#include "base/word.h"
#include "schema/decimal.h"
#include "tests/support/scratch.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>

static struct decimal parsed(const char *text)
{
    struct decimal value;

    cr_assert(decimal_parse(span_of_string(text), &value), "%s", text);
    return value;
}

static const char *printed(struct decimal value, bool floats)
{
    struct buffer text = {0};

    decimal_print(value, floats, &text);
    return (const char *)scratch_keep(&text).data;
}

Test(decimal, prints_every_place_of_its_scale)
{
    static const char *const pairs[][2] = {
        {"-12.50", "-12.50"},
        {".05", "0.05"},
        {"-0.00", "0.00"},
        {"+007", "7"},
        {"12e3", "12000"},
        {"0e3", "0"},
        {"15E-4", "0.0015"},
        {"99999999999999999999999999999999999999", "99999999999999999999999999999999999999"}};

    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        cr_assert_str_eq(printed(parsed(pairs[i][0]), false), pairs[i][1]);
    cr_assert_str_eq(printed(parsed("15e29"), true), "1.5e+30");
    cr_assert_str_eq(printed(parsed("1e-7"), true), "1e-7");
}

Test(decimal, refuses_what_is_no_number)
{
    static const char *const texts[] = {
        "",      "-",       ".",
        "1.2.3", "1e",      "e5",
        "1 2",   "1e99999", "999999999999999999999999999999999999999"};
    struct decimal value;

    for (size_t i = 0; i < COUNT_OF(texts); i++)
        cr_assert_not(decimal_parse(span_of_string(texts[i]), &value), "%s", texts[i]);
}

Test(decimal, compares_across_scales)
{
    cr_assert_eq(decimal_compare(parsed("1.50"), parsed("1.5")), 0);
    cr_assert_lt(decimal_compare(parsed("-1e60"), parsed("-0.001")), 0);
    cr_assert_gt(decimal_compare(parsed("1e-60"), parsed("0")), 0);
    cr_assert_gt(decimal_compare(parsed("100.001"), parsed("100")), 0);
}

Test(decimal, hexadecimal_floats_have_their_known_values)
{
    static const struct {
        uint32_t size;
        const char *bytes;
        const char *value;
    } cases[] = {{4, "\xC2\x76\xA0\x00", "-118.625"},
                 {4, "\x40\x19\x99\x9A", "0.1"},
                 {4, "\x43\x00\x10\x00", "1"},
                 {4, "\x80\x00\x00\x00", "0"},
                 {8, "\x40\x19\x99\x99\x99\x99\x99\x9A", "0.1"},
                 {8, "\x4E\xFF\xFF\xFF\xFF\xFF\xFF\xFF", "72057594037927935"}};
    const struct encoding ibm = {.family = FAMILY_EBCDIC};

    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct field_type type = {.size = cases[i].size, .kind = FIELD_FLOAT};
        struct decimal value;

        cr_assert_eq(decimal_read(&type, &ibm, (const uint8_t *)cases[i].bytes, &value),
                     NUMBER_VALID);
        cr_assert_str_eq(printed(value, true), cases[i].value);
    }
}

/* The C library is the judge: the text reads back, and with a digit less it would not. */
static void check_double(uint64_t bits, struct decimal value)
{
    const char *text = printed(value, true);
    int digits = snprintf(NULL, 0, "%llu", (unsigned long long)value.digits.magnitude);
    double real;

    memcpy(&real, &bits, sizeof real);
    cr_assert(strtod(text, NULL) == real, "%s", text);
    cr_assert(digits == 1 || strtod(scratch_format("%.*e", digits - 2, real), NULL) != real, "%s",
              text);
}

Test(decimal, floats_are_shortest_and_come_back_exactly)
{
    struct span noise = scratch_noise((size_t)8 * 2000, 5);

    for (size_t i = 0; i < noise.size / 8; i++) {
        struct encoding encoding = {.ieee_float = i & 1};
        struct field_type type = {.size = i & 2 ? 8 : 4, .kind = FIELD_FLOAT};
        uint8_t bytes[8];
        uint8_t back[8];
        struct decimal value;

        memcpy(bytes, noise.data + 8 * i, 8);
        if (i % 20 < 4) /* the start of an exponent's range, where the neighbour below is nearer */
            store_be64(bytes, (load_be64(bytes) & 0xFF00000000000000U) | 0x0010000000000000U);
        bytes[1] |= !encoding.ieee_float && bytes[1] < 16 ? 0x10 : 0;
        if (decimal_read(&type, &encoding, bytes, &value) != NUMBER_VALID)
            continue;
        cr_assert_eq(decimal_write(&type, &encoding, value, back), DECIMAL_FITS, "%s",
                     printed(value, true));
        cr_assert_arr_eq(back, bytes, type.size, "%s", printed(value, true));
        if (encoding.ieee_float && type.size == 8)
            check_double(load_be64(bytes), value);
    }
}

Test(decimal, float_that_would_be_rounded_does_not_fit)
{
    const struct field_type type = {.size = 4, .kind = FIELD_FLOAT};
    const struct encoding ibm = {0};
    uint8_t bytes[4];

    cr_assert_eq(decimal_write(&type, &ibm, parsed("16777217"), bytes), DECIMAL_TOO_PRECISE);
    cr_assert_eq(decimal_write(&type, &ibm, parsed("1e-200"), bytes), DECIMAL_TOO_PRECISE);
    cr_assert_eq(decimal_write(&type, &ibm, parsed("1e76"), bytes), DECIMAL_TOO_LARGE);
}
