/* The interface of a compression method. */
#ifndef COBZ_CODEC_METHODS_INTERFACE_METHOD_H
#define COBZ_CODEC_METHODS_INTERFACE_METHOD_H

#include "codec/io/options.h"
#include "codec/records/rows.h"

/* What a method may learn from before the first block. */
struct training {
    const struct options *options;
    const struct survey *survey;
    const struct layout *layout; /* NULL for a method that does not use one */
    const struct rows *sample;   /* the start of the file; may be empty */
    unsigned level;
};

/* What a coder for decoding is made from. The bytes last as long as the coder. */
struct stored_model {
    struct span bytes;
    const struct layout *layout; /* NULL for a method that does not use one */
    uint64_t memory_limit;       /* for tables that may be far larger than their stored form */
};

/* Where a slow method tells how far it has come in a block: through `done` parts of `total`. */
struct block_progress {
    void (*report)(void *user, uint64_t done, uint64_t total); /* may be NULL */
    void *user;
};

/* One block's turn. A method without a layout gets the block's bytes as `rows.data` and
 * `rows.size`, and nothing else in `rows`. */
struct block_job {
    /* To decode, `rows` comes with count, size, gap and room; the method fills in data and shapes.
     * It must check that the shapes which it reads add up to `rows.size` before it relies on that.
     */
    struct rows rows;

    /* Decoding: NULL, or a flag for each byte of the widest row. Fields with no flagged byte may be
     * left with any content. */
    const uint8_t *wanted;

    /* Encoding, by a method without a layout: where the records lie in `rows.data`. */
    const struct record_list *records;

    /* Encoding, by a record method: the sum of the coded records, without exceptions. */
    uint64_t record_bits;

    /* Encoding: the method sets this if the block uses a coding that format 1 lacks. */
    bool extended;

    struct block_progress progress;

    /* This thread's own memory, kept from block to block and from file to file. The method makes it
     * when it finds NULL here. */
    void **workspace;
};

/* The least and greatest whole number in a field over one block's rows of one shape, as
 * number_read gives them, leaving out what is no number. */
struct field_range {
    uint32_t shape;
    uint32_t field;
    int64_t least;
    int64_t greatest;
};

/* How a field is coded in one block, and its share of the block. */
struct field_cost {
    uint32_t shape;
    uint32_t field; /* the first one, where occurrences share their coding */
    uint64_t bits;
    char coding[64];
};

/* A coder is what `train` or `open` returns. Threads share it, and it may
 * borrow the layout, the options and the survey. Stored bytes are not trusted: a fault is
 * COBZ_ERROR_DAMAGED, never an overrun. They have BUFFER_SLACK readable bytes on either side. */
struct method {
    bool uses_layout;
    bool by_record;      /* each record decodes alone */
    bool needs_no_slack; /* `decode` neither reads nor writes outside the rows */

    size_t (*block_size)(unsigned level);
    /* May be NULL. A method with no model, whose levels differ, tells them apart: two with the same
     * effort code a block of `size` bytes alike. */
    unsigned (*effort)(unsigned level, size_t size);
    size_t sample_size; /* bytes of the file to train on; 0 for one block */

    /* Returns a coder for encoding, and appends to `model` what `open` needs. */
    void *(*train)(const struct training *training, struct buffer *model, cobz_error *error);
    /* Returns a coder for decoding, which can encode too if the method is `by_record`. */
    void *(*open)(const struct stored_model *model, cobz_error *error);
    void (*close)(void *coder);

    /* Appends to `out`. The bytes depend on the coder and the rows alone. */
    bool (*encode)(const void *coder, struct block_job *job, struct buffer *out, cobz_error *error);
    bool (*decode)(const void *coder, struct block_job *job, struct span stored, cobz_error *error);
    void (*free_workspace)(void *workspace); /* may be NULL */

    /* May be NULL. In a long file it is called once, while no block is being coded, with an early
     * block as `decode` would get it. It may change the coder, to save time on later blocks. */
    bool (*learn)(void *coder, struct block_job *job, struct span stored, cobz_error *error);

    /* These may be NULL. They get a job as `decode` does, and append an array to their buffer. */
    bool (*ranges)(const void *coder, struct block_job *job, struct span stored,
                   struct buffer *field_ranges, cobz_error *error);
    bool (*costs)(const void *coder, struct block_job *job, struct span stored,
                  struct buffer *field_costs, cobz_error *error);

    /* A method with `ranges` has this too. It decodes the rows' shapes, and lists the block's
     * columns, which lie in the workspace and borrow `stored`. */
    struct block_columns *(*columns)(const void *coder, struct block_job *job, struct span stored,
                                     cobz_error *error);

    /* May be NULL. The memory for decoding so many bytes that is not in proportion to them. */
    size_t (*table_size)(size_t rows_size);

    /* A method that is `by_record` has these three, for one record of any length. They do not
     * allocate, and their buffers have no slack. */

    /* The room that encode_record needs for a record of `size` bytes. */
    size_t (*record_bound)(const void *coder, size_t size);
    /* The record is not empty. Returns the coded size; if that is not below the record's, `out` may
     * be incomplete. */
    size_t (*encode_record)(const void *coder, struct span record, uint8_t *out);
    /* `coded` is not empty. Gives the record's whole size even if that exceeds `capacity`. False
     * for bits that are not valid. */
    bool (*decode_record)(const void *coder, struct span coded, uint8_t *out, size_t capacity,
                          size_t *size);
};

/* The job's workspace, which starts as `size` zeros. NULL for want of memory. */
void *method_workspace(struct block_job *job, size_t size, cobz_error *error);

/* Tells that `done` bytes of the rows are coded. */
static inline void block_job_report(const struct block_job *job, uint64_t done)
{
    if (job->progress.report)
        job->progress.report(job->progress.user, done, job->rows.size);
}

/* `train` and `open` for a method that has no model. Its `close` is free. */
void *method_train_nothing(const struct training *training, struct buffer *model,
                           cobz_error *error);
void *method_open_nothing(const struct stored_model *model, cobz_error *error);

#endif
