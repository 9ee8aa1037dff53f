/* Filling the cache. */
#include "codec/survey/structure_cache.h"

#define MOST_MASK_BYTES ((size_t)256 << 10) /* they should stay in a core's own cache */

/* Bytes that a view leaves over must be looked at in each record, unless they are its padding. */
static bool has_spare_bytes_inside(const struct checklist *list, const struct walk *walk)
{
    for (const struct walk_run *run = walk->runs; run < walk->runs + walk->run_count; run++)
        for (uint32_t i = list->fields[run->first].next_spare; i < run->first + run->count;
             i = list->fields[i + 1].next_spare)
            if (list->plan.fields[i].offset - run->shift +
                    list->items[list->plan.fields[i].item].number.size <
                walk->end)
                return true;
    return false;
}

static void lay_out_text(const struct checklist *list, const struct walk *walk, const uint8_t *text,
                         uint8_t *mask)
{
    for (const struct walk_run *run = walk->runs; run < walk->runs + walk->run_count; run++) {
        const struct walk_field *first = &list->plan.fields[run->first];
        const struct walk_field *last = first + run->count - 1;
        size_t start = first->offset - run->shift;
        size_t end = min_size(last->offset - run->shift + list->items[last->item].number.size,
                              walk->record.size);

        for (size_t at = start; at < end; at++)
            mask[at] |= text[list->fields[run->first].place + at - start];
    }
}

void structure_cache_add(struct structure_cache *cache, const struct structure_key *key,
                         const struct checklist *list, const struct walk *walk, const uint8_t *text)
{
    struct span record = walk->record;
    size_t mask_size = text ? record.size + CLASSIFIER_BLOCK : 0;
    struct cached_structure *slot = structure_slot(cache, key, record);

    if (!slot || slot->size > 0 || cache->mask_bytes + mask_size > MOST_MASK_BYTES ||
        has_spare_bytes_inside(list, walk) ||
        (text && !(slot->text = arena_allocate(&cache->masks, mask_size))))
        return;
    cache->mask_bytes += mask_size;
    slot->size = record.size;
    slot->end = min_size(walk->end, record.size);
    for (size_t i = 0; i < key->word_count; i++)
        slot->words[i] = structure_word(key, record.data, i);
    if (!text)
        return;
    lay_out_text(list, walk, text, slot->text);
    slot->text_end = length_without_trailing(span_of(slot->text, record.size), 0);
    while (slot->text_start < slot->text_end && !slot->text[slot->text_start])
        slot->text_start++;
}
