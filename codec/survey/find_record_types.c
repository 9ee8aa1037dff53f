/* Finding the field that tells an area's views apart, and the view for each of its values. What the
 * copybook states comes first, unless the data contradicts it; the rest goes by fit. */
#include "codec/survey/fit.h"
#include "codec/survey/stated_types.h"

#include <stdlib.h>

#define MAX_AREAS 256
#define MAX_VIEWS 128
#define MAX_CANDIDATES 48
#define UNLISTED_TYPE_SIZE 8 /* the longest type field that has no level 88 or VALUE */
#define ROWS 48              /* records that are tried against every view */
#define EXAMPLES 4           /* records that decide the view of one value */
#define LEAST_MARGIN 4

struct search {
    struct inquiry *inquiry;
    const struct item *items;
    uint32_t area;
    uint32_t views[MAX_VIEWS];
    size_t view_count;
    uint32_t candidates[MAX_CANDIDATES];
    size_t candidate_count;

    struct span rows[ROWS];
    size_t row_count;
    struct fit fits[ROWS][MAX_VIEWS];

    struct type_table table;
    struct span examples[MAX_TYPE_VALUES][EXAMPLES];
    size_t counts[MAX_TYPE_VALUES];
};

/* Whether the record has the views that hold the area. */
static bool has_area(const struct search *search, struct span record)
{
    const struct survey *survey = search->inquiry->survey;

    for (uint32_t i = search->items[search->area].parent; i != ROOT_ITEM;
         i = search->items[i].parent) {
        uint32_t area = area_of(survey->schema, i);

        if (search->items[area].next_view == NO_ITEM)
            continue;
        uint32_t view = record_types_view(&survey->types, survey->schema, area, record);

        if (view != i && view != VIEW_UNRULED)
            return false;
    }
    return true;
}

/* A view that is one run of text fits anything, and so shows nothing. */
static bool is_plain(const struct item *items, uint32_t view)
{
    const struct item *last = &items[items[view].end - 1];

    return last->size == items[view].size && last->type.kind == FIELD_TEXT &&
           !last->condition_count;
}

/* A field of another view of some outer area is not there when this area is. */
static bool is_beside_area(const struct search *search, uint32_t field)
{
    const struct schema *schema = search->inquiry->schema;

    for (uint32_t i = field; i != ROOT_ITEM; i = search->items[i].parent) {
        uint32_t area = area_of(schema, i);
        bool holds = search->area >= i && search->area < search->items[i].end;

        if (!holds && area != search->area && area < search->area &&
            search->items[area].next_view != NO_ITEM &&
            search->items[search->area].offset >= search->items[area].offset &&
            search->items[search->area].offset <
                search->items[area].offset + area_size(schema, area))
            return false;
    }
    return true;
}

static void offer_candidate(struct search *search, uint32_t index, bool listed_only)
{
    const struct item *item = &search->items[index];
    bool listed = item->condition_count > 0 || (item->value && item->value->kind <= LITERAL_NUMBER);

    if (listed != listed_only || (item->is_group && !listed) || item->type.kind > FIELD_BINARY ||
        item->size == 0 || item->size > (listed ? MAX_TYPE_SIZE : UNLISTED_TYPE_SIZE) ||
        (item->is_filler && !listed) || item->is_variable ||
        search->candidate_count == MAX_CANDIDATES)
        return;
    for (size_t i = 0; i < search->candidate_count; i++)
        if (search->items[search->candidates[i]].offset == item->offset &&
            search->items[search->candidates[i]].size == item->size)
            return;
    if (is_beside_area(search, index) && item_has_one_place(search->inquiry->schema, index))
        search->candidates[search->candidate_count++] = index;
}

/* Fields with listed values come first, then those just before the area, then the others. */
static void list_candidates(struct search *search)
{
    uint32_t count = search->inquiry->schema->item_count;

    search->candidate_count = 0;
    for (int listed = 1; listed >= 0; listed--) {
        size_t most = search->candidate_count + MAX_CANDIDATES / 3;

        for (uint32_t i = search->area; i-- > 1 && search->candidate_count < most;)
            offer_candidate(search, i, listed);
        for (uint32_t i = search->area; i < count && search->candidate_count < most + 8; i++)
            offer_candidate(search, i, listed);
    }
}

/* The record's value of the table's field, or NULL if the table is full. */
static struct type_value *value_in(struct search *search, struct span record)
{
    const struct item *field = &search->items[search->table.field];
    struct span bytes = span_slice(record, field->offset, field->size);
    uint8_t padded[MAX_TYPE_SIZE];

    if (bytes.size < field->size) {
        memset(padded, family_blank(search->inquiry->survey->encoding.family), field->size);
        memcpy(padded, bytes.data, bytes.size);
        bytes.data = padded;
    }
    return type_table_value(&search->table, bytes.data, field->size);
}

static void state_table(struct search *search, uint32_t field)
{
    search->table.area = search->area;
    search->table.field = field;
    type_table_state(&search->table, search->inquiry->schema, &search->inquiry->survey->encoding);
}

/* How many views the table's values name. */
static size_t views_named(const struct search *search)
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

static void choose_rows(struct search *search)
{
    const struct inquiry *inquiry = search->inquiry;
    size_t present = 0;
    size_t seen = 0;

    search->row_count = 0;
    for (size_t i = 0; i < inquiry->pick_count; i++)
        present += has_area(search, inquiry->picks[i]);
    for (size_t i = 0; i < inquiry->pick_count && search->row_count < ROWS; i++) {
        if (!has_area(search, inquiry->picks[i]))
            continue;
        seen++;
        if (seen <= ROWS / 4 || seen == present ||
            (search->row_count < ROWS - 1 && seen * ROWS > search->row_count * present))
            search->rows[search->row_count++] = inquiry->picks[i];
    }
}

/* The field for which the copybook names most views, if the data mostly holds its values. */
static uint32_t best_stated_field(struct search *search)
{
    uint32_t best = NO_ITEM;
    size_t best_named = 1;

    for (size_t i = 0; i < search->candidate_count; i++) {
        const struct item *field = &search->items[search->candidates[i]];
        size_t known = 0;

        if (field->condition_count == 0 && !field->value)
            continue;
        state_table(search, search->candidates[i]);
        size_t named = views_named(search);

        for (size_t row = 0; row < search->row_count; row++) {
            const struct type_value *value = value_in(search, search->rows[row]);

            known += value && value->listed;
        }
        if (named > best_named &&
            (known * 2 >= search->row_count || named + 1 >= search->view_count)) {
            best = search->candidates[i];
            best_named = named;
        }
    }
    return best;
}

static size_t best_view(const struct search *search, const struct fit *fits, bool allow_plain)
{
    size_t best = SIZE_MAX;

    for (size_t i = 0; i < search->view_count; i++)
        if ((allow_plain || !is_plain(search->items, search->views[i])) &&
            (best == SIZE_MAX || fits[i].points > fits[best].points))
            best = i;
    return best == SIZE_MAX ? 0 : best;
}

/* Fits every row to every view, and returns the one view that does best over all. */
static size_t fit_rows(struct search *search)
{
    struct fit totals[MAX_VIEWS] = {{0}};

    for (size_t row = 0; row < search->row_count; row++)
        for (size_t i = 0; i < search->view_count; i++) {
            search->fits[row][i] = fit_view(search->inquiry, search->views[i], search->rows[row]);
            fit_add(&totals[i], search->fits[row][i]);
        }
    size_t best = best_view(search, totals, false);

    search->inquiry->survey->views[search->area] =
        search->views[totals[best].faults * 2 > search->row_count ? best_view(search, totals, true)
                                                                  : best];
    return best;
}

/* What is won over the `single` view by a view for each value of the field, less a price for each
 * value. A field that gives no sign of being a type must also spare the records some faults. */
static int gain_of(struct search *search, uint32_t field, size_t single)
{
    const struct item *item = &search->items[field];
    const struct type_value *values[ROWS];
    int hints = (item->condition_count > 1) + name_suggests_type(item->name);
    int gain = 0;
    int spared = 0;
    size_t distinct = 0;

    state_table(search, field);
    for (size_t row = 0; row < search->row_count; row++)
        values[row] = value_in(search, search->rows[row]);
    for (size_t first = 0; first < search->row_count; first++) {
        const struct type_value *value = values[first];
        struct fit totals[MAX_VIEWS];

        if (!value)
            continue;
        memset(totals, 0, search->view_count * sizeof *totals);
        for (size_t row = first; row < search->row_count; row++) {
            for (size_t i = 0; values[row] == value && i < search->view_count; i++)
                fit_add(&totals[i], search->fits[row][i]);
            values[row] = values[row] == value ? NULL : values[row];
        }
        size_t best = best_view(search, totals, false);

        gain += totals[best].points - totals[single].points;
        spared += (int)totals[single].faults - (int)totals[best].faults;
        distinct++;
    }
    if (gain < LEAST_MARGIN || (hints == 0 && spared <= 0) ||
        distinct > (hints ? 4 : 2) * search->view_count ||
        (hints == 0 && distinct == search->row_count && distinct > search->view_count))
        return 0;
    return (gain * (8 + 2 * hints) * 16) / (int)(16 + distinct) + (item->offset == 0) +
           (field < search->area);
}

static uint32_t best_fitted_field(struct search *search)
{
    size_t single = fit_rows(search);
    size_t telling = 0;
    uint32_t best = NO_ITEM;
    int best_gain = 0;

    for (size_t i = 0; i < search->view_count; i++)
        telling += !is_plain(search->items, search->views[i]);
    for (size_t i = 0; i < search->candidate_count && telling > 1; i++) {
        int gain = gain_of(search, search->candidates[i], single);

        if (gain > best_gain) {
            best = search->candidates[i];
            best_gain = gain;
        }
    }
    return best;
}

/* A rare type may be in none of the picks, so this reads the whole sample. */
static void collect_examples(struct search *search)
{
    struct inquiry *inquiry = search->inquiry;
    struct record_cursor cursor = sample_start(inquiry, &inquiry->survey->framing);
    struct span record;

    memset(search->counts, 0, sizeof search->counts);
    while (inquiry->pick_count > 0 && next_sampled(&cursor, &record)) {
        const struct type_value *value = has_area(search, record) ? value_in(search, record) : NULL;

        if (!value)
            continue;
        size_t index = (size_t)(value - search->table.values);

        if (search->counts[index]++ >= EXAMPLES)
            continue;
        search->examples[index][search->counts[index] - 1] = record;
        if (inquiry->pick_count < MAX_PICKS)
            inquiry->picks[inquiry->pick_count++] = record;
    }
}

static struct fit fit_examples(const struct search *search, size_t index, uint32_t view)
{
    struct fit total = {0};

    for (size_t i = 0; i < min_size(search->counts[index], EXAMPLES); i++)
        fit_add(&total, fit_view(search->inquiry, view, search->examples[index][i]));
    return total;
}

static bool is_claimed(const struct search *search, uint32_t view)
{
    for (size_t i = 0; i < search->table.count; i++)
        if (search->table.values[i].view == view && search->table.values[i].listed)
            return true;
    return false;
}

/* A rare value that the copybook does not list is likelier an error than a type, unless some view
 * has no value yet. */
static uint32_t view_by_fit(const struct search *search, size_t index, bool is_rare)
{
    const struct survey *survey = search->inquiry->survey;
    const struct type_value *value = &search->table.values[index];
    size_t examples = min_size(search->counts[index], EXAMPLES);
    uint32_t named = value->listed ? value->view
                                   : view_named_by_value(&search->table, survey->schema,
                                                         &survey->encoding, value->bytes);
    struct fit fits[MAX_VIEWS] = {{0}};

    if (examples == 0 || (named != NO_ITEM && fit_examples(search, index, named).faults < examples))
        return named;
    for (size_t i = 0; i < search->view_count; i++) {
        fits[i] = fit_examples(search, index, search->views[i]);
        fits[i].points += is_claimed(search, search->views[i]) ? 0 : (int)examples * 2;
    }
    size_t best = best_view(search, fits, false);

    if (named != NO_ITEM)
        return fits[best].faults == 0 && fits[best].numbers > 0 && examples > 1
                   ? search->views[best]
                   : named;
    if (fits[best].faults >= examples && !is_rare) {
        size_t plain = best_view(search, fits, true);

        return search->views[fits[best].points < 0 ? plain : best];
    }
    if (!value->listed && is_rare &&
        (fits[best].faults >= examples || is_claimed(search, search->views[best])))
        return NO_ITEM;
    return search->views[best];
}

/* One listed value and one view that are left over belong together. */
static void pair_leftovers(struct search *search)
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
        if (!is_plain(search->items, search->views[i]) && !is_claimed(search, search->views[i])) {
            view = search->views[i];
            views++;
        }
    if (values == 1 && views == 1)
        value->view = view;
    for (size_t i = 0; i < search->table.count && is_plain(search->items, search->area); i++)
        if (search->table.values[i].listed && search->table.values[i].view == NO_ITEM)
            search->table.values[i].view = search->area;
}

static void add_rules(struct search *search, uint32_t field)
{
    struct survey *survey = search->inquiry->survey;
    struct type_table *table = &search->table;
    size_t total = 0;
    size_t commonest = 0;

    state_table(search, field);
    collect_examples(search);
    for (size_t i = 0; i < table->count; i++)
        total += search->counts[i];
    for (size_t i = 0; i < table->count; i++)
        table->values[i].view =
            view_by_fit(search, i, search->counts[i] < EXAMPLES || search->counts[i] * 50 < total);
    pair_leftovers(search);
    for (size_t i = 0; i < table->count; i++) {
        const struct type_value *value = &table->values[i];

        if (value->view == NO_ITEM)
            continue;
        if (search->counts[i] > commonest) {
            commonest = search->counts[i];
            survey->views[search->area] = value->view;
        }
        search->inquiry->failed |= !record_types_add(&survey->types, field, value->view,
                                                     value->bytes, search->items[field].size);
    }
}

static void search_area(struct search *search, uint32_t area)
{
    const struct survey *survey = search->inquiry->survey;

    if (record_types_view(&survey->types, survey->schema, area, span_of("", 0)) != VIEW_UNRULED)
        return;
    search->area = area;
    search->view_count = 0;
    for (uint32_t view = area; view != NO_ITEM && search->view_count < MAX_VIEWS;
         view = search->items[view].next_view)
        search->views[search->view_count++] = view;
    list_candidates(search);
    choose_rows(search);
    uint32_t field = best_stated_field(search);

    if (field == NO_ITEM && search->row_count > 0 &&
        item_has_one_place(survey->schema, search->items[area].parent))
        field = best_fitted_field(search);
    if (field != NO_ITEM)
        add_rules(search, field);
}

void find_record_types(struct inquiry *inquiry)
{
    const struct item *items = inquiry->schema->items;
    struct search *search = NULL;
    size_t areas = 0;

    for (uint32_t i = 1; i < inquiry->schema->item_count && areas < MAX_AREAS; i++) {
        if (items[i].redefines != NO_ITEM || items[i].next_view == NO_ITEM)
            continue;
        if (areas++ == 0)
            search = malloc(sizeof *search);
        inquiry->failed |= !search;
        if (!search)
            return;
        search->inquiry = inquiry;
        search->items = items;
        search_area(search, i);
    }
    free(search);
}
