/* Reading cells from text. */
#include "codec/methods/columns/entries.h"
#include "codec/methods/columns/text/differences.h"

/* What comes before the text. */
struct entries_head {
    unsigned flags;
    uint8_t terminator;
    struct span prefixes; /* or the distances of differences */
    struct span text;
};

static bool read_head(struct span stored, struct entries_head *head)
{
    struct byte_reader in = byte_reader_of(stored);

    *head = (struct entries_head){.flags = read_byte(&in)};
    if (head->flags & ENTRIES_TRIMMED)
        head->terminator = read_byte(&in);
    if (head->flags & (ENTRIES_FRONT_CODED | ENTRIES_DIFFERENCES))
        head->prefixes = read_sized(&in);
    head->text = in.rest;
    return !in.failed;
}

static size_t longest_text(const struct column *column)
{
    return column->entry_count * (column->size + (size_t)1);
}

bool entries_list(struct entries_memory *memory, struct column *column)
{
    struct entries_head head;

    if (!read_head(column->entries, &head))
        return false;
    if (!(head.flags & ENTRIES_IN_HISTORY))
        return true;
    column->history_number =
        text_history_list(&memory->history, head.text, head.flags & ENTRIES_CONTINUES,
                          entries_are_words(head.flags), longest_text(column));
    return column->history_number > 0;
}

static bool read_text(struct entries_memory *memory, const struct column *column,
                      const struct entries_head *head, struct span *text)
{
    struct byte_reader in = byte_reader_of(head->text);
    bool ok;

    if (head->flags & ENTRIES_IN_HISTORY)
        return column->history_number > 0 &&
               text_history_get(&memory->history, &memory->zstd, &memory->words, &memory->rans,
                                column->history_number, text);
    if (head->flags & ENTRIES_RANS) {
        size_t size = read_at_most(&in, longest_text(column));

        ok = !in.failed && buffer_renew(&memory->text, size) &&
             rans_decode(&memory->rans, in.rest,
                         (struct rans_context){.previous = head->flags & ENTRIES_ORDER_1},
                         memory->text.data, size);
    } else if (entries_are_words(head->flags)) {
        size_t size = read_at_most(&in, longest_text(column));

        ok = !in.failed && buffer_renew(&memory->text, size) &&
             words_decode(&memory->words, &memory->rans, in.rest, memory->text.data, size);
    } else {
        ok = zstd_unpack(&memory->zstd, in.rest, longest_text(column), &memory->text);
    }
    *text = buffer_span(&memory->text);
    return ok;
}

bool entries_decode_joined(struct entries_memory *memory, const struct column *column,
                           struct span *text)
{
    struct entries_head head;

    return read_head(column->entries, &head) &&
           !(head.flags & (ENTRIES_TRIMMED | ENTRIES_FRONT_CODED | ENTRIES_DIFFERENCES)) &&
           read_text(memory, column, &head, text) &&
           text->size == column->entry_count * column->size;
}

static bool split_text(const struct entries_head *head, const uint8_t *prefixes, struct span text,
                       size_t count, size_t size, uint8_t *into)
{
    const bool trimmed = head->flags & ENTRIES_TRIMMED;

    for (size_t i = 0; i < count; i++, into += size) {
        const uint8_t *end = trimmed ? memchr(text.data, head->terminator, text.size) : NULL;
        size_t length = end ? (size_t)(end - text.data) : size - prefixes[i];

        if (prefixes[i] > size || length > size - prefixes[i] || length + trimmed > text.size)
            return false;
        if (prefixes[i])
            memcpy(into, into - size, prefixes[i]);
        memcpy(into + prefixes[i], text.data, length);
        text = span_of(text.data + length + trimmed, text.size - length - trimmed);
    }
    return text.size == 0;
}

bool entries_decode(struct entries_memory *memory, const struct column *column, enum family family,
                    uint8_t *into)
{
    const size_t count = column->entry_count;
    uint8_t *prefixes = buffer_renew(&memory->prefixes, count);
    struct entries_head head;
    struct span text;

    if (!prefixes || !read_head(column->entries, &head) || !read_text(memory, column, &head, &text))
        return false;
    if (head.flags & ENTRIES_DIFFERENCES) {
        if (!column->first_cell)
            return false;
        memcpy(into, column->first_cell, column->size);
        return rans_decode(&memory->rans, head.prefixes, (struct rans_context){0}, prefixes,
                           count - 1) &&
               differences_add(text, prefixes, count, column->size, &memory->lengths, into);
    }
    if (!(head.flags & ENTRIES_FRONT_CODED))
        memset(prefixes, 0, count);
    else if (!rans_decode(&memory->rans, head.prefixes,
                          (struct rans_context){.previous = count > ENTRIES_FEW_PREFIXES}, prefixes,
                          count))
        return false;
    memset(into, head.flags & ENTRIES_ZERO_PADDED ? 0 : family_blank(family), count * column->size);
    return prefixes[0] == 0 && split_text(&head, prefixes, text, count, column->size, into);
}
