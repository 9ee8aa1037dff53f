/* The few bytes of a record that decide its structure, for looking up what they gave before. */
#ifndef COBZ_CODEC_SURVEY_TYPES_STRUCTURE_KEY_H
#define COBZ_CODEC_SURVEY_TYPES_STRUCTURE_KEY_H

#include "base/word.h"
#include "codec/records/survey_result.h"

#define MAX_KEY_WORDS 4

/* Where the type fields and the counters lie, in words of 8 bytes. */
struct structure_key {
    bool is_usable; /* each has one place, and they are few */
    size_t word_count;
    uint32_t offsets[MAX_KEY_WORDS];
    uint64_t masks[MAX_KEY_WORDS];
    size_t reach; /* a shorter record lacks some of them */
};

#define STRUCTURE_KEY_EMPTY ((struct structure_key){.is_usable = true, .reach = 1})

void structure_key_add_field(struct structure_key *key, const struct schema *schema,
                             uint32_t field);
void structure_key_add_types(struct structure_key *key, const struct survey *survey);

/* Of all the type fields and counters. */
struct structure_key structure_key_of(const struct survey *survey);

/* For these the record must have the key's reach, and BUFFER_SLACK readable bytes after it. */
static inline uint64_t structure_word(const struct structure_key *key, const uint8_t *record,
                                      size_t index)
{
    return load_le64(record + key->offsets[index]) & key->masks[index];
}

static inline bool structure_has_key(const uint64_t *words, const struct structure_key *key,
                                     const uint8_t *record)
{
    for (size_t i = 0; i < key->word_count; i++)
        if (words[i] != structure_word(key, record, i))
            return false;
    return true;
}

/* Its high bits are the best. */
static inline uint64_t structure_hash(const struct structure_key *key, const uint8_t *record,
                                      uint64_t seed)
{
    for (size_t i = 0; i < key->word_count; i++)
        seed = seed * 31 + structure_word(key, record, i);
    return seed * 0x9E3779B97F4A7C15U;
}

#endif
