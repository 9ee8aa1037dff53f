/* Buffers, the reader of stored data, and words. */
#include "base/byte_reader.h"
#include "tests/support/round_trip.h"

#include <criterion/criterion.h>

Test(buffer, content_survives_growth_and_stays_aligned)
{
    struct span noise = scratch_noise(700000, 1);
    struct buffer buffer = {0};

    for (size_t size = 1; buffer.size < noise.size; size *= 3) {
        struct span part = span_slice(noise, buffer.size, size);

        buffer_put(&buffer, part.data, part.size);
        cr_assert_eq((uintptr_t)buffer.data % 64, 0);
        memset(buffer.data + buffer.capacity, 0, BUFFER_SLACK);
    }
    assert_same_bytes(scratch_keep(&buffer), noise);
}

Test(buffer, impossible_size_is_remembered_until_it_is_cleared)
{
    struct buffer buffer = {0};

    buffer_printf(&buffer, "%d-%s", 12, "ab");
    cr_assert_null(buffer_extend(&buffer, SIZE_MAX - 2));
    cr_assert(buffer.failed);
    cr_assert_str_eq((const char *)buffer.data, "12-ab");
    buffer_clear(&buffer);
    cr_assert(!buffer.failed && buffer.size == 0);
    buffer_free(&buffer);
}

Test(buffer, varint_has_seven_bits_a_byte_lowest_first)
{
    struct buffer buffer = {0};

    buffer_put_varint(&buffer, 127);
    buffer_put_varint(&buffer, 300);
    buffer_put_varint(&buffer, UINT64_MAX);
    struct span stored = scratch_keep(&buffer);
    struct byte_reader in = byte_reader_of(stored);

    assert_same_bytes(stored,
                      span_of_string("\x7F\xAC\x02\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\x01"));
    cr_assert_eq(read_varint(&in), 127);
    cr_assert_eq(read_at_most(&in, 300), 300);
    cr_assert_eq(read_varint(&in), UINT64_MAX);
    cr_assert(read_finished(&in));
}

Test(buffer, reader_gives_zeros_after_its_first_fault)
{
    static const char *const faulty[] = {"\x80", "\x05four",
                                         "\x80\x80\x80\x80\x80\x80\x80\x80\x80\x80\x01"};

    for (size_t i = 0; i < COUNT_OF(faulty); i++) {
        struct byte_reader in = byte_reader_of(span_of_string(faulty[i]));

        cr_assert_eq(read_sized(&in).size, 0);
        cr_assert_eq(read_byte(&in), 0);
        cr_assert_not(read_finished(&in));
    }
}

Test(buffer, words_have_the_stated_byte_order)
{
    cr_assert_eq(load_be32("\x01\x02\x03\x04"), 0x01020304);
    cr_assert_eq(load_le32("\x01\x02\x03\x04"), 0x04030201);
    cr_assert(bit_length(0) == 0 && bit_length(3) == 2 && bit_length(UINT64_MAX) == 64);
    cr_assert(zigzag((uint64_t)-2) == 3 && unzigzag(3) == (uint64_t)-2);
}

Test(buffer, slice_leaves_out_what_lies_past_the_end)
{
    assert_same_bytes(span_slice(span_of_string("abcd"), 2, 9), span_of_string("cd"));
    cr_assert_eq(span_from(span_of_string("abcd"), 9).size, 0);
}
