/* That more effort, or a copybook, never makes a file much larger. */
#include "base/random.h"
#include "tests/support/random_file.h"
#include "tests/support/round_trip.h"

#include <criterion/criterion.h>

#define LEVELS 9
#define LARGE_ROWS 3000 /* of 100 bytes: too many for every level to be tried */

static const char book[] = "01 R.\n 05 A PIC 9(10) OCCURS 10.\n";

static size_t size_at(const char *copybook, const char *options, unsigned level, struct span bytes)
{
    return compress_with(copybook, scratch_format("level=%u %s", level, options), bytes).size;
}

static void assert_levels_in_order(const char *copybook, const char *options, struct span bytes)
{
    size_t least = size_at(copybook, options, 1, bytes);

    for (unsigned level = 2; level <= LEVELS; level++) {
        size_t size = size_at(copybook, options, level, bytes);

        cr_expect_leq(size, least + least / 100, "level %u: %zu bytes, and a lower one %zu", level,
                      size, least);
        least = min_size(least, size);
    }
}

/* Digits that come again at a distance, and out of step with the fields: only zstd sees that, and
 * not in a short probe. */
static struct span make_echoes(void)
{
    const size_t period = 50021;
    struct buffer out = {0};
    uint64_t seed = 1;

    for (size_t i = 0; i < (size_t)LARGE_ROWS * 100; i++)
        buffer_put_byte(&out, i % 100 == 0 ? '7'
                              : i < period ? '0' + random_below(&seed, 10)
                                           : out.data[i - period]);
    return scratch_keep(&out);
}

Test(block_contest, no_level_is_over_1_percent_larger_than_a_lower_one)
{
    for (uint64_t seed = 0; seed < 12; seed++) {
        struct random_file file = random_file(seed, 20 + seed * 15, seed % 3 * 200);

        assert_levels_in_order(file.copybook, file.options, file.bytes);
    }
}

Test(block_contest, levels_stay_in_order_on_a_large_block_that_only_zstd_suits)
{
    assert_levels_in_order(book, "encoding=ascii framing=fixed", make_echoes());
}

/* A thorough search finds short matches there, which cost more than they save. */
Test(block_contest, levels_stay_in_order_on_a_large_block_of_random_digits)
{
    struct buffer out = {0};
    uint64_t seed = 1;

    for (size_t i = 0; i < (size_t)LARGE_ROWS * 100; i++)
        buffer_put_byte(&out, '0' + random_below(&seed, 10));
    assert_levels_in_order("01 R PIC X(100).", "encoding=ascii framing=fixed", scratch_keep(&out));
}

Test(block_contest, level_9_is_at_most_1_percent_larger_with_the_copybook_than_without)
{
    struct span bytes = make_echoes();
    size_t plain = size_at(NULL, "", LEVELS, bytes);

    cr_assert_leq(size_at(book, "encoding=ascii framing=fixed", LEVELS, bytes),
                  plain + plain / 100 + sizeof book);
}
