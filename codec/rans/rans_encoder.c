/* Writing a rANS stream: its tables, the final states, then 16-bit words. */
#include "base/cpu.h"
#include "codec/rans/frequencies.h"
#include "codec/rans/rans.h"

#define CELLS ((size_t)RANS_SYMBOLS * RANS_SYMBOLS)

enum source {
    NO_CONTEXT,
    BESIDE,
    PREVIOUS
};

struct stream {
    const uint8_t *symbols;
    const uint8_t *beside;
    unsigned shift;
    size_t count;
    unsigned lanes;
    size_t lane_size;
    /* By context and symbol: a count, and later the start, frequency and bits. */
    uint32_t *cells;
    uint8_t used_symbols[RANS_SYMBOLS];
    uint8_t used_contexts[RANS_SYMBOLS];
    unsigned symbol_count;
    unsigned context_count;
};

void rans_memory_free(struct rans_memory *memory)
{
    buffer_free(&memory->counts);
    buffer_free(&memory->table);
    buffer_free(&memory->words);
}

static ALWAYS_INLINE unsigned context_at(const struct stream *stream, enum source source,
                                         size_t index, bool starts_lane)
{
    if (source == NO_CONTEXT || (source == PREVIOUS && starts_lane))
        return 0;
    return (source == BESIDE ? stream->beside[index] : stream->symbols[index - 1]) >> stream->shift;
}

static unsigned list_marked(const bool *marks, uint8_t *list)
{
    unsigned count = 0;

    for (unsigned i = 0; i < RANS_SYMBOLS; i++) {
        list[count] = (uint8_t)i;
        count += marks[i];
    }
    return count;
}

static ALWAYS_INLINE void count_cells(struct stream *shared, enum source source)
{
    const struct stream stream = *shared;
    bool symbols[RANS_SYMBOLS] = {0};
    bool contexts[RANS_SYMBOLS] = {0};

    for (unsigned lane = 0; lane < stream.lanes; lane++) {
        size_t start = lane * stream.lane_size;
        size_t end = lane + 1 < stream.lanes ? start + stream.lane_size : stream.count;

        for (size_t i = start; i < end; i++) {
            unsigned context = context_at(&stream, source, i, i == start);
            unsigned symbol = stream.symbols[i];

            if (stream.cells[context * RANS_SYMBOLS + symbol]++ == 0)
                symbols[symbol] = contexts[context] = true;
        }
    }
    shared->symbol_count = list_marked(symbols, shared->used_symbols);
    shared->context_count = list_marked(contexts, shared->used_contexts);
}

/* The nearest whole square root. */
static uint16_t level_of(uint32_t count)
{
    uint32_t root = 0;

    for (uint32_t bit = (uint32_t)1 << (bit_length(count) / 2); bit > 0; bit >>= 1)
        if ((uint64_t)(root | bit) * ((root | bit) - 1) < count)
            root |= bit;
    return (uint16_t)root;
}

static void put_list(struct bit_writer *out, const uint8_t *list, unsigned count)
{
    put_gamma(out, count);
    for (unsigned i = 0; i < count; i++)
        put_gamma(out, list[i] - (i ? list[i - 1] : -1));
}

/* Writes one context's levels, and replaces its counts by what coding needs. */
static void put_distribution(const struct stream *stream, uint32_t *cells, struct bit_writer *out)
{
    struct distribution distribution;
    uint8_t places[RANS_SYMBOLS] = {0};
    unsigned size = 0;

    for (unsigned i = 0; i < stream->symbol_count; i++) {
        places[size] = (uint8_t)i;
        size += cells[stream->used_symbols[i]] != 0;
    }
    if (stream->context_count > 1)
        put_list(out, places, size);
    for (unsigned i = 0; i < size; i++) {
        distribution.symbols[i] = stream->used_symbols[places[i]];
        distribution.levels[i] = size > 1 ? level_of(cells[distribution.symbols[i]]) : 1;
        if (size > 1)
            put_gamma(out, distribution.levels[i]);
    }
    distribution.size = size;
    distribution_scale(&distribution);
    for (uint32_t i = 0, start = 0; i < size; start += distribution.frequencies[i++])
        cells[distribution.symbols[i]] =
            start << 20 | (uint32_t)distribution.frequencies[i] << 4 | distribution.bits;
}

static void put_tables(const struct stream *stream, struct buffer *out)
{
    uint8_t *room = buffer_reserve(out, 8 * (stream->context_count + 2) * (size_t)RANS_SYMBOLS);
    struct bit_writer bits = bit_writer_at(room);

    if (!room)
        return;
    put_list(&bits, stream->used_symbols, stream->symbol_count);
    if (stream->symbol_count > 1) {
        put_list(&bits, stream->used_contexts, stream->context_count);
        for (unsigned i = 0; i < stream->context_count; i++)
            put_distribution(stream, stream->cells + stream->used_contexts[i] * RANS_SYMBOLS,
                             &bits);
    }
    out->size += bytes_for_bits(bits_written(&bits, room));
}

static ALWAYS_INLINE uint32_t push(const struct stream *stream, enum source source, size_t index,
                                   bool starts_lane, uint32_t state, uint8_t **next)
{
    unsigned context = context_at(stream, source, index, starts_lane);
    uint32_t cell = stream->cells[context * RANS_SYMBOLS + stream->symbols[index]];
    uint32_t frequency = cell >> 4 & 0xFFFF;
    unsigned bits = cell & 15;
    unsigned full = (uint64_t)state >> (32 - bits) >= frequency;

    store_le16(*next - 2, (uint16_t)state);
    *next -= 2 * full;
    state >>= 16 * full;
    return (state / frequency << bits) + state % frequency + (cell >> 20);
}

/* Works from the last symbol to the first, and returns where the bytes start. */
static ALWAYS_INLINE uint8_t *push_all(const struct stream *shared, enum source source,
                                       uint8_t *next)
{
    const struct stream stream = *shared;
    size_t size = stream.lane_size;
    uint32_t states[RANS_LANES] = {RANS_LOW, RANS_LOW, RANS_LOW, RANS_LOW};
    size_t alone = stream.lanes > 1 ? RANS_LANES * size : 0;

    for (size_t i = stream.count; i-- > alone;)
        states[3] = push(&stream, source, i, i == 0, states[3], &next);
    for (size_t i = alone / RANS_LANES; i-- > 0;) {
        states[3] = push(&stream, source, 3 * size + i, i == 0, states[3], &next);
        states[2] = push(&stream, source, 2 * size + i, i == 0, states[2], &next);
        states[1] = push(&stream, source, size + i, i == 0, states[1], &next);
        states[0] = push(&stream, source, i, i == 0, states[0], &next);
    }
    store_le32(next - 4, states[3]);
    store_le32(next - 8, states[2]);
    store_le32(next - 12, states[1]);
    store_le32(next - 16, states[0]);
    return next - 4 * stream.lanes;
}

static ALWAYS_INLINE void encode(struct stream *stream, enum source source, uint8_t *end,
                                 struct buffer *out)
{
    count_cells(stream, source);
    put_tables(stream, out);
    if (stream->symbol_count > 1 && !out->failed) {
        const uint8_t *start = push_all(stream, source, end);

        buffer_put(out, start, (size_t)(end - start));
    }
    for (unsigned i = 0; i < stream->context_count; i++)
        memset(stream->cells + stream->used_contexts[i] * RANS_SYMBOLS, 0,
               (stream->used_symbols[stream->symbol_count - 1] + 1U) * sizeof *stream->cells);
}

void rans_encode(struct rans_memory *memory, struct span symbols, struct rans_context context,
                 struct buffer *out)
{
    size_t room = 2 * symbols.size + 4 * (size_t)RANS_LANES;

    if (symbols.size == 0)
        return;
    if (!memory->counts.data && buffer_renew(&memory->counts, CELLS * sizeof(uint32_t)))
        memset(memory->counts.data, 0, memory->counts.size);
    if (!memory->counts.data || !buffer_renew(&memory->words, room)) {
        out->failed = true;
        return;
    }
    struct stream stream = {.symbols = symbols.data,
                            .beside = context.beside,
                            .shift = context.shift,
                            .count = symbols.size,
                            .lanes = rans_lanes(symbols.size),
                            .lane_size = symbols.size / rans_lanes(symbols.size),
                            .cells = (uint32_t *)memory->counts.data};
    if (context.beside)
        encode(&stream, BESIDE, memory->words.data + room, out);
    else if (context.previous)
        encode(&stream, PREVIOUS, memory->words.data + room, out);
    else
        encode(&stream, NO_CONTEXT, memory->words.data + room, out);
}
