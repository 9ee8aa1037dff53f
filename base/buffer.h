/* A growing array of bytes. Running out of memory is remembered, so a writer checks once. */
#ifndef COBZ_BASE_BUFFER_H
#define COBZ_BASE_BUFFER_H

#include "base/span.h"

#include <stdarg.h>

/* This many bytes before `data` and after `capacity` may be read, and those after it written, so
 * that word and vector loops need no special first or last step. */
#define BUFFER_SLACK 64

/* All zeros is an empty buffer. `data` is aligned to 64 bytes. */
struct buffer {
    uint8_t *data;
    size_t size;
    size_t capacity;
    bool failed;
};

void buffer_free(struct buffer *buffer);

/* Makes room for `more` bytes and returns where they go, or NULL. `size` does not change. */
void *buffer_reserve(struct buffer *buffer, size_t more);

/* As buffer_reserve, and counts the new bytes in `size`. */
void *buffer_extend(struct buffer *buffer, size_t more);

/* Drops the content and returns `size` bytes of no particular value, or NULL. */
void *buffer_renew(struct buffer *buffer, size_t size);

void buffer_put(struct buffer *buffer, const void *data, size_t size);
void buffer_put_byte(struct buffer *buffer, uint8_t byte);
void buffer_put_le64(struct buffer *buffer, uint64_t value);

/* Seven bits a byte, lowest first; the top bit says that more follow. */
void buffer_put_varint(struct buffer *buffer, uint64_t value);

/* The size as a varint, then the bytes. */
void buffer_put_sized(struct buffer *buffer, struct span bytes);

/* Appends text, followed by a NUL that `size` does not count. */
void buffer_printf(struct buffer *buffer, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void buffer_vprintf(struct buffer *buffer, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));

static inline void buffer_clear(struct buffer *buffer)
{
    buffer->size = 0;
    buffer->failed = false;
}

static inline struct span buffer_span(const struct buffer *buffer)
{
    return span_of(buffer->data, buffer->size);
}

#endif
