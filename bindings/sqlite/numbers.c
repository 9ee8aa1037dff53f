/* Hands exact decimals to SQLite in the form that loses nothing. */
#include "bindings/sqlite/extension.h"

#include <errno.h>
#include <float.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAX_TEXT 512

/* Significant digits and a power of ten. With no point in it, no locale can misread it. */
struct scientific {
    char digits[MAX_TEXT];
    int count;
    long exponent;
};

static void take_apart(const char *text, struct scientific *number)
{
    bool is_fraction = false;

    number->count = 0;
    number->exponent = 0;
    for (; *text && *text != 'e' && number->count < MAX_TEXT; text++) {
        bool is_digit = *text >= '0' && *text <= '9';

        if (is_digit && (number->count > 0 || *text != '0'))
            number->digits[number->count++] = *text;
        number->exponent -= is_digit && is_fraction;
        is_fraction |= !is_digit && *text != '-';
    }
    for (; number->count > 0 && number->digits[number->count - 1] == '0'; number->count--)
        number->exponent++;
    if (*text == 'e')
        number->exponent += strtol(text + 1, NULL, 10);
}

static bool prints_as(double value, const struct scientific *number)
{
    char text[MAX_TEXT];
    struct scientific printed;

    (void)snprintf(text, sizeof text, "%.*e", number->count - 1, value);
    take_apart(text, &printed);
    return printed.count == number->count &&
           memcmp(printed.digits, number->digits, number->count) == 0;
}

/* SQLite prints a REAL with 15 digits, so a longer decimal would seem to change. A float is a
 * REAL whenever a double can stand for it. */
static bool as_double(const cobz_column *column, const char *text, double *value)
{
    struct scientific number;
    char plain[MAX_TEXT];

    take_apart(text, &number);
    if (number.count > (column->type == COBZ_FLOAT ? DBL_DECIMAL_DIG : DBL_DIG))
        return false;
    sqlite3_snprintf(sizeof plain, plain, "%s0%.*se%ld", *text == '-' ? "-" : "", number.count,
                     number.digits, number.exponent);
    *value = strtod(plain, NULL);
    return number.count <= DBL_DIG || prints_as(*value, &number);
}

void result_number(sqlite3_context *call, const cobz_column *column, const char *text)
{
    bool is_whole = column->type == COBZ_DECIMAL && column->scale <= 0;
    double real;

    errno = 0;
    long long whole = is_whole ? strtoll(text, NULL, 10) : 0;

    if (is_whole && errno == 0)
        sqlite3_result_int64(call, whole);
    else if (!is_whole && as_double(column, text, &real))
        sqlite3_result_double(call, real);
    else
        sqlite3_result_text(call, text, -1, SQLITE_TRANSIENT); // NOLINT(performance-no-int-to-ptr)
}
