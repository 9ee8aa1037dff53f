/* Reading a number's code. */
#include "codec/trained/number_code.h"

bool number_code_read(struct number_code *code, const struct step *step, size_t steps_before,
                      struct byte_reader *in)
{
    code->base = (int64_t)unzigzag(read_at_most(in, low_bits(NUMBER_MAX_BITS)));
    code->earlier = read_at_most(in, steps_before);
    code->binary_bits = read_at_most(in, NUMBER_MAX_BITS);
    if (!step_has_value(step) || !step_has_value(step - code->earlier))
        read_fail(in);
    if (code->binary_bits)
        return true;
    if (!prefix_code_read(&code->classes, CLASS_ESCAPE + 1, CLASS_MAX_BITS, in))
        return false;
    if (!code->classes.words[CLASS_ESCAPE])
        read_fail(in);
    return true;
}
