/* Inputs and outputs. */
#include "codec/io/io.h"
#include "codec/io/base_file.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

cobz_input input_of_fd(int fd)
{
    cobz_input input = {.fd = fd, .limit = UINT64_MAX};
    struct stat status;
    off_t origin = lseek(fd, 0, SEEK_CUR);

    if (origin >= 0 && fstat(fd, &status) == 0 && S_ISREG(status.st_mode) &&
        status.st_size > origin) {
        input.seekable = true;
        input.origin = (uint64_t)origin;
        input.size = (uint64_t)(status.st_size - origin);
    }
    return input;
}

cobz_input input_of_span(struct span bytes)
{
    return (cobz_input){
        .fd = -1, .memory = bytes.data, .seekable = true, .size = bytes.size, .limit = bytes.size};
}

cobz_input input_window(const cobz_input *whole, uint64_t offset, uint64_t size)
{
    cobz_input part = *whole;

    if (offset > whole->size)
        offset = whole->size;
    part.origin += offset;
    part.size = part.limit = size < whole->size - offset ? size : whole->size - offset;
    part.position = 0;
    return part;
}

/* After a failed call: whether to make it again. A descriptor may have been left non-blocking. */
static bool can_retry(int fd, short event)
{
    if (errno == EAGAIN)
        return poll(&(struct pollfd){.fd = fd, .events = event}, 1, -1) >= 0 || errno == EINTR;
    return errno == EINTR;
}

static ssize_t read_from_handler(const cobz_input *input, uint8_t *into, size_t capacity)
{
    size_t size = 0;
    int cause = input->handler(input->user, input->origin + input->position, into, capacity, &size);

    errno = cause ? cause : EOVERFLOW;
    return cause || size > capacity ? -1 : (ssize_t)size;
}

static ssize_t read_some(cobz_input *input, uint8_t *into, size_t size)
{
    if (input->ahead.size > 0 || input->refill) {
        size = min_size(size, input->ahead.size);
        if (size > 0)
            memcpy(into, input->ahead.data, size);
        input->ahead = span_from(input->ahead, size);
        return (ssize_t)size;
    }
    if (input->handler)
        return read_from_handler(input, into, size);
    if (input->fd < 0) {
        memcpy(into, input->memory + input->origin + input->position, size);
        return (ssize_t)size;
    }
    if (input->seekable)
        return pread(input->fd, into, size, (off_t)(input->origin + input->position));
    return read(input->fd, into, size);
}

bool input_read(cobz_input *input, struct buffer *into, size_t size, cobz_error *error)
{
    while (size > 0 && input->position < input->limit) {
        size_t step = input->limit - input->position < size ? input->limit - input->position : size;

        /* A small file takes little memory, and the extra byte finds its end or its growth. */
        if (input->seekable && input->position <= input->size &&
            input->size - input->position < step)
            step = input->size - input->position + 1;

        if (!check_not_cancelled(input->cancelled, error))
            return false;

        uint8_t *room = buffer_reserve(into, step);
        if (!room)
            return fail_memory(error);

        if (input->refill && input->ahead.size == 0 &&
            !input->refill(input->refiller, &input->ahead, error))
            return false;

        ssize_t got = read_some(input, room, step);
        if (got == 0 && input->handler && input->seekable)
            return fail(error, COBZ_ERROR_IO, "cannot read: the input ends before its stated size");
        if (got == 0)
            break;
        if (got < 0 && (input->handler || !can_retry(input->fd, POLLIN)))
            return fail(error, COBZ_ERROR_IO, "cannot read: %s", strerror(errno));
        if (got > 0) {
            into->size += (size_t)got;
            input->position += (uint64_t)got;
            size -= (size_t)got;
        }
    }
    return true;
}

bool check_not_cancelled(const atomic_bool *cancelled, cobz_error *error)
{
    return !cancelled || !*cancelled || fail(error, COBZ_ERROR_CANCELLED, "the job was cancelled");
}

struct file_stamp input_stamp(const cobz_input *input)
{
    struct stat status;

    if (input->fd < 0 || fstat(input->fd, &status) != 0 || !S_ISREG(status.st_mode))
        return (struct file_stamp){0};
    return (struct file_stamp){(uint64_t)status.st_size, status.st_mtim};
}

bool input_check_unchanged(const cobz_input *input, struct file_stamp before, cobz_error *error)
{
    struct file_stamp now = input_stamp(input);

    /* Beside a window the file may change, as a bucket does that is being added to. */
    if (input->fd < 0 || input->limit != UINT64_MAX)
        return true;
    return (now.size == before.size && now.size >= input->origin + input->size &&
            now.modified.tv_sec == before.modified.tv_sec &&
            now.modified.tv_nsec == before.modified.tv_nsec) ||
           fail(error, COBZ_ERROR_IO,
                "it changed while it was read; try again when nothing writes to it");
}

cobz_output output_of_fd(int fd)
{
    return (cobz_output){.fd = fd};
}

cobz_output output_of_buffer(struct buffer *buffer)
{
    return (cobz_output){.fd = -1, .growing = buffer};
}

static bool write_to_fd(int fd, struct span bytes, cobz_error *error)
{
    while (bytes.size > 0) {
        ssize_t put = write(fd, bytes.data, bytes.size);

        if (put < 0 && !can_retry(fd, POLLOUT))
            return fail(error, COBZ_ERROR_IO, "cannot write: %s", strerror(errno));
        if (put > 0)
            bytes = span_from(bytes, (size_t)put);
    }
    return true;
}

static bool write_to_handler(const cobz_output *output, struct span bytes, cobz_error *error)
{
    int cause = bytes.size > 0 ? output->handler(output->user, bytes.data, bytes.size) : 0;

    return !cause || fail(error, COBZ_ERROR_IO, "cannot write: %s", strerror(cause));
}

uint8_t *output_place(const cobz_output *output, uint64_t offset, size_t size)
{
    return output->memory && offset <= output->capacity && size <= output->capacity - offset
               ? output->memory + offset
               : NULL;
}

bool output_write(cobz_output *output, struct span bytes, cobz_error *error)
{
    if (output->fd >= 0 || output->handler) {
        output->refused = !(output->handler ? write_to_handler(output, bytes, error)
                                            : write_to_fd(output->fd, bytes, error));
        if (output->refused)
            return false;
    } else if (output->sink) {
        if (!output->sink(output->user, bytes, error))
            return false;
    } else if (output->growing) {
        buffer_put(output->growing, bytes.data, bytes.size);
        if (output->growing->failed)
            return fail_memory(error);
    } else if (bytes.size > output->capacity - output->size) {
        return fail(error, COBZ_ERROR_SPACE, "the output does not fit in %zu bytes",
                    output->capacity);
    } else if (bytes.size > 0 && bytes.data != output->memory + output->size) {
        memcpy(output->memory + output->size, bytes.data, bytes.size);
    }
    output->size += bytes.size;
    return true;
}

static void *copy_of(const void *object, size_t size)
{
    void *copy = malloc(size);

    return copy ? memcpy(copy, object, size) : NULL;
}

cobz_input *input_new(cobz_input input)
{
    return copy_of(&input, sizeof input);
}

cobz_input *cobz_input_from_fd(int fd)
{
    return fd < 0 ? NULL : input_new(input_of_fd(fd));
}

cobz_input *cobz_input_from_memory(const void *data, size_t size)
{
    return input_new(input_of_span(span_of(data, size)));
}

cobz_input *cobz_input_from_stream(cobz_read_handler *handler, void *user)
{
    return input_new((cobz_input){.fd = -1, .handler = handler, .user = user, .limit = UINT64_MAX});
}

cobz_input *cobz_input_from_object(cobz_read_handler *handler, void *user, uint64_t size)
{
    return input_new((cobz_input){
        .fd = -1, .handler = handler, .user = user, .seekable = true, .size = size, .limit = size});
}

void cobz_input_free(cobz_input *input)
{
    if (!input)
        return;
    buffer_free(&input->owned);
    base_file_free(input->base);
    free(input);
}

cobz_output *cobz_output_to_fd(int fd)
{
    cobz_output output = output_of_fd(fd);

    return fd < 0 ? NULL : copy_of(&output, sizeof output);
}

cobz_output *cobz_output_to_memory(void *data, size_t capacity)
{
    cobz_output output = {.fd = -1, .memory = data, .capacity = capacity};

    return copy_of(&output, sizeof output);
}

cobz_output *cobz_output_to_buffer(void)
{
    cobz_output *output = malloc(sizeof *output);

    if (output)
        *output = output_of_buffer(&output->owned);
    return output;
}

cobz_output *cobz_output_to_stream(cobz_write_handler *handler, void *user)
{
    cobz_output output = {.fd = -1, .handler = handler, .user = user};

    return copy_of(&output, sizeof output);
}

void cobz_output_free(cobz_output *output)
{
    if (output)
        buffer_free(&output->owned);
    free(output);
}

uint64_t cobz_output_size(const cobz_output *output)
{
    return output->size;
}

const void *cobz_output_data(const cobz_output *output)
{
    if (!output->growing)
        return output->memory;
    return output->growing->data ? (const void *)output->growing->data : "";
}

bool cobz_output_failed(const cobz_output *output)
{
    return output->refused;
}
