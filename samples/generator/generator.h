/* Seeded EBCDIC records for the copybooks in samples/. A seed gives the same bytes everywhere. */
#ifndef COBZ_SAMPLES_GENERATOR_H
#define COBZ_SAMPLES_GENERATOR_H

#include "base/buffer.h"

struct generator {
    uint64_t random; /* the seed, to begin with; the other members start at 0 */
    uint64_t key;    /* of the last record, in a sorted file */
    unsigned lines;  /* of the last order */
    unsigned lines_written;
};

struct sample {
    const char *name; /* its copybook is samples/NAME.cpy */
    size_t record_length;
    void (*put_record)(struct generator *generator, struct buffer *out);
};

extern const struct sample time_card_sample, student_sample, loan_sample, orders_sample;

/* Every sample, ending with NULL. */
extern const struct sample *const sample_list[];

/* NULL for an unknown name. */
const struct sample *sample_by_name(const char *name);

/* Appends the first `records` records of the file that `seed` gives. */
void sample_generate(const struct sample *sample, uint64_t seed, size_t records,
                     struct buffer *out);

#endif
