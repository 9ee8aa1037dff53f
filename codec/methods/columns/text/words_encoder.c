/* One pass numbers and counts the words, and a second names them by their classes. */
#include "codec/cells/value_hash.h"
#include "codec/cells/value_index.h"
#include "codec/entropy/bit_writer.h"
#include "codec/methods/columns/text/words.h"

#define MAX_PROBES 256
#define COPY_SIZE 16
#define LAST_WORD_CLASS (WORD_CLASSES / 2) /* is added for a word that ends its entry */

struct word {
    uint32_t start;
    uint32_t size;
    uint32_t successor;
    union {
        uint32_t uses; /* as a known word */
        uint32_t place;
    };
    uint8_t class;
};

struct word_job {
    struct span text;
    size_t count;
    uint32_t *numbers; /* where each word ends, until it has its number */
    uint8_t *symbols;
    struct word *words;
    size_t distinct;
};

struct sought_word {
    const struct word_job *job;
    struct span bytes;
};

static inline bool is_same_word(const void *any_sought, uint32_t number)
{
    const struct sought_word *sought = any_sought;
    const struct word *word = &sought->job->words[number];

    return word->size == sought->bytes.size &&
           same_value(sought->job->text.data + word->start, sought->bytes.data, word->size);
}

/* Leaves the kinds in the symbols. */
static void number_words(struct word_job *job, struct value_index index)
{
    const struct word_job fixed = *job;
    uint32_t first = 0;
    uint32_t *successor = &first; /* of the previous word */

    for (uint32_t i = 0, start = 0; i < fixed.count; i++) {
        const struct sought_word sought = {
            &fixed, span_of(fixed.text.data + start, fixed.numbers[i] - start)};
        uint32_t number;

        if (value_index_add(&index, value_hash(sought.bytes.data, sought.bytes.size), MAX_PROBES,
                            is_same_word, &sought, &number)) {
            fixed.words[number] =
                (struct word){start, (uint32_t)sought.bytes.size, .successor = UINT32_MAX};
            fixed.symbols[i] = WORD_NEW << WORD_CLASS_BITS;
        } else {
            bool is_known = *successor != number;

            fixed.words[number].uses += is_known;
            fixed.symbols[i] = is_known * WORD_KNOWN << WORD_CLASS_BITS;
        }
        fixed.numbers[i] = *successor = number;
        successor = &fixed.words[number].successor;
        start += (uint32_t)sought.bytes.size;
    }
    job->distinct = index.count;
}

static unsigned class_of(uint32_t uses, bool ends_entry)
{
    return (unsigned)min_size(bit_length(uses), LAST_WORD_CLASS - 1) + ends_entry * LAST_WORD_CLASS;
}

/* Gives each word its class and its place there, and returns the size of their spellings. */
static size_t spell_words(const struct word_job *job, uint8_t terminator, uint8_t *spelled)
{
    uint32_t members[WORD_CLASSES] = {0};
    size_t size = 0;

    for (struct word *word = job->words; word < job->words + job->distinct; word++) {
        const uint8_t *bytes = job->text.data + word->start;

        word->class = (uint8_t)class_of(word->uses, bytes[word->size - 1] == terminator);
        word->place = members[word->class]++;
        memcpy(spelled + size, bytes, COPY_SIZE);
        if (word->size > COPY_SIZE)
            memcpy(spelled + size, bytes, word->size);
        size += word->size;
    }
    return size;
}

/* A place is in the truncated binary code for the members that its class has so far. Returns the
 * size of the plain bits. */
static size_t name_words(struct word_job job, uint8_t *room)
{
    uint32_t members[WORD_CLASSES] = {0};
    struct bit_writer bits = bit_writer_at(room);

    for (size_t i = 0; i < job.count; i++) {
        const struct word *word = &job.words[job.numbers[i]];
        unsigned kind = job.symbols[i] >> WORD_CLASS_BITS;
        uint32_t count = members[word->class] += kind == WORD_NEW;
        unsigned width = bit_length(count | 1);
        uint32_t short_codes = ((uint32_t)1 << width) - count;
        bool is_long = word->place >= short_codes;
        uint32_t known = 0 - (uint32_t)(kind == WORD_KNOWN);

        put_bits(&bits, (word->place + is_long * short_codes) & known, (width - !is_long) & known);
        job.symbols[i] |= word->class * (kind != WORD_SUCCESSOR);
    }
    return bytes_for_bits(bits_written(&bits, room));
}

void words_encode(struct words_memory *memory, struct rans_memory *rans, struct span text,
                  struct word_ends ends, struct buffer *out)
{
    const size_t count = words_find(memory, text, ends);
    struct word_job job = {.text = text,
                           .count = count,
                           .numbers = (uint32_t *)memory->ends.data,
                           .symbols = buffer_renew(&memory->symbols, count),
                           .words = buffer_renew(&memory->words, count * sizeof *job.words)};
    uint32_t *slots = buffer_renew(&memory->slots, 4 * (count + 1) * sizeof *slots);
    uint64_t *hashes = buffer_renew(&memory->hashes, (count + 1) * sizeof *hashes);
    uint8_t *spelled = buffer_renew(&memory->spelled, text.size);

    if (count == 0 || !job.symbols || !job.words || !slots || !hashes || !spelled) {
        out->failed = true;
        return;
    }
    number_words(&job, value_index_for(count, slots, hashes));
    memory->spelled.size = spell_words(&job, ends.terminator, spelled);
    memory->slots.size = name_words(job, memory->slots.data); /* the index is done with */

    buffer_put_byte(out, ends.blank);
    buffer_put_byte(out, ends.terminator);
    buffer_put_varint(out, count);
    buffer_put_varint(out, memory->spelled.size);
    buffer_clear(&memory->stream);
    rans_encode(rans, span_of(job.symbols, count),
                (struct rans_context){.previous = true, .shift = WORD_CONTEXT_SHIFT},
                &memory->stream);
    buffer_put_sized(out, buffer_span(&memory->stream));
    buffer_put_sized(out, buffer_span(&memory->slots));
    rans_encode(rans, buffer_span(&memory->spelled), (struct rans_context){.previous = true}, out);
    out->failed |= memory->stream.failed;
}
