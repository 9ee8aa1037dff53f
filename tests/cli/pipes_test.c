/* The command as a filter. */
#include "tests/support/round_trip.h"
#include "tests/support/sample_files.h"
#include "tests/support/shell.h"

#include <criterion/criterion.h>

Test(cli_pipes, pipe_and_threads_do_not_change_the_bytes)
{
    sample_files_write(&orders_sample, 3000);
    shell_expect(0, "set -e; flags='-b layout.cpy --block-size 32K';"
                    "cobz compress -T1 $flags data.dat;"
                    "cat data.dat | cobz compress -T3 $flags | cmp - data.dat.cobz;"
                    "cat data.dat.cobz | cobz decompress -T3 - | cmp - data.dat");
}

Test(cli_pipes, bare_command_filters_both_ways)
{
    struct span original = sample_files_write(&time_card_sample, 100);

    assert_same_bytes(shell_expect(0, "cat data.dat | cobz | cobz -d").bytes, original);
    assert_same_bytes(shell_expect(0, "cobz -c -b layout.cpy data.dat | cobz -dc").bytes, original);
}

Test(cli_pipes, empty_input_comes_back_empty)
{
    sample_files_write(&loan_sample, 0);
    cr_assert_eq(shell_expect(0, "cobz >a.cobz && cobz -b layout.cpy <data.dat >b.cobz &&"
                                 "cobz decompress -c a.cobz b.cobz")
                     .bytes.size,
                 0);
}

Test(cli_pipes, tar_uses_it_with_and_without_flags)
{
    static const char *const commands[] = {"cobz", "cobz -1 -b $PWD/layout.cpy"};

    sample_files_write(&student_sample, 100);
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        shell_expect(
            0,
            "set -e; filter=\"%s\"; tar -I \"$filter\" -cf all.tar.cobz data.dat;"
            "cobz test all.tar.cobz; mkdir out; tar -I \"$filter\" -xf all.tar.cobz -C out;"
            "cmp data.dat out/data.dat; rm -r out",
            commands[i]);
}

Test(cli_pipes, concatenated_files_are_one_file)
{
    struct span original = sample_files_write(&loan_sample, 50);

    shell_expect(0, "set -e; cobz -c -b layout.cpy data.dat >both.cobz;"
                    "cobz -c -m lyons-1980 -b layout.cpy data.dat >>both.cobz;"
                    "cat data.dat data.dat >both.dat; cobz -dc both.cobz | cmp - both.dat");
    assert_contains(shell_expect(0, "cobz info --json both.cobz").out, "\"records\": 100,");
    assert_same_bytes(shell_expect(0, "cobz get both.cobz 51-100").bytes, original);
}

Test(cli_pipes, reader_that_leaves_early_causes_no_message)
{
    sample_files_write(&loan_sample, 1000);
    cr_assert_str_empty(
        shell_expect(0, "cobz <data.dat >a.cobz && cobz -dc a.cobz | head -c 1").err);
}

Test(cli_pipes, closed_standard_output_is_an_error)
{
    sample_files_write(&loan_sample, 1);
    assert_contains(shell_expect(1, "cobz -c data.dat >&-").err, "cannot write");
}
