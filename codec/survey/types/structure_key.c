/* Finding the bytes that decide a record's structure. */
#include "codec/survey/types/structure_key.h"

static bool add_byte(struct structure_key *key, uint32_t offset)
{
    size_t i = 0;

    while (i < key->word_count && (offset < key->offsets[i] || offset >= key->offsets[i] + 8))
        i++;
    if (i == MAX_KEY_WORDS)
        return false;
    if (i == key->word_count)
        key->offsets[key->word_count++] = offset;
    key->masks[i] |= (uint64_t)0xFF << 8 * (offset - key->offsets[i]);
    key->reach = max_size(key->reach, (size_t)offset + 1);
    return true;
}

void structure_key_add_field(struct structure_key *key, const struct schema *schema, uint32_t field)
{
    key->is_usable = key->is_usable && item_has_one_place(schema, field);
    for (uint32_t i = 0; key->is_usable && i < schema->items[field].size; i++)
        key->is_usable = add_byte(key, schema->items[field].offset + i);
}

void structure_key_add_types(struct structure_key *key, const struct survey *survey)
{
    for (size_t i = 0; i < survey->types.count; i++)
        for (uint32_t k = 0; k < survey->types.rules[i].test_count; k++)
            structure_key_add_field(key, survey->schema, survey->types.rules[i].tests[k].field);
}

struct structure_key structure_key_of(const struct survey *survey)
{
    const struct schema *schema = survey->schema;
    struct structure_key key = STRUCTURE_KEY_EMPTY;

    structure_key_add_types(&key, survey);
    for (uint32_t i = ROOT_ITEM + 1; i < schema->item_count; i++)
        if (schema->items[i].depending_on != NO_ITEM)
            structure_key_add_field(&key, schema, schema->items[i].depending_on);
    return key;
}
