/* The decoder's inner loops. */
#include "codec/methods/columns/x86/kernels.h"

#define GROUP 16          /* symbols that are looked at together */
#define NEAR_SLOT_BITS 12 /* so many slots fit the first cache */

typedef int8_t symbol_group __attribute__((vector_size(GROUP), aligned(1), may_alias));

static ALWAYS_INLINE symbol_group group_at(const uint8_t *symbols)
{
    return *(const symbol_group *)symbols;
}

static ALWAYS_INLINE bool any_of(symbol_group mask)
{
    uint64_t halves[2];

    memcpy(halves, &mask, sizeof halves);
    return halves[0] | halves[1];
}

/* Lists the places of the symbols from 1 to `last`. It may write GROUP places too many. */
static size_t find_specials(const uint8_t *symbols, size_t count, int8_t last, uint8_t *places)
{
    size_t found = 0;

    for (size_t start = 0; start < count; start += GROUP) {
        symbol_group some = group_at(symbols + start);
        symbol_group flags = (some > 0) & (some <= last) & 1;

        if (!any_of(flags))
            continue;
#pragma GCC unroll 16
        for (size_t i = 0; i < GROUP; i++) {
            places[found] = (uint8_t)(start + i);
            found += (uint8_t)flags[i];
        }
    }
    while (found > 0 && places[found - 1] >= count)
        found--;
    return found;
}

/* Sets each value to its distance with any base from the same row, or to 0 if it has no bucket. */
static void read_distances(struct column_reader *reader, const uint8_t *symbols,
                           const uint64_t *bases, size_t count)
{
    const struct bucket_table *buckets = reader->buckets;
    uint64_t *values = reader->values;

#ifdef CPU_X86
    if (reader->cpu >= CPU_AVX2 &&
        buckets_decode_avx2(&reader->column->coding, symbols, bases, count, &reader->bits, values))
        return;
#endif
    if (!reader->has_buckets)
        bucket_table_fill(reader->buckets, &reader->column->coding);
    reader->has_buckets = true;

    struct bit_reader bits = reader->bits;
    for (size_t i = 0; i < count; i++) {
        unsigned symbol = symbols[i];
        uint64_t plain = bits.end ? get_long_bits(&bits, buckets->widths[symbol]) : 0;
        uint64_t value = buckets->starts[symbol] + plain * buckets->steps[symbol];

        values[i] = choose(symbol < FIRST_BUCKET, 0, value + (bases ? bases[i] : 0));
    }
    reader->bits = bits;
}

static void number_new_entries(struct column_reader *reader, const uint8_t *symbols, size_t count)
{
    uint8_t places[TILE + GROUP];
    size_t found = find_specials(symbols, count, SYMBOL_NEW, places);
    uint64_t *values = reader->values;
    uint64_t next = reader->next_entry;

    for (size_t i = 0; i < found; i++)
        values[places[i]] = next++;
    reader->next_entry = next;
}

/* In which cells of a tile a term is part of the value. */
enum term_use {
    IN_NONE,
    IN_SOME,
    IN_ALL
};

struct term {
    enum term_use use;
    int8_t masks[TILE]; /* all ones where it is */
};

static void find_term(const uint8_t *symbols, size_t count, bool in_hits, bool in_specials,
                      bool in_buckets, struct term *term)
{
    symbol_group some = {0};
    symbol_group missing = {0};

    for (size_t i = 0; i < count; i += GROUP) {
        symbol_group hits = group_at(symbols + i) == SYMBOL_HIT;
        symbol_group others = (group_at(symbols + i) & -FIRST_BUCKET) == 0;
        symbol_group masks = (hits & (int8_t)-in_hits) | (others & ~hits & (int8_t)-in_specials) |
                             (~others & (int8_t)-in_buckets);

        *(symbol_group *)(term->masks + i) = masks;
        some |= masks;
        missing |= ~masks;
    }
    term->use = !any_of(some) ? IN_NONE : any_of(missing) ? IN_SOME : IN_ALL;
}

static void add_previous(struct column_reader *reader, const struct term *term, size_t count)
{
    uint64_t *values = reader->values;
    uint64_t value = reader->previous;

    if (term->use == IN_ALL) {
#pragma GCC unroll 8
        for (size_t i = 0; i < count; i++)
            values[i] = value += values[i];
    } else if (term->use == IN_SOME) {
#pragma GCC unroll 8
        for (size_t i = 0; i < count; i++)
            values[i] = value = values[i] + (value & (uint64_t)(int64_t)term->masks[i]);
    }
}

/* `keys` is NULL if the key is the previous value. Without masks, the previous value is part of no
 * value, and the remembered one is part of all. */
static ALWAYS_INLINE void add_remembered(struct column_reader *reader, const uint64_t *keys,
                                         bool hashes, const int8_t *previous_masks,
                                         const int8_t *remembered_masks, size_t count)
{
    const struct key_slots slots = reader->slots;
    uint64_t *values = reader->values;
    uint64_t *remembered = reader->remembered;
    uint64_t previous = reader->previous;

#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++) {
        uint64_t key = keys ? keys[i] : previous;
        size_t slot =
            hashes ? key_slot(slots, key) : (key - slots.least) & (((size_t)1 << slots.bits) - 1);
        uint64_t value = values[i] + (remembered[slot] &
                                      (uint64_t)(remembered_masks ? remembered_masks[i] : -1));

        if (previous_masks)
            value += previous & (uint64_t)(int64_t)previous_masks[i];
        remembered[slot] = values[i] = previous = value;
    }
}

/* Adds what depends on earlier cells. Masks say what goes into a value, so no loop has a branch. */
static __attribute__((nonnull)) void resolve(struct column_reader *reader, const uint8_t *symbols,
                                             const uint64_t *keys, size_t count)
{
    const struct coding *coding = &reader->column->coding;
    bool repeats_at_specials = reader->column->form == COLUMN_NUMBERS && reader->has_specials;
    struct term previous;
    struct term remembered;

    if (!reader->remembered && !coding->guess && !repeats_at_specials &&
        coding->base != BASE_PREVIOUS)
        return;
    if (!coding->guess && !reader->has_specials && coding->base == BASE_PREVIOUS) {
        previous.use = IN_ALL;
        add_previous(reader, &previous, count);
        return;
    }
    if (!coding->guess && !reader->has_specials && !reader->hashes) {
        add_remembered(reader, keys, false, NULL, NULL, count);
        return;
    }
    find_term(symbols, count, coding->guess == GUESS_PREVIOUS, repeats_at_specials,
              coding->base == BASE_PREVIOUS, &previous);
    if (!reader->remembered) {
        add_previous(reader, &previous, count);
        return;
    }
    find_term(symbols, count, coding->guess != GUESS_PREVIOUS, false, coding->base == BASE_KEYED,
              &remembered);
    if (coding->guess == GUESS_SUCCESSOR && reader->hashes)
        add_remembered(reader, NULL, true, previous.masks, remembered.masks, count);
    else if (coding->guess == GUESS_SUCCESSOR)
        add_remembered(reader, NULL, false, previous.masks, remembered.masks, count);
    else if (reader->hashes)
        add_remembered(reader, keys, true, previous.masks, remembered.masks, count);
    else if (previous.use != IN_NONE)
        add_remembered(reader, keys, false, previous.masks, remembered.masks, count);
    else if (remembered.use != IN_ALL)
        add_remembered(reader, keys, false, NULL, remembered.masks, count);
    else
        add_remembered(reader, keys, false, NULL, NULL, count);
}

/* Whether every symbol is the bucket of an entry. */
static bool are_entries(const uint8_t *symbols, size_t count, size_t entry_count)
{
    uint8_t greatest[2 * GROUP] = {0};
    uint8_t most = 0;
    size_t at = 0;

    for (; at + sizeof greatest <= count; at += sizeof greatest) {
        for (size_t i = 0; i < sizeof greatest; i++) {
            uint8_t number = symbols[at + i] - FIRST_BUCKET;

            greatest[i] = number > greatest[i] ? number : greatest[i];
        }
    }
    for (size_t i = 0; i < sizeof greatest; i++)
        most = greatest[i] > most ? greatest[i] : most;
    for (; at < count; at++)
        most = max_size(most, (uint8_t)(symbols[at] - FIRST_BUCKET));
    return most < entry_count;
}

void column_reader_start(struct column_reader *reader, const struct column *key, size_t count)
{
    const struct column *column = reader->column;

    reader->bits = bit_reader_of(column->bits.data, 8 * (uint64_t)column->bits.size);
    reader->previous = column->least;
    reader->is_direct =
        column_is_direct(column) && are_entries(reader->symbols, count, column->entry_count);
    reader->has_specials = column->form == COLUMN_NUMBERS
                               ? column->entry_count > 0
                               : !reader->is_direct && memchr(reader->symbols, SYMBOL_NEW, count);
    reader->hashes = key->range >> reader->slots.bits != 0;
    values_fill(reader->remembered, reader->remembered ? (size_t)1 << reader->slots.bits : 0,
                column->least);
}

/* A large table of slots is far from the processor, and a loop that also stores to it fetches few
 * lines at a time. */
static ALWAYS_INLINE void fetch_slots(const struct column_reader *reader, const uint64_t *keys,
                                      size_t count)
{
    const struct key_slots slots = reader->slots;
    const uint64_t *remembered = reader->remembered;

#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++)
        __builtin_prefetch(remembered + key_slot(slots, keys[i]), 1);
}

static void read_values(struct column_reader *reader, const struct column_reader *readers,
                        const uint8_t *symbols, size_t count)
{
    const struct coding *coding = &reader->column->coding;
    const uint64_t *bases = coding->base == BASE_BESIDE ? readers[coding->first].values : NULL;
    uint64_t combined[TILE];

    if (coding_has_key(coding) && reader->hashes && reader->slots.bits > NEAR_SLOT_BITS)
        fetch_slots(reader, readers[coding->key].values, count);
    if (coding->base > BASE_BESIDE) {
        coding_combine(coding, readers[coding->first].values, readers[coding->second].values,
                       combined, count);
        bases = combined;
    }
    read_distances(reader, symbols, bases, count);
    if (reader->has_specials && reader->column->form != COLUMN_NUMBERS)
        number_new_entries(reader, symbols, count);
    resolve(reader, symbols, coding_has_key(coding) ? readers[coding->key].values : reader->values,
            count);
    reader->previous = reader->values[count - 1];
}

/* A cell is `piece` bytes if it `is_exact`, and else up to twice as many; or the piece is 0, for
 * any size. `symbols` is NULL unless the column is direct. */
static ALWAYS_INLINE void copy_entries(const struct column_reader *reader, const uint8_t *symbols,
                                       struct cells tile, size_t piece, bool is_exact)
{
    const uint64_t *values = reader->values;
    const uint8_t *entries = reader->entries;
    uint64_t last = reader->column->range;
    size_t size = is_exact ? piece : tile.size;

#pragma GCC unroll 8
    for (size_t i = 0; i < tile.count; i++) {
        uint64_t number = symbols            ? (uint64_t)symbols[i] - FIRST_BUCKET
                          : values[i] < last ? values[i]
                                             : last;
        const uint8_t *entry = entries + number * size;
        uint8_t *cell = cell_at(tile, i);

        memcpy(cell, entry, piece ? piece : size);
        if (piece > 0 && !is_exact)
            memcpy(cell + size - piece, entry + size - piece, piece);
    }
}

static ALWAYS_INLINE void write_entries(const struct column_reader *reader, const uint8_t *symbols,
                                        struct cells tile)
{
    if (tile.size == 1)
        copy_entries(reader, symbols, tile, 1, true);
    else if (tile.size == 2)
        copy_entries(reader, symbols, tile, 2, true);
    else if (tile.size == 3)
        copy_entries(reader, symbols, tile, 2, false);
    else if (tile.size <= 8)
        copy_entries(reader, symbols, tile, 4, false);
    else if (tile.size <= 16)
        copy_entries(reader, symbols, tile, 8, false);
    else if (tile.size <= 32)
        copy_entries(reader, symbols, tile, 16, false);
    else if (tile.size <= 64)
        copy_entries(reader, symbols, tile, 32, false);
    else
        copy_entries(reader, symbols, tile, 0, false);
}

/* Passes over the groups of cells that are in place already. */
static __attribute__((nonnull)) void write_direct(const struct column_reader *reader,
                                                  const uint8_t *symbols, struct cells tile)
{
    const int8_t in_place = (int8_t)reader->in_place;

    for (size_t start = 0, end; start < tile.count; start = end + GROUP) {
        end = in_place ? start : tile.count;
        while (end < tile.count && any_of(group_at(symbols + end) != in_place))
            end += GROUP;
        if (end > start)
            write_entries(reader, symbols + start,
                          (struct cells){tile.data, tile.offsets + start,
                                         min_size(end, tile.count) - start, tile.size});
    }
}

/* `piece` is as for copy_entries, and never exact. */
static ALWAYS_INLINE void copy_odd_cells(struct column_reader *reader, const uint8_t *symbols,
                                         struct span places, struct cells tile, size_t piece)
{
    const uint8_t *entries = reader->entries;
    const size_t last = reader->column->entry_count - 1;
    uint64_t next = reader->next_entry;

    for (size_t i = 0; i < places.size; i++) {
        next += symbols[places.data[i]] == SYMBOL_NEW;

        const uint8_t *entry = entries + min_size(next - 1, last) * tile.size;
        uint8_t *cell = cell_at(tile, places.data[i]);
        memcpy(cell, entry, piece ? piece : tile.size);
        memcpy(cell + tile.size - piece, entry + tile.size - piece, piece);
    }
    reader->next_entry = next;
}

static void write_odd_cells(struct column_reader *reader, const uint8_t *symbols, struct cells tile)
{
    uint8_t room[TILE + GROUP];
    struct span places = span_of(room, find_specials(symbols, tile.count, FIRST_BUCKET - 1, room));

    if (tile.size < 2 || tile.size > 16)
        copy_odd_cells(reader, symbols, places, tile, 0);
    else if (tile.size <= 4)
        copy_odd_cells(reader, symbols, places, tile, 2);
    else if (tile.size <= 8)
        copy_odd_cells(reader, symbols, places, tile, 4);
    else
        copy_odd_cells(reader, symbols, places, tile, 8);
}

static void count_occurrences(struct column_reader *reader, size_t count)
{
    const uint64_t last = reader->column->range;
    uint64_t *values = reader->values;
    uint64_t value = reader->previous;

    for (size_t i = 0; i < count; i++) {
        values[i] = value;
        value = value == last ? 0 : value + 1;
    }
    reader->previous = value;
}

static void read_copies(struct column_reader *reader, const uint8_t *symbols, struct cells tile)
{
    const struct column *column = reader->column;
    const uint8_t *from = tile.data - column->offset + column->origin.offset;
    struct latest_row origin = reader->origin;

    if (reader->needs_values)
        memset(reader->values, 0, tile.count * sizeof *reader->values);
    if (!reader->needs_cells)
        return;
    for (size_t i = 0; i < tile.count; i++) {
        const uint8_t *bytes = from + latest_row_at(&origin, tile.offsets[i]);

        if (tile.size >= 4 && tile.size <= 8) {
            memcpy(cell_at(tile, i), bytes, 4);
            memcpy(cell_at(tile, i) + tile.size - 4, bytes + tile.size - 4, 4);
        } else {
            memmove(cell_at(tile, i), bytes, tile.size);
        }
    }
    reader->origin = origin;
    if (column->entry_count > 0)
        write_odd_cells(reader, symbols, tile);
}

/* A table has more streams than the processor can follow by itself. An address past their ends does
 * no harm here. */
static ALWAYS_INLINE void fetch_next_tile(const struct column_reader *reader,
                                          const uint8_t *symbols)
{
    for (size_t at = TILE; at < 2 * (size_t)TILE; at += CACHE_LINE) {
        __builtin_prefetch(symbols + at);
        if (reader->bits.end > 0)
            __builtin_prefetch(reader->bits.data + reader->bits.position / 8 + at);
    }
}

void column_reader_run(struct column_reader *reader, const struct column_reader *readers,
                       size_t start, struct cells tile)
{
    const struct column *column = reader->column;
    const uint8_t *symbols = reader->symbols + start;

    if (column->form == COLUMN_OCCURRENCES) {
        count_occurrences(reader, tile.count);
        return;
    }
    fetch_next_tile(reader, symbols);
    if (column->form == COLUMN_COPIES) {
        read_copies(reader, symbols, tile);
        return;
    }
    if (!reader->is_direct || reader->needs_values)
        read_values(reader, readers, symbols, tile.count);
    if (!reader->needs_cells)
        return;
    if (reader->is_direct) {
        write_direct(reader, symbols, tile);
    } else if (column->form != COLUMN_NUMBERS) {
        write_entries(reader, NULL, tile);
    } else {
        notation_render(&column->notation, reader->cpu, reader->values, tile);
        if (column->entry_count > 0)
            write_odd_cells(reader, symbols, tile);
    }
}
