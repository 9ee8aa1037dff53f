/* The words are sorted by class first, so that each symbol leads to its word with no branch. */
#include "base/byte_reader.h"
#include "codec/entropy/bit_reader.h"
#include "codec/methods/columns/text/words.h"

#define COPY_SIZE 16

struct spelled_word {
    uint32_t start;
    uint32_t size;
    uint32_t successor;
};

struct word_class {
    uint32_t first; /* of its words */
    uint32_t members;
};

/* Word 0 is empty. It stands before the first, and is every word's successor at the start. False
 * unless there is a spelling for each new word. */
static bool sort_words(struct span symbols, const uint32_t *ends, size_t distinct,
                       uint8_t *restrict new_classes, struct word_class *classes,
                       struct spelled_word *words)
{
    uint32_t next[WORD_CLASSES] = {0};
    size_t found = 0;

    for (size_t i = 0; i < symbols.size; i++) {
        new_classes[found] = symbols.data[i] % WORD_CLASSES;
        found += symbols.data[i] >> WORD_CLASS_BITS == WORD_NEW;
    }
    if (found != distinct)
        return false;
    for (size_t i = 0; i < distinct; i++)
        next[new_classes[i]]++;
    for (uint32_t class = 0, first = 1; class < WORD_CLASSES; class ++) {
        classes[class] = (struct word_class){.first = first};
        first += next[class];
        next[class] = classes[class].first;
    }
    words[0] = words[distinct + 1] = (struct spelled_word){0};
    for (uint32_t i = 0, start = 0; i < distinct; start = ends[i++])
        words[next[new_classes[i]]++] =
            (struct spelled_word){.start = start, .size = ends[i] - start};
    return true;
}

static bool join_words(struct span symbols, struct bit_reader bits, struct word_class *classes,
                       struct spelled_word *words, const uint8_t *spelled, uint8_t *text,
                       size_t size)
{
    struct spelled_word *word = words;

    for (size_t i = 0; i < symbols.size; i++) {
        const unsigned kind = symbols.data[i] >> WORD_CLASS_BITS;
        const uint32_t is_new = 0 - (uint32_t)(kind == WORD_NEW);
        const uint32_t is_known = 0 - (uint32_t)(kind == WORD_KNOWN);
        struct word_class *class = &classes[symbols.data[i] % WORD_CLASSES];
        const uint32_t members = class->members;
        const unsigned width = bit_length(members | 1);
        const uint32_t short_codes = ((uint32_t)1 << width) - members;
        const uint32_t code = (uint32_t)(peek_bits(&bits) >> (64 - width));
        const bool is_long = code >> 1 >= short_codes;
        const uint32_t place = is_long ? code - short_codes : code >> 1;

        skip_bits(&bits, (width - !is_long) & is_known);
        class->members = members - is_new;
        word->successor = (word->successor & ~(is_new | is_known)) |
                          ((class->first + place) & is_known) | ((class->first + members) & is_new);
        word = &words[word->successor];
        if (word->size > size)
            return false;
        memcpy(text, spelled + word->start, COPY_SIZE);
        if (word->size > COPY_SIZE)
            memcpy(text, spelled + word->start, word->size);
        text += word->size;
        size -= word->size;
    }
    return size == 0 && !bits_overrun(&bits);
}

bool words_decode(struct words_memory *memory, struct rans_memory *rans, struct span stored,
                  uint8_t *text, size_t size)
{
    struct byte_reader in = byte_reader_of(stored);
    struct word_ends ends;
    struct word_class classes[WORD_CLASSES];

    ends.blank = read_byte(&in);
    ends.terminator = read_byte(&in);

    const size_t count = read_at_most(&in, size);
    const size_t spelled_size = read_at_most(&in, size);
    const struct span stream = read_sized(&in);
    const struct span bits = read_sized(&in);
    uint8_t *symbols = buffer_renew(&memory->symbols, count);
    uint8_t *spelled = buffer_renew(&memory->spelled, spelled_size);
    if (in.failed || !symbols || !spelled ||
        !rans_decode(rans, stream,
                     (struct rans_context){.previous = true, .shift = WORD_CONTEXT_SHIFT}, symbols,
                     count) ||
        !rans_decode(rans, in.rest, (struct rans_context){.previous = true}, spelled, spelled_size))
        return false;

    const size_t distinct = words_find(memory, span_of(spelled, spelled_size), ends);
    struct spelled_word *words = buffer_renew(&memory->words, (distinct + 2) * sizeof *words);
    uint8_t *new_classes = buffer_renew(&memory->stream, count);
    return words && new_classes &&
           sort_words(span_of(symbols, count), (const uint32_t *)memory->ends.data, distinct,
                      new_classes, classes, words) &&
           join_words(span_of(symbols, count), bit_reader_of(bits.data, 8 * (uint64_t)bits.size),
                      classes, words, spelled, text, size);
}
