/* Reading a number's code, and making the table that decodes its classes. */
#include "codec/trained/number_code.h"

#include <stdlib.h>

static struct class_reading reading_of(unsigned class, unsigned length)
{
    unsigned rank = class % MAGNITUDE_CLASSES;
    unsigned open = rank / 4 - (rank >= 4);

    return (struct class_reading){length + open, open, rank - 4 * open,
                                  class == CLASS_ESCAPE ? 0
                                  : class == rank       ? 1
                                                        : -1};
}

static bool make_readings(struct number_code *code, const uint8_t *lengths)
{
    for (unsigned class = 0; class <= CLASS_ESCAPE; class ++)
        code->reading_bits = max_size(code->reading_bits, lengths[class]);
    code->words = malloc((CLASS_ESCAPE + 1) * sizeof *code->words);
    code->readings = calloc((size_t)1 << code->reading_bits, sizeof *code->readings);
    if (!code->words || !code->readings)
        return false;
    huffman_words(lengths, CLASS_ESCAPE + 1, code->words);
    for (unsigned class = 0; class <= CLASS_ESCAPE; class ++) {
        unsigned spare = code->reading_bits - lengths[class];

        for (unsigned i = 0; lengths[class] && i < 1U << spare; i++)
            code->readings[huffman_value(code->words[class]) << spare | i] =
                reading_of(class, lengths[class]);
    }
    return true;
}

bool number_code_read(struct number_code *code, const struct step *step, size_t steps_before,
                      struct byte_reader *in)
{
    uint8_t lengths[CLASS_ESCAPE + 1];

    code->base = (int64_t)unzigzag(read_at_most(in, low_bits(NUMBER_MAX_BITS)));
    code->earlier = read_at_most(in, min_size(steps_before, NUMBER_MAX_EARLIER));
    code->binary_bits = read_at_most(in, NUMBER_MAX_BITS);
    code->step_number = steps_before;
    if (!step_has_value(step) || !step_has_value(step - code->earlier))
        read_fail(in);
    if (code->binary_bits)
        return true;
    huffman_lengths_read(lengths, COUNT_OF(lengths), CLASS_MAX_BITS, in);
    if (!lengths[CLASS_ESCAPE])
        read_fail(in);
    return in->failed || make_readings(code, lengths);
}

void number_code_free(struct number_code *code)
{
    free(code->readings);
    free(code->words);
}
