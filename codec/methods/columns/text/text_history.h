/* Dictionaries of a block whose texts are alike, such as a name and its abbreviation, are
 * compressed one after another, so that each can refer to those before it. */
#ifndef COBZ_CODEC_METHODS_COLUMNS_TEXT_TEXT_HISTORY_H
#define COBZ_CODEC_METHODS_COLUMNS_TEXT_TEXT_HISTORY_H

#include "codec/entropy/zstd_frame.h"
#include "codec/methods/columns/text/words.h"

/* The part of a history's text that the next one may refer to. */
struct history_window {
    size_t start;
    size_t end;
};

/* All zeros is empty. */
struct text_history {
    struct buffer text;
    struct history_window window;

    /* For decoding: the stored texts, and the range of them that `text` holds. */
    struct buffer parts;
    size_t first;
    size_t next;
};

void text_history_free(struct text_history *history);
void text_history_clear(struct text_history *history);

/* Whether enough of `text` is in the window to pay for searching that too. */
bool text_history_helps(const struct text_history *history, struct history_window window,
                        struct span text);

/* Appends the size and the frame of a text that follows `window` to `out`. The history stays as
 * it was, and may have a text after that window already. */
void text_history_pack(struct text_history *history, struct history_window window,
                       struct zstd_contexts *zstd, struct span text, int level, struct buffer *out);

/* Makes the history's window this one, with a text added to it. False for want of memory. */
bool text_history_keep(struct text_history *history, struct history_window window,
                       struct span text);

/* Lists the next stored text of a block, which may have up to `most` bytes. Returns its number,
 * from 1, or 0 for damage or want of memory. */
size_t text_history_list(struct text_history *history, struct span stored, bool continues,
                         bool is_words, size_t most);

/* Decodes a listed text, and any that it needs. It lasts until the next call. */
bool text_history_get(struct text_history *history, struct zstd_contexts *zstd,
                      struct words_memory *words, struct rans_memory *rans, size_t number,
                      struct span *text);

#endif
