/* Finds an item by a name from a command line or a query. */
#include "base/buffer.h"
#include "base/suggestion.h"
#include "parser/words.h"
#include "schema/schema.h"

/* The item's own name first, then those of groups around it. */
struct path {
    struct span names[SCHEMA_MAX_DEPTH];
    size_t count;
};

static struct path path_of(struct span text)
{
    struct path path = {.count = 0};
    struct span word;

    while (path.count < SCHEMA_MAX_DEPTH && (text = without_leading_blanks(text)).size > 0) {
        for (word = span_of(text.data, 0); !is_blank(byte_at(text, word.size));)
            word.size++;
        text = span_between(end_of(word), end_of(text));
        if (path.count > 0 && (word_is(word, "OF") || word_is(word, "IN")))
            continue;
        for (const uint8_t *dot;
             path.count + 1 < SCHEMA_MAX_DEPTH && (dot = memrchr(word.data, '.', word.size));) {
            path.names[path.count++] = span_between(dot + 1, end_of(word));
            word = span_between(word.data, dot);
        }
        path.names[path.count++] = word;
    }
    return path;
}

static bool is_named(const struct item *item, struct span name, bool loosely)
{
    for (size_t i = 0; i < name.size; i++) {
        uint8_t typed = upper_case(name.data[i]);
        uint8_t own = item->name[i];

        if (typed != own &&
            !(loosely && (typed == '_' || typed == '-') && (own == '_' || own == '-')))
            return false;
    }
    return name.size > 0 && item->name[name.size] == '\0';
}

static bool lies_on(const struct schema *schema, uint32_t index, const struct path *path,
                    bool loosely)
{
    size_t matched = 1;

    if (!is_named(&schema->items[index], path->names[0], loosely))
        return false;
    while (matched < path->count && (index = schema->items[index].parent) != ROOT_ITEM)
        matched += is_named(&schema->items[index], path->names[matched], loosely);
    return matched == path->count;
}

static size_t search(const struct schema *schema, const struct path *path, bool loosely,
                     uint32_t found[2])
{
    size_t count = 0;

    for (uint32_t i = 1; i < schema->item_count && count < 2 && path->count > 0; i++)
        if (lies_on(schema, i, path, loosely))
            found[count++] = i;
    return count;
}

/* The nearest named group that holds `index` and not `other`, or NULL. */
static const char *telling_group(const struct schema *schema, uint32_t index, uint32_t other)
{
    while ((index = schema->items[index].parent) != ROOT_ITEM)
        if (!schema->items[index].is_filler &&
            (other < index || other >= schema->items[index].end) &&
            strcmp(schema->items[index].name, schema->items[schema->items[other].parent].name) != 0)
            return schema->items[index].name;
    return NULL;
}

uint32_t schema_find(const struct schema *schema, const char *name, cobz_error *error)
{
    struct path path = path_of(span_of_string(name));
    struct suggestion suggestion =
        suggestion_for(path.count > 0 ? path.names[0] : span_of_string(""));
    uint32_t found[2];
    size_t count = search(schema, &path, false, found);
    const char *group;

    if (count == 0)
        count = search(schema, &path, true, found);
    if (count == 1)
        return found[0];
    if (count > 1 && (group = telling_group(schema, found[0], found[1])) != NULL) {
        error_format(error, COBZ_ERROR_USAGE,
                     "more than one item is named %s; name its group too, as in %s.%s", name, group,
                     schema->items[found[0]].name);
        return NO_ITEM;
    }
    for (uint32_t i = 1; i < schema->item_count; i++)
        suggestion_offer(&suggestion, schema->items[i].name);
    if (count > 1)
        error_format(error, COBZ_ERROR_USAGE, "more than one item is named %s", name);
    else if (suggestion.best && !word_is(suggestion.word, suggestion.best))
        error_format(error, COBZ_ERROR_USAGE, "the copybook has no item %s; did you mean %s?", name,
                     suggestion.best);
    else
        error_format(error, COBZ_ERROR_USAGE, "the copybook has no item %s", name);
    return NO_ITEM;
}
