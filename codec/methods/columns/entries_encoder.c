/* Writing cells as text. */
#include "codec/cells/digits.h"
#include "codec/methods/columns/entries.h"
#include "codec/methods/columns/text/differences.h"

#define MAX_PREFIX 255
#define SHORT_ENTRY 8
#define LONGEST_CODE 32    /* longer entries that fill their cells have matches to find */
#define TINY_TEXT 24       /* is stored as it is */
#define SHORT_TEXT 4096    /* cannot pay for a table in each context */
#define PADDING_PROBES 32  /* entries that show which padding is usual */
#define SMALL_TEXT_SHARE 4 /* of the block; smaller text has time for a higher level */

#define PROBE_LEVEL 1       /* of zstd, and its quickest */
#define LAST_GREEDY_LEVEL 4 /* up to which it takes the first match that it finds */

/* A coder that gets below this share of the probe is near a thorough search for matches, which
 * takes five times as long. */
#define QUICK_PERCENT 95

/* Front coding is used for more than so many entries, if one byte in SORTED_SHARE is as in the
 * entry before. Where all ways are tried, a smaller share is enough. */
#define FEW_ENTRIES 16
#define SORTED_SHARE 3
#define PARTLY_SORTED_SHARE 16

/* Text of words, with longer entries than codes have, is kept in the history from this size on. */
#define LEAST_HISTORY_TEXT 2048

/* Differences are tried for entries that are so wide, and no more than so many for each byte. */
#define LEAST_DIFFERENCE_SIZE 48
#define MOST_ENTRIES_PER_BYTE 4

struct text {
    const struct entries_setting *setting;
    size_t start;                 /* of its stored form in the output */
    struct history_window window; /* as it was before this text */
    struct cells cells;
    const uint32_t *lengths; /* without the padding */
    size_t total;            /* of the lengths */
    size_t shared;           /* of the bytes that an entry has in common with the one before */
    unsigned flags;
    uint8_t terminator;
};

void entries_memory_free(struct entries_memory *memory)
{
    zstd_contexts_free(&memory->zstd);
    rans_memory_free(&memory->rans);
    buffer_free(&memory->text);
    buffer_free(&memory->prefixes);
    buffer_free(&memory->lengths);
    buffer_free(&memory->alternative);
    text_history_free(&memory->history);
    words_memory_free(&memory->words);
}

static size_t common_length(const uint8_t *a, const uint8_t *b, size_t most)
{
    for (size_t at = 0; at < most; at += 8) {
        uint64_t word = load_le64(a + at) ^ load_le64(b + at);

        if (word)
            return min_size(at + (size_t)__builtin_ctzll(word) / 8, most);
    }
    return most;
}

static void measure(struct text *text, enum family family, uint32_t *lengths, uint8_t *prefixes)
{
    struct cells cells = text->cells;
    size_t zeros = 0;
    size_t blanks = 0;

    for (size_t i = 0; i < cells.count; i += 1 + cells.count / PADDING_PROBES) {
        zeros += cell_at(cells, i)[cells.size - 1] == 0;
        blanks += cell_at(cells, i)[cells.size - 1] == family_blank(family);
    }
    uint64_t pads = zeros > blanks ? 0 : family_blank(family) * EACH_BYTE;
    for (size_t i = 0; i < cells.count; i++) {
        const uint8_t *cell = cell_at(cells, i);

        lengths[i] = (uint32_t)trimmed_length(cell, cells.size, pads);
        prefixes[i] =
            i ? common_length(cell, cell_at(cells, i - 1), min_size(lengths[i], MAX_PREFIX)) : 0;
        text->total += lengths[i];
        text->shared += prefixes[i];
    }
    text->lengths = lengths;
    if (text->total + cells.count < cells.count * cells.size)
        text->flags = ENTRIES_TRIMMED | (zeros > blanks ? ENTRIES_ZERO_PADDED : 0);
}

/* False if the terminator also occurs inside an entry. */
static bool join(const struct text *text, const uint8_t *prefixes, struct buffer *joined)
{
    bool trimmed = text->flags & ENTRIES_TRIMMED;
    uint8_t *next = joined->data;

    for (size_t i = 0; i < text->cells.count; i++) {
        size_t start = text->flags & ENTRIES_FRONT_CODED ? prefixes[i] : 0;
        size_t size = (trimmed ? text->lengths[i] : text->cells.size) - start;
        const uint8_t *from = cell_at(text->cells, i) + start;

        memcpy(next, from, 32);
        if (size > 32)
            memcpy(next + 32, from + 32, size - 32);
        next[size] = text->terminator;
        next += size + trimmed;
    }
    joined->size = (size_t)(next - joined->data);
    return !trimmed || span_count(buffer_span(joined), text->terminator) == text->cells.count;
}

static void join_with_free_terminator(struct text *text, const uint8_t *prefixes,
                                      struct buffer *joined)
{
    static const uint8_t terminators[] = {0x0A, 0x01, 0xFE, 0x1E};

    for (size_t i = 0; i < COUNT_OF(terminators); i++) {
        text->terminator = terminators[i];
        if (join(text, prefixes, joined))
            return;
    }
    text->flags &= ENTRIES_FRONT_CODED;
    join(text, prefixes, joined);
}

static unsigned history_flag(const struct entries_memory *memory, const struct text *text)
{
    size_t size = memory->text.size;

    if (!text->setting->is_dictionary || !text->setting->effort->shares_text ||
        size < LEAST_HISTORY_TEXT || size < SHORT_ENTRY * text->cells.count)
        return 0;
    return text_history_helps(&memory->history, text->window, buffer_span(&memory->text))
               ? ENTRIES_CONTINUES
               : ENTRIES_STARTS;
}

/* Writes the joined text with one coder, and keeps it in `out` if it is the best. Returns its size.
 */
static size_t try_coder(struct entries_memory *memory, const struct text *text, unsigned coder,
                        int level, struct buffer *out)
{
    struct buffer *alternative = &memory->alternative;
    struct span joined = buffer_span(&memory->text);
    struct history_window window = text->window;

    buffer_clear(alternative);
    buffer_put_byte(alternative, text->flags | coder);
    if (text->flags & ENTRIES_TRIMMED)
        buffer_put_byte(alternative, text->terminator);
    if (text->flags & (ENTRIES_FRONT_CODED | ENTRIES_DIFFERENCES))
        buffer_put_sized(alternative, span_from(buffer_span(&memory->prefixes), text->cells.count));
    if (coder & ENTRIES_STARTS)
        window.start = window.end;
    if (entries_are_words(coder)) {
        buffer_put_varint(alternative, joined.size);
        words_encode(&memory->words, &memory->rans, joined,
                     (struct word_ends){family_blank(text->setting->family), text->terminator},
                     alternative);
    } else if (coder & ENTRIES_IN_HISTORY) {
        text_history_pack(&memory->history, window, &memory->zstd, joined, level, alternative);
    } else if (coder & ENTRIES_RANS) {
        buffer_put_varint(alternative, joined.size);
        rans_encode(&memory->rans, joined,
                    (struct rans_context){.previous = coder & ENTRIES_ORDER_1}, alternative);
    } else if (joined.size < TINY_TEXT) {
        buffer_put_sized(alternative, joined);
    } else {
        zstd_pack(&memory->zstd, joined, level, alternative);
    }
    out->failed |= alternative->failed;
    if (out->size > text->start && alternative->size >= out->size - text->start)
        return alternative->size;
    out->size = text->start;
    buffer_put(out, alternative->data, alternative->size);
    out->failed |=
        !text_history_keep(&memory->history, window,
                           span_of(joined.data, coder & ENTRIES_IN_HISTORY ? joined.size : 0));
    return alternative->size;
}

/* The coders that do not search for matches. False if none suits the text. */
static bool try_quick_coders(struct entries_memory *memory, const struct text *text,
                             unsigned history, struct buffer *out)
{
    const struct effort *effort = text->setting->effort;
    const size_t size = memory->text.size;
    const bool is_long = effort->tries_words && size > SHORT_TEXT;
    const bool as_words = is_long && text->flags & ENTRIES_TRIMMED;
    const bool as_bytes =
        size >= TINY_TEXT &&
        (effort->all_texts || size < SHORT_ENTRY * text->cells.count ||
         (is_long && !as_words && text->cells.size > 0 && text->cells.size <= LONGEST_CODE));

    if (as_words)
        try_coder(memory, text, ENTRIES_WORDS | history, 0, out);
    if (as_bytes)
        try_coder(memory, text, ENTRIES_RANS | (size > SHORT_TEXT ? ENTRIES_ORDER_1 : 0), 0, out);
    return as_words || as_bytes;
}

static void try_coders(struct entries_memory *memory, const struct text *text, struct buffer *out)
{
    const struct effort *effort = text->setting->effort;
    const unsigned history = history_flag(memory, text);
    const size_t size = memory->text.size;
    int level = size * SMALL_TEXT_SHARE >= text->setting->block_size ? effort->zstd_level
                : text->flags & ENTRIES_DIFFERENCES                  ? effort_rows_level(effort)
                                                                     : effort->spare_level;
    const bool has_probe = size > SHORT_TEXT && level != PROBE_LEVEL;

    if (try_quick_coders(memory, text, history, out) && has_probe) {
        size_t probed = try_coder(memory, text, history, PROBE_LEVEL, out);

        /* The quickest level finds little in a history. */
        if (effort->all_texts || history == ENTRIES_CONTINUES ||
            out->size - text->start >= probed * QUICK_PERCENT / 100)
            try_coder(memory, text, history, level, out);
        return;
    }

    /* The quickest level wins where matches cost more than they save, which takes over a bit for
     * each byte, and by chance against other greedy ones. */
    size_t searched = try_coder(memory, text, history, level, out);
    if (has_probe && (searched > size / 8 || level <= LAST_GREEDY_LEVEL))
        try_coder(memory, text, history, PROBE_LEVEL, out);
}

/* Stores `count` symbols from the start of the prefixes after those of all the entries. */
static void pack_prefixes(struct entries_memory *memory, const struct text *text, size_t count,
                          struct rans_context context, struct buffer *out)
{
    buffer_clear(&memory->alternative);
    rans_encode(&memory->rans, span_of(memory->prefixes.data, count), context,
                &memory->alternative);
    memory->prefixes.size = text->cells.count;
    buffer_put(&memory->prefixes, memory->alternative.data, memory->alternative.size);
    out->failed |= memory->alternative.failed || memory->prefixes.failed;
}

static void try_joined(struct entries_memory *memory, struct text text, struct buffer *out)
{
    size_t count = text.cells.count;

    if (text.flags & ENTRIES_FRONT_CODED)
        pack_prefixes(memory, &text, count,
                      (struct rans_context){.previous = count > ENTRIES_FEW_PREFIXES}, out);
    join_with_free_terminator(&text, memory->prefixes.data, &memory->text);
    try_coders(memory, &text, out);
}

/* Text that is padded with blanks is words, which do not line up. */
static bool suits_differences(const struct text *text)
{
    struct cells cells = text->cells;

    return text->setting->is_dictionary && cells.size >= LEAST_DIFFERENCE_SIZE &&
           cells.count <= MOST_ENTRIES_PER_BYTE * cells.size &&
           (text->flags & ENTRIES_ZERO_PADDED || 4 * text->total > 3 * cells.count * cells.size);
}

static void try_differences(struct entries_memory *memory, struct text text, struct buffer *out)
{
    text.flags = ENTRIES_DIFFERENCES;
    if (!differences_take(text.cells, &memory->lengths, memory->prefixes.data, &memory->text)) {
        out->failed = true;
        return;
    }
    pack_prefixes(memory, &text, text.cells.count - 1, (struct rans_context){0}, out);
    try_coders(memory, &text, out);
}

void entries_encode(struct entries_memory *memory, struct cells cells,
                    const struct entries_setting *setting, struct buffer *out)
{
    const bool all_texts = setting->effort->all_texts;
    uint32_t *lengths = buffer_renew(&memory->lengths, cells.count * sizeof *lengths);
    uint8_t *prefixes = buffer_renew(&memory->prefixes, cells.count);
    struct text text = {
        .setting = setting, .start = out->size, .window = memory->history.window, .cells = cells};

    if (!lengths || !prefixes || !buffer_renew(&memory->text, cells.count * cells.size)) {
        out->failed = true;
        return;
    }
    measure(&text, setting->family, lengths, prefixes);

    bool sorted = cells.count > FEW_ENTRIES && text.shared * SORTED_SHARE > text.total;
    if (!sorted || all_texts)
        try_joined(memory, text, out);
    text.flags |= ENTRIES_FRONT_CODED;
    if (sorted || (all_texts && text.shared * PARTLY_SORTED_SHARE > text.total))
        try_joined(memory, text, out);
    if (cells.count > 1 && suits_differences(&text))
        try_differences(memory, text, out);
}

void entries_encode_joined(struct entries_memory *memory, size_t count,
                           const struct entries_setting *setting, struct buffer *out)
{
    struct text text = {.setting = setting,
                        .start = out->size,
                        .window = memory->history.window,
                        .cells.count = count};

    try_coders(memory, &text, out);
}
