/* A growing array of bytes. */
#include "base/buffer.h"

#include "base/word.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

#define HUGE_PAGE ((size_t)2 << 20)

/* The first touch of a small page costs more than compressing it, so large buffers ask for huge
 * pages. They are not aligned to those: in a heap, the gaps would be cleared along with them. */
static void ask_for_huge_pages(uint8_t *memory, size_t size)
{
    size_t head = (size_t)(0 - (uintptr_t)memory) % HUGE_PAGE;

#ifdef MADV_HUGEPAGE
    if (size >= head + HUGE_PAGE)
        (void)madvise(memory + head, (size - head) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
#endif
    (void)head;
}

/* `*capacity` grows to what was really taken. */
static uint8_t *allocate(size_t *capacity)
{
    size_t total = (*capacity + 3 * (size_t)BUFFER_SLACK - 1) / BUFFER_SLACK * BUFFER_SLACK;
    uint8_t *memory = aligned_alloc(BUFFER_SLACK, total);

    if (!memory)
        return NULL;
    ask_for_huge_pages(memory, total);
    memset(memory, 0, BUFFER_SLACK);
    *capacity = total - 2 * (size_t)BUFFER_SLACK;
    return memory + BUFFER_SLACK;
}

static void release(uint8_t *data)
{
    if (data)
        free(data - BUFFER_SLACK);
}

void buffer_free(struct buffer *buffer)
{
    release(buffer->data);
    *buffer = (struct buffer){0};
}

void *buffer_reserve(struct buffer *buffer, size_t more)
{
    if (buffer->data && more <= buffer->capacity - buffer->size)
        return buffer->data + buffer->size;

    size_t capacity = max_size(buffer->size + more, buffer->size * 2);
    uint8_t *data = more < SIZE_MAX / 4 ? allocate(&capacity) : NULL;
    if (!data) {
        buffer->failed = true;
        return NULL;
    }
    if (buffer->data)
        memcpy(data, buffer->data, buffer->size);
    release(buffer->data);
    buffer->data = data;
    buffer->capacity = capacity;
    return data + buffer->size;
}

void *buffer_extend(struct buffer *buffer, size_t more)
{
    void *room = buffer_reserve(buffer, more);

    if (room)
        buffer->size += more;
    return room;
}

void *buffer_renew(struct buffer *buffer, size_t size)
{
    buffer_clear(buffer);
    return buffer_extend(buffer, size);
}

void buffer_put(struct buffer *buffer, const void *data, size_t size)
{
    void *room = buffer_extend(buffer, size);

    if (room && size)
        memcpy(room, data, size);
}

void buffer_put_byte(struct buffer *buffer, uint8_t byte)
{
    buffer_put(buffer, &byte, 1);
}

void buffer_put_le64(struct buffer *buffer, uint64_t value)
{
    uint8_t bytes[8];

    store_le64(bytes, value);
    buffer_put(buffer, bytes, sizeof bytes);
}

void buffer_put_varint(struct buffer *buffer, uint64_t value)
{
    uint8_t bytes[10];
    size_t size = 0;

    for (; value >= 0x80; value >>= 7)
        bytes[size++] = (uint8_t)(value | 0x80);
    bytes[size++] = (uint8_t)value;
    buffer_put(buffer, bytes, size);
}

void buffer_put_sized(struct buffer *buffer, struct span bytes)
{
    buffer_put_varint(buffer, bytes.size);
    buffer_put(buffer, bytes.data, bytes.size);
}

void buffer_vprintf(struct buffer *buffer, const char *format, va_list arguments)
{
    va_list again;

    va_copy(again, arguments);
    int length = vsnprintf(NULL, 0, format, again);
    va_end(again);

    char *room = length < 0 ? NULL : buffer_reserve(buffer, (size_t)length + 1);
    if (!room) {
        buffer->failed = true;
        return;
    }
    (void)vsnprintf(room, (size_t)length + 1, format, arguments);
    buffer->size += (size_t)length;
}

void buffer_printf(struct buffer *buffer, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    buffer_vprintf(buffer, format, arguments);
    va_end(arguments);
}
