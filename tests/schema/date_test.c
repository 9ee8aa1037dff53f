/* The calendar, date formats and their recognition. */
#include "schema/date.h"

#include "schema/iso_date.h"
#include "tests/support/scratch.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <time.h>

#define DAY_OF_1970 719468

static const struct encoding ascii = {.family = FAMILY_ASCII};

static enum date_state state_of(const char *format_name, const char *text, uint32_t *days)
{
    struct field_type type = {.size = strlen(text)};
    struct date_format format;
    cobz_error error;

    cr_assert(date_format_parse(format_name, &format, &error), "%s", format_name);
    return date_read(format, &type, &ascii, (const uint8_t *)text, days);
}

static struct tm calendar_day(int64_t since_1970)
{
    time_t seconds = since_1970 * 86400;
    struct tm parts;

    gmtime_r(&seconds, &parts);
    return parts;
}

Test(date, day_numbers_agree_with_the_c_library)
{
    for (int day = -24000; day < 24000; day++) {
        struct tm parts = calendar_day(day);
        struct civil_date date = date_from_days(DAY_OF_1970 + day);
        uint32_t back = 0;

        if (date.year != parts.tm_year + 1900 || date.month != parts.tm_mon + 1 ||
            date.day != parts.tm_mday || !date_to_days(date, &back) ||
            back != (uint32_t)(DAY_OF_1970 + day))
            cr_assert_fail("day %d", day);
    }
}

Test(date, day_numbers_come_back_from_their_dates_in_every_century)
{
    for (uint32_t days = 306; days < 3652365; days += days < 2 * 146097 ? 1 : 97) {
        uint32_t back = 0;

        if (!date_to_days(date_from_days(days), &back) || back != days)
            cr_assert_fail("day %u", days);
    }
}

Test(date, every_format_spells_the_same_day)
{
    static const char *const cases[][2] = {
        {"YYYYMMDD", "20240229"}, {"MMDDYYYY", "02292024"},     {"DDMMYYYY", "29022024"},
        {"YYMMDD", "240229"},     {"MMDDYY", "022924"},         {"DDMMYY", "290224"},
        {"YYYYDDD", "2024060"},   {"YYDDD", "24060"},           {"CYYMMDD", "1240229"},
        {"CYYDDD", "124060"},     {"dd.mm.yyyy", "29.02.2024"}, {"YYYY-MM-DD", "2024-02-29-12.00"},
    };
    uint32_t days;
    uint32_t digits;

    for (size_t i = 0; i < COUNT_OF(cases); i++)
        cr_expect(state_of(cases[i][0], cases[i][1], &days) == DATE_VALID &&
                      days == DAY_OF_1970 + 19782,
                  "%s", cases[i][0]);
    for (size_t i = 0; i < DATE_ORDERS - 1; i++)
        cr_expect(date_days_to_digits(i + 1, days, &digits) &&
                      digits == strtoul(cases[i][1], NULL, 10),
                  "%s", cases[i][0]);
    cr_assert_not(date_days_to_digits(DATE_YYMMDD, DAY_OF_1970 + 40000, &digits));
}

Test(date, absent_is_not_impossible)
{
    static const char *const absent[] = {"00000000", "        ", "99999999"};
    static const char *const impossible[] = {"20230229", "19000229", "20241301",
                                             "20240100", "2024 101", "00000101"};
    uint32_t days;

    for (size_t i = 0; i < COUNT_OF(absent); i++)
        cr_expect_eq(state_of("YYYYMMDD", absent[i], &days), DATE_ABSENT, "%s", absent[i]);
    for (size_t i = 0; i < COUNT_OF(impossible); i++)
        cr_expect_eq(state_of("YYYYMMDD", impossible[i], &days), DATE_IMPOSSIBLE, "%s",
                     impossible[i]);
    cr_expect_eq(state_of("YYYYMMDD", "99991231", &days), DATE_VALID);
    cr_expect_eq(state_of("YYYYDDD", "2023366", &days), DATE_IMPOSSIBLE);
}

static const char *recognised(const char *name, const char *const *values, size_t count)
{
    struct field_type type = {.size = strlen(values[0])};
    char format[DATE_FORMAT_NAME_SIZE];

    date_format_name(date_recognise(name, &type, &ascii, (const uint8_t *const *)values, count),
                     format);
    return scratch_format("%s", format);
}

Test(date, format_is_recognised_from_values)
{
    const char *values[5][200];

    for (int i = 0; i < 200; i++) {
        struct tm parts = calendar_day(15000 + i * 17);
        int year = parts.tm_year + 1900;

        values[0][i] = scratch_format("%04d%02d%02d", year, parts.tm_mon + 1, parts.tm_mday);
        values[1][i] = scratch_format("%02d/%02d/%04d", parts.tm_mday, parts.tm_mon + 1, year);
        values[2][i] = scratch_format("%02d%02d%02d", parts.tm_mon + 1, parts.tm_mday, year % 100);
        values[3][i] = scratch_format("%04d%03d", year, parts.tm_yday + 1);
        values[4][i] = scratch_format("%08d", 20110000 + i * 4567);
    }
    cr_expect_str_eq(recognised("A", values[0], 200), "YYYYMMDD");
    cr_expect_str_eq(recognised("A", values[1], 200), "DD/MM/YYYY");
    cr_expect_str_eq(recognised("DUE-DATE", values[2], 200), "MMDDYY");
    cr_expect_str_eq(recognised("DUE-DATE", values[3], 200), "YYYYDDD");
    cr_expect_str_eq(recognised("DUE-DATE", values[4], 200), "none");
}

static const struct field_type six_digits = {.size = 6, .kind = FIELD_ZONED, .digits = 6};

static int year_of(enum date_order order, uint16_t first_year, const char *bytes)
{
    struct encoding encoding = {.first_year = first_year};
    uint32_t days;
    uint32_t digits;

    if (date_read((struct date_format){order, 0}, &six_digits, &encoding, (const uint8_t *)bytes,
                  &days) != DATE_VALID)
        return 0;
    cr_expect(date_write_digits(order, &encoding, days, &digits) &&
              digits == strtoul(bytes, NULL, 10));
    return date_from_days(days).year;
}

Test(date, the_first_year_decides_the_century_of_two_digits_alone)
{
    cr_expect_eq(year_of(DATE_YYMMDD, 0, "470207"), 2047);
    cr_expect_eq(year_of(DATE_YYMMDD, 1925, "470207"), 1947);
    cr_expect_eq(year_of(DATE_YYMMDD, 1925, "240229"), 2024);
    cr_expect_eq(year_of(DATE_YYMMDD, 1900, "000229"), 0);
    cr_expect_eq(year_of(DATE_CYYDDD, 1925, "124366"), 2024);
    cr_expect_eq(year_of(DATE_CYYDDD, 1925, "001365"), 1901);
    cr_expect_eq(year_of(DATE_CYYDDD, 0, "123366"), 0);
}

Test(date, a_day_outside_the_hundred_years_is_not_spelled)
{
    struct date_format format = {DATE_DDMMYY, '/'};
    struct encoding encoding = {.first_year = 1925};
    char text[DATE_FORMAT_NAME_SIZE] = "";
    uint32_t days;

    cr_assert(iso_date_parse(span_of_string("1930-02-01"), &days));
    cr_expect(date_spell(format, &encoding, days, text));
    cr_expect_str_eq(text, "01/02/30");
    cr_assert(iso_date_parse(span_of_string("2030-02-01"), &days));
    cr_expect_not(date_spell(format, &encoding, days, text));
}

/* As YYMMDD these are two years apart only if 24 and 26 are of one century. */
Test(date, the_order_is_judged_with_the_first_year)
{
    const uint8_t *values[] = {(const uint8_t *)"240102", (const uint8_t *)"260110"};
    struct encoding usual = {0};
    struct encoding early = {.first_year = 1925};

    cr_expect_eq(date_recognise("DUE-DATE", &six_digits, &usual, values, 2).order, DATE_YYMMDD);
    cr_expect_eq(date_recognise("DUE-DATE", &six_digits, &early, values, 2).order, DATE_DDMMYY);
}

/* The format that is taken, and then the others that fit. */
static const char *formats_for(const char *name, const char *first, const char *second)
{
    const uint8_t *values[] = {(const uint8_t *)first, (const uint8_t *)second};
    struct encoding encoding = {0};
    struct date_format formats[1 + DATE_ORDERS] = {
        date_recognise(name, &six_digits, &encoding, values, 2)};
    size_t count =
        date_alternatives(name, formats[0], &six_digits, &encoding, values, 2, formats + 1);
    struct buffer text = {0};
    char format[DATE_FORMAT_NAME_SIZE];

    for (size_t i = 0; i <= count; i++) {
        date_format_name(formats[i], format);
        buffer_printf(&text, "%s ", format);
    }
    return (const char *)scratch_keep(&text).data;
}

Test(date, other_orders_that_fit_as_well_are_listed)
{
    cr_expect_str_eq(formats_for("DUE-DATE", "010299", "010399"), "MMDDYY DDMMYY ");
    cr_expect_str_eq(formats_for("DUE-DATE", "010299", "013199"), "MMDDYY ");
    cr_expect_str_eq(formats_for("DUE-DATE", "010199", "020299"), "MMDDYY ");
    cr_expect_str_eq(formats_for("DUE-DDMMYY", "010299", "010399"), "DDMMYY ");
    cr_expect_str_eq(formats_for("DUE-DATE", "124366", "125001"), "CYYDDD ");
    cr_expect_str_eq(formats_for("DUE-DATE", "202301", "202312"), "none ");
}
