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

#define KEY_MEMO_BITS 6

/* What some records gave, by their keys. Start it with `key`, and zeros. */
struct key_memo {
    struct structure_key key;
    struct key_result {
        uint64_t words[MAX_KEY_WORDS];
        bool is_known; /* the caller sets these two */
        const void *value;
    } results[1 << KEY_MEMO_BITS], spare;
};

/* The place for the result of any record with this one's key. It reads only the record's bytes. */
static inline struct key_result *key_memo_find(struct key_memo *memo, struct span record)
{
    const struct structure_key *key = &memo->key;

    if (!key->is_usable || record.size < key->reach + sizeof(uint64_t) - 1) {
        memo->spare.is_known = false;
        return &memo->spare;
    }
    struct key_result *result =
        &memo->results[structure_hash(key, record.data, 0) >> (64 - KEY_MEMO_BITS)];

    if (structure_has_key(result->words, key, record.data))
        return result;
    result->is_known = false;
    for (size_t i = 0; i < key->word_count; i++)
        result->words[i] = structure_word(key, record.data, i);
    return result;
}

#endif
