/* Finding the view for each value of a type field. What the copybook states comes first, unless the
 * data contradicts it; the rest goes by fit. */
#include "codec/survey/types/type_search.h"

#define RARE_SHARE 50         /* a value of fewer than one record in so many may be damage */
#define UNCLAIMED_POINTS 2    /* for each example: most views have a value of their own */
#define SPARE_VIEW_NUMBERS 2  /* for each example: one valid number may be chance */
#define SPARE_VIEW_PERCENT 66 /* of the points, for a view to suit nearly as well */

struct fit fit_examples(const struct type_search *search, size_t index, uint32_t view)
{
    struct fit total = {0};

    for (size_t i = 0; i < search_example_count(search, index); i++)
        fit_add(&total, search_fit(search, view, search->examples[index][i]));
    return total;
}

bool view_is_claimed(const struct type_search *search, uint32_t view, bool by_listed)
{
    for (size_t i = 0; i < search->table.count; i++)
        if (search->table.values[i].view == view && (search->table.values[i].listed || !by_listed))
            return true;
    return false;
}

/* A view that fits the examples within a point each of `best`, or NO_ITEM. */
static uint32_t runner_up(const struct type_search *search, const struct fit *fits, size_t best,
                          size_t examples)
{
    for (size_t i = 0; i < search->view_count && fits[best].faults < examples; i++)
        if (i != best && !view_is_plain(search->items, search->views[i]) &&
            fits[i].faults <= fits[best].faults &&
            fits[best].points - fits[i].points < (int)examples)
            return search->views[i];
    return NO_ITEM;
}

bool examples_are_blank(const struct type_search *search, size_t index)
{
    const struct item *area = &search->items[search->area];

    for (size_t i = 0; i < search_example_count(search, index); i++)
        if (count_non_blank(search->survey->encoding.family,
                            span_slice(search->examples[index][i], area->offset, area->size)) > 0)
            return false;
    return true;
}

/* Whether the value would leave the view that is named for it empty, for one that suits the records
 * of its own value. It is then likelier that the first is out of date. */
static bool takes_place_of_another(const struct type_search *search, size_t index, uint32_t view)
{
    const struct type_table *table = &search->table;
    bool is_taken = false;

    for (size_t i = 0; i < table->count; i++) {
        if (i != index && table->values[i].view == table->values[index].view)
            return false;
        is_taken |= i != index && table->values[i].view == view &&
                    fit_examples(search, i, view).faults < search_example_count(search, i);
    }
    return is_taken && table->values[index].view != NO_ITEM;
}

/* A rare value that the copybook does not list is likelier an error than a type, unless some view
 * has no value yet. */
static uint32_t view_by_fit(struct type_search *search, size_t index, bool is_rare)
{
    const struct survey *survey = search->survey;
    struct type_value *value = &search->table.values[index];
    size_t examples = search_example_count(search, index);
    uint32_t named =
        value->listed || value->view != NO_ITEM
            ? value->view
            : view_named_by_value(&search->table, survey->schema, &survey->encoding, value->bytes);
    struct fit bare_fits[MAX_VIEWS] = {{0}};
    struct fit fits[MAX_VIEWS] = {{0}};

    if (examples == 0 || (named != NO_ITEM && fit_examples(search, index, named).faults < examples))
        return named;
    if (value->listed && view_is_plain(search->items, search->area) &&
        examples_are_blank(search, index))
        return NO_ITEM;
    for (size_t i = 0; i < search->view_count; i++) {
        fits[i] = bare_fits[i] = fit_examples(search, index, search->views[i]);
        fits[i].points +=
            view_is_claimed(search, search->views[i], false) ? 0 : (int)examples * UNCLAIMED_POINTS;
    }
    size_t best = search_best_view(search, fits, false);

    if (named != NO_ITEM) {
        if (fits[best].faults > 0 || fits[best].numbers == 0 || examples == 1 ||
            takes_place_of_another(search, index, search->views[best]))
            return named;
        /* The copybook may as well be wrong about the view's fields as about its name. */
        value->runner_up = named;
        return search->views[best];
    }
    if (fits[best].faults >= examples && !is_rare) {
        size_t plain = search_best_view(search, fits, true);

        return search->views[fits[best].points < 0 ? plain : best];
    }
    if (!value->listed && is_rare &&
        (fits[best].faults >= examples || view_is_claimed(search, search->views[best], true)))
        return NO_ITEM;
    value->runner_up = runner_up(search, bare_fits, best, examples);
    return search->views[best];
}

/* Whether another value has the same view, and its records could not be of `spare`. */
static bool shares_view_with_unlike(const struct type_search *search, size_t index, uint32_t spare)
{
    for (size_t i = 0; i < search->table.count; i++)
        if (search->table.values[i].view == search->table.values[index].view &&
            search->counts[i] > 0 &&
            fit_examples(search, i, spare).faults >= search_example_count(search, i))
            return true;
    return false;
}

/* A run of digits scores highest in the view that cuts it finest, so two types may end up in one
 * view. The one that also suits a view with no value, nearly as well, belongs there. */
static void fill_spare_view(struct type_search *search, uint32_t spare)
{
    for (size_t i = 0; i < search->table.count && !view_is_claimed(search, spare, false); i++) {
        struct type_value *value = &search->table.values[i];

        if (value->listed || value->is_ruled || value->view == NO_ITEM ||
            search->counts[i] < EXAMPLES)
            continue;
        struct fit fit = fit_examples(search, i, spare);

        if (fit.faults == 0 && fit.numbers >= SPARE_VIEW_NUMBERS * EXAMPLES &&
            fit.points * 100 >= fit_examples(search, i, value->view).points * SPARE_VIEW_PERCENT &&
            shares_view_with_unlike(search, i, spare)) {
            value->view = spare;
            value->runner_up = NO_ITEM;
        }
    }
}

/* Blank numbers cost points, so that a view with bad ones may score higher than the right one. */
static void join_variant(struct type_search *search, size_t index)
{
    struct type_value *value = &search->table.values[index];

    if (value->listed || value->is_ruled || value->view == NO_ITEM ||
        search->counts[index] < EXAMPLES || is_initial_of(search, index, value->view) ||
        fit_examples(search, index, value->view).bad_numbers < EXAMPLES)
        return;
    uint32_t view = view_of_like_value(search, index);

    if (view != NO_ITEM) {
        value->view = view;
        value->runner_up = NO_ITEM;
    }
}

/* One listed value and one view that are left over belong together. */
static void pair_leftovers(struct type_search *search)
{
    struct type_value *value = NULL;
    uint32_t view = NO_ITEM;
    size_t values = 0;
    size_t views = 0;

    for (size_t i = 0; i < search->table.count; i++)
        if (search->table.values[i].listed && search->table.values[i].view == NO_ITEM) {
            value = &search->table.values[i];
            values++;
        }
    for (size_t i = 0; i < search->view_count; i++)
        if (!view_is_plain(search->items, search->views[i]) &&
            !view_is_claimed(search, search->views[i], false)) {
            view = search->views[i];
            views++;
        }
    if (values == 1 && views == 1)
        value->view = view;
    for (size_t i = 0; i < search->table.count && view_is_plain(search->items, search->area); i++)
        if (search->table.values[i].listed && search->table.values[i].view == NO_ITEM)
            search->table.values[i].view = search->area;
}

static bool is_rare(const struct type_search *search, size_t index, size_t total)
{
    return search->counts[index] < EXAMPLES || search->counts[index] * RARE_SHARE < total;
}

static bool is_label(const struct type_search *search, size_t index, uint32_t view)
{
    const struct sampled_records *sample = search->sample;
    const uint8_t *record = search->examples[index][0].data;
    bool has_number = false;

    for (uint32_t i = view; i < search->items[view].end; i++)
        has_number |= !search->items[i].is_filler && (search->items[i].type.kind == FIELD_ZONED ||
                                                      search->items[i].type.kind == FIELD_PACKED);
    return has_number && search->counts[index] == 1 &&
           name_suggests_end(search->items[view].name) == FILE_BODY &&
           ((sample->starts_file && record == sample->records[0].data) ||
            (sample->ends_file && record == sample->records[sample->count - 1].data));
}

/* Text with blanks for all the numbers of its view is likelier a header or a trailer, if other
 * records have those numbers, or it stands alone at an end of the file. */
static bool lacks_numbers_of_its_view(const struct type_search *search, size_t index, size_t total)
{
    const struct type_value *values = search->table.values;
    uint32_t view = values[index].view;

    if (view == NO_ITEM || values[index].listed || values[index].is_ruled ||
        fit_examples(search, index, view).numbers > 0)
        return false;
    for (size_t i = 0; i < search->table.count; i++)
        if (values[i].view == view && !is_rare(search, i, total) &&
            fit_examples(search, i, view).numbers >= EXAMPLES)
            return true;
    return is_label(search, index, view);
}

void assign_views(struct type_search *search)
{
    struct type_table *table = &search->table;
    size_t total = 0;

    for (size_t i = 0; i < table->count; i++)
        total += search->counts[i];
    assign_end_views(search);
    for (size_t i = 0; i < table->count; i++)
        if (!table->values[i].is_ruled)
            table->values[i].view = view_by_fit(search, i, is_rare(search, i, total));
    for (size_t i = 0; i < table->count; i++)
        if (is_rare(search, i, total) && lacks_numbers_of_its_view(search, i, total))
            table->values[i].view = table->values[i].runner_up = NO_ITEM;
    if (search->shared.test_count > 0)
        return;
    for (size_t i = 0; i < table->count; i++)
        join_variant(search, i);
    for (size_t i = 0; i < search->view_count; i++)
        fill_spare_view(search, search->views[i]);
    pair_leftovers(search);
    assign_outdated_view(search);
    assign_spare_views(search);
}

/* The one value that has this view; NULL if none or several have. */
static const struct type_value *only_value_of(const struct type_table *table, uint32_t view)
{
    const struct type_value *found = NULL;

    for (size_t i = 0; i < table->count; i++) {
        if (table->values[i].view != view)
            continue;
        if (found)
            return NULL;
        found = &table->values[i];
    }
    return found;
}

/* A value that has a view to itself is in no doubt if the runner-up surely belongs to another. If
 * that other is in doubt the other way round, the two may have to change places. */
void note_toss_up(struct type_search *search)
{
    const struct type_table *table = &search->table;
    struct type_doubt *doubt = &search->survey->type_doubt;

    for (size_t i = 0; i < table->count && doubt->kind == TYPE_DOUBT_NONE && !search->failed; i++) {
        const struct type_value *value = &table->values[i];

        if (value->runner_up == NO_ITEM || value->rule == NO_RULE)
            continue;
        const struct type_value *rival = only_value_of(table, value->runner_up);
        bool is_alone = only_value_of(table, value->view) == value;
        bool swaps = is_alone && rival && rival->runner_up == value->view;

        if (swaps || !is_alone || !view_is_claimed(search, value->runner_up, false))
            *doubt = (struct type_doubt){.kind = TYPE_DOUBT_TOSS_UP,
                                         .rule = value->rule,
                                         .swapped_rule = swaps ? rival->rule : NO_RULE,
                                         .taken = value->view,
                                         .other = value->runner_up};
    }
}
