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

/* A clause that names an item, for messages. */
struct naming {
    const char *clause;
    const char *way_out; /* when no declared name is near */
};

static const struct naming as_counter = {
    "DEPENDING ON",
    "\nif only the program holds it, drop DEPENDING ON and give OCCURS just its greatest number"};
static const struct naming as_renamed = {"RENAMES", ""};

static void refuse_unknown(struct builder *builder, const struct reference *reference,
                           struct naming naming)
{
    struct suggestion suggestion = suggestion_for(span_of_string(reference->name));

    for (uint32_t i = 1; i < min_size(builder->count, MAX_SUGGESTED); i++)
        suggestion_offer(&suggestion, builder->items[i].name);
    if (!suggestion.best)
        error_at(builder->sources, reference->place, "%s names %s, which is not declared%s",
                 naming.clause, reference->name, naming.way_out);
    else if (strcmp(suggestion.best, reference->name) == 0 && reference->qualifier)
        error_at(builder->sources, reference->place, "there is no %s in %s", reference->name,
                 reference->qualifier->name);
    else
        error_at(builder->sources, reference->place,
                 "%s names %s, which is not declared\ndid you mean %s?", naming.clause,
                 reference->name, suggestion.best);
}

/* Of several items with the name, takes the one in the smallest group around `scope`. */
static uint32_t resolve(struct builder *builder, const struct reference *reference, uint32_t scope,
                        struct naming naming)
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
        refuse_unknown(builder, reference, naming);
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

/* Whether the table lies in a shared area below level 01, with more of the record after that. */
static bool moves_what_follows_a_view(const struct item *items, uint32_t table)
{
    bool in_view = false;

    for (uint32_t i = table; items[i].parent != ROOT_ITEM; i = items[i].parent) {
        const struct item *group = &items[items[i].parent];
        uint32_t last = i;

        while (items[last].next_view != NO_ITEM)
            last = items[last].next_view;
        in_view |= items[last].redefines != NO_ITEM;
        if (in_view && (items[last].end < group->end || group->max_occurs > 1))
            return true;
    }
    return false;
}

static void resolve_counter(struct builder *builder, uint32_t table)
{
    struct item *items = builder->items;
    const struct reference *reference = builder->origins[table].entry->depending_on;
    uint32_t counter = resolve(builder, reference, items[table].parent, as_counter);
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
        if (moves_what_follows_a_view(items, table))
            warning_at(builder->sources, reference->place,
                       "%s varies in an area that REDEFINES shares, and the fields after the area "
                       "move with it\nif they stay in place, write OCCURS %u without DEPENDING ON",
                       items[table].name, items[table].max_occurs);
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
    renaming.first = resolve(builder, entry->object, record, as_renamed);
    renaming.last = entry->renames_thru ? resolve(builder, entry->renames_thru, record, as_renamed)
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
