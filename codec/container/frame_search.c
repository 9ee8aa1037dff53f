/* Going from sync mark to sync mark until a checksum holds. */
#include "codec/container/frame_search.h"

#define WINDOW ((size_t)64 << 10)

/* Moves `*offset` to the next mark, or to the end. */
static bool find_mark(cobz_input *input, struct buffer *memory, uint64_t *offset, cobz_error *error)
{
    for (;; *offset += WINDOW - FRAME_HEAD_SIZE) {
        input->position = *offset;
        buffer_clear(memory);
        if (!input_read(input, memory, WINDOW, error))
            return false;

        size_t at = frame_find(buffer_span(memory));
        if (at < memory->size || memory->size < WINDOW) {
            *offset += at;
            return true;
        }
    }
}

bool frame_search(cobz_input *input, uint64_t memory_limit, struct buffer *memory,
                  struct frame *frame, uint64_t *offset, cobz_error *error)
{
    *offset = input->position;
    while (!frame_read(input, memory_limit, memory, frame, error)) {
        ++*offset;
        if (error->status != COBZ_ERROR_DAMAGED || !find_mark(input, memory, offset, error))
            return false;
        input->position = *offset;
    }
    return true;
}
