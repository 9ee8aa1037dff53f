/* A bar chart in SVG: each tool's ratio and its two speeds. */
#ifndef COBZ_BENCH_CHART_H
#define COBZ_BENCH_CHART_H

#include <stdbool.h>
#include <stddef.h>

struct chart_row {
    const char *label;
    bool is_ours;
    double values[3]; /* the ratio, then MB/s in and out */
};

void chart_write(const char *path, const struct chart_row *rows, size_t count);

#endif
