/* Cutting text into words, for the encoder and the decoder. */
#include "codec/methods/columns/text/words.h"

#include "codec/cells/digits.h"

#define LOW_SEVEN (0x7F * EACH_BYTE)
#define GROUP 64
#define USUAL_ENDS 16 /* in a group: so many are listed whether or not they are there */

void words_memory_free(struct words_memory *memory)
{
    buffer_free(&memory->ends);
    buffer_free(&memory->words);
    buffer_free(&memory->symbols);
    buffer_free(&memory->spelled);
    buffer_free(&memory->slots);
    buffer_free(&memory->hashes);
    buffer_free(&memory->stream);
}

/* The top bit of each byte that is not `byte`. */
static uint64_t unlike(uint64_t word, uint8_t byte)
{
    word ^= byte * EACH_BYTE;
    return ((word & LOW_SEVEN) + LOW_SEVEN) | word;
}

/* A bit for each byte of a group, lowest first. */
static uint64_t mark_ends(const uint8_t *group, struct word_ends ends)
{
    uint64_t marks = 0;

#pragma GCC unroll 8
    for (size_t i = 0; i < GROUP; i += 8) {
        uint64_t word = load_le64(group + i);
        uint64_t tops = ~((unlike(word, ends.blank) & unlike(word, ends.terminator)) | LOW_SEVEN);

        marks |= tops * 0x0002040810204081U >> 56 << i;
    }
    return marks;
}

static uint64_t mark_last_ends(struct span rest, struct word_ends ends)
{
    uint8_t group[GROUP] = {0};

    return mark_ends(memcpy(group, rest.data, rest.size), ends) & low_bits(rest.size);
}

size_t words_find(struct words_memory *memory, struct span text, struct word_ends ends)
{
    size_t count = span_count(text, ends.blank) +
                   (ends.blank == ends.terminator ? 0 : span_count(text, ends.terminator));
    uint32_t *places = buffer_renew(&memory->ends, (count + USUAL_ENDS) * sizeof *places);

    for (size_t at = 0, found = 0; places && at < text.size; at += GROUP) {
        uint64_t marks = text.size - at >= GROUP ? mark_ends(text.data + at, ends)
                                                 : mark_last_ends(span_from(text, at), ends);

        do {
#pragma GCC unroll 16
            for (size_t i = 0; i < USUAL_ENDS; i++) {
                places[found] = (uint32_t)at + 1 + __builtin_ctzll(marks | (uint64_t)1 << 63);
                found += marks != 0;
                marks &= marks - 1;
            }
        } while (marks);
    }
    return places ? count : 0;
}
