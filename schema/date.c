/* Date formats and the calendar. Day numbers follow Hinnant's civil date algorithms (2013). */
#include "schema/date.h"

#include "schema/number.h"

#include <strings.h>

#define DAYS_IN_400_YEARS 146097
#define FIRST_CENTURY_YEAR 1900 /* of C = 0 */

/* A part of a date is (digits / unit) % range. With no month, the day is that of the year. */
static const struct order {
    const char *name;
    const char *separated;
    uint8_t digits;
    uint32_t year_unit, year_range, month_unit, day_unit;
} orders[DATE_ORDERS] = {
    [DATE_NONE] = {"none", "none", 0, 0, 0, 0, 0},
    [DATE_YYYYMMDD] = {"YYYYMMDD", "YYYY-MM-DD", 8, 10000, 10000, 100, 1},
    [DATE_MMDDYYYY] = {"MMDDYYYY", "MM-DD-YYYY", 8, 1, 10000, 1000000, 10000},
    [DATE_DDMMYYYY] = {"DDMMYYYY", "DD-MM-YYYY", 8, 1, 10000, 10000, 1000000},
    [DATE_YYMMDD] = {"YYMMDD", "YY-MM-DD", 6, 10000, 100, 100, 1},
    [DATE_MMDDYY] = {"MMDDYY", "MM-DD-YY", 6, 1, 100, 10000, 100},
    [DATE_DDMMYY] = {"DDMMYY", "DD-MM-YY", 6, 1, 100, 100, 10000},
    [DATE_YYYYDDD] = {"YYYYDDD", "YYYY-DDD", 7, 1000, 10000, 0, 1},
    [DATE_YYDDD] = {"YYDDD", "YY-DDD", 5, 1000, 100, 0, 1},
    [DATE_CYYMMDD] = {"CYYMMDD", "CYY-MM-DD", 7, 10000, 1000, 100, 1},
    [DATE_CYYDDD] = {"CYYDDD", "CYY-DDD", 6, 1000, 1000, 0, 1},
};

static bool is_order(enum date_order order)
{
    return order > DATE_NONE && order < DATE_ORDERS;
}

unsigned date_digit_count(enum date_order order)
{
    return is_order(order) ? orders[order].digits : 0;
}

unsigned date_format_length(struct date_format format)
{
    if (!is_order(format.order) || !format.separator)
        return date_digit_count(format.order);
    return orders[format.order].digits + (orders[format.order].month_unit ? 2 : 1);
}

void date_format_name(struct date_format format, char name[DATE_FORMAT_NAME_SIZE])
{
    const struct order *order = &orders[is_order(format.order) ? format.order : DATE_NONE];

    for (const char *from = format.separator ? order->separated : order->name; *from; from++)
        *name++ = *from == '-' ? format.separator : *from;
    *name = 0;
}

bool date_format_parse(const char *text, struct date_format *format, cobz_error *error)
{
    const char *separator = strpbrk(text, "-/. _:");

    for (int order = DATE_NONE; order < DATE_ORDERS; order++) {
        char name[DATE_FORMAT_NAME_SIZE];

        *format = (struct date_format){(enum date_order)order, separator ? *separator : 0};
        date_format_name(*format, name);
        if (strcasecmp(name, text) == 0)
            return true;
    }
    return fail(
        error, COBZ_ERROR_USAGE,
        "unknown date format '%s' (use YYYYMMDD, MMDDYYYY, DDMMYYYY, YYMMDD, MMDDYY, "
        "DDMMYY, YYYYDDD, YYDDD, CYYMMDD or CYYDDD, with separators if it has them, or none)",
        text);
}

static bool is_leap(int year)
{
    return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
}

bool date_to_days(struct civil_date date, uint32_t *days)
{
    static const uint8_t lengths[12] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};

    if (date.year < 1 || date.year > 9999 || date.month < 1 || date.month > 12 || date.day < 1 ||
        date.day > lengths[date.month - 1] + (date.month == 2 && is_leap(date.year)))
        return false;

    uint32_t year = date.year - (date.month < 3);
    uint32_t month = date.month < 3 ? date.month + 9 : date.month - 3;
    *days = year * 365 + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + date.day - 1;
    return true;
}

/* Products stand in for most divisions (Neri and Schneider, 2023). Years start in March here. */
struct civil_date date_from_days(uint32_t days)
{
    const uint32_t per_quarter_day = 2939745; /* years, in units of 2 to the -32nd */
    const uint32_t per_day = 2141;            /* months, in units of 2 to the -16th */
    const uint32_t first_of_march = 197913;
    uint64_t quarters = 4 * (uint64_t)days + 3;
    uint64_t years = (quarters % DAYS_IN_400_YEARS | 3) * per_quarter_day;
    uint32_t months = (uint32_t)years / (4 * per_quarter_day) * per_day + first_of_march;
    bool is_next_year = months >> 16 > 12;

    return (struct civil_date){
        .year = (int)(quarters / DAYS_IN_400_YEARS * 100 + (years >> 32) + is_next_year),
        .month = (int)(months >> 16) - 12 * is_next_year,
        .day = (int)((months & 0xFFFF) / per_day + 1),
    };
}

bool date_has_short_year(enum date_order order)
{
    return is_order(order) && orders[order].year_range == 100;
}

static int first_short_year(const struct encoding *encoding)
{
    return encoding->first_year ? encoding->first_year : DATE_USUAL_FIRST_YEAR;
}

/* The first year that the order can express. */
static int first_year(const struct order *order, int first_short)
{
    if (order->year_range == 100)
        return first_short;
    return order->year_range == 1000 ? FIRST_CENTURY_YEAR : 0;
}

/* Inlined for each order, so that its divisions are by constants. */
static inline __attribute__((always_inline)) bool
digits_to_days(const struct order *order, int first_short, uint32_t digits, uint32_t *days)
{
    int year = (int)(digits / order->year_unit % order->year_range);

    if (order->year_range == 100)
        year = (year + 100 - first_short % 100) % 100;
    year += first_year(order, first_short);
    if (order->month_unit) {
        int month = (int)(digits / order->month_unit % 100);
        int day = (int)(digits / order->day_unit % 100);

        return date_to_days((struct civil_date){year, month, day}, days);
    }
    uint32_t day = digits % 1000;
    if (day < 1 || day > 365U + is_leap(year) ||
        !date_to_days((struct civil_date){year, 1, 1}, days))
        return false;
    *days += day - 1;
    return true;
}

static inline bool to_days(enum date_order order, int first_short, uint32_t digits, uint32_t *days)
{
    if (!is_order(order) || digits >= power_of_ten(orders[order].digits))
        return false;
    if (order == DATE_YYYYMMDD)
        return digits_to_days(&orders[DATE_YYYYMMDD], first_short, digits, days);
    return digits_to_days(&orders[order], first_short, digits, days);
}

bool date_digits_to_days(enum date_order order, uint32_t digits, uint32_t *days)
{
    return to_days(order, DATE_USUAL_FIRST_YEAR, digits, days);
}

static inline bool to_digits(enum date_order order, int first_short, uint32_t days,
                             uint32_t *digits)
{
    struct civil_date date = date_from_days(days);
    uint32_t new_year;

    if (order == DATE_YYYYMMDD) {
        *digits = (uint32_t)date.year * 10000 + date.month * 100 + date.day;
        return date.year >= 1 && date.year <= 9999;
    }
    if (!is_order(order) || !date_to_days((struct civil_date){date.year, 1, 1}, &new_year))
        return false;

    const struct order *parts = &orders[order];
    uint32_t year = date.year - first_year(parts, first_short);
    if (year >= parts->year_range)
        return false;
    if (parts->year_range == 100)
        year = date.year % 100;
    *digits = year * parts->year_unit +
              (parts->month_unit ? date.month * parts->month_unit + date.day * parts->day_unit
                                 : days - new_year + 1);
    return true;
}

bool date_days_to_digits(enum date_order order, uint32_t days, uint32_t *digits)
{
    return to_digits(order, DATE_USUAL_FIRST_YEAR, days, digits);
}

bool date_read_days(enum date_order order, const struct encoding *encoding, uint32_t digits,
                    uint32_t *days)
{
    return to_days(order, first_short_year(encoding), digits, days);
}

bool date_write_digits(enum date_order order, const struct encoding *encoding, uint32_t days,
                       uint32_t *digits)
{
    return to_digits(order, first_short_year(encoding), days, digits);
}

bool date_format_fits(struct date_format format, const struct field_type *type)
{
    unsigned length = date_format_length(format);

    if (!is_order(format.order) || type->national || type->utf8)
        return false;
    if (format.separator)
        return (type->kind == FIELD_TEXT || type->kind == FIELD_EDITED) && type->size >= length;
    if (type->kind == FIELD_TEXT)
        return type->size == length;
    return type->kind <= FIELD_EDITED && type->scale == 0 && type->digits >= length;
}

static enum date_state read_text(struct date_format format, enum family family,
                                 const uint8_t *bytes, uint32_t *digits)
{
    const struct order *order = &orders[format.order];
    const char *pattern = format.separator ? order->separated : order->name;
    unsigned blanks = 0;
    uint32_t value = 0;

    for (size_t i = 0; pattern[i]; i++) {
        uint8_t character = family_character(family, bytes[i]);

        if (pattern[i] == '-' ? character == (uint8_t)format.separator : character == ' ')
            blanks += character == ' ' && pattern[i] != '-';
        else if (pattern[i] != '-' && character >= '0' && character <= '9')
            value = value * 10 + (character - '0');
        else {
            struct span field = span_of(bytes, date_format_length(format));
            bool absent = bytes_are_empty(family, field) ||
                          span_is_all(field, family_zero(family)) ||
                          span_is_all(field, family_zero(family) + 9);

            return absent ? DATE_ABSENT : DATE_IMPOSSIBLE;
        }
    }
    *digits = value;
    if (blanks)
        return value == 0 ? DATE_ABSENT : DATE_IMPOSSIBLE;
    return DATE_VALID;
}

static enum date_state read_number(const struct field_type *type, const struct encoding *encoding,
                                   const uint8_t *bytes, uint32_t *digits)
{
    struct number value;
    enum number_state state = number_read(type, encoding, bytes, &value);

    if ((state != NUMBER_VALID && state != NUMBER_IRREGULAR) || value.negative)
        return bytes_are_empty(encoding->family, span_of(bytes, type->size)) ? DATE_ABSENT
                                                                             : DATE_IMPOSSIBLE;
    if (value.magnitude == power_of_ten(type->digits) - 1)
        return DATE_ABSENT;
    *digits = (uint32_t)value.magnitude;
    return value.magnitude > UINT32_MAX ? DATE_IMPOSSIBLE : DATE_VALID;
}

enum date_state date_read_digits(struct date_format format, const struct field_type *type,
                                 const struct encoding *encoding, const uint8_t *bytes,
                                 uint32_t *digits)
{
    if (!date_format_fits(format, type))
        return DATE_IMPOSSIBLE;

    enum date_state state = format.separator || type->kind == FIELD_TEXT
                                ? read_text(format, encoding->family, bytes, digits)
                                : read_number(type, encoding, bytes, digits);
    if (state == DATE_VALID &&
        (*digits == 0 || *digits == power_of_ten(orders[format.order].digits) - 1))
        return DATE_ABSENT;
    return state;
}

enum date_state date_read(struct date_format format, const struct field_type *type,
                          const struct encoding *encoding, const uint8_t *bytes, uint32_t *days)
{
    uint32_t digits = 0;
    enum date_state state = date_read_digits(format, type, encoding, bytes, &digits);

    if (state != DATE_VALID)
        return state;
    return to_days(format.order, first_short_year(encoding), digits, days) ? DATE_VALID
                                                                           : DATE_IMPOSSIBLE;
}
