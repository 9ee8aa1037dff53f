/* Filling in the one error type. Functions inside the library return false or NULL on failure. */
#ifndef COBZ_BASE_ERROR_H
#define COBZ_BASE_ERROR_H

#include "codec/cobz.h"

#include <stdbool.h>

void error_format(cobz_error *error, cobz_status status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Puts a place before the message: "PLACE: MESSAGE". */
void error_prefix(cobz_error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Sets the error and gives false, for `return fail(error, status, format, ...)`. A macro, so that
 * the static analyser sees the value. */
#define fail(...) (error_format(__VA_ARGS__), false)

static inline bool fail_memory(cobz_error *error)
{
    return fail(error, COBZ_ERROR_MEMORY, "out of memory");
}

/* Where warnings and copybook diagnostics go. With no handler they are dropped. */
struct messages {
    cobz_message_handler *handler;
    void *user;
};

void messages_send(const struct messages *messages, cobz_severity severity, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
