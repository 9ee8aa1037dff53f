/* Text that is coded word by word. */
#include "base/random.h"
#include "codec/methods/columns/text/words.h"
#include "tests/support/round_trip.h"
#include "tests/support/row_method.h"

#include <criterion/criterion.h>

static const struct word_ends ends = {.blank = ' ', .terminator = '\n'};

static struct span encode(struct span text)
{
    struct words_memory words = {0};
    struct rans_memory rans = {.cpu = cpu_level()};
    struct buffer stored = {0};

    words_encode(&words, &rans, text, ends, &stored);
    cr_assert(!stored.failed);
    words_memory_free(&words);
    rans_memory_free(&rans);
    return scratch_keep(&stored);
}

/* Empty if it is refused. */
static struct span decode(struct span stored, size_t size)
{
    struct words_memory words = {0};
    struct rans_memory rans = {.cpu = cpu_level()};
    struct buffer text = {0};

    if (!words_decode(&words, &rans, stored, buffer_renew(&text, size), size))
        text.size = 0;
    words_memory_free(&words);
    rans_memory_free(&rans);
    return scratch_keep(&text);
}

/* Words of any bytes, up to `longest`, of which low numbers are the more frequent. */
static struct span draw_text(uint64_t seed, size_t count, size_t vocabulary, size_t longest)
{
    struct buffer text = {0};

    while (count-- > 0) {
        uint64_t word = random_below(&seed, 1 + random_below(&seed, vocabulary));

        for (size_t size = random_below(&word, longest); size > 0; size--)
            buffer_put_byte(&text, (uint8_t)random_next(&word));
        buffer_put_byte(&text, count > 0 && random_below(&seed, 3) ? ends.blank : ends.terminator);
    }
    return scratch_keep(&text);
}

Test(words, any_text_comes_back)
{
    for (uint64_t seed = 0; seed < 90; seed++) {
        struct span text =
            draw_text(seed, 1 + seed * seed / 2, (size_t)1 << seed % 13, 1 + seed % 7 * 9);

        assert_same_bytes(decode(encode(text), text.size), text);
    }
}

Test(words, a_word_that_is_used_more_often_than_classes_can_tell_comes_back)
{
    struct span text = draw_text(1, 300000, 3, 4);

    assert_same_bytes(decode(encode(text), text.size), text);
}

Test(words, another_size_or_a_cut_is_refused)
{
    struct span text = draw_text(2, 300, 50, 20);
    struct span stored = encode(text);

    cr_expect_eq(decode(stored, text.size - 1).size, 0);
    cr_expect_eq(decode(stored, text.size + 1).size, 0);
    for (size_t size = 0; size < stored.size; size += 7)
        cr_expect_eq(decode(span_of(stored.data, size), text.size).size, 0, "cut at %zu", size);
}

/* Three words out of 256 are 24 bits. Matching takes a half more, for distances and lengths, even
 * where an earlier field has the same words. */
Test(words, names_cost_the_choice_of_their_words)
{
    enum {
        ROWS = 6000,
        WIDTH = 30
    };
    static const char book[] = "01 R. 05 NAME PIC X(30). 05 SPOUSE PIC X(30).";
    static const char options[] = "method=columns encoding=ascii framing=fixed";
    struct buffer file = {0};
    uint64_t seed = 3;

    for (size_t row = 1; row <= 2 * (size_t)ROWS; row++) {
        for (int n = 0; n < 3; n++) {
            uint64_t word = random_below(&seed, 256);

            for (size_t size = 4 + random_below(&word, 5); size > 0; size--)
                buffer_put_byte(&file, 'A' + random_below(&word, 26));
            buffer_put_byte(&file, ' ');
        }
        buffer_printf(&file, "%*s", (int)(row * WIDTH - file.size), "");
    }

    struct span bytes = scratch_keep(&file);
    struct coded_block block = rows_round_trip(book, options, bytes, bytes);
    for (unsigned field = 0; field < 2; field++)
        cr_expect_lt((double)bits_of(&block, field) / ROWS, 24 + 7, "field %u", field);
    cr_expect_gt(rows_try_damage(book, options, span_of(bytes.data, 800 * (size_t)WIDTH), 300), 0);
}
