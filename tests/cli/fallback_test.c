/* What the default method costs where it cannot help, beside zstd and gzip. */
#include "samples/generator/generator.h"
#include "tests/support/shell.h"

#include <criterion/criterion.h>
#include <stdlib.h>

static long size_from(const char *command)
{
    return strtol(shell_expect(0, "%s | wc -c", command).out, NULL, 10);
}

static void write_sample(const struct sample *sample, size_t records)
{
    struct buffer bytes = {0};

    sample_generate(sample, 1, records, &bytes);
    scratch_write("data", scratch_keep(&bytes));
}

static void assert_near_zstd(const char *book)
{
    long ours = size_from(scratch_format("cobz compress -q -c -b $ROOT/samples/%s.cpy data", book));
    long theirs = size_from("zstd -3 -c data");

    cr_assert(ours > 0 && ours <= theirs + theirs / 50, "%ld bytes against %ld", ours, theirs);
}

Test(fallback, noise_is_within_two_percent_of_zstd)
{
    scratch_write("data", scratch_noise(600000, 1));
    assert_near_zstd("loan");
}

Test(fallback, a_wrong_copybook_is_within_two_percent_of_zstd)
{
    write_sample(&student_sample, 6000);
    assert_near_zstd("orders");
    write_sample(&loan_sample, 6000);
    assert_near_zstd("time-card");
}

Test(fallback, a_small_file_is_within_200_bytes_of_gzip_with_its_copybook)
{
    for (const struct sample *const *sample = sample_list; *sample; sample++) {
        const char *book = scratch_format("$ROOT/samples/%s.cpy", (*sample)->name);

        for (size_t size = 1000; size < 10000; size *= 3) {
            write_sample(*sample, size / (*sample)->record_length);
            cr_assert_leq(size_from(scratch_format("cobz compress -c -b %s data", book)),
                          size_from("gzip <data") + size_from(scratch_format("gzip <%s", book)) +
                              200);
        }
    }
}
