/* Pairing values with views by VALUE clauses, level 88 entries and the words of names. */
#include "codec/survey/stated_types.h"

#include "schema/literal.h"

#include <ctype.h>

#define MAX_WORDS 12
#define MAX_RANGE 32

struct words {
    struct span word[MAX_WORDS];
    size_t count;
};

/* A word ends at a hyphen or underscore, and where letters meet digits. */
static struct words words_of(const char *name)
{
    struct words words = {.count = 0};

    while (*name && words.count < MAX_WORDS) {
        size_t length = strspn(name, "0123456789");

        if (length == 0)
            length = strcspn(name, "-_0123456789");
        if (length > 0)
            words.word[words.count++] = span_of(name, length);
        name += max_size(length, 1);
    }
    return words;
}

static bool is_one_of(struct span word, const char *const *list, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (word.data[0] == (uint8_t)list[i][0] && span_equal(word, span_of_string(list[i])))
            return true;
    return false;
}

bool name_suggests_type(const char *name)
{
    static const char *const hints[] = {"TYPE",    "TYP",    "TP",   "TY",  "KIND",   "RECTYPE",
                                        "RECTYP",  "RECID",  "TIPO", "ART", "FORMAT", "SATZART",
                                        "SEGMENT", "RECORD", "REC",  "SEG", "LAYOUT", "VARIANT"};
    struct words words = words_of(name);

    for (size_t i = 0; i < words.count; i++)
        if (is_one_of(words.word[i], hints, COUNT_OF(hints)))
            return true;
    return false;
}

enum file_end name_suggests_end(const char *name)
{
    static const char *const headers[] = {"HEADER", "HEAD",     "HDR",       "HD",     "HEADR",
                                          "KOPF",   "CABECERA", "CABECALHO", "ENTETE", "VORSATZ"};
    static const char *const trailers[] = {"TRAILER", "TRAILLER", "TRAIL", "TRLR",   "TRL",
                                           "TLR",     "FOOTER",   "FTR",   "RODAPE", "NACHSATZ"};
    struct words words = words_of(name);

    for (size_t i = 0; i < words.count; i++) {
        if (is_one_of(words.word[i], headers, COUNT_OF(headers)))
            return FILE_HEADER;
        if (is_one_of(words.word[i], trailers, COUNT_OF(trailers)))
            return FILE_TRAILER;
    }
    return FILE_BODY;
}

static struct span without_zeros(struct span word)
{
    while (word.size > 1 && word.data[0] == '0')
        word = span_from(word, 1);
    return word;
}

/* 2 for the same word, 1 for an abbreviation such as HDR of HEADER, else 0. */
static int likeness(struct span a, struct span b)
{
    if (a.size > b.size)
        return likeness(b, a);
    if (isdigit(a.data[0]))
        return 2 * span_equal(without_zeros(a), without_zeros(b));
    if (a.data[0] != b.data[0] || a.size == b.size || a.size < 3)
        return 2 * span_equal(a, b);
    size_t found = 0;

    for (size_t i = 0; i < b.size && found < a.size; i++)
        found += a.data[found] == b.data[i];
    return found == a.size;
}

static int best_likeness(struct span word, const struct words *words)
{
    int best = 0;

    for (size_t i = 0; i < words->count && best < 2; i++) {
        int score = likeness(word, words->word[i]);

        best = score > best ? score : best;
    }
    return best;
}

int likeness_to_area(const struct schema *schema, uint32_t field, uint32_t area)
{
    const struct item *item = &schema->items[field];
    int total = 0;

    for (uint32_t view = area; view != NO_ITEM; view = schema->items[view].next_view) {
        struct words wanted = words_of(schema->items[view].name);
        int best[MAX_WORDS] = {0};

        for (uint32_t k = 0; k <= item->condition_count; k++) {
            struct words words = words_of(k == 0 ? item->name : item->conditions[k - 1].name);

            for (size_t i = 0; i < wanted.count; i++) {
                int score = best_likeness(wanted.word[i], &words);

                best[i] = score > best[i] ? score : best[i];
            }
        }
        for (size_t i = 0; i < wanted.count; i++)
            total += best[i];
    }
    return total;
}

/* Leaves out the words that say nothing, and those of the record's or the type field's name. */
static struct words telling_words(const char *name, const struct words *common)
{
    static const char *const idle[] = {"IS",   "REC",  "RECORD", "TYPE", "DATA",
                                       "AREA", "INFO", "FILLER", "BODY"};
    struct words words = words_of(name);
    size_t kept = 0;

    for (size_t i = 0; i < words.count; i++)
        if (!is_one_of(words.word[i], idle, COUNT_OF(idle)) &&
            best_likeness(words.word[i], common) < 2)
            words.word[kept++] = words.word[i];
    words.count = kept;
    return words;
}

/* The one view that shares most with the words, and has fewest of its own besides. */
static uint32_t view_named_by(const struct words *wanted, const struct words *common,
                              const struct schema *schema, uint32_t area)
{
    uint32_t best = NO_ITEM;
    int best_score = 0;

    for (uint32_t view = area; view != NO_ITEM; view = schema->items[view].next_view) {
        struct words words = telling_words(schema->items[view].name, common);
        int score = 0;

        for (size_t i = 0; i < wanted->count; i++)
            score += 2 * MAX_WORDS * best_likeness(wanted->word[i], &words);
        score -= (int)words.count;
        if (score > 0 && score >= best_score) {
            best = score > best_score ? view : NO_ITEM;
            best_score = score;
        }
    }
    return best;
}

/* The words of the type field's name that are a prefix of the whole area, not of one view. */
static struct words common_words(const struct type_table *table, const struct schema *schema)
{
    struct words words = words_of(schema->items[table->field].name);
    size_t kept = 0;

    for (size_t i = 0; i < words.count; i++) {
        size_t views = 0;

        for (uint32_t view = table->area; view != NO_ITEM; view = schema->items[view].next_view) {
            struct words other = words_of(schema->items[view].name);

            views += best_likeness(words.word[i], &other) == 2;
        }
        if (views != 1 || table->field < table->area)
            words.word[kept++] = words.word[i];
    }
    words.count = kept;
    return words;
}

uint32_t view_named_by_value(const struct type_table *table, const struct schema *schema,
                             const struct encoding *encoding, const uint8_t *bytes)
{
    const struct item *items = schema->items;
    char text[MAX_TYPE_SIZE + 1];
    size_t size = 0;
    uint32_t found = NO_ITEM;

    for (size_t i = 0; i < items[table->field].size; i++)
        if (bytes[i] != family_blank(encoding->family))
            text[size++] = (char)family_character(encoding->family, bytes[i]);
    text[size] = '\0';
    struct words wanted = words_of(text);

    for (uint32_t view = table->area; view != NO_ITEM && wanted.count > 0;
         view = items[view].next_view) {
        struct words name = words_of(items[view].name);
        struct words prefix = words_of(items[view].is_group ? items[view + 1].name : "");
        size_t matched = 0;

        prefix.count = min_size(prefix.count, wanted.count);
        for (size_t i = 0; i < wanted.count; i++)
            matched += best_likeness(wanted.word[i], &name) > (size < 3) ||
                       (size > 1 && best_likeness(wanted.word[i], &prefix) == 2);
        if (matched == wanted.count && found != NO_ITEM)
            return NO_ITEM;
        found = matched == wanted.count ? view : found;
    }
    return found;
}

struct type_value *type_table_value(struct type_table *table, const uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < table->count; i++)
        if (table->values[i].bytes[size - 1] == bytes[size - 1] &&
            memcmp(table->values[i].bytes, bytes, size) == 0)
            return &table->values[i];
    if (table->count == MAX_TYPE_VALUES)
        return NULL;
    struct type_value *value = &table->values[table->count++];

    *value = (struct type_value){.view = NO_ITEM};
    memcpy(value->bytes, bytes, size);
    return value;
}

struct statement {
    struct type_table *table;
    const struct schema *schema;
    const struct encoding *encoding;
    const struct field_type *type;
    uint32_t view;
};

static void state_bytes(const struct statement *statement, const uint8_t *bytes)
{
    struct type_value *value = type_table_value(statement->table, bytes, statement->type->size);

    if (!value)
        return;
    value->listed = true;
    if (value->view == NO_ITEM)
        value->view = statement->view;
}

/* A short THRU range is written out: by value for a number, else by its last byte. */
static void state_range(const struct statement *statement, const struct value_range *range)
{
    const struct field_type *type = statement->type;
    uint8_t bytes[MAX_TYPE_SIZE];
    struct number number;
    int order = -1;

    if (!literal_bytes(&range->low, type, statement->encoding, bytes))
        return;
    for (int i = 0; i < MAX_RANGE && order <= 0; i++) {
        state_bytes(statement, bytes);
        if (!field_is_number(type)) {
            bytes[type->size - 1]++;
        } else if (number_read(type, statement->encoding, bytes, &number) == NUMBER_VALID) {
            number.magnitude++;
            if (number.negative || !number_write(type, statement->encoding, number, bytes))
                return;
        }
        if (!range->thru ||
            !literal_compare(&range->high, type, statement->encoding, bytes, &order))
            return;
    }
}

/* A field inside a view speaks for that view, if it has one VALUE or one condition. */
static void state_field(struct statement statement, const struct item *field, uint32_t own_view,
                        const struct words *common)
{
    statement.type = &field->type;
    statement.view = own_view;
    if (own_view != NO_ITEM && field->value && field->value->kind <= LITERAL_NUMBER)
        state_range(&statement, &(struct value_range){.low = *field->value});
    for (uint32_t i = 0; i < field->condition_count; i++) {
        const struct condition *condition = &field->conditions[i];
        struct words words = telling_words(condition->name, common);

        statement.view =
            own_view != NO_ITEM && field->condition_count == 1
                ? own_view
                : view_named_by(&words, common, statement.schema, statement.table->area);
        for (uint32_t k = 0; k < condition->value_count; k++)
            state_range(&statement, &condition->values[k]);
    }
}

void type_table_state(struct type_table *table, const struct schema *schema,
                      const struct encoding *encoding)
{
    const struct item *items = schema->items;
    const struct item *field = &items[table->field];
    struct statement statement = {.table = table, .schema = schema, .encoding = encoding};
    struct words common = common_words(table, schema);
    bool inside = false;

    table->count = 0;
    for (uint32_t view = table->area; view != NO_ITEM; view = items[view].next_view)
        inside |= table->field >= view && table->field < items[view].end;
    if (!inside)
        state_field(statement, field, NO_ITEM, &common);
    for (uint32_t view = table->area; inside && view != NO_ITEM; view = items[view].next_view)
        for (uint32_t i = view; i < items[view].end; i++)
            if (items[i].offset == field->offset && items[i].size == field->size)
                state_field(statement, &items[i], view, &common);
    for (size_t i = 0; i < table->count; i++)
        if (table->values[i].view == NO_ITEM)
            table->values[i].view =
                view_named_by_value(table, schema, encoding, table->values[i].bytes);
}
