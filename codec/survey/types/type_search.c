/* What the steps of a search for record types share. */
#include "codec/survey/types/type_search.h"
#include "codec/survey/types/structure_key.h"

/* Neighbours show the types that follow each other, and distant records those of a sorted file. */
#define SUBSAMPLE_RUNS 32
#define SUBSAMPLE_RUN_LENGTH 8

#define FIRST_ROWS (ROWS / 4) /* a file often starts with several kinds of header */

static void choose_subsample(struct type_search *search)
{
    const struct sampled_records *sample = search->sample;
    size_t at = 0;

    search->subsample_count = 0;
    for (size_t run = 0; run < SUBSAMPLE_RUNS; run++) {
        at = max_size(at, sample->count * run / SUBSAMPLE_RUNS);
        for (size_t i = 0; i < SUBSAMPLE_RUN_LENGTH && at < sample->count; i++)
            search->subsample[search->subsample_count++] = sample->records[at++];
    }
    if (at < sample->count)
        search->subsample[search->subsample_count++] = sample->records[sample->count - 1];
}

bool search_open(struct type_search *search, struct survey *survey,
                 const struct sampled_records *sample)
{
    search->survey = survey;
    search->sample = sample;
    search->items = survey->schema->items;
    search->scorer = scorer_open(survey);
    search->shared = (struct type_rule){0};
    search->scans = 0;
    search->failed = !search->scorer.places;
    survey->types.family = survey->encoding.family;
    choose_subsample(search);
    return !search->failed;
}

bool search_close(struct type_search *search)
{
    scorer_close(&search->scorer);
    return !search->failed;
}

bool search_has_area(const struct type_search *search, struct span record)
{
    const struct survey *survey = search->survey;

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

bool view_is_plain(const struct item *items, uint32_t view)
{
    const struct item *last = &items[items[view].end - 1];

    return last->size == items[view].size && last->type.kind == FIELD_TEXT &&
           !last->condition_count;
}

size_t search_best_view(const struct type_search *search, const struct fit *fits, bool allow_plain)
{
    size_t best = SIZE_MAX;

    for (size_t i = 0; i < search->view_count; i++)
        if ((allow_plain || !view_is_plain(search->items, search->views[i])) &&
            (best == SIZE_MAX || fits[i].points > fits[best].points))
            best = i;
    return best == SIZE_MAX ? 0 : best;
}

void search_choose_rows(struct type_search *search)
{
    struct span present[MAX_SUBSAMPLE];
    size_t count = 0;

    for (size_t i = 0; i < search->subsample_count; i++)
        if (search_has_area(search, search->subsample[i]))
            present[count++] = search->subsample[i];
    search->row_count = 0;
    for (size_t seen = 1; seen <= count; seen++)
        if (seen <= FIRST_ROWS || seen == count ||
            (search->row_count < ROWS - 1 && seen * ROWS > search->row_count * count))
            search->rows[search->row_count++] = present[seen - 1];
}

void search_fit_rows(struct type_search *search)
{
    struct fit totals[MAX_VIEWS] = {{0}};

    for (size_t row = 0; row < search->row_count; row++)
        for (size_t i = 0; i < search->view_count; i++) {
            search->fits[row][i] = fit_view(&search->scorer, search->views[i], search->rows[row]);
            fit_add(&totals[i], search->fits[row][i]);
        }
    search->usual = search_best_view(search, totals, false);

    bool mostly_faulty = totals[search->usual].faults * 2 > search->row_count;

    search->survey->views[search->area] =
        search->views[search_best_view(search, totals, mostly_faulty)];
}

size_t search_faulty_rows(const struct type_search *search, size_t view)
{
    size_t count = 0;

    for (size_t row = 0; row < search->row_count; row++)
        count += search->fits[row][view].faults > 0;
    return count;
}

void search_state_table(struct type_search *search, uint32_t field)
{
    search->table.area = search->area;
    search->table.field = field;
    type_table_state(&search->table, search->survey->schema, &search->survey->encoding);
}

/* The field's bytes, filled up with blanks if the record ends early. */
static void copy_value(const struct type_search *search, const struct item *field,
                       struct span record, uint8_t *value)
{
    uint8_t blank = family_blank(search->survey->encoding.family);

    for (size_t i = 0; i < field->size; i++)
        value[i] = field->offset + i < record.size ? record.data[field->offset + i] : blank;
}

/* Puts blanks for the low-values that pad text, and returns the length of the text. */
static size_t pad_with_blanks(const struct type_search *search, const struct item *field,
                              uint8_t *value)
{
    enum family family = search->survey->encoding.family;
    size_t length = type_value_length(&field->type, family, span_of(value, field->size));

    memset(value + length, family_blank(family), field->size - length);
    return length;
}

/* Low-values alone may be a binary code, so they count as blanks only where those are a value. */
static struct type_value *meet_value(struct type_search *search, const struct item *field,
                                     struct span record)
{
    struct type_table *table = &search->table;
    uint8_t bytes[MAX_TYPE_SIZE];
    uint8_t padded[MAX_TYPE_SIZE];

    copy_value(search, field, record, bytes);
    memcpy(padded, bytes, field->size);
    size_t length = pad_with_blanks(search, field, padded);
    struct type_value *value = type_table_find(table, bytes, field->size);

    if (value || (value = type_table_find(table, padded, field->size)))
        return value;
    value = type_table_value(table, length > 0 ? padded : bytes, field->size);
    if (value)
        type_table_place(table, search->survey->schema, &search->survey->encoding, value);
    return value;
}

struct type_value *search_value_in(struct type_search *search, struct span record)
{
    const struct item *field = &search->items[search->table.field];
    struct type_value *value =
        field->offset + field->size <= record.size
            ? type_table_find(&search->table, record.data + field->offset, field->size)
            : NULL;

    return value ? value : meet_value(search, field, record);
}

size_t search_group_rows(const struct type_search *search, uint32_t field, uint8_t groups[ROWS])
{
    const struct item *item = &search->items[field];
    uint8_t values[ROWS][MAX_TYPE_SIZE];
    size_t count = 0;

    for (size_t row = 0; row < search->row_count; row++) {
        uint8_t group = 0;

        copy_value(search, item, search->rows[row], values[count]);
        (void)pad_with_blanks(search, item, values[count]);
        while (memcmp(values[group], values[count], item->size) != 0)
            group++;
        groups[row] = group;
        count += group == count;
    }
    return count;
}

static bool lies_in_view(const struct type_search *search)
{
    for (uint32_t i = search->items[search->area].parent; i != ROOT_ITEM;
         i = search->items[i].parent)
        if (search->items[area_of(search->survey->schema, i)].next_view != NO_ITEM)
            return true;
    return false;
}

/* The bytes that decide whether a record has the area, and its value of the table's field. */
static struct structure_key key_of_table(const struct type_search *search)
{
    struct structure_key key = STRUCTURE_KEY_EMPTY;

    if (lies_in_view(search))
        structure_key_add_types(&key, search->survey);
    structure_key_add_field(&key, search->survey->schema, search->table.field);
    return key;
}

bool search_collect_examples(struct type_search *search, size_t most)
{
    struct key_memo memo = {.key = key_of_table(search)};

    memset(search->counts, 0, sizeof search->counts);
    for (size_t i = 0; i < search->sample->count; i++) {
        struct span record = search->sample->records[i];
        struct key_result *result = key_memo_find(&memo, record);

        if (!result->is_known)
            result->value =
                search_has_area(search, record) ? search_value_in(search, record) : NULL;
        result->is_known = true;

        const struct type_value *value = result->value;

        if (!value)
            continue;
        size_t index = (size_t)(value - search->table.values);

        if (search->counts[index]++ >= EXAMPLES)
            continue;
        search->examples[index][search->counts[index] - 1] = record;
        if (search->counts[index] == 1 && most-- == 0)
            return false;
    }
    return true;
}

struct type_rule search_rule_for(const struct type_search *search, const struct type_value *value)
{
    struct type_rule rule = search->shared;
    uint32_t field = search->table.field;
    struct span bytes = span_of(value->bytes, search->items[field].size);

    rule.view = value->view;
    rule.tests[rule.test_count++] =
        type_test_of(search->survey->schema, search->survey->encoding.family, field, bytes);
    return rule;
}

size_t search_add_rule(struct type_search *search, const struct type_rule *rule)
{
    struct survey *survey = search->survey;

    search->failed |= !record_types_add(&survey->types, survey->schema, rule);
    return survey->types.count - 1;
}
