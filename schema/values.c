/* Attaches VALUE clauses and 88 levels to their items, and checks that each literal fits. */
#include "parser/characters.h"
#include "parser/words.h"
#include "schema/builder.h"

/* Whether the digits of a numeric literal all have a place in the field. */
static const char *number_misfit(const struct field_type *type, struct span text)
{
    const uint8_t *point = memchr(text.data, '.', text.size);
    ptrdiff_t units = point ? point - text.data : (ptrdiff_t)text.size;
    int room = type->full_range ? (int)type->size * 5 / 2 + 1 : type->digits;

    if (type->kind == FIELD_FLOAT || (type->mask && strchr(type->mask, 'E')))
        return NULL;
    for (ptrdiff_t i = 0; i < (ptrdiff_t)text.size; i++) {
        ptrdiff_t position = (i < units ? units - i - 1 : units - i) + type->scale;

        if (text.data[i] < '1' || text.data[i] > '9')
            continue;
        if (position < 0 || position >= room)
            return position < 0 ? "it has too many decimals" : "it is too large";
        if (text.data[0] == '-' && type->sign == SIGN_NONE)
            return "the picture has no sign";
    }
    return NULL;
}

static const char *misfit(const struct item *item, const struct literal *literal)
{
    const struct field_type *type = &item->type;
    size_t positions = type->size >> (type->national || type->kind == FIELD_DBCS);
    struct span text = literal->text;

    if (literal->kind == LITERAL_BYTES)
        return text.size > type->size ? "it is too long" : NULL;
    if (literal->kind == LITERAL_NUMBER && field_is_number(type))
        return number_misfit(type, text);
    if (literal->kind != LITERAL_TEXT && literal->kind != LITERAL_NUMBER)
        return NULL;
    if (type->kind == FIELD_PACKED || type->kind == FIELD_BINARY || type->kind == FIELD_FLOAT)
        return "it is not a number";
    text.size = length_without_trailing(text, ' ');
    size_t needed = type->utf8 ? text.size : characters_count(text);

    return !literal->all && needed > positions ? "it is too long" : NULL;
}

static size_t check_values(struct builder *builder, const struct item *item,
                           const struct value *value)
{
    size_t count = 0;

    for (; value; value = value->next, count++) {
        const char *cause = item->size > 0 ? misfit(item, &value->range.low) : NULL;

        if (!cause && item->size > 0 && value->range.thru)
            cause = misfit(item, &value->range.high);
        if (cause)
            warning_at(builder->sources, value->place, "this VALUE does not fit %s: %s", item->name,
                       cause);
    }
    return count;
}

static void attach_value(struct builder *builder, struct item *item, const struct entry *entry)
{
    struct literal *literal = arena_allocate(builder->arena, sizeof *literal);

    if (!entry->is_broken && (entry->values->next || entry->values->range.thru))
        error_at(builder->sources, entry->clause_places[CLAUSE_VALUE],
                 "only a level 88 entry can have several values");
    else
        check_values(builder, item, entry->values);
    if (literal)
        *literal = entry->values->range.low;
    item->value = literal;
}

static struct condition condition_of(struct builder *builder, const struct item *item,
                                     const struct entry *entry)
{
    size_t count = check_values(builder, item, entry->values);
    struct value_range *ranges = arena_allocate(builder->arena, count * sizeof *ranges);
    struct condition condition = {entry->name ? entry->name : "FILLER", ranges, 0};

    if (entry->clauses != 1 << CLAUSE_VALUE && !entry->is_broken)
        error_at(builder->sources, entry->place,
                 "a level 88 entry takes a VALUE and no other clause");
    for (const struct value *value = entry->values; value && ranges; value = value->next)
        ranges[condition.value_count++] = value->range;
    return condition;
}

/* Those that follow a level 66 entry are about the bytes that it renames, not about the item. */
static const struct entry *next_condition(const struct entry *entry)
{
    do
        entry = entry->next;
    while (entry && entry->level == 78);
    return entry && entry->level == 88 ? entry : NULL;
}

static void attach_conditions(struct builder *builder, struct item *item, const struct entry *entry)
{
    struct condition *conditions;
    size_t count = 0;

    for (const struct entry *next = next_condition(entry); next; next = next_condition(next))
        count++;
    conditions = count > 0 ? arena_allocate(builder->arena, count * sizeof *conditions) : NULL;
    while (conditions && (entry = next_condition(entry)) != NULL)
        conditions[item->condition_count++] = condition_of(builder, item, entry);
    item->conditions = conditions;
}

void build_values(struct builder *builder)
{
    for (uint32_t i = 1; i < builder->count; i++) {
        const struct entry *entry = builder->origins[i].entry;

        if (entry->values)
            attach_value(builder, &builder->items[i], entry);
        attach_conditions(builder, &builder->items[i], entry);
    }
}
