/* A view that no record fits may be one whose fields are out of date. Its records then pass for
 * those of a view that is mostly text, and only their value of the type field sets them apart. */
#include "codec/survey/types/type_search.h"

/* For each example: the points by which it comes nearer to the view than those of another value. */
#define LEAST_LEANING 2
#define SURE_LEANING LEAST_MARGIN

/* A value whose records may be of a view that they do not fit. */
struct suspect {
    size_t value;
    uint32_t view; /* NO_ITEM for none */
    int leaning;
    bool has_numbers;   /* valid ones in that view, which the records of the other value lack */
    bool lacks_numbers; /* in the view that they share, which those have */
};

static bool has_examples(const struct type_search *search, size_t value)
{
    return search->counts[value] >= EXAMPLES && search->table.values[value].view != NO_ITEM &&
           !examples_are_blank(search, value);
}

static void weigh_value(const struct type_search *search, size_t value, uint32_t spare,
                        struct suspect *best)
{
    uint32_t view = search->table.values[value].view;
    struct fit own = fit_examples(search, value, spare);

    if (own.faults < EXAMPLES / 2 && !type_field_signs(&search->items[search->table.field]))
        return;
    if (own.bad_numbers >= EXAMPLES && !is_initial_of(search, value, spare) &&
        view_of_like_value(search, value) == view)
        return;
    struct fit taken = fit_examples(search, value, view);

    for (size_t i = 0; i < search->table.count; i++) {
        if (i == value || search->table.values[i].view != view || !has_examples(search, i))
            continue;
        struct fit other = fit_examples(search, i, spare);
        struct fit shared = fit_examples(search, i, view);
        int leaning = (own.points - taken.points - other.points + shared.points) / EXAMPLES;

        if (leaning > best->leaning &&
            (leaning >= SURE_LEANING || differ_in_shape(search, value, i)))
            *best = (struct suspect){
                value, spare, leaning,
                own.faults > 0 && own.numbers >= EXAMPLES && own.numbers > 2 * other.numbers,
                own.faults >= EXAMPLES / 2 && taken.numbers + EXAMPLES <= shared.numbers};
    }
}

static struct suspect find_suspect(const struct type_search *search)
{
    struct suspect best = {.view = NO_ITEM, .leaning = LEAST_LEANING - 1};

    for (size_t k = 0; k < search->view_count; k++) {
        uint32_t spare = search->views[k];

        if (!is_record_view(search, spare) || view_is_claimed(search, spare, false))
            continue;
        for (size_t i = 0; i < search->table.count; i++)
            if (!search->table.values[i].is_ruled && has_examples(search, i) &&
                is_record_view(search, search->table.values[i].view))
                weigh_value(search, i, spare, &best);
    }
    return best;
}

static bool is_sure(const struct type_search *search, struct suspect suspect)
{
    return suspect.view != NO_ITEM && suspect.leaning >= SURE_LEANING && suspect.has_numbers &&
           !search->table.values[suspect.value].listed &&
           type_field_signs(&search->items[search->table.field]) > 0;
}

void note_outdated_view(struct type_search *search, size_t value, uint32_t view)
{
    struct type_doubt *doubt = &search->survey->type_doubt;

    if (view != NO_ITEM && doubt->kind == TYPE_DOUBT_NONE)
        *doubt = (struct type_doubt){.kind = TYPE_DOUBT_OUTDATED,
                                     .field = search->table.field,
                                     .taken = search->table.values[value].view,
                                     .other = view};
}

/* A value whose records fit no view gets the one that is just text, if there is one. */
static struct suspect find_suspect_in_text(const struct type_search *search)
{
    for (size_t i = 0; i < search->table.count; i++) {
        if (search->table.values[i].is_ruled || !has_examples(search, i) ||
            !view_is_plain(search->items, search->table.values[i].view))
            continue;
        for (const uint32_t *view = search->views; view < search->views + search->view_count;
             view++)
            if (is_record_view(search, *view) && !view_is_claimed(search, *view, false) &&
                fit_examples(search, i, *view).faults >= EXAMPLES)
                return (struct suspect){.value = i, .view = *view};
    }
    return (struct suspect){.view = NO_ITEM};
}

void assign_outdated_view(struct type_search *search)
{
    struct suspect suspect = find_suspect(search);
    struct suspect in_text = find_suspect_in_text(search);

    note_outdated_view(search, in_text.value, in_text.view);
    if (!is_sure(search, suspect)) {
        if (suspect.lacks_numbers && !search->table.values[suspect.value].listed)
            note_outdated_view(search, suspect.value, suspect.view);
        return;
    }
    search->table.values[suspect.value].view = suspect.view;
    search->table.values[suspect.value].runner_up = NO_ITEM;
}

/* The view that most rows fail, if they are enough to count; or NO_ITEM. */
static uint32_t failing_view(const struct type_search *search)
{
    uint32_t view = NO_ITEM;
    size_t most = EXAMPLES - 1;

    for (size_t i = 0; i < search->view_count; i++)
        if (i != search->usual && is_record_view(search, search->views[i]) &&
            search_faulty_rows(search, i) > most) {
            view = search->views[i];
            most = search_faulty_rows(search, i);
        }
    return view;
}

/* Whether the copybook is just a type field and its views, and the records have a value for each,
 * and differ by it.
 */
static bool has_value_for_each_view(const struct type_search *search)
{
    const struct item *field = &search->items[search->table.field];
    size_t values = 0;
    bool differ = false;

    for (size_t i = 0, before = 0; i < search->table.count; i++)
        if (has_examples(search, i)) {
            differ |= values++ > 0 && differ_in_shape(search, before, i);
            before = i;
        }
    return differ && values == search->divided_count && type_field_signs(field) > 0 &&
           field->offset == 0 && search->items[search->area].offset <= field->size &&
           search->items[search->area].offset + area_size(search->survey->schema, search->area) ==
               search->survey->schema->record_length;
}

uint32_t field_marking_outdated_view(struct type_search *search)
{
    uint32_t failing = failing_view(search);

    for (size_t i = 0; i < search->candidate_count && failing != NO_ITEM; i++) {
        uint32_t field = search->candidates[i];
        size_t most = most_type_values(search, field);
        uint8_t groups[ROWS];

        if (!stands_before_area(search, field) ||
            (search->items[field].size > SHORT_CODE && !type_field_signs(&search->items[field])) ||
            search_group_rows(search, field, groups) == 1)
            continue;
        search_state_table(search, field);
        if (!search_collect_examples(search, most))
            continue;
        for (size_t k = 0; k < search->table.count; k++)
            search->table.values[k].view = search->views[search->usual];

        struct suspect suspect = find_suspect(search);

        if (is_sure(search, suspect))
            return field;
        if (suspect.view == NO_ITEM && has_value_for_each_view(search))
            suspect.view = failing;
        note_outdated_view(search, suspect.value, suspect.view);
    }
    return NO_ITEM;
}
