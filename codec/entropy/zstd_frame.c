/* The calls into libzstd, and the choice between a frame and the bytes as they are. */
#include "codec/entropy/zstd_frame.h"

#include "base/byte_reader.h"

/* zstd narrows this to the size of its input, so a match may reach back over a whole block. */
#define WINDOW_LOG 25

#define WORDS_BASE_LEVEL 8
#define WORDS_MIN_MATCH 5
#define WORDS_SEARCH_LOG 3
#define WORDS_HASH_LOG 16
#define LONG_TEXT ((size_t)1 << 20)
#define LONG_TEXT_MIN_MATCH 6
#define LONG_TEXT_HASH_LOG 19

void zstd_contexts_free(struct zstd_contexts *contexts)
{
    ZSTD_freeCCtx(contexts->compressor);
    ZSTD_freeDCtx(contexts->decompressor);
    *contexts = (struct zstd_contexts){0};
}

static void set_search(ZSTD_CCtx *compressor, int level, bool reaches_far)
{
    ZSTD_CCtx_reset(compressor, ZSTD_reset_session_and_parameters);
    ZSTD_CCtx_setParameter(compressor, ZSTD_c_windowLog, WINDOW_LOG);
    ZSTD_CCtx_setParameter(compressor, ZSTD_c_compressionLevel,
                           level == ZSTD_LEVEL_FOR_WORDS ? WORDS_BASE_LEVEL : level);
    if (level != ZSTD_LEVEL_FOR_WORDS)
        return;
    ZSTD_CCtx_setParameter(compressor, ZSTD_c_strategy, ZSTD_lazy2);
    ZSTD_CCtx_setParameter(compressor, ZSTD_c_minMatch,
                           reaches_far ? LONG_TEXT_MIN_MATCH : WORDS_MIN_MATCH);
    ZSTD_CCtx_setParameter(compressor, ZSTD_c_searchLog, WORDS_SEARCH_LOG);
    ZSTD_CCtx_setParameter(compressor, ZSTD_c_hashLog,
                           reaches_far ? LONG_TEXT_HASH_LOG : WORDS_HASH_LOG);
}

void zstd_frame_put_after(struct zstd_contexts *contexts, struct span bytes, size_t earlier,
                          int level, struct buffer *out)
{
    size_t bound = ZSTD_compressBound(bytes.size);
    uint8_t *room = buffer_reserve(out, bound);

    if (!contexts->compressor)
        contexts->compressor = ZSTD_createCCtx();
    if (!room || !contexts->compressor) {
        out->failed = true;
        return;
    }
    set_search(contexts->compressor, level, earlier > 0 || bytes.size >= LONG_TEXT);
    if (earlier > 0)
        ZSTD_CCtx_refPrefix(contexts->compressor, bytes.data - earlier, earlier);

    size_t size = ZSTD_compress2(contexts->compressor, room, bound, bytes.data, bytes.size);
    if (ZSTD_isError(size))
        out->failed = true;
    else
        out->size += size;
}

void zstd_frame_put(struct zstd_contexts *contexts, struct span bytes, int level,
                    struct buffer *out)
{
    zstd_frame_put_after(contexts, bytes, 0, level, out);
}

bool zstd_frame_get_after(struct zstd_contexts *contexts, struct span frame, uint8_t *into,
                          size_t size, size_t earlier)
{
    if (!contexts->decompressor)
        contexts->decompressor = ZSTD_createDCtx();
    return contexts->decompressor &&
           (earlier == 0 ||
            !ZSTD_isError(ZSTD_DCtx_refPrefix(contexts->decompressor, into - earlier, earlier))) &&
           ZSTD_decompressDCtx(contexts->decompressor, into, size, frame.data, frame.size) == size;
}

bool zstd_frame_get(struct zstd_contexts *contexts, struct span frame, uint8_t *into, size_t size)
{
    return zstd_frame_get_after(contexts, frame, into, size, 0);
}

void zstd_pack(struct zstd_contexts *contexts, struct span bytes, int level, struct buffer *out)
{
    buffer_put_varint(out, bytes.size);
    if (bytes.size == 0)
        return;

    size_t start = out->size;
    zstd_frame_put(contexts, bytes, level, out);
    if (out->size - start >= bytes.size) {
        out->size = start;
        buffer_put(out, bytes.data, bytes.size);
    }
}

bool zstd_unpack(struct zstd_contexts *contexts, struct span packed, size_t most,
                 struct buffer *into)
{
    struct byte_reader in = byte_reader_of(packed);
    size_t size = read_at_most(&in, most);

    buffer_clear(into);
    if (in.failed)
        return false;
    if (in.rest.size == size) {
        buffer_put(into, in.rest.data, size);
        return !into->failed;
    }
    if (!buffer_extend(into, size))
        return false;

    bool ok = zstd_frame_get(contexts, in.rest, into->data, size);
    into->failed = !contexts->decompressor;
    return ok;
}

size_t zstd_unpacked_size(struct span packed, size_t most)
{
    struct byte_reader in = byte_reader_of(packed);

    return read_at_most(&in, most);
}
