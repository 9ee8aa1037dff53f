/* The list of samples. */
#include "samples/generator/generator.h"

const struct sample *const sample_list[] = {
    &time_card_sample, &student_sample, &loan_sample, &orders_sample, NULL,
};

const struct sample *sample_by_name(const char *name)
{
    const struct sample *const *sample = sample_list;

    while (*sample && strcmp((*sample)->name, name) != 0)
        sample++;
    return *sample;
}

void sample_generate(const struct sample *sample, uint64_t seed, size_t records, struct buffer *out)
{
    struct generator generator = {.random = seed};

    for (size_t i = 0; i < records; i++)
        sample->put_record(&generator, out);
}
