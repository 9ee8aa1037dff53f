/* Draws each record type as rows of bytes, with each field shaded by how much of it remains. */
#include "cli/analyze/record_map.h"

#include "cli/analyze/html.h"

#include <stdio.h>
#include <stdlib.h>

#define ROW_STEP 40
#define MOST_ROWS 16
#define MOST_FIELDS 3000 /* more would be too thin to see */

/* The percentage of its bits that a field keeps, at most, for each shade. */
static const unsigned heat_limits[HEAT_STEPS - 1] = {1, 10, 20, 35, 50};

struct pen {
    const struct report *report;
    uint32_t row_width;
    uint32_t offset;
    size_t prefix; /* left out of the labels */
};

static int by_item(const void *item, const void *field)
{
    uint32_t wanted = *(const uint32_t *)item;
    uint32_t found = ((const struct analyzed_field *)field)->item;

    return (wanted > found) - (wanted < found);
}

static void print_piece(const struct pen *pen, uint32_t number, uint32_t size)
{
    const struct analysis *analysis = pen->report->analysis;
    const struct analyzed_field *field =
        bsearch(&number, analysis->fields, analysis->field_count, sizeof *field, by_item);

    printf("<a style=\"width:%.3f%%\"", 100 * quotient(size, pen->row_width));
    if (!field) {
        printf(" class=\"h0\" title=\"no field\"></a>");
        return;
    }

    const struct item *item = &analysis->schema->items[number];
    double kept = 100 * quotient(pen->report->shown->costs[number].bits,
                                 8 * field->profile.values * item->size);
    size_t heat = 0;

    while (heat < COUNT_OF(heat_limits) && kept > heat_limits[heat])
        heat++;
    printf(" class=\"h%zu\" href=\"#f%u\" title=\"", heat, number);
    html_text(item->name);
    printf(": %u byte%s, %.1f%% kept\">", item->size, item->size == 1 ? "" : "s", kept);
    html_text(item->name + (item->is_filler ? 0 : pen->prefix));
    printf("</a>");
}

static void print_stretch(struct pen *pen, uint32_t item, uint32_t size)
{
    while (size > 0) {
        uint32_t column = pen->offset % pen->row_width;
        uint32_t piece = (uint32_t)min_size(size, pen->row_width - column);

        if (column == 0)
            printf("%s<div class=\"row\"><small>%u</small><div>",
                   pen->offset ? "</div></div>\n" : "", pen->offset + 1);
        print_piece(pen, item, piece);
        pen->offset += piece;
        size -= piece;
    }
}

/* The length of a start such as "ORD-" that the names of all the shape's fields have, or 0. */
static size_t shared_prefix(const struct item *items, const struct shape *shape)
{
    const char *first = NULL;
    size_t length = 0;

    for (uint32_t i = 0; i < shape->field_count; i++) {
        uint32_t item = shape->fields[i].item;

        if (item == NO_ITEM || items[item].is_filler)
            continue;
        if (!first) {
            first = items[item].name;
            length = strcspn(first, "-") + 1;
        }
        if (!first[length - 1] || strncmp(first, items[item].name, length) != 0)
            return 0;
    }
    return shape->field_count > 1 ? length : 0;
}

static void print_shape(const struct report *report, const struct shape *shape)
{
    const struct item *items = report->analysis->schema->items;
    struct pen pen = {report, ROW_STEP * (1 + (shape->width - 1) / (ROW_STEP * MOST_ROWS)), 0,
                      shared_prefix(items, shape)};
    uint32_t count = (uint32_t)min_size(shape->field_count, MOST_FIELDS);

    printf("<h3>");
    html_text(shape->item != NO_ITEM ? items[shape->item].name
              : shape->continues     ? "Rest of the record"
                                     : "Record");
    printf(", %s byte%s%s%s</h3>\n", figure_count(shape->width).text, shape->width == 1 ? "" : "s",
           shape->continues ? ", after the part before" : "",
           count < shape->field_count ? " (only its start is shown)" : "");
    for (uint32_t i = 0; i < count; i++)
        print_stretch(&pen, shape->fields[i].item, shape->fields[i].type.size);
    printf("</div></div>\n");
}

void print_record_map(const struct report *report)
{
    const struct analysis *analysis = report->analysis;
    const struct layout *layout = analysis->chunker.layout;

    printf("<h2>Map of the record</h2>\n<p>What remains of each field with -m %s: ",
           report->shown->entry->name);
    for (size_t i = 0; i < HEAT_STEPS; i++)
        printf("<span class=\"key h%zu\">%s %u%%</span> ", i, i + 1 < HEAT_STEPS ? "up to" : "over",
               heat_limits[min_size(i, HEAT_STEPS - 2)]);
    printf("</p>\n");
    for (uint32_t i = 0; i < layout->shape_count; i++)
        if (analysis->shape_occurs[i])
            print_shape(report, &layout->shapes[i]);
}
