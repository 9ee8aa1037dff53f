/* The files that make up a copybook, places in them, and diagnostics about those places. */
#ifndef COBZ_PARSER_SOURCES_H
#define COBZ_PARSER_SOURCES_H

#include "base/arena.h"
#include "base/buffer.h"
#include "base/error.h"
#include "parser/characters.h"

/* Every byte of every source has a number of its own. `end` is one past the last. */
struct place {
    uint32_t start;
    uint32_t end;
};

struct source {
    const char *name;
    struct buffer text; /* as characters_decode gives it */
    uint32_t start;     /* the number of its first byte */
    struct source *older;
};

struct sources {
    struct arena arena; /* for all that is not needed once there is a schema */
    struct source *newest;
    struct buffer diagnostics;
    size_t error_count;
    size_t warning_count;
};

/* Decodes and keeps a file's bytes. NULL if memory ran out. */
const struct source *sources_add(struct sources *sources, const char *name, struct span bytes);

/* Reads a file, but little more of it than MAX_SOURCE_BYTES. On failure errno says why. */
bool source_read_file(const char *path, struct buffer *bytes);

void sources_free(struct sources *sources);

/* What follows a line end in the message is shown beside the caret. */
void error_at(struct sources *sources, struct place place, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void warning_at(struct sources *sources, struct place place, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* So many errors are known that looking for more is of no use. */
bool too_many_errors(const struct sources *sources);

/* Sends the diagnostics in source order. False, with the first error, if there is any. */
bool sources_report(struct sources *sources, const struct messages *messages, cobz_error *error);

#endif
