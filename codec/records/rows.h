/* Between a chunk of a file and the rows that a method codes. Whatever the rows do not hold (a
 * title, odd lengths, headers that cannot be foreseen, surplus bytes) is the chunk's residue. */
#ifndef COBZ_CODEC_RECORDS_ROWS_H
#define COBZ_CODEC_RECORDS_ROWS_H

#include "codec/records/layout.h"

/* No chunk gives more bytes of rows than this; records past it go to the residue whole. */
#define ROWS_MAX_SIZE ((size_t)256 << 20)

/* Row i + 1 starts `gap` bytes after the end of row i, and the last row has a gap too. Gaps are the
 * line ends of a chunk that needs no copying: encoders ignore them, and decoders may leave anything
 * there. BUFFER_SLACK bytes before and after `data` may be read; a decoder may write those after.
 */
struct rows {
    uint8_t *data;
    size_t size; /* gaps included */
    size_t count;
    size_t gap;
    uint8_t *shapes; /* of each row; never NULL */
    bool has_joined; /* set by rows_from_chunk: some were in segments, which format 1 cannot say */
};

/* Memory that is reused from chunk to chunk. All zeros is empty. */
struct rows_memory {
    struct buffer data;
    struct buffer shapes;
};

void rows_memory_free(struct rows_memory *memory);

/* Makes the rows of any bytes at all, in place if the chunk is regular, and counts its records as
 * framing_split does. `residue` is cleared first, and stays empty for a regular chunk. */
bool rows_from_chunk(const struct framing *framing, const struct layout *layout, struct chunk chunk,
                     struct rows_memory *memory, struct rows *rows, struct buffer *residue,
                     size_t *record_count, cobz_error *error);

/* Whether rows that have no residue are the chunk of `size` bytes, once their gaps are filled. */
bool rows_are_chunk(const struct framing *framing, const struct rows *rows, size_t size);

/* Undoes rows_from_chunk. `*bytes` is the rows' own memory if the chunk was regular, else `out`.
 * `size` is the chunk's; stored data that does not give exactly that is COBZ_ERROR_DAMAGED. */
bool rows_to_chunk(const struct framing *framing, const struct layout *layout, struct rows *rows,
                   struct span residue, size_t size, struct buffer *out, struct span *bytes,
                   cobz_error *error);

/* A record that is told from rows and a residue. Its rows lie end to end, so without surplus it can
 * be read in place. */
struct row_record {
    size_t offset; /* of its first row in the rows' data */
    uint32_t first_row;
    uint32_t row_count;  /* 0 if all its bytes are in `surplus` */
    uint32_t size;       /* of its bytes in the rows; a trimmed record counts with its blanks */
    bool is_trimmed;     /* it ends before the trailing blanks of its rows */
    struct span surplus; /* the bytes that follow those; they lie in the residue */
};

/* Makes `records` the array of a chunk's struct row_record. It needs the rows' shapes, and never
 * looks at their data, so any of the fields may be left undecoded. */
bool rows_list_records(const struct layout *layout, const struct rows *rows, struct span residue,
                       struct buffer *records, cobz_error *error);

/* Whether these records give the same values as those of chunk_records_list. If not, the chunk must
 * be restored to read them. */
bool row_records_are_readable(const struct framing *framing, const struct layout *layout,
                              const struct row_record *records, size_t count);

#endif
