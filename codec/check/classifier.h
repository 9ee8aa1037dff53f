/* Passes the bytes of decimal numbers many at a time, and flags those in doubt. */
#ifndef COBZ_CODEC_CHECK_CLASSIFIER_H
#define COBZ_CODEC_CHECK_CLASSIFIER_H

#include "base/cpu.h"
#include "schema/encoding.h"
#include "schema/field_type.h"

#define CLASSIFIER_BLOCK 64

/* Eight classes of bytes. Those of a byte are low[byte & 15] & high[byte >> 4]. */
struct byte_classes {
    uint8_t low[16];
    uint8_t high[16];
};

/* The classes wanted at each place. A byte passes if it has one of them, or none is wanted. */
struct class_mask {
    uint8_t *digits;
    uint8_t *marks; /* blanks, signs and points; some count only after a blank */
};

struct classifier {
    struct byte_classes digits;
    struct byte_classes marks;
    uint8_t blank;

    /* Returns the start of the first block from `from` on that has a byte in doubt, with a bit for
     * each such byte in `*doubtful`; or `bytes.size` or more. May read one byte before the bytes,
     * and a whole block past them and past the class mask. */
    size_t (*scan)(const struct classifier *classifier, struct span bytes, struct class_mask wanted,
                   size_t from, uint64_t *doubtful);

    /* Whether any byte has no class of `digits` at all, of those whose byte of the mask is
     * EVERY_CLASS. The mask has a block of zeros after them, and as many more bytes may be read. */
    bool (*has_doubt)(const struct classifier *classifier, struct span bytes, const uint8_t *mask);
};

struct classifier classifier_for(enum family family, enum cpu_level level);

/* One that has doubts about just the flagged bytes, wherever a mask wants EVERY_CLASS of `digits`.
 * Laid out in rows of 16, the flags may have at most eight different columns. */
#define EVERY_CLASS 0xFF
struct classifier classifier_of_bytes(const bool is_doubtful[256], enum cpu_level level);

static inline struct class_mask class_mask_from(struct class_mask wanted, size_t place)
{
    return (struct class_mask){wanted.digits + place, wanted.marks + place};
}

/* Fills in a field's part of a zeroed mask, such that only a valid number passes. False, with
 * nothing written, for a type that the classifier cannot judge. */
bool class_mask_fill(const struct field_type *type, struct class_mask wanted);

#endif
