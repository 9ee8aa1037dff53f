/* libcobz: compresses, restores and reads fixed-layout record files, guided by their copybook.
 *
 * The library has no global state, never prints and never exits. An object is used by one thread at
 * a time unless its comment says otherwise. A function that can fail takes a cobz_error last, fills
 * it in on failure, and returns its status or NULL. Every *_free function accepts NULL.
 *
 * A later release may add members at the end of any struct that the library hands out, so use those
 * only through their pointers. */
#ifndef COBZ_H
#define COBZ_H

#include <stdbool.h>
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
    COBZ_ERROR_CANCELLED = 9,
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

/* `text` lasts until the handler returns. It may hold several lines, and has no final line end.
 * Here and in errors, a control character or a byte that is not UTF-8 is written as \033 is. */
typedef void cobz_message_handler(void *user, cobz_severity severity, const char *text);

/* Called with the totals so far after each block, and at level 9 within blocks too. Any of the
 * job's threads may call it, one at a time. */
typedef void cobz_progress_handler(void *user, uint64_t bytes_read, uint64_t bytes_written);

/* ---- Inputs and outputs ---- */

typedef struct cobz_input cobz_input;
typedef struct cobz_output cobz_output;

/* These return NULL when memory runs out. The descriptor or the memory stays the caller's, and must
 * outlive the object. A descriptor may be a pipe; it is used from its current position. An input
 * that is no pipe serves any number of jobs, and each reads it from there. A job that reads
 * records, or compresses, fails with COBZ_ERROR_IO if the descriptor's file changes meanwhile. */
COBZ_API cobz_input *cobz_input_from_fd(int fd);
COBZ_API cobz_input *cobz_input_from_memory(const void *data, size_t size);
COBZ_API void cobz_input_free(cobz_input *input);

/* After a job has failed, memory past the output's size may have been changed. */
COBZ_API cobz_output *cobz_output_to_fd(int fd);
COBZ_API cobz_output *cobz_output_to_memory(void *data, size_t capacity);
COBZ_API cobz_output *cobz_output_to_buffer(void); /* memory of its own, which grows */
COBZ_API void cobz_output_free(cobz_output *output);

/* The number of bytes written so far. */
COBZ_API uint64_t cobz_output_size(const cobz_output *output);

/* Those bytes, for an output to memory or to a buffer; else NULL. The next write may move them. */
COBZ_API const void *cobz_output_data(const cobz_output *output);

/* Whether a job failed because the descriptor or the handler did not take its bytes. */
COBZ_API bool cobz_output_failed(const cobz_output *output);

/* These handlers return 0, or an errno value that makes the job fail. A job calls them from any of
 * its threads, one at a time. A read may give fewer bytes than `capacity`, and none only at the
 * end; `offset` is that of its first byte. A write takes all the bytes. */
typedef int cobz_read_handler(void *user, uint64_t offset, void *data, size_t capacity,
                              size_t *size);
typedef int cobz_write_handler(void *user, const void *data, size_t size);

/* A stream is read once, in order, and counts as a pipe. An object has a known size, and is read at
 * any offset below that. */
COBZ_API cobz_input *cobz_input_from_stream(cobz_read_handler *handler, void *user);
COBZ_API cobz_input *cobz_input_from_object(cobz_read_handler *handler, void *user, uint64_t size);
COBZ_API cobz_output *cobz_output_to_stream(cobz_write_handler *handler, void *user);

/* Gives `input` a base: an earlier generation of the same file, raw or compressed. cobz_compress
 * then writes a patch, which holds only the changes; the option "key" may name the fields that
 * identify a record. Every job that reads a patch needs the same base, and fails with
 * COBZ_ERROR_DATA before it writes anything if it has none or another. A base that is a patch has a
 * base in turn.
 *
 * `input` takes over `base` whether or not this succeeds; NULL removes it. A base that is no raw
 * file is restored once, to a temporary file in $TMPDIR if it is large. */
COBZ_API cobz_status cobz_input_set_base(cobz_input *input, cobz_input *base, cobz_error *error);

typedef enum cobz_file_kind {
    COBZ_OTHER_FILE = 0,
    COBZ_COMPRESSED_FILE = 1,
    COBZ_BUCKET_FILE = 2, /* see cobz_bucket.h */
} cobz_file_kind;

/* Judges by the first bytes. Nothing is taken from a pipe, which gives COBZ_OTHER_FILE. */
COBZ_API cobz_file_kind cobz_input_kind(const cobz_input *input);

/* ---- Contexts ---- */

/* Holds a copybook, options and working memory. Reuse it: later jobs find their buffers ready. */
typedef struct cobz_context cobz_context;

/* Returns NULL when memory runs out. */
COBZ_API cobz_context *cobz_context_new(void);
COBZ_API void cobz_context_free(cobz_context *context);

/* Sets an option by the name of the command's long flag: "method", "level", "threads" (1 unless
 * set; 0 for all cores), "block-size", "encoding", "framing", "record-length", "overpunch",
 * "comp5", "float", "model", "shard", "memory-limit", "verify", "unpack" and "salvage" ("yes" or
 * "no"). Each use of "include", "when", "date" and "code" adds to a list. Some functions below name
 * more. A NULL `value` gives the option its default again. */
COBZ_API cobz_status cobz_set(cobz_context *context, const char *name, const char *value,
                              cobz_error *error);

/* How many threads its jobs may use. */
COBZ_API unsigned cobz_threads(const cobz_context *context);

COBZ_API void cobz_on_message(cobz_context *context, cobz_message_handler *handler, void *user);
COBZ_API void cobz_on_progress(cobz_context *context, cobz_progress_handler *handler, void *user);

/* Makes the context's job fail with COBZ_ERROR_CANCELLED once the blocks in hand are done, and all
 * later jobs too until cobz_resume. Any thread or signal handler may call these at any time. */
COBZ_API void cobz_cancel(cobz_context *context);
COBZ_API void cobz_resume(cobz_context *context);

typedef enum cobz_method_trait {
    COBZ_DEFAULT_METHOD = 1, /* where there is a copybook */
    COBZ_NEEDS_COPYBOOK = 2,
    COBZ_BY_RECORD = 4, /* each record decodes alone */
    COBZ_BY_FIELD = 8,  /* it tells how it coded each field */
} cobz_method_trait;

/* The name of a method, counted from 0, or NULL past the last one. The sum of its traits goes to
 * `traits` unless that is NULL. */
COBZ_API const char *cobz_method(size_t number, unsigned *traits);

/* Reads the copybook for later jobs. COPY members are looked for beside `path`, then in the
 * "include" folders set so far. Every diagnostic goes to the message handler, and the first fault
 * to `error` too. */
COBZ_API cobz_status cobz_load_copybook(cobz_context *context, const char *path, cobz_error *error);

/* The same for a copybook in memory, which is copied. `name` stands for it in messages. */
COBZ_API cobz_status cobz_parse_copybook(cobz_context *context, const char *name, const void *text,
                                         size_t size, cobz_error *error);

/* As cobz_load_copybook, but the records join those that the context has, as further record types.
 * A copybook with no 01 level is named after its file: head.cpy gives HEAD-RECORD. */
COBZ_API cobz_status cobz_add_copybook(cobz_context *context, const char *path, cobz_error *error);

/* ---- Layouts ---- */

/* Values of a level 88 entry, as COBOL literals: 'A', X'00', -1.5, SPACE. */
typedef struct cobz_range {
    const char *low;
    const char *high; /* NULL without THRU */
} cobz_range;

typedef struct cobz_condition {
    const char *name;
    const cobz_range *const *values;
    size_t value_count;
} cobz_condition;

/* A group or a field. What it lacks is NULL or 0. */
typedef struct cobz_item {
    size_t number;     /* its place in the copybook, from 1 */
    const char *name;  /* in upper case */
    const char *label; /* unique: NAME, or else GROUP.NAME or NAME#2 */
    const char *type;  /* group, text, zoned, packed, binary, edited, float, dbcs or opaque */
    const char *picture;
    const char *usage; /* "DISPLAY", "COMP-3" and so on */
    const char *sign;  /* "LEADING", "LEADING SEPARATE" or "TRAILING SEPARATE" */
    const struct cobz_item *parent;
    const struct cobz_item *redefines; /* the first item of its area; not set for records */
    const struct cobz_item *depending_on;
    const cobz_condition *const *conditions;
    size_t condition_count;
    uint32_t level;
    uint32_t offset; /* of its first occurrence, from 0, with all tables at their greatest size */
    uint32_t size;   /* of one occurrence */
    uint32_t min_occurs;
    uint32_t max_occurs; /* both 1 without OCCURS */
    int digits;
    int scale;
    bool is_signed;
    bool is_group;
    bool is_filler;
    bool is_table;
} cobz_item;

typedef struct cobz_layout {
    const cobz_item *const *items; /* in the copybook's order */
    size_t item_count;
    const char *source; /* the copybook's text, with its COPY members written out */
    size_t source_size;
    uint32_t record_length; /* the greatest */
    bool is_variable;       /* some table has DEPENDING ON */
} cobz_layout;

/* The layout of the context's copybook, or if it has none of the one in the file `compressed`,
 * which may otherwise be NULL. Like every result with a *_free function of its own, it owns all
 * that it points to, and may outlive the context and the input. */
COBZ_API cobz_layout *cobz_read_layout(cobz_context *context, cobz_input *compressed,
                                       cobz_error *error);
COBZ_API void cobz_layout_free(cobz_layout *layout);

/* How the records of a file are read. The strings are as cobz_set takes them. */
typedef struct cobz_reading {
    const cobz_layout *layout; /* NULL without a copybook */
    const char *encoding;
    const char *framing;
    const char *const *record_types; /* FIELD=VALUE:VIEW */
    size_t record_type_count;
    const char *const *dates; /* FIELD=FORMAT */
    size_t date_count;
    uint64_t title_bytes;   /* before the first record */
    uint32_t record_length; /* the usual or the greatest if it varies */
    const char *flags;      /* that state all of it to the command, quoted for a shell */
} cobz_reading;

/* ---- Whole files ---- */

/* Compresses all of `input`. Any bytes come back exactly, whether or not they fit the copybook.
 * With "unpack" it takes the content of a gzip, zstd, xz, bzip2 or zip file, as every function that
 * reads records does unasked. */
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

/* The size that cobz_decompress would write, from the index of a compressed file that is no pipe.
 */
COBZ_API cobz_status cobz_original_size(cobz_context *context, cobz_input *input, uint64_t *size,
                                        cobz_error *error);

/* ---- Recovery records ----
 * With the option "recovery", a percentage, cobz_compress appends so much Reed-Solomon parity. It
 * and cobz_repair read back what they wrote. Unless `output` is an empty file that is open for
 * reading too, they keep a copy for that, past 32 MiB in a temporary file in $TMPDIR. */

#define COBZ_SECTOR_SIZE 4096

/* Counts of sectors, over all the records of a file. All are 0 if it has none. */
typedef struct cobz_recovery {
    double percent;
    uint64_t parity_sectors;
    uint64_t damaged_sectors; /* those of the records too */
    uint64_t spare_sectors;   /* so many more may be lost in one run */
    bool is_enough;           /* to repair the damage, for certain */

    /* From cobz_repair. */
    bool is_changed; /* the output differs from the input */
    double new_percent;
} cobz_recovery;

/* Compares the record of a compressed file or a bucket, which is no pipe, with the bytes that it
 * protects. Damage is no failure. */
COBZ_API cobz_recovery *cobz_check_recovery(cobz_context *context, cobz_input *input,
                                            cobz_error *error);

/* Writes a compressed file or a bucket as it was before any damage, and tells what it found. It
 * succeeds only if the result has passed every checksum. A sector that gives an I/O error counts as
 * lost. With the option "recovery" the result has a record of that size instead, or none for "0".
 *
 * COBZ_ERROR_DAMAGED means that too much is lost. If cobz_output_size is then above 0, the output
 * is a whole file with the intact blocks or members, and the message handler was told the others.
 */
COBZ_API cobz_recovery *cobz_repair(cobz_context *context, cobz_input *input, cobz_output *output,
                                    cobz_error *error);
COBZ_API void cobz_recovery_free(cobz_recovery *recovery);

/* ---- Describing and checking files ---- */

typedef struct cobz_field_size {
    const char *name;
    const char *coding; /* in the block where the field takes the most */
    const char *part;   /* the record type or table that it is in; NULL if all records are alike */
    size_t part_number; /* tells parts of the same name apart */
    uint64_t bits;
} cobz_field_size;

/* For joined files the counts are sums, and the rest is about the first. */
typedef struct cobz_info {
    const cobz_reading *reading;
    const char *method;
    unsigned method_traits;
    unsigned level;
    uint64_t records;
    uint64_t original_bytes;
    uint64_t compressed_bytes;
    uint64_t blocks;
    uint64_t streams;         /* the files that are joined in this one */
    uint64_t record_bits;     /* for a method that is COBZ_BY_RECORD */
    uint64_t fallback_blocks; /* coded with zstd, so in no field's size */

    /* Only with `by_field`. */
    const cobz_field_size *const *fields;
    size_t field_count;
    uint64_t patch_blocks; /* coded as changes, and in no field's size either */

    /* The content that a patch is made from: its size, or 0, and its 64-bit XXH3 hash. */
    uint64_t base_bytes;
    uint64_t base_checksum;

    double recovery_percent; /* 0 without a recovery record */
} cobz_info;

/* Describes a compressed file. Without `by_field` it reads no block, unless the input is a pipe. */
COBZ_API cobz_info *cobz_read_info(cobz_context *context, cobz_input *input, bool by_field,
                                   cobz_error *error);
COBZ_API void cobz_info_free(cobz_info *info);

typedef struct cobz_finding {
    uint64_t record;   /* from 1 */
    uint64_t offset;   /* in the original file */
    size_t item;       /* the `number` of its item in the layout */
    const char *field; /* with its subscripts */
    const char *kind;  /* such as "bad digit" */
    const char *message;
    const char *hex; /* the bytes, or the first of them */
    bool is_error;   /* or else a warning */
} cobz_finding;

/* Called in the order of the file, from any of the job's threads, one at a time. The finding lasts
 * until the handler returns. */
typedef void cobz_finding_handler(void *user, const cobz_finding *finding);
COBZ_API void cobz_on_finding(cobz_context *context, cobz_finding_handler *handler, void *user);

/* The findings of one kind in one item. */
typedef struct cobz_finding_total {
    const cobz_item *item;
    const char *kind;
    uint64_t count;
    bool is_error;
} cobz_finding_total;

typedef struct cobz_validation {
    const cobz_reading *reading;
    uint64_t records;
    uint64_t error_count;
    uint64_t warning_count;
    const cobz_finding_total *const *totals;
    size_t total_count;
    const char *likely_cause; /* if nearly every record fails; or NULL */
} cobz_validation;

/* Checks every record of a compressed file, or of a raw one if the context has its copybook.
 * Invalid data is no failure. The first `limit` errors and `limit` warnings go to the finding
 * handler, and all are counted. With the option "strict", warnings are errors. */
COBZ_API cobz_validation *cobz_validate(cobz_context *context, cobz_input *input, size_t limit,
                                        cobz_error *error);
COBZ_API void cobz_validation_free(cobz_validation *validation);

typedef struct cobz_value_count {
    const char *text; /* UTF-8 without control characters; other bytes are shown as X'00FF' */
    uint64_t count;
} cobz_value_count;

typedef struct cobz_field_cost {
    const char *coding; /* in the record type where it takes the most; NULL if none is known */
    uint64_t bits;
} cobz_field_cost;

/* A bar of a histogram. */
typedef struct cobz_bin {
    const char *least; /* of the values in it; both NULL if it has none */
    const char *greatest;
    uint64_t count;
} cobz_bin;

/* What the bins of a histogram divide evenly. */
typedef enum cobz_scale {
    COBZ_BY_VALUE = 0,     /* numbers or dates */
    COBZ_BY_MAGNITUDE = 1, /* their logarithms */
    COBZ_BY_LENGTH = 2,    /* the bytes of text without trailing blanks */
} cobz_scale;

/* The values of a field that some record holds, with all its occurrences together. */
typedef struct cobz_profile {
    const cobz_item *item;
    const char *date;           /* its form; NULL if it is no date */
    const cobz_item *date_item; /* itself, or the group that is the date */
    uint64_t values;
    uint64_t distinct;
    uint64_t empty; /* blanks, low-values or high-values */
    uint64_t zeros;
    uint64_t invalid; /* no number, or no date */
    double entropy;   /* bits a value */
    const cobz_value_count *const *frequent;
    size_t frequent_count;

    /* Of the values that are neither empty nor invalid, or NULL. A date is YYYY-MM-DD. */
    const char *least;
    const char *greatest;

    /* Significant digits, or bytes without trailing blanks, of those that are not zero either. */
    size_t shortest;
    size_t longest;
    double mean_length;

    uint64_t nulls;              /* that cobz_export shows as null: no number, or marked as null */
    uint64_t empty_texts;        /* the empty values that it does not */
    const cobz_bin *const *bins; /* of the values that are neither empty nor invalid, rising */
    size_t bin_count;
    cobz_scale scale;
} cobz_profile;

/* What one method made of the sample. */
typedef struct cobz_trial {
    const char *method;
    unsigned method_traits;
    uint64_t compressed_bytes;
    const cobz_field_cost *const *costs; /* in the order of the layout's items, if COBZ_BY_FIELD */
    uint64_t fallback_blocks;            /* coded with zstd, so in no field's cost */
} cobz_trial;

typedef struct cobz_shape_field {
    const cobz_item *item; /* NULL for bytes in no field */
    uint32_t size;
} cobz_shape_field;

/* A record type, or a part of a record whose length varies, with its fields end to end. */
typedef struct cobz_shape {
    const cobz_item *item; /* the view or table that it stands for, or NULL */
    const cobz_shape_field *const *fields;
    size_t field_count;
    uint32_t size;
    bool continues; /* it follows another part of the same record */
} cobz_shape;

typedef struct cobz_type_count {
    const cobz_item *item; /* the 01 or REDEFINES; NULL if none is known */
    uint64_t records;
    bool is_unknown; /* there are rules, and none is for these records */
} cobz_type_count;

typedef struct cobz_analysis {
    const cobz_reading *reading;
    uint64_t records;
    uint64_t original_bytes; /* of the sample */
    const cobz_profile *const *fields;
    size_t field_count;
    const cobz_shape *const *shapes; /* those that occur */
    size_t shape_count;
    const cobz_trial *const *trials; /* smallest first */
    size_t trial_count;
    const cobz_trial *for_files;         /* the fast block method to use */
    const cobz_trial *for_records;       /* the smallest whose records decode alone */
    bool is_whole;                       /* the sample is all of the file */
    const cobz_type_count *const *types; /* those that occur, in the copybook's order */
    size_t type_count;
} cobz_analysis;

/* Describes the values in about the first `sample_size` bytes of records, which it holds in memory,
 * and compresses them with every method. The input is as for cobz_validate. */
COBZ_API cobz_analysis *cobz_analyze(cobz_context *context, cobz_input *input, size_t sample_size,
                                     cobz_error *error);
COBZ_API void cobz_analysis_free(cobz_analysis *analysis);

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

/* Writes at most `limit` records as a table; UINT64_MAX is all. It takes the input and the options
 * of cobz_cursor_open, and "format" ("csv", "jsonl" or "parquet"), "flat" for JSON, "delimiter" and
 * "spreadsheet" for CSV, and "add-columns", whose column of the file holds "file-name". With
 * "strict" it fails on an invalid value or an unexplained byte, perhaps after some records. */
COBZ_API cobz_status cobz_export(cobz_context *context, cobz_input *input, uint64_t limit,
                                 cobz_output *output, cobz_error *error);

/* One Parquet file of several inputs, with at most `limit` rows in all. The output must outlive it.
 * NULL for want of memory. */
typedef struct cobz_parquet cobz_parquet;
COBZ_API cobz_parquet *cobz_parquet_new(cobz_output *output, uint64_t limit);
COBZ_API void cobz_parquet_free(cobz_parquet *file);

/* Adds the rows that cobz_export would write. Each input must give the columns and types of the
 * first. The file cannot be read until it is finished, which it cannot be after a failure. */
COBZ_API cobz_status cobz_parquet_add(cobz_parquet *file, cobz_context *context, cobz_input *input,
                                      cobz_error *error);
COBZ_API cobz_status cobz_parquet_finish(cobz_parquet *file, cobz_error *error);

/* Takes the next bytes of a table's file, as a cobz_write_handler does. Tables count from 0, and
 * get their first bytes in that order, before any gets a row. `name` is safe as the name of a file.
 */
typedef int cobz_table_handler(void *user, size_t table, const char *name, const void *data,
                               size_t size);

/* A CSV or Parquet table for each record type and each OCCURS, with keys that join them, from at
 * most `limit` records of several inputs. NULL for want of memory. */
typedef struct cobz_split cobz_split;
COBZ_API cobz_split *cobz_split_new(cobz_table_handler *handler, void *user, uint64_t limit);
COBZ_API void cobz_split_free(cobz_split *split);

/* Takes the input and the options of cobz_export, and "parent", each use of which adds to a list.
 * Each input must give the tables of the first. They are complete only once they are finished,
 * which they cannot be after a failure. */
COBZ_API cobz_status cobz_split_add(cobz_split *split, cobz_context *context, cobz_input *input,
                                    cobz_error *error);
COBZ_API cobz_status cobz_split_finish(cobz_split *split, cobz_error *error);

/* Writes the CREATE TABLE statements for those tables. `engine` is "postgres", "sqlite" or
 * "duckdb". `input` may be NULL if the context has a copybook and "iso-dates" is not set. */
COBZ_API cobz_status cobz_write_ddl(cobz_context *context, cobz_input *input, const char *engine,
                                    cobz_output *output, cobz_error *error);

/* Writes a record for each row of `csv`, which may be JSON Lines too. Unless `like` is NULL, the
 * records are like those of that raw or compressed file. It takes the options "csv-encoding",
 * "decimal", "spreadsheet", "skip-unknown" and "trim". After a failure, some records may have been
 * written. */
COBZ_API cobz_status cobz_import(cobz_context *context, cobz_input *csv, cobz_input *like,
                                 cobz_output *output, cobz_error *error);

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
 * "fields", "where", "type", "records", "fillers", "iso-dates", "keep-zeros" and "join-text" work
 * as for the command export. The context and the input must outlive the cursor, unchanged; cursors
 * may share an input that is no pipe. */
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

/* A field of one record. */
typedef struct cobz_record_field {
    const char *name; /* as that of its column */
    size_t column;
    const cobz_item *item;
    size_t offset;     /* in the record */
    size_t size;       /* as far as the record reaches */
    const char *value; /* as cobz_cursor_value gives it */
    size_t value_size;
    const char *conditions;      /* the level 88 names that are true, with blanks between them */
    const cobz_finding *finding; /* the record's first that is about it, or NULL */
    bool is_number;
} cobz_record_field;

typedef struct cobz_record {
    uint64_t number;   /* from 1 */
    uint64_t offset;   /* in the original file */
    const void *bytes; /* as the copybook describes them: without framing, joined and expanded */
    size_t size;
    const char *encoding;
    const uint32_t *characters; /* for each byte, the Unicode character that starts there, or 0 */
    const cobz_layout *layout;  /* NULL without a copybook, and for bytes that are no record */
    const cobz_item *type;      /* the 01 or REDEFINES that a rule chose, or NULL */
    const cobz_record_field *const *fields; /* those of the columns that it has */
    size_t field_count;
    const cobz_finding *const *findings; /* as cobz_validate has them */
    size_t finding_count;
} cobz_record;

/* The record lasts until the handler returns. */
typedef void cobz_record_handler(void *user, const cobz_record *record);

/* Describes at most `limit` records, on the caller's thread. It takes the options of
 * cobz_cursor_open, and also reads a file that has no copybook, or does not fit it. */
COBZ_API cobz_status cobz_inspect(cobz_context *context, cobz_input *input, uint64_t limit,
                                  cobz_record_handler *handler, void *user, cobz_error *error);

/* ---- Arrow ----
 * The structs and their guards are those of Apache Arrow's C data and stream interfaces, whose
 * specification says how they are used. */

#ifndef ARROW_C_DATA_INTERFACE
#define ARROW_C_DATA_INTERFACE

#define ARROW_FLAG_DICTIONARY_ORDERED 1
#define ARROW_FLAG_NULLABLE 2
#define ARROW_FLAG_MAP_KEYS_SORTED 4

struct ArrowSchema {
    const char *format;
    const char *name;
    const char *metadata;
    int64_t flags;
    int64_t n_children;
    struct ArrowSchema **children;
    struct ArrowSchema *dictionary;
    void (*release)(struct ArrowSchema *);
    void *private_data;
};

struct ArrowArray {
    int64_t length;
    int64_t null_count;
    int64_t offset;
    int64_t n_buffers;
    int64_t n_children;
    const void **buffers;
    struct ArrowArray **children;
    struct ArrowArray *dictionary;
    void (*release)(struct ArrowArray *);
    void *private_data;
};

#endif

#ifndef ARROW_C_STREAM_INTERFACE
#define ARROW_C_STREAM_INTERFACE

struct ArrowArrayStream {
    int (*get_schema)(struct ArrowArrayStream *, struct ArrowSchema *out);
    int (*get_next)(struct ArrowArrayStream *, struct ArrowArray *out);
    const char *(*get_last_error)(struct ArrowArrayStream *);
    void (*release)(struct ArrowArrayStream *);
    void *private_data;
};

#endif

typedef enum cobz_arrow_flag {
    COBZ_ARROW_NESTED = 1,         /* groups are structs, and tables are lists */
    COBZ_ARROW_RECORD_NUMBERS = 2, /* a first column, "record", has each one's number in the file */
    COBZ_ARROW_EXPORTED_TEXT = 4,  /* text keeps its low-values, and dates are text, as in export */
} cobz_arrow_flag;

/* Gives the rows and columns of a cursor, for the records `first` to `last`, counted from 1, and at
 * most `limit` of them; UINT64_MAX is all. `flags` is a sum of cobz_arrow_flag. The context and the
 * input must outlive the stream, unchanged; its schemas and batches need nothing else. It also
 * heeds "add-columns" and "file-name", as cobz_export does.
 *
 * The option "shard" takes one part of a raw file, and messages then count records from its start.
 * The first shard has all the records of any other input, or where their numbers are needed.
 *
 * Blocks are decoded ahead on the context's threads, but its handlers and the input's are called
 * only within this function and get_next. That reports invalid values when it gives the end. It
 * fails with EBADMSG for damage, EILSEQ for data that cannot be used, ENOTSUP for a file that needs
 * a newer cobz, EINVAL, EIO, ENOMEM or ECANCELED. */
COBZ_API cobz_status cobz_arrow_open(cobz_context *context, cobz_input *input, uint64_t first,
                                     uint64_t last, uint64_t limit, unsigned flags,
                                     struct ArrowArrayStream *stream, cobz_error *error);

/* Has the handler called once a stream from cobz_arrow_open is released, on the thread that does
 * so. A caller that gives the stream away thus learns when to free the context and the input. */
typedef void cobz_release_handler(void *user);
COBZ_API void cobz_arrow_on_release(struct ArrowArrayStream *stream, cobz_release_handler *handler,
                                    void *user);

#ifdef __cplusplus
}
#endif

#endif
