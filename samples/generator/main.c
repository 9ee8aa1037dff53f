/* generate: writes a sample file of any size to standard output. */
#include "samples/generator/generator.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#define BATCH_BYTES (1 << 16)

static int print_usage(void)
{
    fputs("Usage: generate SAMPLE AMOUNT [SEED] > FILE\n\n"
          "Writes made-up EBCDIC records for samples/SAMPLE.cpy. AMOUNT is a number of\n"
          "records, or a size such as 500K, 20M or 2G.\n\nSamples:",
          stderr);
    for (const struct sample *const *sample = sample_list; *sample; sample++)
        fprintf(stderr, " %s", (*sample)->name);
    fputs("\n", stderr);
    return 2;
}

/* Returns what follows the number, or NULL if there is no number. */
static const char *read_number(const char *text, uint64_t *number)
{
    char *end;

    errno = 0;
    *number = strtoull(text, &end, 10);
    return isdigit((uint8_t)*text) && errno == 0 ? end : NULL;
}

static bool read_amount(const char *text, const struct sample *sample, uint64_t *records)
{
    static const char units[] = "KMG";
    const char *rest = read_number(text, records);
    const char *unit;

    if (!rest || !*rest)
        return rest != NULL;
    unit = strchr(units, toupper((uint8_t)*rest));
    if (!unit || rest[1] || *records > UINT32_MAX)
        return false;
    *records = (*records << 10 * (unit - units + 1)) / sample->record_length;
    return true;
}

static bool write_records(const struct sample *sample, uint64_t seed, uint64_t records)
{
    struct generator generator = {.random = seed};
    struct buffer batch = {0};
    bool written = true;

    while (written && records > 0) {
        buffer_clear(&batch);
        for (; records > 0 && batch.size < BATCH_BYTES && !batch.failed; records--)
            sample->put_record(&generator, &batch);
        written = !batch.failed && fwrite(batch.data, batch.size, 1, stdout) == 1;
    }
    buffer_free(&batch);
    return written && fflush(stdout) == 0;
}

int main(int argc, char **argv)
{
    const struct sample *sample = argc == 3 || argc == 4 ? sample_by_name(argv[1]) : NULL;
    uint64_t records;
    uint64_t seed;
    const char *after_seed = read_number(argc == 4 ? argv[3] : "1", &seed);

    if (!sample || !read_amount(argv[2], sample, &records) || !after_seed || *after_seed)
        return print_usage();
    if (!write_records(sample, seed, records)) {
        perror("generate");
        return 1;
    }
    return 0;
}
