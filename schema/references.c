/* Finds the items that DEPENDING ON and RENAMES name. */
#include "base/suggestion.h"
#include "schema/builder.h"

#define MAX_REFERENCES 2000 /* each is a search through the items */

static bool has_name(const struct item *item, const char *name)
{
    return item->name[0] == name[0] && !item->is_filler && strcmp(item->name, name) == 0;
}

static bool answers_to(const struct item *items, uint32_t index, const struct reference *reference)
{
    if (!has_name(&items[index], reference->name))
        return false;
    for (reference = reference->qualifier; reference && index != ROOT_ITEM;) {
        index = items[index].parent;
        /* The record of a copybook with no 01 level has whatever name its program gives it. */
        if (has_name(&items[index], reference->name) ||
            (items[index].level == 1 && items[index].is_filler))
            reference = reference->qualifier;
    }
    return !reference;
}

static void refuse_unknown(struct builder *builder, const struct reference *reference,
                           const char *clause)
{
    struct suggestion suggestion = suggestion_for(span_of_string(reference->name));

    for (uint32_t i = 1; i < min_size(builder->count, MAX_SUGGESTED); i++)
        suggestion_offer(&suggestion, builder->items[i].name);
    if (suggestion.best && strcmp(suggestion.best, reference->name) == 0 && reference->qualifier)
        error_at(builder->sources, reference->place, "there is no %s in %s", reference->name,
                 reference->qualifier->name);
    else
        error_at(builder->sources, reference->place, "%s names %s, which is not declared%s%s%s",
                 clause, reference->name, suggestion.best ? "\ndid you mean " : "",
                 suggestion.best ? suggestion.best : "", suggestion.best ? "?" : "");
}

/* Of several items with the name, takes the one in the smallest group around `scope`. */
static uint32_t resolve(struct builder *builder, const struct reference *reference, uint32_t scope,
                        const char *clause)
{
    const struct item *items = builder->items;
    uint32_t found = NO_ITEM;

    for (uint32_t searched = NO_ITEM; scope != NO_ITEM && found == NO_ITEM;
         scope = items[scope].parent) {
        for (uint32_t i = scope; i < items[scope].end; i = i == searched ? items[i].end : i + 1) {
            if (i == searched || !answers_to(items, i, reference))
                continue;
            if (found != NO_ITEM) {
                error_at(builder->sources, reference->place,
                         "more than one item is named %s\nwrite %s OF %s", reference->name,
                         reference->name, items[items[found].parent].name);
                return NO_ITEM;
            }
            found = i;
        }
        searched = scope;
    }
    if (found == NO_ITEM)
        refuse_unknown(builder, reference, clause);
    return found;
}

static uint32_t record_of(const struct item *items, uint32_t index)
{
    while (items[index].parent != ROOT_ITEM)
        index = items[index].parent;
    return index;
}

static const char *counter_fault(const struct item *items, uint32_t counter, uint32_t table)
{
    const struct field_type *type = &items[counter].type;

    if (items[counter].is_group || !field_is_exact_number(type) || type->scale != 0)
        return items[counter].usage || items[counter].is_group ? "is not a whole number" : NULL;
    if (counter >= table)
        return "does not come before the table";
    for (uint32_t i = counter; items[i].end <= table; i = items[i].parent)
        if (items[i].is_table)
            return "is in another table";
    return NULL;
}

static void resolve_counter(struct builder *builder, uint32_t table)
{
    struct item *items = builder->items;
    const struct reference *reference = builder->origins[table].entry->depending_on;
    uint32_t counter = resolve(builder, reference, items[table].parent, "DEPENDING ON");
    const char *fault;

    if (counter == NO_ITEM)
        return;
    if (record_of(items, counter) != record_of(items, table)) {
        warning_at(builder->sources, reference->place,
                   "%s is not in the record, so %s is read with all its %u occurrences",
                   reference->name, items[table].name, items[table].max_occurs);
        items[table].min_occurs = items[table].max_occurs;
    } else if ((fault = counter_fault(items, counter, table)) != NULL) {
        error_at(builder->sources, reference->place, "DEPENDING ON names %s, which %s",
                 reference->name, fault);
    } else {
        items[table].depending_on = counter;
        for (uint32_t i = table; i != NO_ITEM; i = items[i].parent)
            items[i].is_variable = true;
    }
}

static void resolve_renaming(struct builder *builder, const struct entry *entry, uint32_t record,
                             struct buffer *list)
{
    struct renaming renaming = {.name = entry->name};

    if (!entry_has(entry, CLAUSE_RENAMES) || !entry->name) {
        if (!entry->is_broken)
            error_at(builder->sources, entry->place, "a level 66 entry needs a name and RENAMES");
        return;
    }
    renaming.first = resolve(builder, entry->object, record, "RENAMES");
    renaming.last = entry->renames_thru ? resolve(builder, entry->renames_thru, record, "RENAMES")
                                        : renaming.first;
    if (renaming.first == NO_ITEM || renaming.last == NO_ITEM)
        return;
    if (entry->renames_thru &&
        (renaming.last < renaming.first ||
         record_of(builder->items, renaming.first) != record_of(builder->items, renaming.last)))
        error_at(builder->sources, entry->renames_thru->place,
                 "%s does not follow %s in its record", entry->renames_thru->name,
                 entry->object->name);
    buffer_put(list, &renaming, sizeof renaming);
}

static bool may_search(struct builder *builder, const struct entry *entry, size_t *searches)
{
    if (++*searches == MAX_REFERENCES + 1)
        error_at(builder->sources, entry->place,
                 "the copybook has more than %d DEPENDING ON and RENAMES clauses", MAX_REFERENCES);
    return *searches <= MAX_REFERENCES && !too_many_errors(builder->sources);
}

void build_references(struct builder *builder)
{
    struct buffer list = {0};
    size_t searches = 0;

    for (uint32_t i = 1; i < builder->count; i++) {
        const struct entry *entry = builder->origins[i].entry;

        if (entry->depending_on && entry_has(entry, CLAUSE_OCCURS) &&
            may_search(builder, entry, &searches))
            resolve_counter(builder, i);
        for (entry = entry->next; entry && !entry_is_item(entry); entry = entry->next)
            if (entry->level == 66 && may_search(builder, entry, &searches))
                resolve_renaming(builder, entry, record_of(builder->items, i), &list);
    }
    builder->schema->renamings = (const void *)arena_copy(builder->arena, buffer_span(&list));
    builder->schema->renaming_count = list.size / sizeof(struct renaming);
    builder->arena->failed |= list.failed;
    buffer_free(&list);
}
