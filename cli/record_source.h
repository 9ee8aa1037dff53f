/* The raw records of a file that may be compressed, or a member of a bucket. */
#ifndef COBZ_CLI_RECORD_SOURCE_H
#define COBZ_CLI_RECORD_SOURCE_H

#include "cli/input_file.h"
#include "codec/container/reader.h"

/* It points into itself, so it must stay where it was opened. */
struct record_source {
    struct input_file file;
    cobz_input *records;

    struct buffer first_bytes;
    struct reader reader;
    struct read_block read;
    struct block_memory memory;
    cobz_input restored;
    struct span stored_copybook; /* of the first stream, if the context took it */
    struct framing first_framing;
    struct stream *first_stream;
    struct survey stored_survey; /* of that stream */
    struct options *options;     /* the context's, to which that survey may be lent */
};

/* A compressed file gives the context its copybook and its encoding, unless flags gave them, and
 * lends it its survey. It is an error if the context then has no copybook. Errors leave out the
 * file's name. Call record_source_close whether or not it succeeds. */
bool record_source_open(struct record_source *source, const struct invocation *call,
                        const char *path, cobz_error *error);
void record_source_close(struct record_source *source);

/* Whether `path` names a regular file that cobz wrote. Nothing is taken from a pipe to find out. */
bool is_compressed_file(const char *path);

#endif
