/* Formats counts and sizes, the same in every locale. */
#include "cli/figures.h"

#include <inttypes.h>
#include <stdio.h>

struct figure figure_count(uint64_t count)
{
    struct figure figure = {0};
    char digits[24];
    int length = snprintf(digits, sizeof digits, "%" PRIu64, count);
    char *out = figure.text;

    for (int i = 0; i < length; i++) {
        if (i > 0 && (length - i) % 3 == 0)
            *out++ = ',';
        *out++ = digits[i];
    }
    return figure;
}

struct figure figure_size(uint64_t bytes)
{
    static const char *const units[] = {"B", "kB", "MB", "GB", "TB", "PB", "EB"};
    const char *const *unit = units;
    struct figure figure;
    double size = (double)bytes;
    int decimals;

    while (size >= 999.5) {
        size /= 1000;
        unit++;
    }
    decimals = unit == units ? 0 : (size < 99.95) + (size < 9.995);
    snprintf(figure.text, sizeof figure.text, "%.*f %s", decimals, size, *unit);
    return figure;
}
