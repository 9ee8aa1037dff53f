/* The texts lie end to end, where zstd takes the earlier ones as a prefix. */
#include "codec/methods/columns/text/text_history.h"

#include "base/byte_reader.h"

/* A longer window takes too long to index again for each text. */
#define MAX_WINDOW ((size_t)1 << 20)

/* Texts are alike if the window has one in LEAST_FOUND_SHARE of some short strings of the text. */
#define STRINGS 256
#define STRING_SIZE 6
#define STRING_BITS 11
#define WINDOW_PROBES 16384
#define LEAST_FOUND_SHARE 6

struct history_part {
    struct span stored; /* a frame, or words */
    bool is_words;
    size_t first;  /* the part that starts its window */
    size_t offset; /* from the start of that */
    size_t size;
};

void text_history_free(struct text_history *history)
{
    buffer_free(&history->text);
    buffer_free(&history->parts);
}

void text_history_clear(struct text_history *history)
{
    buffer_clear(&history->text);
    buffer_clear(&history->parts);
    history->window = (struct history_window){0};
    history->first = history->next = 0;
}

/* Never 0. */
static uint64_t hash_string(const uint8_t *string)
{
    return (load_le64(string) << (64 - 8 * STRING_SIZE) | 1) * 0x9E3779B97F4A7C15U;
}

bool text_history_helps(const struct text_history *history, struct history_window window,
                        struct span text)
{
    const size_t size = window.end - window.start;
    uint64_t sought[1 << STRING_BITS] = {0};
    size_t found = 0;

    if (size == 0 || size > MAX_WINDOW || text.size < STRING_SIZE)
        return false;
    for (size_t i = 0; i < STRINGS; i++) {
        uint64_t hash = hash_string(text.data + i * (text.size - STRING_SIZE) / STRINGS);

        sought[hash >> (64 - STRING_BITS)] = hash;
    }
    for (size_t at = window.start; at + STRING_SIZE <= window.end; at += 1 + size / WINDOW_PROBES) {
        uint64_t hash = hash_string(history->text.data + at);
        uint64_t *slot = &sought[hash >> (64 - STRING_BITS)];

        if (*slot == hash) {
            *slot = 0;
            found++;
        }
    }
    return found * LEAST_FOUND_SHARE > STRINGS;
}

/* It is compressed in place, so what lay there is saved first. */
void text_history_pack(struct text_history *history, struct history_window window,
                       struct zstd_contexts *zstd, struct span text, int level, struct buffer *out)
{
    size_t kept = history->window.end - window.end;

    history->text.size = history->window.end;
    if (!buffer_reserve(&history->text, text.size + kept)) {
        out->failed = true;
        return;
    }

    uint8_t *place = history->text.data + window.end;
    memmove(place + text.size, place, kept);
    memcpy(place, text.data, text.size);
    buffer_put_varint(out, text.size);
    zstd_frame_put_after(zstd, span_of(place, text.size), window.end - window.start, level, out);
    memmove(place, place + text.size, kept);
}

bool text_history_keep(struct text_history *history, struct history_window window, struct span text)
{
    history->text.size = window.end;
    buffer_put(&history->text, text.data, text.size);
    history->window = (struct history_window){window.start, history->text.size};
    return !history->text.failed;
}

size_t text_history_list(struct text_history *history, struct span stored, bool continues,
                         bool is_words, size_t most)
{
    struct byte_reader in = byte_reader_of(stored);
    size_t count = history->parts.size / sizeof(struct history_part);
    struct history_part part = {
        .is_words = is_words, .first = count, .size = read_at_most(&in, most)};

    if (in.failed || (continues && count == 0))
        return 0;
    if (continues) {
        const struct history_part *last = (struct history_part *)history->parts.data + count - 1;

        part.first = last->first;
        part.offset = last->offset + last->size;
    }
    part.stored = in.rest;
    buffer_put(&history->parts, &part, sizeof part);
    return history->parts.failed ? 0 : count + 1;
}

bool text_history_get(struct text_history *history, struct zstd_contexts *zstd,
                      struct words_memory *words, struct rans_memory *rans, size_t number,
                      struct span *text)
{
    const struct history_part *parts = (const struct history_part *)history->parts.data;
    const struct history_part *wanted = &parts[number - 1];

    if (history->first != wanted->first) {
        history->first = history->next = wanted->first;
        buffer_clear(&history->text);
    }
    for (; history->next < number; history->next++) {
        const struct history_part *part = &parts[history->next];

        history->text.size = part->offset;

        uint8_t *room = buffer_extend(&history->text, part->size);
        if (!room || !(part->is_words ? words_decode(words, rans, part->stored, room, part->size)
                                      : zstd_frame_get_after(zstd, part->stored, room, part->size,
                                                             part->offset)))
            return false;
    }
    *text = span_of(history->text.data + wanted->offset, wanted->size);
    return true;
}
