/* Choosing the field that tells an area's views apart, by the copybook or by fit. */
#include "codec/survey/types/type_search.h"

#define LEAST_GAIN_PER_ROW 2 /* in points, for a value to have a view of its own */

/* A sign of a type field adds a quarter to its gain, and this many values halve it. */
#define PLAIN_WEIGHT 8
#define SIGN_WEIGHT 2
#define HALVING_VALUES 16

/* How many views the table's values name. */
static size_t views_named(const struct type_search *search)
{
    size_t count = 0;

    for (size_t i = 0; i < search->view_count; i++) {
        bool named = false;

        for (size_t k = 0; k < search->table.count; k++)
            named |= search->table.values[k].view == search->views[i];
        count += named;
    }
    return count;
}

/* How well the rows fit the views that the copybook names for their values of the field. */
static int stated_points(struct type_search *search, uint32_t field)
{
    int points = 0;

    search_state_table(search, field);
    for (size_t row = 0; row < search->row_count; row++) {
        const struct type_value *value = search_value_in(search, search->rows[row]);

        if (value && value->view != NO_ITEM)
            points += search_fit(search, value->view, search->rows[row]).points;
    }
    return points;
}

static bool has_rules(const struct record_types *types, uint32_t field)
{
    for (size_t i = 0; i < types->count; i++)
        if (types->rules[i].test_count > 0 && types->rules[i].tests[0].field == field)
            return true;
    return false;
}

/* Areas with like views, such as two addresses, have type fields with like level 88 entries. */
static bool wins_tie(struct type_search *search, uint32_t field, uint32_t rival)
{
    const struct survey *survey = search->survey;
    int margin = likeness_to_area(survey->schema, field, search->area) -
                 likeness_to_area(survey->schema, rival, search->area);

    if (margin == 0) {
        margin = stated_points(search, field);
        margin -= stated_points(search, rival);
    }
    if (margin == 0)
        margin = has_rules(&survey->types, rival) - has_rules(&survey->types, field);
    return margin > 0;
}

/* The field for which it names most views, and at least two, if the data mostly holds its values.
 */
uint32_t field_stated_by_copybook(struct type_search *search)
{
    uint32_t best = NO_ITEM;
    size_t best_named = 1;

    for (size_t i = 0; i < search->candidate_count; i++) {
        const struct item *field = &search->items[search->candidates[i]];
        size_t known = 0;

        if (field->condition_count == 0 && !field->value)
            continue;
        search_state_table(search, search->candidates[i]);
        size_t named = views_named(search);

        for (size_t row = 0; row < search->row_count; row++) {
            const struct type_value *value = search_value_in(search, search->rows[row]);

            known += value && value->listed;
        }
        if (known * 2 < search->row_count && named + 1 < search->view_count)
            continue;
        if (named > best_named || (named == best_named && best != NO_ITEM &&
                                   wins_tie(search, search->candidates[i], best))) {
            best = search->candidates[i];
            best_named = named;
        }
    }
    return best;
}

/* What is won over the usual view by a view for each value of the field, less a price for each
 * value. A field that gives no sign of being a type must also spare the records some faults. */
static int gain_of(const struct type_search *search, uint32_t field)
{
    const struct item *item = &search->items[field];
    uint8_t groups[ROWS];
    size_t distinct = search_group_rows(search, field, groups);
    int signs = type_field_signs(item);
    int gain = 0;
    int spared = 0;

    if (distinct > most_type_values(search, field) ||
        (signs == 0 && distinct == search->row_count && distinct > search->view_count))
        return 0;
    for (size_t group = 0; group < distinct; group++) {
        struct fit totals[MAX_VIEWS];
        int rows = 0;

        memset(totals, 0, search->view_count * sizeof *totals);
        for (size_t row = 0; row < search->row_count; row++) {
            for (size_t i = 0; groups[row] == group && i < search->view_count; i++)
                fit_add(&totals[i], search->fits[row][i]);
            rows += groups[row] == group;
        }
        struct fit best = totals[search_best_view(search, totals, false)];
        struct fit usual = totals[search->usual];

        if (best.points - usual.points >= LEAST_GAIN_PER_ROW * rows &&
            (best.points > 0 || usual.faults > 0))
            gain += best.points - usual.points;
        spared += (int)usual.faults - (int)best.faults;
    }
    if (gain < LEAST_MARGIN || (signs == 0 && spared <= 0))
        return 0;
    return gain * (PLAIN_WEIGHT + SIGN_WEIGHT * signs) * HALVING_VALUES /
               (int)(HALVING_VALUES + distinct) +
           (item->offset == 0) + (field < search->area);
}

uint32_t field_found_by_fit(struct type_search *search)
{
    uint32_t best = NO_ITEM;
    int best_gain = 0;

    for (size_t i = 0; i < search->candidate_count; i++) {
        int gain = gain_of(search, search->candidates[i]);

        if (gain > best_gain) {
            best = search->candidates[i];
            best_gain = gain;
        }
    }
    return best;
}

/* Whether the rows have the usual view and cannot have some other. Views that all fit may be ways
 * to look at the same value, such as a date and its parts. */
static bool views_exclude_each_other(const struct type_search *search)
{
    for (size_t i = 0; i < search->view_count; i++)
        if (search->items[search->views[i]].is_group &&
            search_faulty_rows(search, i) * 2 > search->row_count)
            return search_faulty_rows(search, search->usual) * 2 < search->row_count;
    return false;
}

/* How many things in the copybook say that this field, which has one value, is the type field. */
static int signs_of_single_type(struct type_search *search, uint32_t field, bool exclusive)
{
    const struct survey *survey = search->survey;
    const struct item *item = &search->items[field];
    bool is_named = name_suggests_type(item->name);
    bool lists_each_view = item->condition_count == search->divided_count;

    search_state_table(search, field);
    const struct type_value *value = search_value_in(search, search->rows[0]);
    bool names_view = views_named(search) > 0;

    if (!value || (item->condition_count > 0 && !value->listed))
        return 0;
    if (!exclusive)
        return is_named && lists_each_view && names_view;
    return (names_view && (is_named || lists_each_view || field >= search->area)) +
           (is_named && stands_before_area(search, field)) + (is_named && lists_each_view) +
           (stands_before_area(search, field) &&
            view_named_by_value(&search->table, survey->schema, &survey->encoding, value->bytes) ==
                search->views[search->usual]);
}

uint32_t field_of_single_type(struct type_search *search)
{
    bool exclusive = views_exclude_each_other(search);
    uint32_t best = NO_ITEM;
    int best_signs = 0;

    for (size_t i = 0; i < search->candidate_count; i++) {
        uint8_t groups[ROWS];
        int signs = search_group_rows(search, search->candidates[i], groups) == 1
                        ? signs_of_single_type(search, search->candidates[i], exclusive)
                        : 0;

        if (signs > best_signs) {
            best = search->candidates[i];
            best_signs = signs;
        }
    }
    return best;
}
