/* Reading a rANS stream. */
#include "base/cpu.h"
#include "codec/rans/frequencies.h"
#include "codec/rans/rans.h"

enum source {
    NO_CONTEXT,
    BESIDE,
    PREVIOUS
};

struct context_table {
    uint32_t start; /* of its slots */
    uint16_t mask;
    uint16_t bits;
};

struct stream {
    /* By the context before its shift. One that never occurs has the first slot. */
    const struct context_table *tables;
    const uint32_t *slots; /* a frequency less 1, the slot's place among its symbol's, the symbol */
    const uint8_t *beside;
    uint8_t *symbols;
    const uint8_t *next;
    const uint8_t *end;
};

/* Returns how many numbers below `limit` were read, or 0 for a fault. */
static unsigned get_list(struct bit_reader *in, uint8_t *list, unsigned limit)
{
    uint32_t count = get_gamma(in);

    for (uint32_t i = 0, after = 0; i < count; i++) {
        uint32_t step = get_gamma(in);

        after += step;
        if (step == 0 || after > limit)
            return 0;
        list[i] = (uint8_t)(after - 1);
    }
    return count;
}

static bool get_distribution(struct bit_reader *in, struct span symbols, bool has_list,
                             struct distribution *distribution)
{
    uint8_t places[RANS_SYMBOLS];

    distribution->size = has_list ? get_list(in, places, symbols.size) : symbols.size;
    for (unsigned i = 0; i < distribution->size; i++) {
        uint32_t level = distribution->size > 1 ? get_gamma(in) : 1;

        if (level == 0 || level > RANS_MAX_LEVEL)
            return false;
        distribution->symbols[i] = symbols.data[has_list ? places[i] : i];
        distribution->levels[i] = (uint16_t)level;
    }
    distribution_scale(distribution);
    return distribution->size > 0;
}

/* May write 7 slots too many. */
static void fill_slots(const struct distribution *distribution, uint32_t *slots)
{
    for (unsigned i = 0; i < distribution->size; i++) {
        uint32_t frequency = distribution->frequencies[i];
        uint32_t slot = (frequency - 1) << 20 | distribution->symbols[i];

        for (uint32_t place = 0; place < frequency; place += 8, slot += 8 << 8)
            for (uint32_t j = 0; j < 8; j++)
                (slots + place)[j] = slot + (j << 8);
        slots += frequency;
    }
}

static bool get_tables(struct bit_reader *in, struct span symbols, unsigned shift,
                       struct context_table *tables, struct buffer *slots)
{
    uint8_t contexts[RANS_SYMBOLS];
    unsigned count = get_list(in, contexts, RANS_SYMBOLS >> shift);

    buffer_clear(slots);
    for (unsigned i = 0; i < count; i++) {
        struct distribution distribution;

        if (!get_distribution(in, symbols, count > 1, &distribution))
            return false;
        struct context_table table = {(uint32_t)(slots->size / sizeof(uint32_t)),
                                      (uint16_t)low_bits(distribution.bits),
                                      (uint16_t)distribution.bits};
        uint32_t *room = buffer_extend(slots, sizeof *room << distribution.bits);
        if (!room)
            return false;
        fill_slots(&distribution, room);
        for (unsigned low = 0; low < 1U << shift; low++)
            tables[(contexts[i] << shift) + low] = table;
    }
    return count > 0 && !bits_overrun(in);
}

struct lane {
    uint32_t state;
    unsigned previous;
};

static ALWAYS_INLINE void pop(struct stream *stream, enum source source, size_t index,
                              struct lane *lane)
{
    unsigned context = source == BESIDE ? stream->beside[index] : source ? lane->previous : 0;
    const struct context_table *table = &stream->tables[context];
    uint32_t slot = stream->slots[table->start + (lane->state & table->mask)];
    uint32_t state = ((slot >> 20) + 1) * (lane->state >> table->bits) + (slot >> 8 & 0xFFF);
    unsigned low = state < RANS_LOW;
    uint32_t refilled = state << 16 | load_le16(stream->next);

    __asm__("" : "+r"(refilled)); /* or the compiler turns the choice into a branch */
    lane->state = low ? refilled : state;
    lane->previous = slot & 0xFF;
    stream->next += 2 * low;
    stream->symbols[index] = (uint8_t)slot;
}

static ALWAYS_INLINE struct lane start_lane(struct stream *stream)
{
    stream->next += 4;
    return (struct lane){load_le32(stream->next - 4), 0};
}

static ALWAYS_INLINE bool pop_all(struct stream stream, enum source source, size_t count)
{
    struct lane last;
    size_t done = 0;

    if (rans_lanes(count) > 1) {
        size_t size = count / RANS_LANES;
        struct lane first = start_lane(&stream);
        struct lane second = start_lane(&stream);
        struct lane third = start_lane(&stream);

        last = start_lane(&stream);
        for (size_t i = 0; i < size && stream.next <= stream.end; i++) {
            pop(&stream, source, i, &first);
            pop(&stream, source, size + i, &second);
            pop(&stream, source, 2 * size + i, &third);
            pop(&stream, source, 3 * size + i, &last);
        }
        done = RANS_LANES * size;
    } else {
        last = start_lane(&stream);
    }
    for (; done < count && stream.next <= stream.end; done++)
        pop(&stream, source, done, &last);
    return stream.next == stream.end && last.state == RANS_LOW;
}

bool rans_decode(struct rans_memory *memory, struct span stored, struct rans_context context,
                 uint8_t *symbols, size_t count)
{
    struct bit_reader in = bit_reader_of(stored.data, 8 * (uint64_t)stored.size);
    struct context_table tables[RANS_SYMBOLS] = {0};
    uint8_t used[RANS_SYMBOLS];

    if (count == 0)
        return stored.size == 0;

    unsigned used_count = get_list(&in, used, RANS_SYMBOLS);
    if (used_count == 1) {
        memset(symbols, used[0], count);
        return bytes_for_bits(in.position) == stored.size;
    }
    if (used_count == 0 ||
        !get_tables(&in, span_of(used, used_count), context.shift, tables, &memory->table))
        return false;

    struct stream stream = {
        tables,  (const uint32_t *)memory->table.data,      context.beside,
        symbols, stored.data + bytes_for_bits(in.position), stored.data + stored.size};
    if (context.beside)
        return pop_all(stream, BESIDE, count);
    return context.previous ? pop_all(stream, PREVIOUS, count) : pop_all(stream, NO_CONTEXT, count);
}
