/* cobz get. */
#include "tests/support/round_trip.h"
#include "tests/support/sample_files.h"
#include "tests/support/shell.h"

#include <criterion/criterion.h>

Test(cli_get, fetches_any_range_from_a_file_or_a_pipe)
{
    static const size_t ranges[][2] = {{1, 1}, {1000, 1000}, {95, 420}, {1, 1000}};
    struct span original = sample_files_write(&orders_sample, 1000);

    shell_expect(0, "cobz compress -b layout.cpy --block-size 8K data.dat -o a.cobz");
    for (size_t i = 0; i < COUNT_OF(ranges); i++) {
        size_t first = ranges[i][0];
        size_t last = ranges[i][1];
        struct span wanted = span_slice(original, 80 * (first - 1), 80 * (last - first + 1));

        assert_same_bytes(shell_expect(0, "cobz get a.cobz %zu-%zu", first, last).bytes, wanted);
        assert_same_bytes(shell_expect(0, "cat a.cobz | cobz get - %zu-%zu", first, last).bytes,
                          wanted);
    }
}

Test(cli_get, lines_keep_their_length_and_their_end)
{
    scratch_write_text("layout.cpy",
                       "       01 ROW.\n         05 ID PIC 99.\n         05 WORD PIC X(5).\n");
    scratch_write_text("data.dat", "01ALPHA\r\n02BETA\r\n03GAMMA\r\n04DELTA");
    shell_expect(0, "cobz compress -b layout.cpy data.dat -o a.cobz");
    cr_assert_str_eq(shell_expect(0, "cobz get a.cobz 2").out, "02BETA\r\n");
    cr_assert_str_eq(shell_expect(0, "cobz get a.cobz 3-4").out, "03GAMMA\r\n04DELTA");
}

Test(cli_get, record_past_the_end_is_an_error_that_gives_the_count)
{
    struct outcome outcome;

    sample_files_write(&time_card_sample, 20);
    outcome = shell_expect(1, "cobz -b layout.cpy data.dat && cobz get data.dat.cobz 19-21");
    assert_contains(outcome.err, "there is no record 21: the file has 20");
    cr_assert_eq(outcome.bytes.size, 0);
}
