/* The columns method on records that are no tidy table. Each bound is what the generator put in,
 * and a little more. */
#include "base/random.h"
#include "base/word.h"
#include "codec/container/block.h"
#include "codec/container/frame.h"
#include "tests/support/arrow_text.h"
#include "tests/support/round_trip.h"
#include "tests/support/row_method.h"
#include "tests/support/shell.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>

#define FIXED "method=columns encoding=ascii framing=fixed"
#define LINES "method=columns encoding=ascii framing=lf"
#define DAMAGE_TRIES 150

/* Into memory of just the right size, of which the sanitizer watches both ends. */
static void assert_restores_in_place(struct span compressed, struct span bytes, const char *options)
{
    uint8_t *memory = malloc(bytes.size);
    cobz_context *context = context_with(NULL, options);
    cobz_input *input = cobz_input_from_memory(compressed.data, compressed.size);
    cobz_output *output = cobz_output_to_memory(memory, bytes.size);
    cobz_error error;

    cr_assert_eq(cobz_decompress(context, input, output, &error), COBZ_OK, "%s", error.message);
    assert_same_bytes(span_of(memory, cobz_output_size(output)), bytes);
    cobz_output_free(output);
    output = cobz_output_to_memory(memory + 1, bytes.size - 1);
    cr_assert_eq(cobz_decompress(context, input, output, &error), COBZ_ERROR_SPACE);
    cobz_output_free(output);
    cobz_input_free(input);
    cobz_context_free(context);
    free(memory);
}

static struct coded_block code(const char *copybook, const char *options, struct span bytes)
{
    cr_expect_gt(rows_try_damage(copybook, options, bytes, DAMAGE_TRIES), 0);
    assert_restores_in_place(assert_round_trip(copybook, options, bytes), bytes, NULL);
    return rows_round_trip(copybook, options, bytes, bytes);
}

static void put_letters(uint64_t seed, size_t count, struct buffer *out)
{
    while (count-- > 0)
        buffer_put_byte(out, 'A' + random_below(&seed, 26));
}

Test(structure, text_of_varying_length_costs_what_its_phrases_do)
{
    enum {
        ROWS = 1500
    };
    struct buffer file = {0};
    uint64_t seed = 1;

    for (unsigned i = 0; i < ROWS; i++) {
        unsigned phrases = i % 7 ? 2 : 0;

        buffer_printf(&file, "%03u", phrases * 40);
        while (phrases-- > 0)
            put_letters(random_below(&seed, 16), 40, &file);
        buffer_put(&file, "Z\n", 2);
    }

    struct coded_block block =
        code("01 R. 05 N PIC 999. 05 C PIC X OCCURS 0 TO 900 DEPENDING ON N. 05 E PIC X.", LINES,
             scratch_keep(&file));
    assert_contains(coding_of(&block, 1), "text");
    cr_expect_lt(block.stored.size, ROWS * 5);
}

static const char family[] = "01 R.\n"
                             " 05 KIND PIC X.\n"
                             "  88 IS-PARENT VALUE 'P'.\n"
                             "  88 IS-CHILD VALUE 'C'.\n"
                             " 05 BODY PIC X(20).\n"
                             " 05 PARENT REDEFINES BODY.\n"
                             "  10 P-KEY PIC X(12).\n"
                             "  10 P-SHORT PIC X(8).\n"
                             " 05 CHILD REDEFINES BODY.\n"
                             "  10 C-LINE PIC 9(6).\n"
                             "  10 C-KEY PIC X(14).\n";

#define PARENTS 400

/* `keys` gets each child's key as a line. The first child has no parent, and some have another key.
 */
static struct span make_family(struct buffer *keys)
{
    struct buffer file = {0};

    for (unsigned i = 0; i < 3 * PARENTS; i++) {
        unsigned parent = (i + 2) / 3;

        if (i % 3 == 1) {
            buffer_put_byte(&file, 'P');
            put_letters(parent, 12, &file);
            put_letters(parent, 8, &file);
            continue;
        }
        buffer_printf(&file, "C%06u", i);
        put_letters(i % 150 ? parent : 7777, 12, &file);
        buffer_put(keys, file.data + file.size - 12, 12);
        buffer_put_byte(keys, '\n');
        buffer_put(&file, "  ", 2);
    }
    return scratch_keep(&file);
}

Test(structure, a_key_is_stored_once_for_a_parent_its_short_form_and_its_children)
{
    struct buffer keys = {0};
    struct coded_block block = code(family, FIXED, make_family(&keys));

    buffer_free(&keys);
    cr_expect_lt(block.stored.size, PARENTS * 12 * log2(26) / 8 * 1.25);
}

Test(structure, threads_restore_joined_files_side_by_side_in_the_callers_memory)
{
    struct buffer keys = {0};
    struct buffer twice[2] = {0};
    struct span file = make_family(&keys);
    struct span compressed = compress_with(family, FIXED " block-size=4096", file);

    for (int i = 0; i < 2; i++) {
        buffer_put(&twice[0], compressed.data, compressed.size);
        buffer_put(&twice[1], file.data, file.size);
    }
    assert_restores_in_place(scratch_keep(&twice[0]), scratch_keep(&twice[1]), "threads=3");
    buffer_free(&keys);
}

Test(structure, a_block_that_fails_its_checksum_leaves_nothing_in_the_callers_memory)
{
    struct buffer keys = {0};
    struct buffer stored = {0};
    struct buffer frame = {0};
    struct span file = make_family(&keys);
    struct span compressed = compress_with(family, FIXED, file);
    cobz_input reading = input_of_span(compressed);
    struct frame found;
    struct block block;
    cobz_error error;

    cr_assert(frame_read(&reading, UINT64_MAX, &stored, &found, &error));

    size_t start = reading.position;
    cr_assert(frame_read(&reading, UINT64_MAX, &stored, &found, &error) &&
              block_parse(&block, found.body, &error) && block.method == method_by_name("columns"));
    block.checksum++;
    cr_assert(block_write(&block, &frame, &error));
    buffer_clear(&stored);
    buffer_put(&stored, compressed.data, start);
    buffer_put(&stored, frame.data, frame.size);

    uint8_t *memory = memset(buffer_renew(&keys, file.size), 0, file.size);
    cobz_context *context = context_with(NULL, NULL);
    cobz_input input = input_of_span(buffer_span(&stored));
    cobz_output *output = cobz_output_to_memory(memory, file.size);
    cr_assert_eq(cobz_decompress(context, &input, output, &error), COBZ_ERROR_DAMAGED);
    assert_contains(error.message, "do not match their checksum");
    cr_expect(span_is_all(buffer_span(&keys), 0));
    cobz_output_free(output);
    cobz_context_free(context);
    buffer_free(&keys);
    buffer_free(&stored);
    buffer_free(&frame);
}

/* Each of 2,048 accounts has a number of 40 bits, and comes again at random. The rows are many and
 * wide enough for a stripe. */
Test(structure, sparse_numbers_that_seldom_repeat_in_a_sample_get_a_dictionary)
{
    enum {
        ROWS = 16384,
        ACCOUNTS = 2048
    };
    struct buffer file = {0};
    uint64_t seed = 6;

    for (unsigned i = 0; i < ROWS; i++) {
        uint64_t account = random_below(&seed, ACCOUNTS);

        buffer_printf(&file, "%013llu%05u%50s", (unsigned long long)(random_next(&account) >> 24),
                      i, "");
    }

    struct span bytes = scratch_keep(&file);
    struct coded_block block = rows_round_trip(
        "01 R. 05 ACCOUNT PIC 9(13). 05 N PIC 9(5). 05 F PIC X(50).", FIXED, bytes, bytes);
    cr_expect_lt((double)bits_of(&block, 0) / ROWS, 11 + 40.0 * ACCOUNTS / ROWS + 0.5);
}

Test(structure, a_query_for_a_copied_field_gets_its_values)
{
    struct buffer keys = {0};

    scratch_write("family.cobz", compress_with(family, FIXED, make_family(&keys)));
    scratch_write("keys", buffer_span(&keys));
    assert_contains(shell_expect(0, "cobz info -v family.cobz").out, "copy");
    shell_expect(0, "cobz export --fields C-KEY --where 'KIND = \"C\"' family.cobz | tail -n +2 | "
                    "tr -d '\\r' | cmp - keys");

    cobz_context *context = context_with(family, NULL);
    struct span file = make_family(&keys);
    assert_same_bytes(arrow_text_of(context, compress_with(family, FIXED, file), 0),
                      arrow_text_of(context, file, 0));
    cobz_context_free(context);
    buffer_free(&keys);
    shell_expect(
        0, "test $(cobz export --where \"C-KEY = '$(sed -n 101p keys)'\" family.cobz | wc -l) = "
           "$((1 + $(grep -c $(sed -n 101p keys) keys)))");
}

/* Three sources take turns. In each row, four of 200 counters grow by up to 16. */
Test(structure, wide_rows_of_counters_cost_their_changes)
{
    enum {
        ROWS = 120,
        COUNTERS = 200,
        SOURCES = 3
    };
    uint32_t counters[SOURCES][COUNTERS];
    struct buffer book = {0};
    struct buffer file = {0};
    uint64_t seed = 2;

    buffer_printf(&book, "01 R.\n");
    for (unsigned i = 0; i < COUNTERS; i++) {
        buffer_printf(&book, " 05 C%u PIC 9(9) COMP-5.\n", i);
        for (unsigned source = 0; source < SOURCES; source++)
            counters[source][i] = random_below(&seed, 1 << 16);
    }
    buffer_put_byte(&book, 0);
    for (unsigned i = 0; i < ROWS; i++) {
        uint32_t *row = counters[i % SOURCES];

        for (int n = 0; n < 4; n++)
            row[random_below(&seed, COUNTERS)] += 1 + random_below(&seed, 16);
        for (unsigned n = 0; n < COUNTERS; n++)
            buffer_put(&file, (uint8_t[]){0, row[n] >> 16, row[n] >> 8, row[n]}, 4);
    }

    struct coded_block block =
        code((const char *)scratch_keep(&book).data, FIXED, scratch_keep(&file));
    cr_expect_lt(block.stored.size, SOURCES * COUNTERS * 3 + ROWS * 4 * 4);
}

Test(structure, a_number_in_e_format_costs_its_mantissa_and_its_exponent)
{
    enum {
        ROWS = 4000
    };
    struct buffer file = {0};
    uint64_t seed = 3;

    for (unsigned i = 0; i < ROWS; i++)
        buffer_printf(&file, " %u.%03uE-%02u", 1 + (unsigned)random_below(&seed, 8),
                      (unsigned)random_below(&seed, 1000), 20 + (unsigned)random_below(&seed, 2));

    struct coded_block block = code("01 R. 05 V PIC X(10).", FIXED, scratch_keep(&file));
    cr_expect_lt((double)bits_of(&block, 0) / ROWS, 13 + 1 + 0.4);
}

/* The sign and the exponent take turns, and so cost nothing. */
Test(structure, a_float_costs_its_mantissa_in_either_byte_order)
{
    enum {
        ROWS = 4096
    };
    static const uint8_t high_bytes[] = {0x41, 0xC3, 0x44, 0xC1};

    for (unsigned reversed = 0; reversed < 2; reversed++) {
        struct buffer file = {0};
        uint64_t seed = 4;

        for (unsigned i = 0; i < ROWS; i++) {
            uint32_t word = (uint32_t)high_bytes[i / 2 % 4] << 24 |
                            (uint32_t)(1 + random_below(&seed, 2)) << 20 |
                            (uint32_t)random_below(&seed, 1 << 16);

            for (unsigned n = 0; n < 4; n++)
                buffer_put_byte(&file, (uint8_t)(word >> 8 * (reversed ? n : 3 - n)));
        }

        struct coded_block block = code("01 R. 05 V COMP-1.", FIXED, scratch_keep(&file));
        cr_expect_lt((double)bits_of(&block, 0) / ROWS, 16 + 1 + 1 + 0.5, "reversed: %u", reversed);
    }
}

Test(structure, a_filler_does_not_hide_the_value_before_it)
{
    enum {
        ROWS = 4000
    };
    struct buffer file = {0};
    uint64_t seed = 5;

    for (unsigned i = 0, value = 500000; i < ROWS; i++)
        buffer_printf(&file, "%07u",
                      random_below(&seed, 2) ? 9999999 : (value += random_below(&seed, 4)));

    struct coded_block block = code("01 R. 05 V PIC 9(7).", FIXED, scratch_keep(&file));
    cr_expect_lt((double)bits_of(&block, 0) / ROWS, 1 + 2 / 2.0 + 0.4);
}

/* A short name is 16 of the 24 letters of the long one, which alone would take 75 bits. */
Test(structure, a_short_name_refers_to_the_long_one)
{
    enum {
        ROWS = 500
    };
    struct buffer file = {0};

    for (unsigned i = 0; i < ROWS; i++) {
        uint8_t name[24];

        put_letters(i, sizeof name, &file);
        memcpy(name, file.data + file.size - sizeof name, sizeof name);
        buffer_put(&file, name + i % 8, 16);
    }

    struct coded_block block =
        code("01 R. 05 LONG-NAME PIC X(24). 05 SHORT-NAME PIC X(16).", FIXED, scratch_keep(&file));
    cr_expect_lt((double)bits_of(&block, 1) / ROWS, 30);
}

static size_t header_size(struct span file)
{
    return load_le32(file.data + 4);
}

/* Rows of random numbers, which columns code well, come again from far back, or turn to phrases
 * that move from field to field. */
Test(structure, a_file_is_at_most_a_percent_larger_with_its_copybook)
{
    enum {
        ROWS = 16000,
        PERIOD = 2000
    };
    static const char book[] =
        "01 R. 05 A PIC 9(10). 05 B PIC 9(10). 05 C PIC 9(10). 05 D PIC 9(10).";

    for (unsigned kind = 0; kind < 2; kind++) {
        struct buffer file = {0};

        for (uint64_t i = 0; i < 4 * ROWS; i++) {
            bool in_middle = i / 4 > ROWS * 45 / 100 && i / 4 < ROWS * 60 / 100;
            uint64_t seed = kind == 0 ? i % (4 * PERIOD) : in_middle ? i : i % 1009;

            buffer_printf(&file, "%010u", (unsigned)random_below(&seed, 1 << 30));
        }

        struct span bytes = scratch_keep(&file);
        for (unsigned level = 1; level <= 5; level += 2) {
            struct span with = assert_round_trip(book, scratch_format("level=%u", level), bytes);
            struct span without = compress_with(NULL, scratch_format("level=%u", level), bytes);

            cr_expect_leq(with.size - header_size(with),
                          (without.size - header_size(without)) * 101 / 100, "kind %u at level %u",
                          kind, level);
        }
    }
}

/* The same accounts come each day. Only the date keeps whole records from repeating, and zstd finds
 * the rest. Each number has 40 bits, and is worth storing once. */
Test(structure, accounts_that_come_in_cycles_are_stored_once_at_every_level)
{
    enum {
        ROWS = 30000,
        ACCOUNTS = 6000
    };
    static const char book[] = "01 R. 05 ACCOUNT PIC 9(13). 05 DAY-NO PIC 9(5).";
    struct buffer file = {0};

    for (unsigned i = 0; i < ROWS; i++) {
        uint64_t account = i % ACCOUNTS;

        buffer_printf(&file, "%013llu%05u", (unsigned long long)(random_next(&account) >> 24),
                      i / ACCOUNTS);
    }

    struct span bytes = scratch_keep(&file);
    for (unsigned level = 1; level <= 3; level++)
        cr_expect_lt(assert_round_trip(book, scratch_format(FIXED " level=%u", level), bytes).size,
                     ACCOUNTS * 40 / 8.0 * 1.1, "level %u", level);
}

Test(structure, info_says_when_blocks_fell_back_to_zstd)
{
    scratch_write("noise.cobz", compress_with("01 R. 05 A PIC 9(10).", "block-size=100000",
                                              scratch_noise(250000, 1)));
    shell_expect(0, "cobz info noise.cobz | grep 'Blocks in zstd  *3'");
    shell_expect(0, "cat noise.cobz | cobz info | grep 'Blocks in zstd  *3'");
}
