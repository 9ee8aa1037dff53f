/* Three panels of bars, side by side, each scaled to its longest. */
#include "tests/bench/chart.h"

#include <err.h>
#include <math.h>
#include <stdio.h>

enum {
    LABEL_WIDTH = 150,
    PANEL_WIDTH = 230,
    LONGEST_BAR = 175,
    TOP = 40,
    ROW_HEIGHT = 26
};

static void put_panel(FILE *out, size_t panel, const struct chart_row *rows, size_t count)
{
    static const char *const headings[] = {"Ratio (geometric mean)", "Compressing, MB/s",
                                           "Restoring, MB/s"};
    size_t left = LABEL_WIDTH + panel * PANEL_WIDTH;
    double longest = 0;

    fprintf(out, "<text x='%zu' y='24' font-weight='bold'>%s</text>\n", left, headings[panel]);
    for (size_t i = 0; i < count; i++)
        longest = fmax(longest, rows[i].values[panel]);
    for (size_t i = 0; i < count; i++) {
        double value = rows[i].values[panel];
        double width = fmax(1, LONGEST_BAR * value / longest);
        size_t top = TOP + i * ROW_HEIGHT;

        fprintf(out, "<rect x='%zu' y='%zu' width='%.1f' height='18' fill='%s'/>", left, top, width,
                rows[i].is_ours ? "#1f6fb2" : "#a8adb3");
        fprintf(out, "<text x='%.1f' y='%zu'>%.*f</text>\n", (double)left + width + 6, top + 14,
                panel == 0 || value < 10, value);
    }
}

void chart_write(const char *path, const struct chart_row *rows, size_t count)
{
    FILE *out = fopen(path, "w");

    if (!out)
        err(1, "%s", path);
    fprintf(
        out,
        "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%zu' font-family='sans-serif' "
        "font-size='14' fill='#1f2328'>\n<rect width='100%%' height='100%%' fill='white'/>\n",
        LABEL_WIDTH + 3 * PANEL_WIDTH, TOP + count * ROW_HEIGHT + 8);
    for (size_t i = 0; i < count; i++)
        fprintf(out, "<text x='%d' y='%zu' text-anchor='end'>%s</text>\n", LABEL_WIDTH - 10,
                TOP + i * ROW_HEIGHT + 14, rows[i].label);
    for (size_t panel = 0; panel < 3; panel++)
        put_panel(out, panel, rows, count);
    fputs("</svg>\n", out);
    if (fclose(out) != 0)
        err(1, "%s", path);
}
