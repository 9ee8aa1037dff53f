/* libcobz: compresses, restores and reads fixed-layout record files, guided by their copybook.
 *
 * The library has no global state, never prints and never exits. An object is used by one thread at
 * a time unless its comment says otherwise. A function that can fail takes a cobz_error last, fills
 * it in on failure, and returns its status or NULL. Every *_free function accepts NULL. */
#ifndef COBZ_H
#define COBZ_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define COBZ_API __attribute__((visibility("default")))

/* The library's version, such as "1.2.0". */
COBZ_API const char *cobz_version(void);

/* ---- Errors and messages ---- */

typedef enum cobz_status {
    COBZ_OK = 0,
    COBZ_ERROR_USAGE = 1,    /* a wrong option or argument */
    COBZ_ERROR_COPYBOOK = 2, /* a copybook that cannot be read */
    COBZ_ERROR_DATA = 3,     /* records or values that the job cannot use */
    COBZ_ERROR_DAMAGED = 4,  /* compressed data that is changed, cut or something else */
    COBZ_ERROR_NEWER = 5,    /* compressed data that needs a newer cobz */
    COBZ_ERROR_IO = 6,
    COBZ_ERROR_MEMORY = 7,
    COBZ_ERROR_SPACE = 8, /* the caller's buffer is too small */
} cobz_status;

typedef struct cobz_error {
    cobz_status status;
    char message[508]; /* one line that names the place and the cause */
} cobz_error;

typedef enum cobz_severity {
    COBZ_NOTE = 0,
    COBZ_WARNING = 1,
    COBZ_FAULT = 2, /* one of the faults that make the current call fail */
} cobz_severity;

/* `text` lasts until the handler returns. It may hold several lines, and has no final line end. */
typedef void cobz_message_handler(void *user, cobz_severity severity, const char *text);

/* Called after each block with the totals so far, from any of the job's threads, one at a time. */
typedef void cobz_progress_handler(void *user, uint64_t bytes_read, uint64_t bytes_written);

/* ---- Inputs and outputs ---- */

typedef struct cobz_input cobz_input;
typedef struct cobz_output cobz_output;

/* These return NULL when memory runs out. The descriptor or the memory stays the caller's, and must
 * outlive the object. A descriptor may be a pipe; it is used from its current position. */
COBZ_API cobz_input *cobz_input_from_fd(int fd);
COBZ_API cobz_input *cobz_input_from_memory(const void *data, size_t size);
COBZ_API void cobz_input_free(cobz_input *input);

COBZ_API cobz_output *cobz_output_to_fd(int fd);
COBZ_API cobz_output *cobz_output_to_memory(void *data, size_t capacity);
COBZ_API void cobz_output_free(cobz_output *output);

/* The number of bytes written so far. */
COBZ_API uint64_t cobz_output_size(const cobz_output *output);

/* ---- Contexts ---- */

/* Holds a copybook, options and working memory. Reuse it: later jobs find their buffers ready. */
typedef struct cobz_context cobz_context;

/* Returns NULL when memory runs out. */
COBZ_API cobz_context *cobz_context_new(void);
COBZ_API void cobz_context_free(cobz_context *context);

/* Sets an option by the name of the command's long flag: "method", "level", "threads" (1 unless
 * set; 0 for all cores), "block-size", "encoding", "framing", "record-length", "overpunch",
 * "comp5", "float", "model", "shard", "memory-limit", "verify" and "salvage" ("yes" or "no"). Each
 * use of "include", "when", "date" and "code" adds to a list. */
COBZ_API cobz_status cobz_set(cobz_context *context, const char *name, const char *value,
                              cobz_error *error);

COBZ_API void cobz_on_message(cobz_context *context, cobz_message_handler *handler, void *user);
COBZ_API void cobz_on_progress(cobz_context *context, cobz_progress_handler *handler, void *user);

/* Reads the copybook for later jobs. COPY members are looked for beside `path`, then in the
 * "include" folders set so far. Every diagnostic goes to the message handler, and the first fault
 * to `error` too. */
COBZ_API cobz_status cobz_load_copybook(cobz_context *context, const char *path, cobz_error *error);

/* The same for a copybook in memory, which is copied. `name` stands for it in messages. */
COBZ_API cobz_status cobz_parse_copybook(cobz_context *context, const char *name, const void *text,
                                         size_t size, cobz_error *error);

/* ---- Whole files ---- */

/* Compresses all of `input`. Any bytes come back exactly, whether or not they fit the copybook. */
COBZ_API cobz_status cobz_compress(cobz_context *context, cobz_input *input, cobz_output *output,
                                   cobz_error *error);

/* Restores all of `input`, or only checks it if `output` is NULL. Needs no copybook. Nothing is
 * written that has not passed its checksum. With "salvage" it goes on past damage and names the
 * lost records to the message handler; COBZ_ERROR_DAMAGED then means that all the rest was written.
 */
COBZ_API cobz_status cobz_decompress(cobz_context *context, cobz_input *input, cobz_output *output,
                                     cobz_error *error);

/* Writes the original bytes of records `first` to `last`, counted from 1, with their line ends or
 * record headers. Unless `input` is a pipe, only the blocks that hold them are read. */
COBZ_API cobz_status cobz_get(cobz_context *context, cobz_input *input, uint64_t first,
                              uint64_t last, cobz_output *output, cobz_error *error);

/* Counts the blocks of a compressed file that is no pipe, and gives the number of records in each
 * of the first `capacity`. Jobs that share out a file do least work if they take whole blocks. */
COBZ_API cobz_status cobz_list_blocks(cobz_context *context, cobz_input *input, uint64_t *records,
                                      size_t capacity, size_t *count, cobz_error *error);

/* ---- Single records ---- */

/* Learns from the first 64 MiB of `sample`, or from the copybook alone if that is NULL, and writes
 * a model. The context's method is "trained" (the default with a copybook), "cormack" (the default
 * without one), "lyons" or "lyons-1980". */
COBZ_API cobz_status cobz_train(cobz_context *context, cobz_input *sample, cobz_output *model,
                                cobz_error *error);

/* Codes records one at a time. Any number of threads may share it. */
typedef struct cobz_codec cobz_codec;

/* From a model in memory, which is copied, or in a file. */
COBZ_API cobz_codec *cobz_codec_open(const void *model, size_t size, cobz_error *error);
COBZ_API cobz_codec *cobz_codec_load(const char *path, cobz_error *error);

/* From the context's copybook and options, with no sample; set "encoding" unless it is ASCII. Only
 * a model is sure to give the same codec in every release, so keep one with records that last. */
COBZ_API cobz_codec *cobz_codec_from_copybook(cobz_context *context, cobz_error *error);

COBZ_API void cobz_codec_free(cobz_codec *codec);

#define COBZ_RECORD_MAX 65535  /* bytes in a record */
#define COBZ_RECORD_OVERHEAD 2 /* no coded record is longer than the record by more than this */

/* Any bytes come back exactly. Neither call allocates, or touches memory outside the two buffers,
 * which must not overlap. With COBZ_ERROR_SPACE they still give the size that is needed. A record
 * that is damaged, or is from another model, gives COBZ_ERROR_DAMAGED: its check has 15 bits. */
COBZ_API cobz_status cobz_encode_record(const cobz_codec *codec, const void *record, size_t size,
                                        void *coded, size_t capacity, size_t *coded_size,
                                        cobz_error *error);
COBZ_API cobz_status cobz_decode_record(const cobz_codec *codec, const void *coded,
                                        size_t coded_size, void *record, size_t capacity,
                                        size_t *size, cobz_error *error);

/* ---- Values ---- */

/* Reads a file as a table: a row for each record, and a column for each occurrence of a field. */
typedef struct cobz_cursor cobz_cursor;

typedef enum cobz_type {
    COBZ_TEXT = 0,
    COBZ_DECIMAL = 1, /* such as -12.50 */
    COBZ_FLOAT = 2,   /* the shortest decimal for the value, perhaps with an exponent: 1.5e+30 */
} cobz_type;

typedef struct cobz_column {
    const char *name; /* as in "AMOUNT(1,2)"; no two columns have the same */
    cobz_type type;
    int digits; /* a decimal is a whole number of at most this many digits, */
    int scale;  /* divided by 10 to the power of this */
} cobz_column;

/* `input` is a compressed file, or raw records if the context has their copybook. The options
 * "fields", "where", "type", "fillers" and "iso-dates" work as for the command export. The context
 * and the input must outlive the cursor, unchanged; cursors may share an input that is no pipe. */
COBZ_API cobz_cursor *cobz_cursor_open(cobz_context *context, cobz_input *input, cobz_error *error);
COBZ_API void cobz_cursor_free(cobz_cursor *cursor);

/* Columns count from 0. NULL past the last one. The result lasts as long as the cursor. */
COBZ_API const cobz_column *cobz_cursor_column(const cobz_cursor *cursor, size_t column);

/* Starts again, with only the records `first` to `last` of the file, counted from 1. */
COBZ_API cobz_status cobz_cursor_seek(cobz_cursor *cursor, uint64_t first, uint64_t last,
                                      cobz_error *error);

/* Moves to the next record and gives its number in the file. At the end it gives 0, and invalid
 * values are reported to the message handler. After a failure the cursor can only be freed. */
COBZ_API cobz_status cobz_cursor_next(cobz_cursor *cursor, uint64_t *record, cobz_error *error);

/* A value as UTF-8, followed by a NUL; numbers too, so that no digit is lost. Text may hold NULs,
 * so its size goes to `size` unless that is NULL. Returns NULL for a blank or invalid number, and
 * for a field that this record lacks. The value lasts until the next call on the cursor. */
COBZ_API const char *cobz_cursor_value(cobz_cursor *cursor, size_t column, size_t *size);

#ifdef __cplusplus
}
#endif

#endif
