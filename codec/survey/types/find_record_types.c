/* The search for record types, area by area: a type field, a view for each of its values, and a
 * further field where the records of one value are still of several views. */
#include "codec/survey/types/type_search.h"

#include <stdlib.h>

#define MAX_AREAS 256
#define MAX_FOUND_TESTS 4 /* each further field has fewer records to show it */
#define MAX_EXTENSIONS 8  /* of one area at a time, since each reads the sample */

/* A search among those records of another's sample that pass some tests. */
struct inner_search {
    struct type_search search;
    struct sampled_records sample;
    struct span records[];
};

static void close_inner(struct type_search *outer, struct inner_search *inner)
{
    outer->failed |= !inner || !search_close(&inner->search);
    free(inner);
}

/* NULL for want of memory. The tests' values must outlast the search. */
static struct inner_search *open_inner(struct type_search *outer, const struct type_rule *tests)
{
    const struct sampled_records *sample = outer->sample;
    struct inner_search *inner = malloc(sizeof *inner + sample->count * sizeof(struct span));
    uint8_t blank = family_blank(outer->survey->encoding.family);
    size_t count = 0;

    if (!inner) {
        outer->failed = true;
        return NULL;
    }
    for (size_t i = 0; i < sample->count; i++)
        if (type_rule_passed(tests, outer->survey->schema, sample->records[i], blank) ==
            tests->test_count)
            inner->records[count++] = sample->records[i];
    inner->sample = count == sample->count
                        ? *sample
                        : (struct sampled_records){.records = inner->records, .count = count};
    if (!search_open(&inner->search, outer->survey, &inner->sample)) {
        close_inner(outer, inner);
        return NULL;
    }
    inner->search.shared = *tests;
    search_start(&inner->search, outer->area);
    search_choose_rows(&inner->search);
    return inner;
}

static void add_rules(struct type_search *search);

/* False if no further field tells the records that match the rule apart. */
static bool add_finer_rules(struct type_search *search, const struct type_rule *rule)
{
    struct inner_search *inner = open_inner(search, rule);

    if (!inner)
        return false;
    search_fit_rows(&inner->search);
    uint32_t field = field_dividing_mixed_rows(&inner->search);

    if (field == NO_ITEM) {
        note_mixed_rows(&inner->search);
    } else {
        search_state_table(&inner->search, field);
        add_rules(&inner->search);
    }
    close_inner(search, inner);
    return field != NO_ITEM;
}

/* Marks the values of which some row is evidently of another view. */
static void find_mixed_values(struct type_search *search, bool mixed[MAX_TYPE_VALUES])
{
    if (search->divided_count < 2 || search->shared.test_count + 1 >= MAX_FOUND_TESTS ||
        !item_has_one_place(search->survey->schema, search->items[search->area].parent))
        return;
    for (size_t row = 0; row < search->row_count; row++) {
        const struct type_value *value = search_value_in(search, search->rows[row]);

        if (value && value->view != NO_ITEM && !value->is_ruled &&
            !mixed[value - search->table.values])
            mixed[value - search->table.values] =
                fits_other_view(search, value->view, search->rows[row]);
    }
}

/* Adds the rules for the field of the table, which is stated. Examples of each value join the
 * subsample, so that the areas inside a rare view have rows too. */
static void add_rules(struct type_search *search)
{
    struct type_table *table = &search->table;
    bool mixed[MAX_TYPE_VALUES] = {false};
    uint32_t commonest_view = search->survey->views[search->area];
    size_t commonest = 0;

    (void)search_collect_examples(search, MAX_TYPE_VALUES);
    assign_views(search);
    find_mixed_values(search, mixed);
    for (size_t i = 0; i < table->count; i++) {
        struct type_value *value = &table->values[i];
        struct type_rule rule = search_rule_for(search, value);

        for (size_t k = 0;
             k < search_example_count(search, i) && search->subsample_count < MAX_SUBSAMPLE; k++)
            search->subsample[search->subsample_count++] = search->examples[i][k];
        if (value->view == NO_ITEM || value->is_ruled)
            continue;
        if (search->counts[i] > commonest) {
            commonest = search->counts[i];
            commonest_view = value->view;
        }
        if (!mixed[i] || !add_finer_rules(search, &rule))
            value->rule = search_add_rule(search, &rule);
    }
    search->survey->views[search->area] = commonest_view;
    note_toss_up(search);
}

/* The kinds of evidence are tried from the strongest to the weakest. */
static uint32_t field_shown_by_rows(struct type_search *search)
{
    static uint32_t (*const finders[])(struct type_search *) = {
        field_found_by_fit, field_marking_ends, field_dividing_mixed_rows,
        field_marking_rare_types};
    uint32_t field = NO_ITEM;

    for (size_t i = 0; i < COUNT_OF(finders) && field == NO_ITEM && search->divided_count > 1; i++)
        field = finders[i](search);
    return field;
}

static void search_area(struct type_search *search)
{
    uint32_t field = field_stated_by_copybook(search);

    if (field == NO_ITEM && search->row_count > 0 &&
        item_has_one_place(search->survey->schema, search->items[search->area].parent)) {
        search_fit_rows(search);
        field = field_shown_by_rows(search);
        if (field == NO_ITEM && (add_text_or_number_rules(search) || add_position_rules(search)))
            return;
        if (field == NO_ITEM && search->divided_count > 1) {
            note_mixed_rows(search);
            field = field_of_single_type(search);
            field = field == NO_ITEM ? field_marking_outdated_view(search) : field;
        }
    }
    if (field == NO_ITEM)
        return;
    search_state_table(search, field);
    add_rules(search);
}

/* Whether the rule has the tests of `start`, and more after them. */
static bool rule_continues(const struct type_rule *rule, const struct type_rule *start)
{
    for (uint32_t i = 0; i < start->test_count && i < rule->test_count; i++)
        if (rule->tests[i].field != start->tests[i].field ||
            !span_equal(rule->tests[i].value, start->tests[i].value))
            return false;
    return rule->test_count > start->test_count;
}

/* Puts into the table the values that the area's rules have after the shared tests. */
static void enter_ruled_values(struct type_search *search)
{
    const struct survey *survey = search->survey;
    uint32_t depth = search->shared.test_count;

    for (size_t i = 0; i < survey->types.count; i++) {
        const struct type_rule *rule = &survey->types.rules[i];
        const struct type_test *test = &rule->tests[depth];

        if (area_of(survey->schema, rule->view) != search->area ||
            !rule_continues(rule, &search->shared) ||
            !items_coincide(survey->schema, test->field, search->table.field))
            continue;
        struct type_value *value =
            type_table_value(&search->table, test->value.data, test->value.size);

        if (value) {
            value->view = rule->view;
            value->is_ruled = true;
        }
    }
}

/* `closest` is a rule whose first `passed` tests some records of unknown type pass. */
static void extend_rules(struct type_search *search, struct type_rule closest, uint32_t passed)
{
    uint32_t field = closest.tests[passed].field;

    closest.test_count = passed;
    struct inner_search *inner =
        search->items[field].size <= MAX_TYPE_SIZE ? open_inner(search, &closest) : NULL;

    if (!inner)
        return;
    search_state_table(&inner->search, field);
    enter_ruled_values(&inner->search);
    add_rules(&inner->search);
    close_inner(search, inner);
}

/* Records that fail the same test of the same rule are dealt with together, once. */
static void extend_area(struct type_search *search)
{
    const struct survey *survey = search->survey;
    const struct record_types *types = &survey->types;
    size_t done[MAX_EXTENSIONS];
    size_t count = 0;

    for (size_t i = 0; i < search->sample->count && count < MAX_EXTENSIONS; i++) {
        struct span record = search->sample->records[i];
        uint32_t passed;

        if (record_types_view(types, survey->schema, search->area, record) != VIEW_UNKNOWN ||
            !search_has_area(search, record))
            continue;
        const struct type_rule *closest =
            record_types_closest(types, survey->schema, search->area, record, &passed);
        size_t earlier = 0;

        if (!closest)
            return;
        done[count] = (size_t)(closest - types->rules) * MAX_RULE_TESTS + passed;
        while (done[earlier] != done[count])
            earlier++;
        if (earlier == count) {
            count++;
            extend_rules(search, *closest, passed);
        }
    }
}

static void visit_area(struct type_search *search, uint32_t area, bool extends)
{
    struct survey *survey = search->survey;
    uint32_t usual_view = survey->views[area];
    size_t before = survey->types.count;
    bool is_ruled = false;
    bool has_fields = false;

    for (size_t i = 0; i < before; i++)
        if (area_of(survey->schema, survey->types.rules[i].view) == area) {
            is_ruled = true;
            has_fields |= survey->types.rules[i].test_count > 0;
        }
    if (has_fields && !extends)
        return;
    search_start(search, area);
    search_choose_rows(search);
    if (has_fields)
        extend_area(search);
    else if (is_ruled)
        complete_position_rules(search, extends);
    else
        search_area(search);
    if (extends && (is_ruled || survey->types.count == before))
        survey->views[area] = usual_view;
}

static bool visit_areas(struct survey *survey, const struct sampled_records *sample, bool extends)
{
    const struct item *items = survey->schema->items;
    struct type_search *search = NULL;
    size_t areas = 0;

    for (uint32_t i = 1; i < survey->schema->item_count && areas < MAX_AREAS; i++) {
        if (items[i].redefines != NO_ITEM || items[i].next_view == NO_ITEM)
            continue;
        if (areas++ == 0 &&
            (!(search = malloc(sizeof *search)) || !search_open(search, survey, sample)))
            break;
        visit_area(search, i, extends);
    }
    bool ok = search ? search_close(search) : areas == 0;

    free(search);
    return ok;
}

bool find_record_types(struct survey *survey, const struct sampled_records *sample)
{
    survey->type_doubt = (struct type_doubt){0};
    return visit_areas(survey, sample, false);
}

bool extend_record_types(struct survey *survey, const struct sampled_records *later, bool *changed)
{
    size_t before = survey->types.count;
    bool ok = visit_areas(survey, later, true);

    *changed = survey->types.count > before;
    return ok;
}
