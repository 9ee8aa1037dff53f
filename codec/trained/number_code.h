/* A number or a day as its difference from a base, or from an earlier field of the row: in plain
 * binary, or as a class with a prefix code and then the bits that the class leaves open. */
#ifndef COBZ_CODEC_TRAINED_NUMBER_CODE_H
#define COBZ_CODEC_TRAINED_NUMBER_CODE_H

#include "codec/lyons/kernel.h"
#include "codec/trained/prefix_code.h"

#define NUMBER_MAX_BITS 48 /* of a difference's magnitude */
#define CLASS_MAX_BITS 11

/* A class is a magnitude's length and its three highest bits. Those for minus follow those for
 * plus, and then comes the escape. */
#define MAGNITUDE_CLASSES (4 * (NUMBER_MAX_BITS - 1))
#define CLASS_ESCAPE (2 * MAGNITUDE_CLASSES)

struct number_code {
    int64_t base;
    uint32_t earlier;     /* so many steps back is the number to count from; 0 for none */
    unsigned binary_bits; /* 0 for classes. All ones is the escape. */
    struct prefix_code classes;
};

bool number_code_read(struct number_code *code, const struct step *step, size_t steps_before,
                      struct byte_reader *in);

static inline unsigned open_bits(uint64_t magnitude)
{
    return 61 - __builtin_clzll(magnitude | 4);
}

static inline uint64_t magnitude_of(int64_t difference)
{
    return difference < 0 ? 0 - (uint64_t)difference : (uint64_t)difference;
}

static inline unsigned class_of(int64_t difference)
{
    uint64_t magnitude = magnitude_of(difference);
    unsigned open = open_bits(magnitude);

    if (magnitude >> NUMBER_MAX_BITS)
        return CLASS_ESCAPE;
    return (difference < 0) * MAGNITUDE_CLASSES + 4 * open + (unsigned)(magnitude >> open);
}

static inline int64_t number_origin(const struct number_code *code, const struct kernel *kernel,
                                    const struct step *step, const uint8_t *row)
{
    int64_t value;

    return code->earlier && kernel->read_value(step - code->earlier, row, &value) ? value
                                                                                  : code->base;
}

/* These two are false after an escape. */
static inline bool number_put(const struct number_code *code, const struct kernel *kernel,
                              const struct step *step, const uint8_t *row, struct bit_writer *out)
{
    int64_t value;
    bool fits = kernel->read_value(step, row, &value);
    int64_t difference = value - number_origin(code, kernel, step, row);

    if (code->binary_bits) {
        uint64_t escape = low_bits(code->binary_bits);

        fits &= (uint64_t)difference < escape;
        put_bits(out, fits ? (uint64_t)difference : escape, code->binary_bits);
        return fits;
    }

    uint32_t word = code->classes.words[class_of(difference)];
    if (!fits || !word || class_of(difference) == CLASS_ESCAPE) {
        huffman_put(out, code->classes.words[CLASS_ESCAPE]);
        return false;
    }

    uint64_t magnitude = magnitude_of(difference);
    unsigned open = open_bits(magnitude);
    put_bits(out, (uint64_t)huffman_value(word) << open | (magnitude & low_bits(open)),
             huffman_length(word) + open);
    return true;
}

static inline bool number_get(const struct number_code *code, const struct kernel *kernel,
                              const struct step *step, uint8_t *row, struct bit_reader *in)
{
    int64_t difference;

    if (code->binary_bits) {
        difference = (int64_t)get_bits(in, code->binary_bits);
        if ((uint64_t)difference == low_bits(code->binary_bits))
            return false;
    } else {
        unsigned class = huffman_get(&code->classes.decoder, in);
        unsigned rank = class % MAGNITUDE_CLASSES;
        unsigned open = (rank >> 2) - (rank >= 4);

        if (class == CLASS_ESCAPE)
            return false;
        difference = (int64_t)((uint64_t)(rank - 4 * open) << open | get_bits(in, open));
        difference = class == rank ? difference : -difference;
    }
    kernel->write_value(step, row, number_origin(code, kernel, step, row) + difference);
    return true;
}

#endif
