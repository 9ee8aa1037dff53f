/* The bounds-checked reader for stored data. After the first fault every read gives zeros, so a
 * caller checks `failed` once, before it trusts what it read. */
#ifndef COBZ_BASE_BYTE_READER_H
#define COBZ_BASE_BYTE_READER_H

#include "base/span.h"
#include "base/word.h"

struct byte_reader {
    struct span rest;
    bool failed;
};

static inline struct byte_reader byte_reader_of(struct span bytes)
{
    return (struct byte_reader){bytes, false};
}

static inline void read_fail(struct byte_reader *in)
{
    in->failed = true;
    in->rest.size = 0;
}

/* True when everything was read, and nothing more. */
static inline bool read_finished(const struct byte_reader *in)
{
    return !in->failed && in->rest.size == 0;
}

static inline struct span read_bytes(struct byte_reader *in, uint64_t size)
{
    if (size > in->rest.size) {
        read_fail(in);
        return in->rest;
    }
    struct span bytes = span_of(in->rest.data, (size_t)size);
    if (size)
        in->rest = span_of(bytes.data + size, in->rest.size - bytes.size);
    return bytes;
}

static inline uint8_t read_byte(struct byte_reader *in)
{
    struct span bytes = read_bytes(in, 1);

    return bytes.size ? bytes.data[0] : 0;
}

static inline uint64_t read_le64(struct byte_reader *in)
{
    struct span bytes = read_bytes(in, 8);

    return bytes.size ? load_le64(bytes.data) : 0;
}

static inline uint64_t read_varint(struct byte_reader *in)
{
    uint64_t value = 0;

    for (unsigned shift = 0; shift < 64; shift += 7) {
        uint8_t byte = read_byte(in);

        value |= (uint64_t)(byte & 0x7F) << shift;
        if (byte < 0x80)
            return in->failed ? 0 : value;
    }
    read_fail(in);
    return 0;
}

/* A varint that must not exceed `most`. */
static inline uint64_t read_at_most(struct byte_reader *in, uint64_t most)
{
    uint64_t value = read_varint(in);

    if (value <= most)
        return value;
    read_fail(in);
    return 0;
}

static inline struct span read_sized(struct byte_reader *in)
{
    return read_bytes(in, read_varint(in));
}

#endif
