/* Reading a rANS stream. */
#include "codec/entropy/rans/stream.h"

static bool get_distribution(struct bit_reader *in, struct span symbols, bool has_list,
                             struct distribution *distribution)
{
    uint8_t places[RANS_SYMBOLS];
    unsigned size = has_list ? rans_get_list(in, places, symbols.size) : symbols.size;

    for (unsigned i = 0; i < size; i++) {
        uint32_t level = size > 1 ? get_gamma(in) : 1;

        if (level == 0 || level > RANS_MAX_LEVEL)
            return false;
        distribution->symbols[i] = symbols.data[has_list ? places[i] : i];
        distribution->levels[i] = (uint16_t)level;
    }
    distribution->size = size;
    return size > 0;
}

static void fill_slots(enum cpu_level cpu, const struct distribution *distribution, uint32_t *slots)
{
#ifdef CPU_X86
    if (cpu >= CPU_AVX2) {
        rans_fill_slots_avx2(distribution, slots);
        return;
    }
#endif
    (void)cpu;
    rans_fill_slots(distribution, slots);
}

static bool get_tables(struct bit_reader *stored, unsigned shift, struct rans_popper *popper,
                       struct rans_memory *memory)
{
    struct bit_reader in = *stored;
    uint8_t symbols[RANS_SYMBOLS];
    uint8_t contexts[RANS_SYMBOLS];

    popper->bits = RANS_MIN_BITS + (unsigned)get_bits(&in, 3);

    unsigned symbol_count = rans_get_list(&in, symbols, RANS_SYMBOLS);
    unsigned count = rans_get_list(&in, contexts, RANS_SYMBOLS >> shift);
    if (popper->bits > RANS_MAX_BITS || count == 0)
        return false;

    uint32_t *slots = buffer_renew(&memory->table, count * sizeof *slots << popper->bits);
    for (unsigned i = 0; slots && i < count; i++) {
        struct distribution distribution;

        if (!get_distribution(&in, span_of(symbols, symbol_count), count > 1, &distribution))
            return false;
        distribution_scale(&distribution, popper->bits);
        fill_slots(memory->cpu, &distribution, slots + ((size_t)i << popper->bits));
        popper->tables[contexts[i]] = (uint8_t)i;
    }
    popper->slots = slots;
    popper->shift = shift;
    popper->height = contexts[count - 1] + 1U;
    *stored = in;
    return slots && !bits_overrun(&in);
}

static void pop(struct rans_popper *popper, size_t start, size_t end)
{
    const struct rans_popper fixed = *popper;
    const uint8_t *next = fixed.next;

    for (size_t i = start; i < end && next <= fixed.end; i++) {
        uint32_t *lane = &popper->states[i & (fixed.lanes - 1)];
        uint32_t table = fixed.contexts ? popper->tables[fixed.contexts[i] >> fixed.shift] : 0;
        uint32_t slot = fixed.slots[table << fixed.bits | (*lane & ((1U << fixed.bits) - 1))];
        uint32_t state = ((slot >> 20) + 1) * (*lane >> fixed.bits) + (slot >> 8 & 0xFFF);
        unsigned low = state < RANS_LOW;

        *lane = state << 16 * low | (load_le16(next) & (0 - low));
        next += 2 * low;
        fixed.symbols[i] = (uint8_t)slot;
    }
    popper->next = next;
}

static bool get_coded(struct rans_memory *memory, struct bit_reader *in, enum rans_mode mode,
                      struct rans_context context, uint8_t *symbols, size_t count)
{
    struct rans_popper popper = {
        .lanes = rans_lanes(mode), .contexts = context.beside, .symbols = symbols};
    size_t rounds = popper.lanes > 1 && memory->cpu >= CPU_AVX2 ? count / popper.lanes : 0;

    if (!get_tables(in, context.shift, &popper, memory) ||
        in->end - in->position < 32 * (uint64_t)popper.lanes)
        return false;
    if (context.previous) {
        if (!buffer_renew(&memory->interleaved, RANS_MAX_LANES + count))
            return false;
        memset(memory->interleaved.data, 0, RANS_MAX_LANES);
        popper.symbols = memory->interleaved.data + RANS_MAX_LANES;
        popper.contexts = popper.symbols - popper.lanes;
    }
    popper.next = in->data + bytes_for_bits(in->position);
    popper.end = in->data + in->end / 8;
    for (unsigned lane = 0; lane < popper.lanes; lane++, popper.next += 4)
        popper.states[lane] = load_le32(popper.next);
#ifdef CPU_X86
    if (rounds > 0)
        rans_pop_avx2(&popper, rounds);
#endif
    pop(&popper, rounds * popper.lanes, count);
    if (context.previous)
        rans_separate(popper.symbols, symbols, count, popper.lanes);
    return popper.next == popper.end && popper.states[0] == RANS_LOW;
}

static bool get_dense(struct rans_memory *memory, struct span stored, struct rans_context context,
                      uint8_t *symbols, size_t count)
{
    struct bit_reader in = bit_reader_of(stored.data, 8 * (uint64_t)stored.size);
    enum rans_mode mode = get_bits(&in, RANS_MODE_BITS);

    if (mode == RANS_CONSTANT && stored.size == 2) {
        memset(symbols, stored.data[1], count);
        return true;
    }
    return mode >= RANS_1_LANE && mode <= RANS_32_LANES &&
           get_coded(memory, &in, mode, context, symbols, count);
}

/* The two parts of a gap, read as one number, are too high by the least of the first. */
static inline uint64_t get_gap(struct bit_reader *in, unsigned gap_bits)
{
    uint64_t window = peek_bits(in);
    unsigned length = 2 * (unsigned)__builtin_clzll(window | 1) + 1 + gap_bits;

    if (length > BITS_AT_ONCE) {
        uint64_t high = (uint64_t)(get_gamma(in) - 1) << gap_bits;

        return high + get_bits(in, gap_bits);
    }
    skip_bits(in, length);
    return (window >> (64 - length)) - ((uint64_t)1 << gap_bits);
}

/* Reads where the exceptions are, and then what they are. If `context` has a neighbour, they take
 * theirs from it. */
static bool get_exceptions(struct rans_memory *memory, struct bit_reader in,
                           struct rans_context context, size_t count, size_t exceptions)
{
    unsigned gap_bits = rans_gap_bits(count, exceptions);
    uint32_t *places = buffer_renew(&memory->places, exceptions * sizeof *places);
    uint8_t *others = buffer_renew(&memory->exceptions, 2 * exceptions + BUFFER_SLACK);

    if (!places || !others)
        return false;
    for (uint64_t i = 0, at = 0; i < exceptions; i++, at++) {
        at += get_gap(&in, gap_bits);
        if (at >= count)
            return false;
        places[i] = (uint32_t)at;
    }
    if (context.beside) {
        uint8_t *contexts = others + exceptions + BUFFER_SLACK;

        for (size_t i = 0; i < exceptions; i++)
            contexts[i] = context.beside[places[i]];
        context.beside = contexts;
    }

    struct span rest = span_from(span_of(in.data, in.end / 8), bytes_for_bits(in.position));
    return exceptions ? get_dense(memory, rest, context, others, exceptions)
                      : rest.size == 0 && !bits_overrun(&in);
}

static bool get_map(struct rans_memory *memory, struct bit_reader *in, struct rans_context context,
                    uint8_t *symbols, size_t count)
{
    uint8_t contexts[RANS_SYMBOLS];
    uint8_t map[RANS_SYMBOLS] = {0};
    unsigned size = rans_get_list(in, contexts, RANS_SYMBOLS >> context.shift);

    if (size == 0 || !context.beside)
        return false;
    for (unsigned i = 0; i < size; i++)
        map[contexts[i]] = (uint8_t)get_bits(in, 8);
    rans_map_contexts(memory->cpu, map, context, contexts[size - 1] + 1U, symbols, count);
    return true;
}

static void fill_runs(const uint32_t *places, const uint8_t *others, size_t exceptions,
                      uint8_t *symbols, size_t count)
{
    memset(symbols, 0, exceptions ? places[0] : count);
    for (size_t i = 0; i < exceptions; i++)
        memset(symbols + places[i], others[i],
               (i + 1 < exceptions ? places[i + 1] : count) - places[i]);
}

static bool get_sparse(struct rans_memory *memory, struct span stored, struct rans_context context,
                       uint8_t *symbols, size_t count)
{
    struct bit_reader in = bit_reader_of(stored.data, 8 * (uint64_t)stored.size);
    enum rans_mode mode = get_bits(&in, RANS_MODE_BITS);

    if (mode == RANS_SPARSE)
        memset(symbols, (int)get_bits(&in, 8), count);
    else if (mode == RANS_RUNS)
        context = (struct rans_context){.previous = true};
    else if (!get_map(memory, &in, context, symbols, count))
        return false;
    if (mode == RANS_SPARSE || !get_bits(&in, 1))
        context = (struct rans_context){0};

    size_t exceptions = min_size(get_gamma(&in) - (mode == RANS_MAPPED), count);
    if ((exceptions == 0 && mode != RANS_MAPPED) ||
        !get_exceptions(memory, in, context, count, exceptions))
        return false;

    const uint32_t *places = (const uint32_t *)memory->places.data;
    const uint8_t *others = memory->exceptions.data;
    if (mode == RANS_RUNS)
        fill_runs(places, others, exceptions, symbols, count);
    else
        for (size_t i = 0; i < exceptions; i++)
            symbols[places[i]] = others[i];
    return true;
}

bool rans_is_extended(struct span stored)
{
    return stored.size > 0 && stored.data[0] >> (8 - RANS_MODE_BITS) >= RANS_RUNS;
}

bool rans_decode(struct rans_memory *memory, struct span stored, struct rans_context context,
                 uint8_t *symbols, size_t count)
{
    if (count == 0 || stored.size == 0)
        return count == stored.size;

    enum rans_mode mode = stored.data[0] >> (8 - RANS_MODE_BITS);
    if (mode == RANS_SPARSE || mode == RANS_RUNS || mode == RANS_MAPPED)
        return get_sparse(memory, stored, context, symbols, count);
    return get_dense(memory, stored, context, symbols, count);
}
