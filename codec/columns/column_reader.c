/* The decoder's inner loops. */
#include "codec/columns/column_reader.h"

static ALWAYS_INLINE void read_distances(struct column_reader *reader, const uint8_t *symbols,
                                         size_t count)
{
    const struct bucket_table *buckets = reader->buckets;
    struct bit_reader bits = reader->bits;
    uint64_t *values = reader->values;

    if (bits.end == 0) {
        for (size_t i = 0; i < count; i++)
            values[i] = buckets->starts[symbols[i]];
        return;
    }
    for (size_t i = 0; i < count; i++) {
        unsigned symbol = symbols[i];

        values[i] = buckets->starts[symbol] +
                    get_long_bits(&bits, buckets->widths[symbol]) * buckets->steps[symbol];
    }
    reader->bits = bits;
}

/* Adds what depends on earlier cells. `base` is none, previous or keyed. */
static ALWAYS_INLINE void resolve(struct column_reader *reader, const uint8_t *symbols,
                                  const uint64_t *keys, size_t count, enum guess guess,
                                  enum base base, bool is_dictionary)
{
    const struct key_slots slots = reader->slots;
    const bool remembers = guess >= GUESS_KEYED || base == BASE_KEYED;
    uint64_t *values = reader->values;
    uint64_t *remembered = reader->remembered;
    uint64_t previous = reader->previous;
    uint64_t next_entry = reader->next_entry;

    for (size_t i = 0; i < count; i++) {
        unsigned symbol = symbols[i];
        size_t slot =
            remembers ? key_slot(slots, guess == GUESS_SUCCESSOR ? previous : keys[i]) : 0;
        uint64_t last = remembers ? remembered[slot] : 0;
        uint64_t value = values[i] + (base == BASE_KEYED ? last : base ? previous : 0);
        bool repeats = !is_dictionary && symbol - 1 < FIRST_BUCKET - 1;

        if (is_dictionary) {
            value = choose(symbol == SYMBOL_NEW, next_entry, value);
            next_entry += symbol == SYMBOL_NEW;
        }
        if (guess >= GUESS_KEYED)
            value = choose(symbol == SYMBOL_HIT, last, value);
        if (!is_dictionary || guess == GUESS_PREVIOUS)
            value = choose(repeats | (guess == GUESS_PREVIOUS && symbol == SYMBOL_HIT), previous,
                           value);
        if (remembers)
            remembered[slot] = value;
        values[i] = previous = value;
    }
    reader->previous = previous;
    reader->next_entry = next_entry;
}

static ALWAYS_INLINE void resolve_by_base(struct column_reader *reader, const uint8_t *symbols,
                                          const uint64_t *keys, size_t count, enum guess guess,
                                          bool is_dictionary)
{
    enum base base = reader->column->coding.base;

    if (base == BASE_PREVIOUS)
        resolve(reader, symbols, keys, count, guess, BASE_PREVIOUS, is_dictionary);
    else if (base == BASE_KEYED && guess != GUESS_SUCCESSOR)
        resolve(reader, symbols, keys, count, guess, BASE_KEYED, is_dictionary);
    else if (guess || reader->has_specials)
        resolve(reader, symbols, keys, count, guess, BASE_NONE, is_dictionary);
}

static ALWAYS_INLINE void resolve_by_guess(struct column_reader *reader, const uint8_t *symbols,
                                           const uint64_t *keys, size_t count, bool is_dictionary)
{
    enum guess guess = reader->column->coding.guess;

    if (guess == GUESS_NONE)
        resolve_by_base(reader, symbols, keys, count, GUESS_NONE, is_dictionary);
    else if (guess == GUESS_PREVIOUS)
        resolve_by_base(reader, symbols, keys, count, GUESS_PREVIOUS, is_dictionary);
    else if (guess == GUESS_KEYED)
        resolve_by_base(reader, symbols, keys, count, GUESS_KEYED, is_dictionary);
    else
        resolve_by_base(reader, symbols, keys, count, GUESS_SUCCESSOR, is_dictionary);
}

static ALWAYS_INLINE void read_values(struct column_reader *reader,
                                      const struct column_reader *readers, const uint8_t *symbols,
                                      size_t count)
{
    const struct coding *coding = &reader->column->coding;

    read_distances(reader, symbols, count);
    if (coding->base >= BASE_BESIDE) {
        uint64_t bases[TILE];

        coding_combine(coding, readers[coding->first].values, readers[coding->second].values, bases,
                       count);
        for (size_t i = 0; i < count; i++)
            reader->values[i] += bases[i];
    }
    if (reader->column->form == COLUMN_NUMBERS)
        resolve_by_guess(reader, symbols, readers[coding->key].values, count, false);
    else
        resolve_by_guess(reader, symbols, readers[coding->key].values, count, true);
}

/* `piece` is a constant, and `size` from it to twice as much; or it is 0, for any size. */
static ALWAYS_INLINE void copy_entries(const struct column_reader *reader, const uint8_t *symbols,
                                       struct cells tile, size_t piece)
{
    const uint64_t *values = reader->values;
    const uint8_t *entries = reader->entries;
    uint64_t last = reader->column->range;
    size_t size = piece == 1 ? 1 : tile.size;

    for (size_t i = 0; i < tile.count; i++) {
        uint64_t number = symbols ? (uint64_t)symbols[i] - FIRST_BUCKET : values[i];
        const uint8_t *entry = entries + (number < last ? number : last) * size;
        uint8_t *cell = cell_at(tile, i);

        memcpy(cell, entry, piece ? piece : size);
        if (piece > 1)
            memcpy(cell + size - piece, entry + size - piece, piece);
    }
}

static ALWAYS_INLINE void write_entries(const struct column_reader *reader, const uint8_t *symbols,
                                        struct cells tile)
{
    if (tile.size == 1)
        copy_entries(reader, symbols, tile, 1);
    else if (tile.size <= 4)
        copy_entries(reader, symbols, tile, 2);
    else if (tile.size <= 8)
        copy_entries(reader, symbols, tile, 4);
    else if (tile.size <= 16)
        copy_entries(reader, symbols, tile, 8);
    else if (tile.size <= 32)
        copy_entries(reader, symbols, tile, 16);
    else if (tile.size <= 64)
        copy_entries(reader, symbols, tile, 32);
    else
        copy_entries(reader, symbols, tile, 0);
}

static void write_odd_cells(struct column_reader *reader, const uint8_t *symbols, struct cells tile)
{
    uint8_t places[TILE + 1];
    size_t count = 0;

    for (size_t i = 0; i < tile.count; i++) {
        places[count] = (uint8_t)i;
        count += symbols[i] - 1U < FIRST_BUCKET - 1;
    }
    for (size_t i = 0; i < count; i++) {
        reader->next_entry += symbols[places[i]] == SYMBOL_NEW;

        size_t number = min_size(reader->next_entry - 1, reader->column->entry_count - 1);
        const uint8_t *entry = reader->entries + number * tile.size;
        if (tile.size <= 8)
            store_low_bytes(cell_at(tile, places[i]), load_le64(entry), tile.size);
        else
            memcpy(cell_at(tile, places[i]), entry, tile.size);
    }
}

void column_reader_run(struct column_reader *reader, const struct column_reader *readers,
                       size_t start, struct cells tile)
{
    const struct column *column = reader->column;
    const uint8_t *symbols = reader->symbols + start;

    if (column->form == COLUMN_OCCURRENCES) {
        for (size_t i = 0; i < tile.count; i++) {
            reader->values[i] = reader->previous;
            reader->previous = reader->previous == column->range ? 0 : reader->previous + 1;
        }
        return;
    }
    if (!reader->buckets) {
        write_entries(reader, symbols, tile);
        return;
    }
    read_values(reader, readers, symbols, tile.count);
    if (reader->needs_cells && column->form != COLUMN_NUMBERS) {
        write_entries(reader, NULL, tile);
    } else if (reader->needs_cells) {
        notation_render(&column->notation, reader->values, tile);
        if (column->entry_count > 0)
            write_odd_cells(reader, symbols, tile);
    }
}
