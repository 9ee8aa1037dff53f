/* layout, validate and analyze on compressed files. */
#include "tests/support/sample_files.h"
#include "tests/support/shell.h"

#include <criterion/criterion.h>

static void write_files(void)
{
    sample_files_write(&loan_sample, 200);
    shell_expect(0, "head -c 300 /dev/zero | tr '\\0' z >>data.dat &&"
                    "cobz -b layout.cpy --block-size 9000 data.dat &&"
                    "cobz archive create -b layout.cpy a.bucket data.dat");
}

TestSuite(cli_record_source, .init = write_files);

Test(cli_record_source, compressed_records_are_validated_as_the_original_ones)
{
    const char *expected = shell_expect(1, "cobz validate -b layout.cpy <data.dat").out;

    assert_contains(expected, "record 201, ");
    cr_assert_str_eq(shell_expect(1, "cobz validate <data.dat.cobz").out, expected);
    cr_assert_str_eq(shell_expect(1, "cat data.dat.cobz | cobz validate -").out, expected);
    cr_assert_str_eq(shell_expect(1, "cobz validate --member data.dat <a.bucket").out, expected);
    cr_assert_str_eq(shell_expect(1, "cobz <data.dat | cobz validate -b layout.cpy -").out,
                     expected);
}

Test(cli_record_source, compressed_records_are_analyzed_as_the_original_ones)
{
    cr_assert_str_eq(shell_expect(0, "cobz analyze <data.dat.cobz").out,
                     shell_expect(0, "cobz analyze -b layout.cpy <data.dat").out);
}

Test(cli_record_source, stated_encoding_is_kept)
{
    shell_expect(0, "cobz -b layout.cpy --encoding cp500 data.dat -o a.cobz");
    assert_contains(shell_expect(1, "cobz validate a.cobz").out, "(cp500, fixed)");
}

Test(cli_record_source, damage_is_no_shorter_file)
{
    shell_expect(0, "head -c -400 data.dat.cobz >cut.cobz");
    assert_contains(shell_expect(1, "cobz validate cut.cobz").err, "cut short");
}

Test(cli_record_source, stored_copybook_is_listed_and_given_back)
{
    const char *expected = shell_expect(0, "cobz layout layout.cpy").out;

    cr_assert_str_eq(shell_expect(0, "cobz layout data.dat.cobz").out, expected);
    cr_assert_str_eq(shell_expect(0, "cobz layout a.bucket --member data.dat").out, expected);
    cr_assert_str_eq(shell_expect(0, "cobz layout -b layout.cpy").out, expected);
    shell_expect(0, "cobz layout --source data.dat.cobz | cmp - layout.cpy");
}

Test(cli_record_source, missing_copybook_is_asked_for)
{
    assert_contains(shell_expect(2, "cobz validate data.dat").err, "name it with -b");
    shell_expect(0, "cobz <data.dat >plain.cobz");
    assert_contains(shell_expect(2, "cobz layout plain.cobz").err, "without a copybook");
}

Test(cli_record_source, joined_files_that_are_read_otherwise_are_refused)
{
    scratch_write_text("a.cpy", "01 R PIC 9(3).");
    scratch_write_text("b.cpy", "01 R PIC X(3).");
    shell_expect(0, "printf 123456 | cobz -b a.cpy >a && printf ABC | cobz -b b.cpy >b && "
                    "printf 123 | iconv -t cp037 | cobz -b a.cpy >c && cat a a | cobz validate -");
    assert_contains(shell_expect(1, "cat a b | cobz validate -").err,
                    "from 3 on were compressed with another copybook");
    assert_contains(shell_expect(1, "cat a c | cobz analyze").err, "another encoding");
}
