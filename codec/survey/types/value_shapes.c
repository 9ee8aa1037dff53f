/* What the examples of a value show beyond their points: where their digits lie, and which of their
 * bytes a view leaves out. */
#include "codec/survey/types/type_search.h"

#define LEAST_FIELDS 3 /* in a view that is a type of record, and no other look at one value */
#define COLUMNS_JUDGED 256
#define LEAST_COLUMNS 3
/* One field may hold a number for one value, and a word for another. */
#define LEAST_UNLIKE_FIELDS 2

enum column {
    MIXED_COLUMN,
    DIGIT_COLUMN,
    TEXT_COLUMN, /* neither digits nor blanks */
    NO_DIGIT_COLUMN,
};

bool is_record_view(const struct type_search *search, uint32_t view)
{
    return search->items[view].end - view > LEAST_FIELDS;
}

static enum column column_at(const struct type_search *search, size_t value, size_t at)
{
    enum family family = search->survey->encoding.family;
    size_t examples = search_example_count(search, value);
    size_t digits = 0;
    size_t filled = 0;

    for (const struct span *record = search->examples[value];
         record < search->examples[value] + examples; record++)
        if (at < record->size) {
            digits += family_is_digit(family, record->data[at]);
            filled += record->data[at] != family_blank(family) && record->data[at] != 0;
        }
    if (digits > 0)
        return digits == examples ? DIGIT_COLUMN : MIXED_COLUMN;
    return filled == examples ? TEXT_COLUMN : NO_DIGIT_COLUMN;
}

static size_t end_of_columns(const struct type_search *search)
{
    return search->items[search->area].offset +
           min_size(area_size(search->survey->schema, search->area), COLUMNS_JUDGED);
}

/* The columns in which one value has digits, and the other text or, with `or_blanks`, those. */
static size_t unlike_columns(const struct type_search *search, const size_t values[2], size_t from,
                             size_t to, bool or_blanks)
{
    size_t count = 0;

    for (size_t at = from; at < to; at++) {
        enum column one = column_at(search, values[0], at);
        enum column other = column_at(search, values[1], at);
        enum column rest = one == DIGIT_COLUMN ? other : one;

        count += (one == DIGIT_COLUMN || other == DIGIT_COLUMN) &&
                 (rest == TEXT_COLUMN || (or_blanks && rest == NO_DIGIT_COLUMN));
    }
    return count;
}

bool differ_in_shape(const struct type_search *search, size_t one, size_t other)
{
    return unlike_columns(search, (size_t[]){one, other}, search->items[search->area].offset,
                          end_of_columns(search), true) >= LEAST_COLUMNS;
}

static bool differ_beyond_blanks(const struct type_search *search, size_t one, size_t other)
{
    const struct item *field = &search->items[search->table.field];
    size_t start = search->items[search->area].offset;

    return unlike_columns(search, (size_t[]){one, other},
                          field->offset == start ? start + field->size : start,
                          end_of_columns(search), false) > 0;
}

bool differ_in_layout(const struct type_search *search, size_t one, size_t other, uint32_t view)
{
    size_t end = end_of_columns(search);
    size_t fields = 0;

    for (uint32_t i = view; i < search->items[view].end; i++) {
        const struct item *item = &search->items[i];

        if (!item->is_group && item->offset != search->items[search->table.field].offset)
            fields += unlike_columns(search, (size_t[]){one, other}, item->offset,
                                     min_size(end, (size_t)item->offset + item->size), false) > 0;
    }
    return fields >= LEAST_UNLIKE_FIELDS;
}

/* Zeros fill unused bytes as often as blanks do. */
static size_t data_in(const struct type_search *search, size_t value, size_t offset, size_t size)
{
    enum family family = search->survey->encoding.family;
    size_t count = 0;

    for (size_t i = 0; i < search_example_count(search, value); i++) {
        struct span bytes = span_slice(search->examples[value][i], offset, size);

        count += count_non_blank(family, bytes) - span_count(bytes, family_zero(family));
    }
    return count;
}

size_t bytes_left_out(const struct type_search *search, size_t value, uint32_t view)
{
    const struct item *items = search->items;
    size_t size = area_size(search->survey->schema, search->area);
    size_t used =
        view_is_plain(items, view) ? 0 : (size_t)items[view].size * items[view].max_occurs;
    size_t count = data_in(search, value, items[view].offset + used, size - used);

    for (uint32_t i = view + 1; i < items[view].end && used > 0 && !items[view].is_variable;
         i = items[i].end)
        if (items[i].is_filler && !items[i].is_group && !items[i].value &&
            items[i].redefines == NO_ITEM && items[i].next_view == NO_ITEM)
            count += data_in(search, value, items[i].offset, items[i].size);
    return count;
}

bool is_mostly_left_out(const struct type_search *search, size_t value, uint32_t view)
{
    return bytes_left_out(search, value, view) * 2 >
           data_in(search, value, search->items[search->area].offset,
                   area_size(search->survey->schema, search->area));
}

static bool is_variant_of(const struct type_search *search, size_t value, size_t other)
{
    uint32_t view = search->table.values[other].view;
    struct fit fit = fit_examples(search, value, view);

    if (fit.faults > 0 || fit.numbers < EXAMPLES || bytes_left_out(search, value, view) > 0)
        return false;
    struct fit model = fit_examples(search, other, view);

    return model.faults == 0 &&
           (fit.numbers >= model.numbers ? !differ_in_layout(search, value, other, view)
                                         : !differ_beyond_blanks(search, value, other));
}

uint32_t view_of_like_value(const struct type_search *search, size_t value)
{
    for (size_t i = 0; i < search->table.count; i++)
        if (i != value && search->table.values[i].view != NO_ITEM &&
            search->counts[i] >= EXAMPLES && is_variant_of(search, value, i))
            return search->table.values[i].view;
    return NO_ITEM;
}
