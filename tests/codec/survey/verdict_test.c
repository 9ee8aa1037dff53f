/* What each command says of a file that leaves its reading open, or contradicts it late. */
#include "tests/support/shell.h"
#include "tests/support/surveyed.h"

#include <criterion/criterion.h>

#define LATE 90000 /* records of 14 bytes or more: past the first MiB */

static void write_files(const char *book, struct buffer *data)
{
    scratch_write_text("book", book);
    scratch_write("data", scratch_keep(data));
}

static void expect_said_by_all(const char *words)
{
    assert_contains(shell_expect(0, "cobz export -b book data").err, words);
    assert_contains(shell_expect(0, "cobz validate -b book data").err, words);
    assert_contains(shell_expect(0, "cobz analyze --json -b book data").err, words);
    assert_contains(shell_expect(0, "cobz archive create x.bucket -b book data && rm x.bucket").err,
                    words);
    assert_contains(shell_expect(0, "cobz -f -b book data").err, words);
    assert_contains(shell_expect(0, "cobz export data.cobz").err, words);
}

static void expect_quiet_with(const char *flags)
{
    cr_assert_str_empty(shell_expect(0, "cobz export --strict %s -b book data", flags).err);
    cr_assert_str_empty(
        shell_expect(0, "cobz -f %s -b book data && cobz export --strict data.cobz", flags).err);
}

Test(verdict, character_on_which_ebcdic_pages_differ_is_said_until_the_page_is_stated)
{
    struct buffer data = {0};

    for (unsigned i = 0; i < 30; i++)
        put_ebcdic(&data, "%04u%-8s", i * 37,
                   i == 11 ? "A \xA2"
                             "1"
                           : "ASH");
    write_files("01 R. 05 N PIC 9(4). 05 T PIC X(8).", &data);
    expect_said_by_all("record 12, T: the text was read as cp037, where X'4A' is \xC2\xA2; in "
                       "cp500 it is [ (try --encoding cp500)");
    expect_quiet_with("--encoding cp037");
}

Test(verdict, title_is_never_dropped_without_a_word)
{
    struct buffer data = {0};

    buffer_printf(&data, "MONTHLY EXTRACT\n");
    for (unsigned i = 0; i < 30; i++)
        buffer_printf(&data, "%04uASH\n", i * 37);
    write_files("01 R. 05 N PIC 9(4). 05 T PIC X(3).", &data);
    expect_said_by_all("the first 16 bytes were taken for a header");
    shell_expect(1, "cobz export --strict -b book data -o out.csv");
    cr_assert_not(scratch_exists("out.csv"));
    expect_quiet_with("--header 16");
}

Test(verdict, header_takes_in_the_blanks_that_pad_it)
{
    struct buffer data = {0};

    put_ebcdic(&data, "%-101s", "DAILY EXTRACT OF THE LAST DAY");
    for (unsigned i = 0; i < 40; i++)
        put_ebcdic(&data, "%06u%-12s%05u", i, i % 3 ? "ASH" : "HORNBEAM", i * 7919 % 100000);
    write_files("01 R. 05 I PIC 9(6). 05 A PIC X(12). 05 N PIC 9(5).", &data);
    expect_said_by_all("the first 101 bytes were taken for a header");
    expect_quiet_with("--header 101");
    cr_assert_null(strstr(shell_run("cobz export --header 0 -b book data").err, "(try --header"));
}

Test(verdict, empty_lines_at_the_end_are_said)
{
    struct buffer data = {0};

    for (unsigned i = 0; i < 30; i++)
        buffer_printf(&data, "%04uASH\n%s", i * 37, i == 29 ? "\n\n" : "");
    write_files("01 R. 05 N PIC 9(4). 05 T PIC X(3).", &data);
    assert_contains(shell_expect(0, "cobz export -b book data").err, "(try --trailer-records 2)");
    expect_quiet_with("--trailer-records 2");
}

Test(verdict, export_stops_where_most_records_do_not_fit)
{
    struct buffer data = {0};

    for (unsigned i = 0; i < 30; i++)
        buffer_printf(&data, "%-6s%04u\n", i % 2 ? "ASH" : "BIRCH", i * 37);
    write_files("01 R. 05 N PIC 9(4). 05 T PIC X(6).", &data);

    struct outcome stopped = shell_expect(1, "cobz export -b book data");

    assert_contains(stopped.err, "most records do not fit");
    cr_assert_str_empty(stopped.out);
    assert_contains(shell_expect(1, "cobz -q -b book data && cobz export data.cobz").err,
                    "most records do not fit");
    assert_contains(shell_expect(0, "cobz export --allow-misfit data.cobz").out, ",H 0000\r\n");
}

Test(verdict, strict_export_fails_on_a_value_that_validate_would_list)
{
    scratch_write_text("book", "01 R. 05 N PIC 9(4). 05 T PIC X(3).");
    scratch_write_text("data", "0001ASH\n0002OAK\n  03ELM\n0004ASH\n0005OAK\n");
    assert_contains(shell_expect(0, "cobz export -b book data").out, "\n3,ELM");
    assert_contains(shell_expect(1, "cobz export --strict -b book data").err,
                    "record 3, N: bad digit");
    assert_contains(
        shell_expect(1, "cobz -b book data && cobz export --strict --fields T data.cobz").err,
        "record 3, N");
}

Test(verdict, two_digit_birth_years_in_the_future_are_said)
{
    struct buffer data = {0};

    for (unsigned i = 0; i < 40; i++)
        buffer_printf(&data, "%04u%02u%02u%02u\n", i, 45 + i, 1 + i % 12, 13 + i % 15);
    write_files("01 R. 05 N PIC 9(4). 05 BIRTH-DATE PIC 9(6).", &data);
    assert_contains(shell_expect(0, "cobz export --iso-dates -b book data").err,
                    "(try --century 19");
    cr_assert_str_empty(shell_expect(0, "cobz -b book data -o a.cobz && cobz export a.cobz").err);
    assert_contains(shell_expect(0, "cobz export --iso-dates a.cobz").err, "(try --century 19");
    assert_contains(
        shell_expect(0, "cobz -b book --century 1920 data && cobz export --iso-dates data.cobz")
            .out,
        "\n0,1945-01-13");
}

Test(verdict, late_byte_order_and_utf8_are_reported_by_export_and_stored_by_compress)
{
    struct buffer data = {0};

    for (unsigned i = 1; i <= LATE + 100; i++) {
        buffer_printf(&data, "%06u%-7s", i, i == LATE + 50 ? "M\xC3\x9CLLER" : "MILLER");
        buffer_put(&data, (uint8_t[]){i > LATE ? i % 100 + 1 : 0, 0, 0, 0}, 4);
    }
    write_files("01 R. 05 N PIC 9(6). 05 T PIC X(7). 05 B PIC S9(9) COMP-5.", &data);

    const char *said = shell_expect(0, "cat data | cobz export -b book").err;

    assert_contains(said, "by record 90001 it is little-endian (try --comp5 little");
    assert_contains(said, "record 90050, T: the text was read as ascii, but has characters of "
                          "utf-8 (try --encoding utf-8)");
    cr_assert_str_empty(
        shell_expect(
            0,
            "cat data | cobz -1 --block-size 256K -b book >a.cobz && cobz -dc a.cobz | cmp - data")
            .err);

    struct outcome stored = shell_expect(0, "cobz export --where 'N = 90050' a.cobz");

    cr_assert_str_eq(stored.out, "N,T,B\r\n90050,M\xC3\x9CLLER,51\r\n");
    cr_assert_str_empty(stored.err);
    assert_contains(shell_expect(0, "cobz validate a.cobz").out, "90,100 records");
}

Test(verdict, dates_of_a_late_record_type_are_stored_or_said)
{
    struct buffer data = {0};

    for (unsigned i = 0; i < LATE; i++)
        buffer_printf(&data, "L%06u%-8s\n", i, i % 3 ? "ASH" : "BIRCH");
    for (unsigned i = 0; i < 100; i++)
        buffer_printf(&data, "O2024%02u%02uOAK   \n", 1 + i % 12, 1 + i % 28);
    write_files("01 R. 05 K PIC X. 88 IS-ITEM VALUE 'L'. 88 IS-HEAD VALUE 'O'.\n"
                "05 ITEM-REC. 10 N PIC 9(6). 10 T PIC X(8).\n"
                "05 HEAD-REC REDEFINES ITEM-REC. 10 DUE-DATE PIC 9(8). 10 W PIC X(6).",
                &data);
    assert_contains(shell_expect(0, "cat data | cobz export --iso-dates -b book").err,
                    "(try --date 'DUE-DATE=YYYYMMDD')");
    shell_expect(0, "cat data | cobz -1 --block-size 256K -b book >a.cobz");
    assert_contains(shell_expect(0, "cobz export --iso-dates a.cobz | tail -n 1").out,
                    "2024-04-16");
    assert_contains(shell_expect(0, "cobz info a.cobz").out, "DUE-DATE=YYYYMMDD");
}

Test(verdict, flags_that_info_shows_give_the_same_reading)
{
    struct buffer data = {0};

    buffer_printf(&data, "HEAD OF THE FILE");
    for (unsigned i = 0; i < 30; i++) {
        buffer_put(&data, (uint8_t[]){8 + i % 3, 0}, 2);
        buffer_printf(&data, "%06u%.*s", i * 37, 2 + (int)i % 3, "ABCD");
    }
    write_files("01 R. 05 N PIC 9(6). 05 T PIC X(4).", &data);
    shell_expect(0, "cobz -b book data && cobz export data.cobz >found && grep -q '^37,ABC' found");
    cr_assert_str_empty(shell_expect(0, "eval \"cobz export -b book data $(cobz info data.cobz | "
                                        "sed -n 's/^Flags//p')\" | cmp - found")
                            .err);
}

static void write_names(struct buffer *data, unsigned count, const char *format)
{
    static const char *const names[] = {"ASH", "BIRCH", "HORNBEAM", "ELM", "OAK"};

    for (unsigned i = 0; i < count; i++)
        put_ebcdic(data, format, i * 37, names[i % COUNT_OF(names)]);
}

Test(verdict, one_late_letter_of_another_ebcdic_page_is_said)
{
    struct buffer data = {0};

    write_names(&data, LATE, "%08u%-8s");
    put_ebcdic(&data, "00000001M!LLER  ");
    write_names(&data, 2000, "%08u%-8s");
    write_files("01 R. 05 N PIC 9(8). 05 T PIC X(8).", &data);
    expect_said_by_all("record 90001, T: the text was read as cp037, where X'5A' is !");
}

Test(verdict, one_backslash_in_a_large_file_is_no_sign_of_another_page)
{
    struct buffer data = {0};

    write_names(&data, 3000, "%08u%-8s");
    put_ebcdic(&data, "00000001AND\\OR  ");
    write_files("01 R. 05 N PIC 9(8). 05 T PIC X(8).", &data);
    expect_quiet_with("");
}

Test(verdict, late_records_in_the_other_family_are_said)
{
    struct buffer data = {0};

    write_names(&data, LATE, "%08u%-8s");
    for (unsigned i = 0; i < 3000; i++)
        buffer_printf(&data, "%08uLIME    ", i);
    write_files("01 R. 05 N PIC X(8). 05 T PIC X(8).", &data);
    expect_said_by_all("there are records in ASCII, but all were read as cp037");
    shell_expect(1, "cobz validate --strict -b book data");
}

Test(verdict, trailer_that_fits_a_copybook_of_text_is_said)
{
    struct buffer data = {0};

    write_names(&data, 40, "%08u%-8s");
    put_ebcdic(&data, "%-16s", "END OF FILE");
    write_files("01 R. 05 N PIC X(8). 05 T PIC X(8).", &data);
    expect_said_by_all(
        "the last record may be a trailer; it was taken for data, which --trailer-records 0 "
        "would confirm (try --trailer-records 1)");
    shell_expect(1, "cobz validate --strict -b book data");
    shell_expect(1, "cobz export --strict -b book data");
    expect_quiet_with("--trailer-records 1");
    expect_quiet_with("--trailer-records 0");
}

Test(verdict, end_record_that_lacks_numbers_is_data_if_it_has_a_key_like_its_neighbours)
{
    static const struct {
        const char *first;
        const char *last;
        unsigned step; /* of the keys, modulo 41 */
        const char *said;
    } cases[] = {
        {"1000ELM", "1041OAK", 1, NULL},
        {"1020ELM", "1007OAK", 17, NULL},
        {"0000ELM", "1041OAK", 1, "the first record may be a header;"},
        {"1000ELM", "9999OAK", 1, "the last record may be a trailer;"},
        {"1000ELM", "1040END", 1, "the last record may be a trailer;"},
    };
    static const char *const books[] = {
        "01 R. 05 K PIC 9(4). 05 T PIC X(5). 05 A PIC 9(9). 05 B PIC 9(9).",
        "01 R. 05 K PIC X(4). 05 T PIC X(5). 05 A PIC X(9). 05 B PIC X(9).",
    };

    for (size_t i = 0; i < 2 * COUNT_OF(cases); i++) {
        struct buffer data = {0};

        buffer_printf(&data, "%-27s\n", cases[i / 2].first);
        for (unsigned k = 1; k <= 40; k++)
            buffer_printf(&data, "%uASH  %09u%09u\n", 1000 + k * cases[i / 2].step % 41,
                          k * 37 % 11, k * 7919 % 1000);
        buffer_printf(&data, "%-27s\n", cases[i / 2].last);
        write_files(books[i % 2], &data);

        const char *said = shell_expect(0, "cobz export -b book data").err;

        if (cases[i / 2].said)
            assert_contains(said, cases[i / 2].said);
        else
            cr_assert_str_empty(said);
    }
}

Test(verdict, trailer_of_a_few_records_is_said_if_it_lacks_many_numbers)
{
    struct buffer data = {0};

    write_names(&data, 10, "ELM %04u%-8s00170023");
    put_ebcdic(&data, "%-24s", "END");
    write_files("01 R. 05 S PIC X(4). 05 N PIC 9(4). 05 T PIC X(8). 05 A PIC 9(4). 05 B PIC 9(4).",
                &data);
    expect_said_by_all("the last record may be a trailer");
}

Test(verdict, one_record_in_the_other_family_is_said_wherever_it_is)
{
    struct buffer data = {0};

    write_names(&data, LATE, "%08u%-8s");
    buffer_printf(&data, "00000001LIME    ");
    write_names(&data, 3000, "%08u%-8s");
    write_files("01 R. 05 N PIC X(8). 05 T PIC X(8).", &data);
    expect_said_by_all("by record 90001 there are records in ASCII");
    assert_contains(shell_expect(0, "cat data | cobz -c --encoding cp037 -b book >a.cobz").err,
                    "by record 90001 there are records in ASCII");
    shell_expect(1, "cobz validate --strict -b book data");
}

Test(verdict, filler_in_use_does_not_make_right_justified_numbers_seem_moved)
{
    static const char *const fillers[] = {"|", "000", "20240131"};

    for (size_t i = 0; i < COUNT_OF(fillers); i++) {
        struct buffer data = {0};

        for (unsigned k = 0; k < 30; k++)
            buffer_printf(&data, "%06u%5u%sELM  \n", k, k * 37, fillers[i]);
        write_files(scratch_format("01 R. 05 K PIC 9(6). 05 N PIC 9(5). 05 FILLER PIC X(%zu). "
                                   "05 T PIC X(5).",
                                   strlen(fillers[i])),
                    &data);
        cr_assert_str_empty(shell_expect(0, "cobz export -b book data").err);
    }
}

Test(verdict, gap_in_a_text_of_trimmed_lines_is_no_fault_if_a_later_field_is_in_place)
{
    struct buffer data = {0};

    for (unsigned i = 0; i < 30; i++)
        buffer_printf(&data, "%04u%-14sINV%03u\n", i, i % 3 ? "ASH   ELM" : "OAK,  LIME", i);
    write_files("01 R. 05 K PIC 9(4). 05 A PIC X(14). 05 B PIC X(9).", &data);
    expect_quiet_with("");
}

Test(verdict, record_of_high_values_at_the_end_is_said)
{
    struct buffer data = {0};

    write_names(&data, 40, "%08u%-8s");
    for (unsigned i = 0; i < 16; i++)
        buffer_put_byte(&data, 0xFF);
    write_files("01 R. 05 N PIC 9(8). 05 T PIC X(8).", &data);
    expect_said_by_all("the last record may be a trailer");
}

Test(verdict, shift_that_shows_only_as_leading_blanks_is_said)
{
    struct buffer moved = {0};
    struct buffer padded = {0};
    const char *book = "01 R. 05 T PIC X(6). 05 N PIC 9(7). 05 FILLER PIC X(3).";

    for (unsigned i = 0; i < 30; i++) {
        buffer_printf(&moved, "%-8s%07u \n", "ELM", i * 37);
        buffer_printf(&padded, "%-6s%7u   \n", "ELM", i * 37);
    }
    write_files(book, &moved);
    assert_contains(shell_expect(0, "cobz export -b book data").err,
                    "in many records N has blanks or letters");
    write_files(book, &padded);
    cr_assert_str_empty(shell_expect(0, "cobz export -b book data").err);
}

Test(verdict, lines_of_text_that_are_all_too_short_are_said_if_their_fields_run_together)
{
    struct buffer data = {0};

    for (unsigned i = 0; i < 30; i++)
        buffer_printf(&data, "%-8s%-8s%05u\n", "ASH", "ELM", i * 37);
    write_files("01 R. 05 A PIC X(10). 05 B PIC X(8). 05 C PIC X(5).", &data);
    assert_contains(shell_expect(0, "cobz export -b book data").err,
                    "the record length is 21 in the file and 23 in the copybook");
    shell_expect(1, "cobz export --strict -b book data");
    scratch_write_text("book", "01 R. 05 A PIC X(8). 05 B PIC X(8). 05 C PIC X(7).");
    expect_quiet_with("");
}

Test(verdict, compress_says_that_the_last_third_of_a_file_does_not_fit)
{
    struct buffer data = {0};

    write_names(&data, LATE, "%08u%-8s");
    write_names(&data, LATE / 2, "*%07u%-8s");
    write_files("01 R. 05 N PIC 9(8). 05 T PIC X(8).", &data);
    assert_contains(shell_expect(0, "cobz -b book data").err,
                    "many records have invalid numbers, as in N");
}

Test(verdict, few_records_of_a_new_type_between_the_samples_are_learnt)
{
    struct buffer data = {0};

    write_names(&data, LATE, "C%08u%-8s");
    for (unsigned i = 0; i < 5; i++)
        put_ebcdic(&data, "P%-8s%08u", "LIME", i + 1);
    write_names(&data, LATE / 2, "C%08u%-8s");
    write_files("01 R. 05 K PIC X. 05 A. 10 A1 PIC 9(8). 10 A2 PIC X(8). "
                "05 B REDEFINES A. 10 B1 PIC X(8). 10 B2 PIC 9(8).",
                &data);
    assert_contains(shell_expect(0, "cat data | cobz export -b book -").err,
                    "by record 90001 there are records that fit another view");
    assert_contains(shell_expect(0, "cat data | cobz -c -b book | cobz export -").out,
                    "\nP,,,LIME,5\r");
}

Test(verdict, counts_that_vary_only_late_show_that_lengths_do)
{
    struct buffer data = {0};

    for (unsigned i = 0; i < LATE + 3000; i++) {
        unsigned count = i < LATE ? 2 : i % 3;

        put_ebcdic(&data, "%06u%u%.*s", i, count, 4 * count, "ASH ELM ");
    }
    write_files("01 R. 05 K PIC 9(6). 05 N PIC 9. 05 T PIC X(4) OCCURS 0 TO 2 DEPENDING ON N.",
                &data);
    assert_contains(shell_expect(0, "cobz validate -b book data").out,
                    "93,000 records (cp037, computed)");
}

Test(verdict, length_that_padding_or_a_filler_makes_up_for_is_said_if_the_fields_have_moved)
{
    struct buffer data = {0};

    for (unsigned i = 0; i < 30; i++)
        buffer_printf(&data, "%-8s%-8s%-6s%4s\n", "ASH", "ELM", "ABCDEF", "");
    write_files("01 R. 05 A PIC X(6). 05 B PIC X(8). 05 C PIC X(6). 05 FILLER PIC X(4).", &data);
    assert_contains(shell_expect(0, "cobz export -b book data").err,
                    "from B at offset 6 the layout is 2 bytes off");
    shell_expect(1, "cobz validate --strict -b book data");
    scratch_write_text("book",
                       "01 R. 05 A PIC X(8). 05 B PIC X(8). 05 C PIC X(6). 05 FILLER PIC X(6).");
    expect_said_by_all("the records end inside the last FILLER, at 26 bytes of 28");
    expect_quiet_with("--record-length 26");
    scratch_write_text("book",
                       "01 R. 05 A PIC X(8). 05 B PIC X(8). 05 C PIC X(6). 05 FILLER PIC X(2).");
    expect_quiet_with("");
}

Test(verdict, numbers_that_have_a_value_but_lie_elsewhere_are_said)
{
    static const struct {
        const char *book;
        const char *format;
    } cases[] = {
        {"01 R. 05 T PIC X(2). 05 N PIC ZZZ9.9. 05 FILLER PIC X(4).", "%4u.5%-6.0s"},
        {"01 R. 05 T PIC X(2). 05 N PIC 9(6). 05 FILLER PIC X(4).", "AB 9%05u%-3.0s"},
        {"01 R. 05 T PIC 9(4). 05 N PIC S9(9) COMP. 05 U PIC X(4).", "%04u%-8s"},
    };

    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct buffer data = {0};

        write_names(&data, 30, cases[i].format);
        write_files(cases[i].book, &data);
        assert_contains(shell_expect(0, "cobz export -b book data").err,
                        "in many records N has blanks or letters");
    }
}

Test(verdict, type_whose_records_fit_only_the_view_of_text_is_said)
{
    struct buffer data = {0};

    for (unsigned i = 0; i < 30; i++) {
        put_ebcdic(&data, "C%-8s%04u%04u", "ELM", i * 37, i + 1);
        put_ebcdic(&data, "P%04u", i * 41);
        put_comp3(&data, 1000 + i, 4);
        put_ebcdic(&data, "%-8s", "OAK");
    }
    write_files("01 R. 05 REC-TYPE PIC X. 05 BODY PIC X(16). "
                "05 A REDEFINES BODY. 10 A1 PIC X(8). 10 A2 PIC 9(4). 10 A3 PIC 9(4). "
                "05 B REDEFINES BODY. 10 B1 PIC 9(6). 10 B2 PIC S9(7) COMP-3. 10 B3 PIC X(6).",
                &data);
    expect_said_by_all("may be out of date");
    shell_expect(1, "cobz validate --strict -b book data");
}
