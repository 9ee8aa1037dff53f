/* The mistakes of a new user, and the habits of other compressors. */
#include "tests/support/sample_files.h"
#include "tests/support/shell.h"

#include <criterion/criterion.h>

static void write_files(void)
{
    sample_files_write(&loan_sample, 50);
}

TestSuite(cli_mistakes, .init = write_files);

Test(cli_mistakes, file_with_no_command_is_compressed_as_in_gzip)
{
    shell_expect(0, "cobz data.dat -b layout.cpy && cobz -dc data.dat.cobz | cmp - data.dat");
    assert_contains(shell_expect(1, "cobz data.dat.cobz").err, "-d restores it");
}

Test(cli_mistakes, forgotten_copybook_is_mentioned)
{
    assert_contains(shell_expect(0, "cobz compress data.dat").err, "shrink more with -b BOOK");
    assert_contains(shell_expect(0, "cobz compress -f layout.cpy data.dat").err, "-b layout.cpy");
}

Test(cli_mistakes, copybook_is_not_missed_in_a_pipe_or_with_a_chosen_method)
{
    cr_assert_str_empty(shell_expect(0, "cobz <data.dat >a; cobz -m zstd data.dat").err);
}

Test(cli_mistakes, swapped_copybook_and_data_are_pointed_out)
{
    assert_contains(shell_expect(1, "cobz compress -b data.dat layout.cpy").err,
                    "did you mean -b layout.cpy?");
}

Test(cli_mistakes, output_named_without_its_flag_is_refused_before_any_work)
{
    assert_contains(shell_expect(2, "cobz compress data.dat out.cobz").err, "put -o before it");
    shell_expect(0, "test ! -e data.dat.cobz && cobz -q data.dat -o a.cobz");
    assert_contains(shell_expect(2, "cobz decompress a.cobz out.dat").err, "put -o before it");
}

Test(cli_mistakes, copybook_is_never_overwritten)
{
    shell_expect(0, "cp layout.cpy before.cpy");
    assert_contains(shell_expect(1, "cobz -fb layout.cpy data.dat -o ./layout.cpy").err,
                    "of --copybook too");
    shell_expect(1, "cobz export -b layout.cpy data.dat >>layout.cpy");
    shell_expect(0, "cmp layout.cpy before.cpy");
}

Test(cli_mistakes, damage_points_to_salvage_which_also_goes_with_d)
{
    shell_expect(0, "cobz -b layout.cpy --block-size 3000 -c data.dat | head -c -300 >cut.cobz");
    assert_contains(shell_expect(1, "cobz -d cut.cobz").err, "--salvage recovers");
    cr_assert(!strstr(shell_expect(1, "cobz -dc data.dat").err, "--salvage"));
    shell_expect(1, "cobz -d --salvage cut.cobz");
    shell_expect(0, "cmp -n 3000 cut data.dat");
}

Test(cli_mistakes, bucket_given_to_decompress_points_to_extract)
{
    shell_expect(0, "cobz archive create a.bucket data.dat");
    assert_contains(shell_expect(1, "cobz -dc a.bucket").err, "cobz archive extract");
}

Test(cli_mistakes, name_of_an_export_chooses_its_format_unless_a_flag_does)
{
    shell_expect(0, "cobz export -b layout.cpy data.dat -o a.jsonl &&"
                    "cobz export -b layout.cpy data.dat --format jsonl | cmp - a.jsonl");
    shell_expect(0, "cobz export -b layout.cpy data.dat --format csv -o b.jsonl &&"
                    "cobz export -b layout.cpy data.dat | cmp - b.jsonl");
}

Test(cli_mistakes, an_unstated_header_fails_strict_validation_with_no_empty_listing)
{
    scratch_write_text("r.cpy", "01 R.\n 05 A PIC 9(4).\n");

    struct outcome run = shell_expect(1, "{ echo Totals of May; seq 1000 1099; } >r.dat; "
                                         "cobz validate --strict -b r.cpy r.dat");

    assert_contains(run.err, "header");
    cr_assert_str_eq(
        run.out,
        "r.dat: 100 records (ascii, lf, after a header of 14 bytes), 1 error, 0 warnings\n");
}
