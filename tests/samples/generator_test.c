/* The generated samples fit their copybooks. */
#include "samples/generator/ebcdic.h"
#include "tests/support/round_trip.h"
#include "tests/support/sample_files.h"
#include "tests/support/shell.h"

#include <criterion/criterion.h>

Test(generator, fields_are_stored_as_ibm_cobol_stores_them)
{
    struct buffer out = {0};

    ebcdic_text(&out, 3, "A1");
    ebcdic_zoned(&out, 3, 42);
    ebcdic_signed_zoned(&out, 3, -123);
    ebcdic_packed(&out, 3, 1234);
    ebcdic_binary(&out, 2, -2);
    assert_same_bytes(scratch_keep(&out), span_of("\xC1\xF1\x40"
                                                  "\xF0\xF4\xF2"
                                                  "\xF1\xF2\xD3"
                                                  "\x01\x23\x4C"
                                                  "\xFF\xFE",
                                                  14));
}

Test(generator, every_sample_fits_its_copybook)
{
    for (const struct sample *const *sample = sample_list; *sample; sample++) {
        size_t length = (*sample)->record_length;

        cr_assert_eq(sample_files_write(*sample, 2000).size, 2000 * length, "%s", (*sample)->name);
        assert_contains(shell_expect(0, "cobz layout --json layout.cpy").out,
                        scratch_format("\"record_length\": %zu,", length));
        shell_expect(0, "cobz validate -b layout.cpy data.dat >&2");
    }
}

static struct span loans_of_seed(uint64_t seed)
{
    struct buffer out = {0};

    sample_generate(&loan_sample, seed, 10, &out);
    return scratch_keep(&out);
}

Test(generator, seed_decides_the_records)
{
    assert_same_bytes(loans_of_seed(7), loans_of_seed(7));
    cr_assert_not(span_equal(loans_of_seed(7), loans_of_seed(8)));
}
