/* The structures of records that were found sound. A record with the same size, types and counts
 * has its fields in the same places, so only its padding and its text are left to look at. */
#ifndef COBZ_CODEC_SURVEY_STRUCTURE_CACHE_H
#define COBZ_CODEC_SURVEY_STRUCTURE_CACHE_H

#include "base/arena.h"
#include "codec/check/checklist.h"
#include "codec/survey/types/structure_key.h"

#define STRUCTURE_SLOT_BITS 8
#define SLOTS_TRIED 4

struct cached_structure {
    uint64_t words[MAX_KEY_WORDS];
    size_t size; /* 0 in an empty slot */
    size_t end;  /* of the fields; padding follows */
    size_t text_start;
    size_t text_end;
    uint8_t *text; /* a mask for has_doubt */
};

/* A thread needs one of its own. All zeros is empty. */
struct structure_cache {
    struct cached_structure slots[1 << STRUCTURE_SLOT_BITS];
    size_t mask_bytes;
    struct arena masks;
};

/* The slot that has the record's structure, or else an empty one for it; NULL if there is neither.
 */
static inline struct cached_structure *
structure_slot(struct structure_cache *cache, const struct structure_key *key, struct span record)
{
    size_t hash = structure_hash(key, record.data, record.size) >> (64 - STRUCTURE_SLOT_BITS);

    for (size_t i = 0; i < SLOTS_TRIED; i++) {
        struct cached_structure *slot = &cache->slots[hash ^ i];

        if (slot->size == 0 ||
            (slot->size == record.size && structure_has_key(slot->words, key, record.data)))
            return slot;
    }
    return NULL;
}

/* Remembers the record that was just walked and found sound, if there is room. `text` is a mask
 * laid out as the checklist's, or NULL. */
void structure_cache_add(struct structure_cache *cache, const struct structure_key *key,
                         const struct checklist *list, const struct walk *walk,
                         const uint8_t *text);

#endif
