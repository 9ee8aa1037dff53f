/* How well a record suits a view, as evidence of its type. A number that has blanks for its leading
 * zeros is irregular, but it shows where its field lies nearly as well as any other. */
#include "codec/survey/types/type_search.h"

#include <stdlib.h>

#define ITEMS_JUDGED 64
#define MOST_BLANK_POINTS 3 /* taken off, one for each blank, since those show less than zeros */

typedef struct fit fit_function(const struct scorer *, uint32_t, struct span);

/* The blanks before a right-justified number; 0 if the field holds anything else. */
static size_t leading_blanks(enum family family, const struct item *field, struct span record)
{
    if (field->is_group || field->type.kind != FIELD_ZONED ||
        field->offset + field->size > record.size)
        return 0;
    const uint8_t *bytes = record.data + field->offset;
    size_t blanks = 0;

    while (blanks < field->size && bytes[blanks] == family_blank(family))
        blanks++;
    if (blanks == 0 || blanks == field->size ||
        (bytes[blanks] == family_zero(family) && blanks + 1 < field->size))
        return 0;
    for (size_t i = blanks; i < field->size; i++)
        if (!family_is_digit(family, bytes[i]))
            return 0;
    return blanks;
}

static struct fit fit_with_zeros(const struct type_search *search, uint32_t view,
                                 struct span record, fit_function *judge)
{
    enum family family = search->survey->encoding.family;
    struct fit fit = judge(&search->scorer, view, record);
    size_t end = min_size(search->items[view].end, (size_t)view + ITEMS_JUDGED);
    uint8_t *copy = NULL;
    int cost = 0;

    for (size_t i = view; i < end && fit.faults > 0 && fit.bad_numbers == 0; i++) {
        size_t blanks = leading_blanks(family, &search->items[i], record);

        if (blanks > 0 && !copy && (copy = malloc(record.size)))
            memcpy(copy, record.data, record.size);
        if (blanks > 0 && copy) {
            memset(copy + search->items[i].offset, family_zero(family), blanks);
            cost += (int)min_size(blanks, MOST_BLANK_POINTS);
        }
    }
    if (!copy)
        return fit;
    struct fit filled = judge(&search->scorer, view, span_of(copy, record.size));

    free(copy);
    filled.points -= cost;
    return filled.faults == 0 ? filled : fit;
}

struct fit search_fit(const struct type_search *search, uint32_t view, struct span record)
{
    return fit_with_zeros(search, view, record, fit_view);
}

struct fit search_fit_until_fault(const struct type_search *search, uint32_t view,
                                  struct span record)
{
    return fit_with_zeros(search, view, record, fit_view_until_fault);
}
