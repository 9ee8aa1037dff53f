/* The container, against docs/format.md and against damage. */
#include "codec/container/frame.h"
#include "codec/method.h"
#include "tests/support/round_trip.h"
#include "tests/support/shell.h"

#include <criterion/criterion.h>
#include <fcntl.h>
#include <unistd.h>
#include <xxhash.h>

static const char book[] = "01 R. 05 ID PIC 9(4). 05 WORD PIC X(5).";

static struct span lines(unsigned count)
{
    struct buffer file = {0};

    for (unsigned i = 1; i <= count; i++)
        buffer_printf(&file, "%04u%-5s\n", i, i % 3 ? "ELM" : "BIRCH");
    return scratch_keep(&file);
}

static void put_frame(struct buffer *file, char kind, const void *body, uint8_t size)
{
    size_t start = file->size;

    buffer_put(file, (uint8_t[]){0xCB, 0x42, 0x5A, (uint8_t)kind, size, 0, 0, 0}, 8);
    buffer_put(file, body, size);
    buffer_put_le64(file, XXH3_64bits(file->data + start, file->size - start));
}

/* One line, in a block that the lz78 method stores as it is. */
static struct span file_by_the_book(uint8_t version, uint8_t method, uint8_t flags)
{
    const uint8_t header[] = {version, method, 3,   1,   0, 2, 0, '\n', 5, 'a',
                              's',     'c',    'i', 'i', 4, 0, 0, 0,    0};
    uint8_t block[] = {7, flags, 0, 0, 3, 1, [14] = 'H', 'I', '\n'};
    uint8_t trailer[16];
    struct buffer file = {0};

    store_le64(block + 6, XXH3_64bits("HI\n", 3));
    put_frame(&file, 'H', header, sizeof header);
    put_frame(&file, 'B', block, sizeof block);
    store_le64(trailer + 8, file.size);
    put_frame(&file, 'I', (uint8_t[]){0, 16 + sizeof block, 3, 1}, 4);
    store_le64(trailer, file.size + 32);
    put_frame(&file, 'T', trailer, sizeof trailer);
    return scratch_keep(&file);
}

Test(container, file_made_from_the_specification_decodes)
{
    struct span restored;
    cobz_error error;

    cr_assert_eq(try_to_restore(file_by_the_book(1, 7, 3), &restored, &error), COBZ_OK, "%s",
                 error.message);
    assert_same_bytes(restored, span_of_string("HI\n"));
}

Test(container, unknown_version_method_or_flag_needs_a_newer_cobz)
{
    static const uint8_t cases[][3] = {{2, 7, 3}, {1, 200, 3}, {1, 7, 0x83}};

    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct span file = file_by_the_book(cases[i][0], cases[i][1], cases[i][2]);
        cobz_error error;

        cr_assert_eq(try_to_restore(file, &file, &error), COBZ_ERROR_NEWER);
        assert_contains(error.message, "a newer cobz");
    }
}

Test(container, every_method_gives_the_same_bytes_on_any_number_of_threads)
{
    struct span original = lines(2000);

    for (const struct method_entry *entry = method_list; entry->name; entry++) {
        const char *options = scratch_format("method=%s block-size=4K", entry->name);

        assert_same_bytes(
            compress_with(book, scratch_format("%s threads=3 verify=yes", options), original),
            assert_round_trip(book, options, original));
        assert_round_trip(book, options, span_of_string(""));
    }
}

static void expect_only_a_true_start(struct span damaged, struct span original)
{
    struct span restored;
    cobz_error error;

    cr_assert_eq(try_to_restore(damaged, &restored, &error), COBZ_ERROR_DAMAGED);
    assert_same_bytes(restored, span_slice(original, 0, restored.size));
}

Test(container, every_changed_byte_and_every_cut_is_noticed)
{
    struct span original = lines(30);
    struct span file = compress_with(book, "method=lyons block-size=100", original);

    for (size_t i = 0; i < file.size; i++) {
        expect_only_a_true_start(span_of(file.data, i), original);
        ((uint8_t *)file.data)[i] ^= 1 << i % 8;
        expect_only_a_true_start(file, original);
        ((uint8_t *)file.data)[i] ^= 1 << i % 8;
    }
}

static size_t frame_size(const uint8_t *frame)
{
    return load_le32(frame + 4) + (size_t)FRAME_OVERHEAD;
}

Test(container, change_under_a_right_checksum_never_gives_other_bytes)
{
    struct span original = lines(30);
    struct span file = compress_with(book, "method=lyons block-size=200", original);
    uint8_t *end = (uint8_t *)file.data + file.size;

    for (uint8_t *frame = (uint8_t *)file.data; frame < end; frame += frame_size(frame)) {
        size_t checked = frame_size(frame) - 8;

        for (size_t turn = 2 * (size_t)FRAME_HEAD_SIZE; turn < 2 * checked; turn++) {
            struct span restored;
            cobz_error error;

            frame[turn / 2] ^= 1 << turn / 2 % 8;
            store_le64(frame + checked, XXH3_64bits(frame, checked));
            bool ok = try_to_restore(file, &restored, &error) == COBZ_OK;

            assert_same_bytes(restored, span_slice(original, 0, ok ? SIZE_MAX : restored.size));
        }
    }
}

Test(container, missing_block_is_noticed)
{
    struct span original = lines(30);
    struct span file = compress_with(NULL, "block-size=100", original);
    size_t second = frame_size(file.data) + frame_size(file.data + frame_size(file.data));
    struct span rest = span_from(file, second + frame_size(file.data + second));
    struct buffer shorter = {0};

    buffer_put(&shorter, file.data, second);
    buffer_put(&shorter, rest.data, rest.size);
    expect_only_a_true_start(scratch_keep(&shorter), original);
}

Test(container, get_starts_at_the_position_of_a_descriptor_and_can_be_repeated)
{
    struct span original = lines(100);
    struct span first = compress_with(NULL, NULL, span_of_string("OTHER\n"));
    struct span second = compress_with(book, "block-size=100", original);
    struct buffer both = {0};
    cobz_error error;

    buffer_put(&both, first.data, first.size);
    buffer_put(&both, second.data, second.size);
    int fd = open(scratch_write("both.cobz", scratch_keep(&both)), O_RDONLY);

    cr_assert(fd >= 0 && lseek(fd, (off_t)first.size, SEEK_SET) > 0);
    cobz_context *context = context_with(NULL, NULL);
    cobz_input input = input_of_fd(fd);

    for (size_t record = 99; record > 0; record /= 7) {
        cobz_output output = output_of_buffer(&both);

        cr_assert_eq(cobz_get(context, &input, record, record, &output, &error), COBZ_OK);
        assert_same_bytes(scratch_keep(&both), span_slice(original, 10 * (record - 1), 10));
    }
    cobz_context_free(context);
    close(fd);
}

Test(container, small_buffer_is_reported_and_not_overrun)
{
    cobz_context *context = context_with(NULL, NULL);
    cobz_input input = input_of_span(compress_with(NULL, NULL, lines(10)));
    uint8_t room[99];
    cobz_output *output = cobz_output_to_memory(room, sizeof room);
    cobz_error error;

    cr_assert_eq(cobz_decompress(context, &input, output, &error), COBZ_ERROR_SPACE);
    cobz_output_free(output);
    cobz_context_free(context);
}
