/* Naming, replacing and removing files: nothing is lost, and nothing partial is left. */
#include "tests/support/round_trip.h"
#include "tests/support/sample_files.h"
#include "tests/support/shell.h"

#include <criterion/criterion.h>

#define COMPRESS "cobz compress -b layout.cpy "

static struct span original;

static void write_loans(void)
{
    original = sample_files_write(&loan_sample, 500);
}

TestSuite(cli_files, .init = write_loans);

static void assert_untouched(void)
{
    cr_assert_str_eq(shell_expect(0, "ls -A").out, "data.dat\nlayout.cpy\n");
    assert_same_bytes(scratch_read("data.dat"), original);
}

Test(cli_files, input_is_kept_and_success_is_silent)
{
    struct outcome outcome = shell_expect(0, COMPRESS "data.dat && mv data.dat kept &&"
                                                      "cobz decompress data.dat.cobz");

    cr_assert_str_empty(outcome.out);
    cr_assert_str_empty(outcome.err);
    cr_assert(scratch_exists("data.dat.cobz"));
    assert_same_bytes(scratch_read("data.dat"), original);
}

Test(cli_files, mode_and_time_come_back)
{
    shell_expect(0, "chmod 640 data.dat && touch -d @1000000000 data.dat &&" COMPRESS
                    "--rm data.dat && ! test -e data.dat && cobz decompress --rm data.dat.cobz");
    cr_assert_str_eq(shell_expect(0, "stat -c '%%a %%Y' data.dat").out, "640 1000000000\n");
    assert_untouched();
}

Test(cli_files, existing_file_is_replaced_only_by_force)
{
    scratch_write_text("data.dat.cobz", "precious");
    assert_contains(shell_expect(1, COMPRESS "--rm data.dat").err, "data.dat.cobz: already exists");
    assert_same_bytes(scratch_read("data.dat.cobz"), span_of_string("precious"));
    shell_expect(0, COMPRESS "-f data.dat && cobz decompress -c data.dat.cobz | cmp - data.dat");
}

Test(cli_files, failure_keeps_the_file_that_force_would_replace)
{
    shell_expect(1, "cobz decompress -f layout.cpy -o data.dat");
    assert_untouched();
}

Test(cli_files, input_is_never_the_output)
{
    static const char *const outputs[] = {"-o data.dat", "-o ./hard", "-o soft", "-c >>data.dat"};

    shell_expect(0, "ln data.dat hard && ln -s data.dat soft");
    for (size_t i = 0; i < COUNT_OF(outputs); i++)
        assert_contains(shell_expect(1, COMPRESS "-f --rm data.dat %s", outputs[i]).err,
                        "is the input too");
    shell_expect(0, "rm hard soft");
    assert_untouched();
}

Test(cli_files, input_stays_unless_the_output_is_a_file)
{
    assert_contains(shell_expect(0, COMPRESS "--rm -c data.dat >/dev/null").err, "kept");
    assert_contains(shell_expect(0, COMPRESS "--rm -o /dev/null data.dat").err, "kept");
    assert_untouched();
}

Test(cli_files, bad_input_does_not_stop_the_others)
{
    struct outcome outcome = shell_expect(1, "mkdir folder;" COMPRESS "missing folder data.dat");

    assert_contains(outcome.err, "missing: No such file");
    assert_contains(outcome.err, "folder: is a folder");
    shell_expect(0, "cobz test data.dat.cobz");
}

Test(cli_files, bad_copybook_is_named_and_nothing_is_written)
{
    assert_contains(shell_expect(1, "cobz compress -b missing.cpy --rm data.dat").err,
                    "missing.cpy");
    assert_contains(
        shell_expect(1, "echo '       01 A PIC X(.' >layout.cpy;" COMPRESS "--rm data.dat").err,
        "layout.cpy:1:");
    assert_untouched();
}

Test(cli_files, awkward_names_work)
{
    shell_expect(0,
                 "set -e; for name in 'a b' -x \"$(printf %%0250d 0)\"; do cp -- data.dat "
                 "\"$name\";" COMPRESS "--rm -- \"$name\"; cobz decompress --rm -- \"$name.cobz\";"
                 "cmp -- \"$name\" data.dat; done");
}

/* A limit on the size of files stands in for a disk that fills up. */
Test(cli_files, full_disk_names_the_output_and_leaves_nothing)
{
    assert_contains(shell_expect(1, "ulimit -f 8;" COMPRESS "--rm data.dat").err,
                    "data.dat.cobz: cannot write");
    assert_contains(shell_expect(1, COMPRESS "--rm -c data.dat >/dev/full").err,
                    "standard output: cannot write: No space left");
    assert_untouched();

    shell_expect(0, COMPRESS "--rm data.dat");
    assert_contains(shell_expect(1, "ulimit -f 8; cobz decompress --rm data.dat.cobz").err,
                    "data.dat: cannot write");
    assert_contains(shell_expect(1, "cobz get data.dat.cobz 1 >/dev/full").err, "standard output");
    assert_contains(shell_expect(1, "cobz info data.dat.cobz >/dev/full").err, "standard output");
    shell_expect(0, "cobz decompress --rm data.dat.cobz");
    assert_untouched();
}

/* The data is more than a pipe holds, so cobz is at work when cat ends, and cannot be done. */
Test(cli_files, signal_leaves_no_partial_file)
{
    static const struct {
        const char *name;
        int number;
    } signals[] = {{"HUP", 1}, {"INT", 2}, {"TERM", 15}};

    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        shell_expect(128 + signals[i].number,
                     "{ cat data.dat data.dat; pid=$(cat pid); rm pid; kill -s %s $pid; } |"
                     "sh -c 'echo $$ >pid; exec " COMPRESS "--block-size 8K -o out.cobz'",
                     signals[i].name);
        assert_untouched();
    }
}

Test(cli_files, output_has_no_name_until_it_is_complete)
{
    shell_expect(0,
                 "{ cat data.dat data.dat; ls >seen; } |" COMPRESS "--block-size 8K -o out.cobz");
    assert_same_bytes(scratch_read("seen"), span_of_string("data.dat\nlayout.cpy\nseen\n"));
    cr_assert(scratch_exists("out.cobz"));
}

Test(cli_files, file_that_appears_meanwhile_is_not_replaced)
{
    assert_contains(shell_expect(1, "{ cat data.dat data.dat; echo precious >out.cobz; } |" COMPRESS
                                    "-o out.cobz")
                        .err,
                    "already exists");
    assert_same_bytes(scratch_read("out.cobz"), span_of_string("precious\n"));
}

Test(cli_files, file_that_is_open_for_writing_is_not_removed)
{
    assert_contains(shell_expect(1, "seq 5 >log && exec 5>>log && cobz -q --rm log 5>&-").err,
                    "open for writing");
    cr_assert(scratch_exists("log"));
}

Test(cli_files, force_replaces_only_what_the_user_meant)
{
    write_loans();
    shell_expect(
        0, "echo may >old && ln -s old now && echo june | cobz >now.cobz && cobz -df now.cobz");
    cr_assert_str_eq(shell_expect(0, "cat old now").out, "may\njune\n");
    assert_contains(shell_expect(1, "cobz -df --salvage now.cobz").err, "with -o");
    assert_contains(shell_expect(1, "cobz -f --rm now now.cobz").err, "is an input too");
    shell_expect(0, COMPRESS "data.dat && cobz train -b layout.cpy data.dat -o m && cobz export "
                             "--limit 2 data.dat.cobz >a.csv");
    assert_contains(shell_expect(1, "cobz --model m data.dat -fo m").err, "--model too");
    assert_contains(shell_expect(1, "cobz import --like data.dat.cobz a.csv -fo data.dat.cobz").err,
                    "--like too");
    cr_assert_str_eq(
        shell_expect(0,
                     "chmod 600 a.csv && cobz export data.dat.cobz -fo a.csv && stat -c %%a a.csv")
            .out,
        "600\n");
}
