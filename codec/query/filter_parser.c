/* Parses a condition, and resolves its names. NOT binds more tightly than AND, and AND than OR. */
#include "codec/query/filter.h"
#include "codec/query/filter_tokens.h"
#include "parser/words.h"
#include "schema/iso_date.h"

#define MAX_NESTING 200

struct filter_parser {
    struct filter *filter;
    const struct catalog *catalog;
    const struct date_format *dates;
    struct filter_token token;
    unsigned depth;
    cobz_error *error;
};

static const struct {
    const char *word;
    enum literal_kind kind;
} figuratives[] = {
    {"ZERO", LITERAL_ZERO},
    {"ZEROS", LITERAL_ZERO},
    {"ZEROES", LITERAL_ZERO},
    {"SPACE", LITERAL_SPACE},
    {"SPACES", LITERAL_SPACE},
    {"LOW-VALUE", LITERAL_LOW_VALUE},
    {"LOW-VALUES", LITERAL_LOW_VALUE},
    {"HIGH-VALUE", LITERAL_HIGH_VALUE},
    {"HIGH-VALUES", LITERAL_HIGH_VALUE},
};

static struct filter_token advance(struct filter_parser *parser)
{
    struct filter_token token = parser->token;

    parser->token = filter_token_at((const char *)end_of(token.text));
    return token;
}

static bool accept_word(struct filter_parser *parser, const char *word)
{
    bool found = parser->token.kind == FILTER_WORD && word_is(parser->token.text, word);

    if (found)
        advance(parser);
    return found;
}

static bool expect(const struct filter_parser *parser, const char *what)
{
    const char *rest = (const char *)parser->token.text.data;

    if (parser->token.kind == FILTER_END)
        return fail(parser->error, COBZ_ERROR_USAGE, "%s is missing at the end", what);
    if (parser->token.kind == FILTER_STRAY && parser->token.text.size > 1)
        return fail(parser->error, COBZ_ERROR_USAGE, "the last quote is missing in %.60s", rest);
    return fail(parser->error, COBZ_ERROR_USAGE, "expected %s at '%.60s'", what, rest);
}

static struct test *new_test(struct filter_parser *parser, enum test_kind kind,
                             const struct test *first)
{
    struct test *test = arena_allocate(&parser->filter->arena, sizeof *test);

    if (test)
        *test = (struct test){.kind = kind, .first = first};
    else
        fail_memory(parser->error);
    return test;
}

/* ---- Operands ---- */

static bool read_field(struct filter_parser *parser, struct span name, struct occurrence *at)
{
    const struct catalog *catalog = parser->catalog;
    struct reference reference;
    uint32_t item;

    if (!reference_parse(name, &reference, parser->error) ||
        (item = catalog_find(catalog, reference.name, parser->error)) == NO_ITEM)
        return false;
    if (catalog->schema->items[item].is_group && catalog->schema->items[item].is_variable)
        return fail(parser->error, COBZ_ERROR_USAGE, "%s varies in size; name one of its fields",
                    reference.name);
    return catalog_pick(catalog, item, &reference, at, parser->error);
}

/* Takes NAME, NAME OF ITEM or ITEM.NAME, where the item is the field or a group around it. */
static bool read_condition(struct filter_parser *parser, struct span name, struct test *test)
{
    const struct schema *schema = parser->catalog->schema;
    struct reference reference;
    uint32_t owner = NO_ITEM;

    if (!reference_parse(name, &reference, parser->error))
        return false;
    char *of = strpbrk(reference.name, " \t\r\n");
    char *dot = of ? NULL : strrchr(reference.name, '.');
    const char *own = dot ? dot + 1 : reference.name;
    uint32_t scope = ROOT_ITEM;

    if (of || dot) {
        *(of ? of : dot) = '\0';
        scope = catalog_find(parser->catalog,
                             of ? of + 1 + strspn(of + 1, " \t\r\n") + 2 : reference.name,
                             parser->error);
    }
    if (scope == NO_ITEM)
        return false;
    for (uint32_t i = scope; i < schema->items[scope].end; i++) {
        for (uint32_t n = 0; n < schema->items[i].condition_count; n++) {
            if (!names_match(own, schema->items[i].conditions[n].name))
                continue;
            if (owner != NO_ITEM)
                return fail(parser->error, COBZ_ERROR_USAGE,
                            "more than one level 88 is named %s; write %s OF %s", own, own,
                            parser->catalog->labels[owner]);
            owner = i;
            test->condition = &schema->items[i].conditions[n];
        }
    }
    test->kind = TEST_CONDITION;
    if (owner == NO_ITEM)
        return fail(parser->error, COBZ_ERROR_USAGE,
                    "%s is no level 88 name, and no comparison such as = or < follows it", own);
    return catalog_pick(parser->catalog, owner, &reference, &test->field, parser->error);
}

static bool read_quoted(struct filter_parser *parser, struct span text, struct literal *literal)
{
    static const char digits[] = "0123456789ABCDEF";
    bool is_hex = upper_case(text.data[0]) == 'X';
    uint8_t *bytes = arena_allocate(&parser->filter->arena, text.size);
    size_t size = 0;

    if (!bytes)
        return fail_memory(parser->error);
    for (size_t i = 1 + is_hex; i < text.size - 1;
         i += is_hex || text.data[i] == text.data[0] ? 2 : 1) {
        const char *high = strchr(digits, upper_case(text.data[i]));
        const char *low = strchr(digits, upper_case(text.data[i + 1]));

        if (is_hex && !(high && low))
            return fail(parser->error, COBZ_ERROR_USAGE, "%.*s needs pairs of hexadecimal digits",
                        (int)text.size, text.data);
        bytes[size++] = is_hex ? (uint8_t)((high - digits) << 4 | (low - digits)) : text.data[i];
    }
    *literal = (struct literal){is_hex ? LITERAL_BYTES : LITERAL_TEXT, false, span_of(bytes, size)};
    return true;
}

/* Text is a date to a field that holds dates, and a number to one that holds numbers. */
static bool suit_text(struct filter_parser *parser, struct test *test)
{
    const struct item *item = &parser->catalog->schema->items[test->field.item];
    struct span *text = &test->literal.text;

    text->size = length_without_trailing(*text, ' ');
    if (parser->dates[test->field.item].order != DATE_NONE && text->size == ISO_DATE_SIZE &&
        iso_date_parse(*text, &test->days))
        test->kind = TEST_DATE;
    else
        test->kind = field_is_number(&item->type) ? TEST_NUMBER : TEST_TEXT;
    return test->kind != TEST_NUMBER || decimal_parse(*text, &test->number) ||
           fail(parser->error, COBZ_ERROR_USAGE, "%s holds numbers, and \"%.*s\" is none%s",
                item->name, (int)text->size, text->data, text->size ? "" : " (try IS NULL)");
}

static const enum literal_kind *figurative_of(struct span word)
{
    for (size_t i = 0; i < COUNT_OF(figuratives); i++)
        if (word_is(word, figuratives[i].word))
            return &figuratives[i].kind;
    return NULL;
}

static bool is_value(struct filter_token token)
{
    return token.kind == FILTER_TEXT || figurative_of(token.text) ||
           decimal_parse(token.text, &(struct decimal){0});
}

static bool read_comparand(struct filter_parser *parser, struct filter_token token,
                           struct test *test)
{
    const struct field_type *type = &parser->catalog->schema->items[test->field.item].type;
    const enum literal_kind *figurative = figurative_of(token.text);

    test->kind = TEST_BYTES;
    if (token.kind == FILTER_TEXT)
        return read_quoted(parser, token.text, &test->literal) &&
               (test->literal.kind == LITERAL_BYTES || suit_text(parser, test));
    if (figurative) {
        test->literal.kind = *figurative;
        test->kind =
            *figurative == LITERAL_ZERO && field_is_number(type) ? TEST_NUMBER : TEST_BYTES;
        return true;
    }
    test->kind = decimal_parse(token.text, &test->number) ? TEST_NUMBER : TEST_FIELD;
    if (test->kind == TEST_NUMBER || read_field(parser, token.text, &test->other))
        return true;
    error_prefix(parser->error, "%.*s is not a number, a field or text in quotes",
                 (int)token.text.size, token.text.data);
    return false;
}

/* ---- Conditions ---- */

static bool is_operand(struct filter_token token)
{
    return token.kind == FILTER_WORD || token.kind == FILTER_TEXT;
}

static bool read_comparison(struct filter_parser *parser, struct filter_token left,
                            struct test *test)
{
    unsigned outcomes = advance(parser).outcomes;

    if (!is_operand(parser->token))
        return expect(parser, "a value");
    struct filter_token right = advance(parser);
    bool turned = is_value(left) && !is_value(right);

    test->outcomes =
        !turned ? outcomes : (outcomes & OUTCOME_EQUAL) | (outcomes >> 2) | (outcomes & 1) << 2;
    return read_field(parser, (turned ? right : left).text, &test->field) &&
           read_comparand(parser, turned ? left : right, test);
}

static struct test *read_simple(struct filter_parser *parser)
{
    struct test *test = new_test(parser, TEST_NULL, NULL);

    if (!test || !(is_operand(parser->token) || expect(parser, "a name")))
        return NULL;
    struct filter_token left = advance(parser);
    bool has_is = accept_word(parser, "IS");
    bool has_not = accept_word(parser, "NOT");
    bool ok;

    if (accept_word(parser, "NULL"))
        ok = read_field(parser, left.text, &test->field);
    else if (parser->token.kind == FILTER_RELATION)
        ok = read_comparison(parser, left, test);
    else if (has_is || has_not)
        ok = expect(parser, "NULL or a comparison");
    else
        ok = read_condition(parser, left.text, test);
    return !ok ? NULL : has_not ? new_test(parser, TEST_NOT, test) : test;
}

static struct test *read_series(struct filter_parser *parser, enum test_kind kind);

static struct test *read_factor(struct filter_parser *parser)
{
    struct test *test = NULL;

    if (++parser->depth > MAX_NESTING) {
        error_format(parser->error, COBZ_ERROR_USAGE, "it is nested too deeply");
    } else if (accept_word(parser, "NOT")) {
        test = read_factor(parser);
        test = test ? new_test(parser, TEST_NOT, test) : NULL;
    } else if (parser->token.kind == FILTER_OPEN) {
        advance(parser);
        test = read_series(parser, TEST_OR);
        if (test && parser->token.kind != FILTER_CLOSE && !expect(parser, "AND, OR or ')'"))
            return NULL;
        advance(parser);
    } else {
        test = read_simple(parser);
    }
    parser->depth--;
    return test;
}

static struct test *read_series(struct filter_parser *parser, enum test_kind kind)
{
    struct test *first = NULL;
    struct test *last = NULL;

    do {
        struct test *test = kind == TEST_OR ? read_series(parser, TEST_AND) : read_factor(parser);

        if (!test)
            return NULL;
        if (last)
            last->next = test;
        else
            first = test;
        last = test;
    } while (accept_word(parser, kind == TEST_OR ? "OR" : "AND"));
    return first == last ? first : new_test(parser, kind, first);
}

bool filter_parse(struct filter *filter, const struct catalog *catalog,
                  const struct date_format *dates, const char *text, cobz_error *error)
{
    struct filter_parser parser = {filter, catalog, dates, filter_token_at(text), .error = error};

    filter->root = read_series(&parser, TEST_OR);
    if (filter->root && (parser.token.kind == FILTER_END || expect(&parser, "AND or OR")))
        return true;
    error_prefix(error, "--where");
    return false;
}
