/* Inputs and outputs: a file descriptor, memory or a handler behind the same calls. */
#ifndef COBZ_CODEC_IO_IO_H
#define COBZ_CODEC_IO_IO_H

#include "base/buffer.h"
#include "base/error.h"

#include <stdatomic.h>
#include <time.h>

struct cobz_input {
    int fd; /* -1 for memory or a handler */
    const uint8_t *memory;
    cobz_read_handler *handler;
    void *user;
    bool seekable;
    bool is_protected; /* by the recovery record of the bucket that it lies in */
    uint64_t origin;   /* where the input starts in a seekable file */
    uint64_t size;     /* of a seekable input, when it was opened */
    uint64_t position; /* of the next read, from the origin */
    uint64_t limit;    /* nothing is read past this position */

    /* An input that is not seekable gives these bytes first. Then, if it has a `refill`, that sets
     * them to the next ones, and leaves them empty at the end. */
    struct span ahead;
    bool (*refill)(void *refiller, struct span *bytes, cobz_error *error);
    void *refiller;

    const atomic_bool *cancelled; /* once it is set, reading fails; may be NULL */
    struct buffer owned;          /* for cobz_input_free; copies of the input only borrow it */
    struct base_file *base;       /* the same; NULL unless a patch is to be made or read */
};

struct cobz_output {
    int fd; /* -1 for memory or a handler */
    uint8_t *memory;
    size_t capacity;
    struct buffer *growing; /* or memory that grows */
    cobz_write_handler *handler;
    bool (*sink)(void *user, struct span bytes, cobz_error *error); /* or the library's own */
    void *user;
    uint64_t size;
    bool refused;        /* a write to the descriptor or the handler failed */
    struct buffer owned; /* for cobz_output_free */
};

cobz_input input_of_fd(int fd);
cobz_input input_of_span(struct span bytes);

/* A part of a seekable input, as an input of its own. */
cobz_input input_window(const cobz_input *whole, uint64_t offset, uint64_t size);

/* Goes back to the start, unless the input is a pipe. */
static inline void input_rewind(cobz_input *input)
{
    if (input->seekable)
        input->position = 0;
}

/* Appends `size` bytes to `into`, or fewer at the end of the input. */
bool input_read(cobz_input *input, struct buffer *into, size_t size, cobz_error *error);

/* Fails if `cancelled`, which may be NULL, is set. */
bool check_not_cancelled(const atomic_bool *cancelled, cobz_error *error);

/* What shows that a regular file was written to. All zeros for any other input. */
struct file_stamp {
    uint64_t size;
    struct timespec modified;
};

struct file_stamp input_stamp(const cobz_input *input);

/* Fails if the file was written to since the stamp was taken, or has shrunk since it was opened:
 * what was read may then be something that the file never held. */
bool input_check_unchanged(const cobz_input *input, struct file_stamp before, cobz_error *error);

/* A copy for cobz_input_free; or NULL. */
cobz_input *input_new(cobz_input input);

cobz_output output_of_fd(int fd);
cobz_output output_of_buffer(struct buffer *buffer);

/* Where `size` bytes at `offset` will lie, if the output is the caller's memory and has room; else
 * NULL. Bytes that are made there are written at no cost. */
uint8_t *output_place(const cobz_output *output, uint64_t offset, size_t size);
bool output_write(cobz_output *output, struct span bytes, cobz_error *error);

#endif
