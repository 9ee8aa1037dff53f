/* Rules for record types: keeping them, applying them, and their text form. */
#include "schema/record_types.h"

#include "schema/literal.h"

#include <ctype.h>
#include <stdlib.h>

bool record_types_add(struct record_types *types, uint32_t field, uint32_t view,
                      const uint8_t *value, size_t size)
{
    struct type_rule *rules = realloc(types->rules, (types->count + 1) * sizeof *rules);
    const uint8_t *before = types->values.data;

    if (!rules)
        return false;
    types->rules = rules;
    buffer_put(&types->values, value, size);
    if (types->values.failed)
        return false;
    rules[types->count++] = (struct type_rule){
        field, view, span_of(types->values.data + types->values.size - size, size)};
    if (types->values.data != before)
        for (size_t i = 0, at = 0; i < types->count; at += rules[i++].value.size)
            rules[i].value.data = types->values.data + at;
    return true;
}

void record_types_free(struct record_types *types)
{
    free(types->rules);
    buffer_free(&types->values);
    *types = (struct record_types){0};
}

bool item_has_one_place(const struct schema *schema, uint32_t item)
{
    const struct item *items = schema->items;

    for (; item != ROOT_ITEM; item = items[item].parent) {
        uint32_t parent = items[item].parent;

        if (items[item].is_table)
            return false;
        if (parent == ROOT_ITEM || !items[parent].is_variable)
            continue;
        for (uint32_t before = parent + 1; before < area_of(schema, item);
             before = items[before].end)
            if (items[before].is_variable)
                return false;
    }
    return true;
}

uint32_t record_types_view(const struct record_types *types, const struct schema *schema,
                           uint32_t area, struct span record)
{
    uint32_t view = VIEW_UNRULED;

    for (size_t i = 0; i < types->count; i++) {
        const struct type_rule *rule = &types->rules[i];

        if (area_of(schema, rule->view) != area)
            continue;
        if (starts_with_value(span_from(record, schema->items[rule->field].offset), rule->value,
                              family_blank(types->family)))
            return rule->view;
        view = VIEW_UNKNOWN;
    }
    return view;
}

static bool is_quoted(const char *text, size_t length)
{
    return length >= 2 && (text[0] == '\'' || text[0] == '"') && text[length - 1] == text[0];
}

static bool read_hex(const char *digits, size_t count, uint8_t *bytes, size_t size)
{
    if (count != 2 * size || strspn(digits, "0123456789abcdefABCDEF") != count)
        return false;
    for (size_t i = 0; i < size; i++)
        bytes[i] = (uint8_t)strtoul((char[]){digits[2 * i], digits[2 * i + 1], 0}, NULL, 16);
    return true;
}

static bool read_value(const char *text, const struct field_type *type,
                       const struct encoding *encoding, uint8_t *bytes)
{
    size_t length = strlen(text);
    size_t sign = text[0] == '-' || text[0] == '+';
    struct literal literal = {.kind = LITERAL_TEXT, .text = span_of(text, length)};

    if (toupper((unsigned char)text[0]) == 'X' && is_quoted(text + 1, length - 1))
        return read_hex(text + 2, length - 3, bytes, type->size);
    if (is_quoted(text, length))
        literal.text = span_of(text + 1, length - 2);
    else if (field_is_number(type) && length > sign &&
             strspn(text + sign, "0123456789.") == length - sign)
        literal.kind = LITERAL_NUMBER;
    if (literal.kind == LITERAL_TEXT && (type->kind == FIELD_PACKED || type->kind == FIELD_BINARY))
        return false;
    return literal_bytes(&literal, type, encoding, bytes);
}

static bool add_named_rule(struct record_types *types, const struct schema *schema,
                           const struct encoding *encoding, const char *const parts[3],
                           cobz_error *error)
{
    uint32_t field = schema_find(schema, parts[0], error);
    uint32_t view = field == NO_ITEM ? NO_ITEM : schema_find(schema, parts[2], error);

    if (view == NO_ITEM)
        return false;
    const struct item *item = &schema->items[field];

    if (!item_has_one_place(schema, field) || item->is_variable || item->size == 0)
        return fail(error, COBZ_ERROR_USAGE,
                    "%s cannot tell record types, since a table repeats or moves it", item->name);
    if (schema->items[area_of(schema, view)].next_view == NO_ITEM)
        return fail(error, COBZ_ERROR_USAGE,
                    "%s shares its bytes with nothing; name a REDEFINES, its object, or an 01",
                    schema->items[view].name);
    uint8_t *bytes = calloc(1, item->size);
    bool ok = bytes || fail_memory(error);

    if (ok && !read_value(parts[1], &item->type, encoding, bytes))
        ok = fail(error, COBZ_ERROR_USAGE, "%s cannot hold the value %s", item->name, parts[1]);
    ok = ok && (record_types_add(types, field, view, bytes, item->size) || fail_memory(error));
    free(bytes);
    return ok;
}

bool record_types_parse(struct record_types *types, const struct schema *schema,
                        const struct encoding *encoding, const char *text, cobz_error *error)
{
    char *copy = strdup(text);

    if (!copy)
        return fail_memory(error);
    char *equals = strchr(copy, '=');
    char *colon = equals ? strrchr(equals, ':') : NULL;
    bool ok = colon || fail(error, COBZ_ERROR_USAGE, "write it as FIELD=VALUE:VIEW");

    if (colon) {
        *equals = *colon = '\0';
        ok = add_named_rule(types, schema, encoding, (const char *[]){copy, equals + 1, colon + 1},
                            error);
    }
    if (!ok)
        error_prefix(error, "--when %s", text);
    free(copy);
    return ok;
}

/* A name that other items have too is qualified by its groups. */
static void describe_item(const struct schema *schema, uint32_t item, struct buffer *text)
{
    const struct item *items = schema->items;
    bool shared = false;

    for (uint32_t i = 1; i < schema->item_count; i++)
        shared |= i != item && strcmp(items[i].name, items[item].name) == 0;
    buffer_printf(text, "%s", items[item].name);
    while (shared && (item = items[item].parent) != ROOT_ITEM)
        if (!items[item].is_filler)
            buffer_printf(text, " OF %s", items[item].name);
}

static bool describe_number(struct span value, const struct field_type *type,
                            const struct encoding *encoding, struct buffer *text)
{
    uint8_t again[FIELD_MAX_DIGITS];
    struct number number;

    if (type->scale != 0 || value.size > sizeof again ||
        number_read(type, encoding, value.data, &number) != NUMBER_VALID ||
        number.magnitude > UINT64_MAX || !number_write(type, encoding, number, again) ||
        memcmp(again, value.data, value.size) != 0)
        return false;
    buffer_printf(text, "%s%0*llu", number.negative ? "-" : "",
                  type->kind == FIELD_ZONED ? type->digits : 1,
                  (unsigned long long)number.magnitude);
    return true;
}

static bool describe_text(struct span value, const struct field_type *type,
                          const struct encoding *encoding, struct buffer *text)
{
    if (!type->justified)
        value.size = length_without_trailing(value, family_blank(encoding->family));
    for (size_t i = 0; i < value.size; i++) {
        uint32_t character = encoding->to_unicode[value.data[i]];

        if (character < ' ' || character > '~' || character == '\'' || character == '"')
            return false;
    }
    for (size_t i = 0; i < value.size; i++)
        buffer_printf(text, "%c", (char)encoding->to_unicode[value.data[i]]);
    if (value.size == 0)
        buffer_printf(text, "' '");
    return true;
}

void type_rule_describe(const struct type_rule *rule, const struct schema *schema,
                        const struct encoding *encoding, struct buffer *text)
{
    const struct field_type *type = &schema->items[rule->field].type;
    bool is_number = type->kind >= FIELD_ZONED && type->kind <= FIELD_BINARY;

    describe_item(schema, rule->field, text);
    buffer_printf(text, "=");
    if (is_number ? !describe_number(rule->value, type, encoding, text)
                  : type->kind != FIELD_TEXT || !describe_text(rule->value, type, encoding, text)) {
        buffer_printf(text, "X'");
        for (size_t i = 0; i < rule->value.size; i++)
            buffer_printf(text, "%02X", rule->value.data[i]);
        buffer_printf(text, "'");
    }
    buffer_printf(text, ":");
    describe_item(schema, rule->view, text);
}
