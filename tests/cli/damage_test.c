/* Damaged, cut and foreign files. */
#include "tests/support/round_trip.h"
#include "tests/support/sample_files.h"
#include "tests/support/shell.h"

#include <criterion/criterion.h>
#include <stdlib.h>

#define RECORDS 600
#define LENGTH ((size_t)300)

static struct span original;
static struct span compressed;

static void compress_loans(void)
{
    original = sample_files_write(&loan_sample, RECORDS);
    compressed = shell_expect(0, "cobz -c -b layout.cpy --block-size 16K data.dat").bytes;
}

TestSuite(cli_damage, .init = compress_loans);

static void write_with_bit_flipped(size_t offset)
{
    struct buffer copy = {0};

    buffer_put(&copy, compressed.data, compressed.size);
    copy.data[offset] ^= 0x10;
    scratch_write("bad.cobz", scratch_keep(&copy));
}

static void assert_gets(unsigned long first, unsigned long last)
{
    assert_same_bytes(shell_expect(0, "cobz get bad.cobz %lu-%lu", first, last).bytes,
                      span_slice(original, (first - 1) * LENGTH, (last - first + 1) * LENGTH));
}

/* The number that follows `words` in `text`. */
static unsigned long number_after(const char *text, const char *words)
{
    assert_contains(text, words);
    return strtoul(strstr(text, words) + strlen(words), NULL, 10);
}

Test(cli_damage, names_the_damaged_records_and_the_others_can_be_fetched)
{
    const char *message;
    unsigned long first;
    unsigned long last;

    write_with_bit_flipped(compressed.size / 2);
    message = shell_expect(1, "cobz test bad.cobz").err;
    first = number_after(message, "records ");
    last = number_after(message, "-");
    cr_assert(first > 1 && last < RECORDS && last - first < 16384 / LENGTH + 1, "%s", message);
    shell_expect(1, "cobz get bad.cobz %lu", first);
    shell_expect(1, "cobz get bad.cobz %lu", last);
    assert_gets(1, first - 1);
    assert_gets(last + 1, RECORDS);
}

Test(cli_damage, cut_file_gives_the_records_before_the_one_it_names)
{
    struct outcome outcome;
    unsigned long lost;

    scratch_write("bad.cobz", span_slice(compressed, 0, compressed.size / 2));
    outcome = shell_expect(1, "cat bad.cobz | cobz decompress");
    assert_contains(outcome.err, "cut short");
    lost = number_after(outcome.err, "records from ");
    cr_assert_gt(lost, 1);
    assert_same_bytes(outcome.bytes, span_slice(original, 0, (lost - 1) * LENGTH));
    assert_gets(1, lost - 1);
}

Test(cli_damage, damage_anywhere_leaves_no_output_and_keeps_the_input)
{
    const size_t offsets[] = {
        0, 5, 40, compressed.size / 3, compressed.size - 45, compressed.size - 1};

    for (size_t i = 0; i < COUNT_OF(offsets); i++) {
        write_with_bit_flipped(offsets[i]);
        scratch_write("cut.cobz", span_slice(compressed, 0, offsets[i]));
        shell_expect(1, "cobz decompress --rm bad.cobz cut.cobz");
        cr_assert_str_eq(shell_expect(0, "ls -A").out, "bad.cobz\ncut.cobz\ndata.dat\nlayout.cpy\n",
                         "at byte %zu", offsets[i]);
    }
}

Test(cli_damage, bytes_after_the_end_are_reported)
{
    scratch_write("bad.cobz", compressed);
    assert_contains(shell_expect(1, "echo more >>bad.cobz; cobz test bad.cobz").err,
                    "after record 600");
}

Test(cli_damage, other_files_are_refused_by_every_reader)
{
    static const char *const lines[] = {"test data.dat", "info data.dat", "get data.dat 1",
                                        "decompress -c data.dat"};

    for (size_t i = 0; i < COUNT_OF(lines); i++)
        assert_contains(shell_expect(1, "cobz %s", lines[i]).err, "data.dat: not a .cobz file");
}

Test(cli_damage, salvage_keeps_all_but_the_records_that_it_lists)
{
    write_with_bit_flipped(compressed.size / 2);

    const char *message = shell_expect(1, "cobz decompress -q --salvage bad.cobz").err;
    unsigned long first = number_after(message, "records ");
    unsigned long last = number_after(strstr(message, "records "), "-");
    struct span kept = scratch_read("bad");

    assert_same_bytes(span_slice(kept, 0, (first - 1) * LENGTH),
                      span_slice(original, 0, (first - 1) * LENGTH));
    assert_same_bytes(span_from(kept, (first - 1) * LENGTH), span_from(original, last * LENGTH));
    assert_same_bytes(shell_expect(1, "cat bad.cobz | cobz decompress --salvage").bytes, kept);
    shell_expect(2, "cobz decompress --salvage --rm -f bad.cobz");
}

Test(cli_damage, salvage_of_an_intact_file_succeeds_and_of_another_file_leaves_nothing)
{
    scratch_write("good.cobz", compressed);
    assert_same_bytes(shell_expect(0, "cobz decompress --salvage -c good.cobz").bytes, original);
    assert_contains(shell_expect(1, "cobz decompress --salvage data.dat -o out").err, "no block");
    cr_assert_not(scratch_exists("out"));
}

Test(cli_damage, every_reader_heeds_the_memory_limit)
{
    static const char *const lines[] = {"test good.cobz", "info -v good.cobz", "get good.cobz 1",
                                        "decompress -c good.cobz",
                                        "decompress -c --salvage good.cobz"};

    scratch_write("good.cobz", compressed);
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        assert_contains(shell_expect(1, "cobz %s --memory-limit 20K", lines[i]).err,
                        "more than --memory-limit");
        shell_expect(0, "cobz %s --memory-limit 1G", lines[i]);
    }
}
