/* Margins, comments, continuations and character sets. */
#include "base/cp037.h"
#include "tests/support/outline.h"

#include <criterion/criterion.h>

#define PLAIN "A@0+4 B@4+3 =7"

static const char *const plain_lines[] = {"01  R.", "    05  A  PIC X(4).", "    05  B  PIC S9(5)",
                                          "           COMP-3."};

/* `left` and `right` are formats for the line's number; `right` starts after `width` columns. */
static const char *with_margins(const char *left, int width, const char *right)
{
    struct buffer text = {0};

    for (int i = 0; i < (int)COUNT_OF(plain_lines); i++) {
        const char *start = scratch_format(left, (i + 1) * 10);

        buffer_printf(&text, "%-*s%s\n", width, scratch_format("%s%s", start, plain_lines[i]),
                      scratch_format(right, (i + 1) * 10));
    }
    return (const char *)scratch_keep(&text).data;
}

/* A line with `end` starting in `column`. */
static const char *at_column(const char *start, int column, const char *end)
{
    return scratch_format("%-*s%s\n", column - 1, start, end);
}

Test(source_form, any_left_margin_goes_with_any_right_margin)
{
    static const char *const lefts[] = {"       ",  "%06d ",    "%6d ",    "%-6d ",
                                        "CHG%03d ", "*C%03d* ", "A.%04d ", "%05d  "};
    static const char *const rights[] = {"",       "%08d",     "CR%d",  "PAYREC",
                                         "  %06d", "03.11.%d", "%08d  "};

    for (size_t i = 0; i < COUNT_OF(lefts); i++)
        for (size_t k = 0; k < COUNT_OF(rights); k++)
            assert_outline(with_margins(lefts[i], 72, rights[k]), PLAIN);
}

Test(source_form, margins_may_be_stripped_or_of_other_widths)
{
    for (int indent = 0; indent < 14; indent++) {
        const char *left = scratch_format("%*s", indent, "");

        assert_outline(with_margins(left, 0, ""), PLAIN);
        assert_outline(with_margins(left, 65 + indent, "%08d"), PLAIN);
    }
    assert_outline(with_margins("%08d ", 0, ""), PLAIN);
    assert_outline(with_margins("%04d ", 0, ""), PLAIN);
    assert_outline(with_margins("%06d", 0, ""), PLAIN);
    assert_outline("01 R.\n           05 A PIC X(4).\n000300     05 B PIC X(3).\n", PLAIN);
    assert_outline("01 R. 05 A PIC X(4). 05 B PIC X(3).", PLAIN);
    assert_outline("01 R.\n05 A\nPIC\nX(4)\n.\n05\nB PIC X\nOCCURS\n3\n.", "A@0+4 B@4+1 =7");
}

Test(source_form, code_may_cross_column_72_anywhere)
{
    static const char *const endings[] = {"PIC S9(5) COMP-3.",
                                          "PIC S9(5) COMP-3\n               .",
                                          "PIC 99999 COMP-3. 00000300",
                                          "PIC\n               XXX.",
                                          "PIC XXX\n               VALUE SPACE.",
                                          "PIC 9.9.",
                                          "PIC X(3) VALUE 'A B'."};

    for (int column = 54; column < 90; column++)
        for (size_t i = 0; i < COUNT_OF(endings); i++)
            assert_outline(scratch_format("       01  R.\n           05  A PIC X(4).\n%s",
                                          at_column("           05  B", column, endings[i])),
                           PLAIN);
}

Test(source_form, clause_past_column_72_counts_among_sequence_numbers)
{
    const char *numbered = at_column("       01  R.", 73, "00000100");

    assert_outline(
        scratch_format("%s%s", numbered, at_column("           05  A PIC 9(7)", 73, "COMP-3.")),
        "A@0+4 =4");
    assert_outline(scratch_format("%s%s           .", numbered,
                                  at_column("           05  A PIC 9(7)", 74, "COMP-3")),
                   "A@0+4 =4");
    assert_outline(scratch_format("%s%s           .", numbered,
                                  at_column("           05  A PIC", 71, "9900000200")),
                   "A@0+2 =2");
    assert_outline(
        scratch_format("%s%s", numbered, at_column("           05  A PIC", 70, "99.00000200")),
        "A@0+2 =2");
    assert_outline(at_column("           05  A PIC X(4).", 75, "05 B PIC XXX."), PLAIN);
}

Test(source_form, remark_on_one_line_does_not_move_the_right_margin)
{
    const char *remarked = at_column("           05  K PIC 99.", 58, "CR123");

    assert_outline(scratch_format("       01  R.\n%s%s               COMP-3.\n", remarked,
                                  at_column("           05  A", 49, "PIC S9(7)V9999")),
                   "K@0+2 A@2+6 =8");
}

Test(source_form, list_of_values_may_run_past_the_remarks_of_other_lines)
{
    const char *remarked = at_column("           05  K PIC 99.", 58, "CR123");

    for (int remarks = 1; remarks <= 3; remarks += 2) {
        struct schema *schema = schema_of(scratch_format(
            "%s%s%s%s               7.\n", remarked, remarks > 1 ? remarked : "",
            remarks > 1 ? remarked : "", at_column("           88  L VALUE", 52, "1 2 3 4 5 6 8")));

        cr_expect_eq(schema->items[schema->item_count - 1].conditions[0].value_count, 8);
        schema_free(schema);
    }
}

Test(source_form, clause_after_the_period_is_never_dropped_silently)
{
    assert_warned(at_column("           05  A PIC 9(7).", 73, "COMP-3."),
                  "'COMP-3.' stands in the right margin", "A@0+7 =7");
    for (int column = 57; column < 80; column++)
        assert_warned(at_column("           05  A PIC X.", column, "O5 B PIC X(9)."),
                      "after the entry's period, and is ignored", "A@0+1 =1");
    assert_refused(at_column("           05  A PIC 9(7).", 60, "COMP-3."),
                   "expected a level number");
    assert_refused(at_column("           05  A.", 60, "PIC X"), "expected a level number");
    assert_refused(at_column("           05  A PIC X.", 60, "OCCURS 5"), "expected a level number");
}

Test(source_form, every_form_of_comment_is_skipped)
{
    assert_outline(
        "      * IT'S. 05 X PIC X.\n      / PAGE\n000300*05 Y PIC X.\n      D    05 Z PIC X.\n"
        "       01 R. *> DON'T\n          05 A\n      *   MIDWAY.\n            PIC X(4) VALUE '*> "
        "A'.  * REMARK\n"
        "            * INDENTED\n*> FREE\n****** BANNER ******\n          05 B PIC X(3).*> "
        "TOUCHING\n",
        PLAIN);
    assert_outline("* STRIPPED\n01 R.\n*  05 OLD PIC X.\n  05 A PIC X(4).\n*      05 OLD PIC X.\n  "
                   "05 B PIC X(3).\n",
                   PLAIN);
    assert_warned("       01 R.\n*          05 OLD PIC X.\n           05 A PIC X.\n",
                  "2:1: warning: this line is taken for a comment", "A@0+1 =1");
}

Test(source_form, mark_before_an_entry_is_a_tag_only_where_there_is_a_margin)
{
    assert_warned("01 R.\n  05 A PIC X.\n--     05 B PIC X.\n#      05 C PIC X.\n",
                  "4:1: warning: this line is taken for a comment", "A@0+1 =1");
    assert_outline("       01 R.\n#          05 A PIC X(4).\n|          05 B PIC X(3).\n", PLAIN);
}

Test(source_form, stars_of_a_name_in_column_7_are_no_comment)
{
    assert_outline("01 R.\n   05 **-A PIC X(4).\n05 WS-**-B PIC X.\n", "**-A@0+4 WS-**-B@4+1 =5");
    assert_outline("10     01 R.\n20    **-NOTE\n30        05 A PIC X.\n", "A@0+1 =1");
}

Test(source_form, picture_of_asterisks_is_no_comment)
{
    assert_outline("       01 R.\n          05 A PIC\n      *****\n             ***9.\n          "
                   "05 B PIC\n             *(3).\n",
                   PLAIN);
}

Test(source_form, continued_literal_runs_to_column_72)
{
    struct schema *schema =
        schema_of("       01  A PIC X(60) VALUE 'ONE. 05 X\n      * BETWEEN\n      -    'TWO'.\n");

    cr_assert_str_eq((const char *)schema->items[1].value->text.data,
                     scratch_format("%-42sTWO", "ONE. 05 X"));
    schema_free(schema);
    assert_outline(scratch_format("%s%s",
                                  at_column("       01  A PIC X(46) VALUE 'IT''S", 73, "00000100"),
                                  at_column("      -    'END'.", 73, "00000200")),
                   "A@0+46 =46");
}

Test(source_form, words_and_literals_may_be_continued_in_other_ways)
{
    assert_outline("       01  LONG-NA\n      -    ME PIC X(1\n      -    2).\n",
                   "LONG-NAME@0+12 =12");
    assert_outline("01 A PIC X(4) VALUE 'AB' &\n  'CD'.\n01 B PIC X(4) VALUE \"AB\"-\n  \"CD\".",
                   "A@0+4 B@0+4 =4");
    assert_outline("01 A PIC S9 VALUE\n      -1.\n", "A@0+1 =1");
}

Test(source_form, listing_controls_sql_and_program_text_are_skipped)
{
    assert_outline("       TITLE 'A. B'.\n       01 R.\n       EJECT\n          05 A\n           "
                   "SKIP2.\n             PIC X(4).\n"
                   "           EXEC SQL DECLARE T TABLE -- it's a remark\n           ( C1 "
                   "DECIMAL(5, 0), X.Y CHAR(1) ) END-EXEC.\n"
                   "           EXEC SQL INCLUDE SQLCA END-EXEC\n          05 B PIC X(3).\n",
                   PLAIN);
    assert_outline("       FD  F RECORDING MODE IS F\n           BLOCK CONTAINS\n           10 "
                   "RECORDS VALUE OF ID 'A. B'.\n"
                   "       01 R. 05 A PIC X(4). 05 B PIC X(3).\n",
                   PLAIN);
    assert_outline(">>SOURCE FORMAT FREE\nIDENTIFICATION DIVISION.\nPROGRAM-ID. P.\nAUTHOR. "
                   "O'NEIL.\nDATA DIVISION.\nFILE SECTION.\nFD F.\n"
                   "01 R. 05 A PIC X(4). 05 B PIC X(3).\nPROCEDURE DIVISION.\nSTOP RUN.\n",
                   PLAIN);
}

Test(source_form, blanks_and_line_ends_of_every_kind_are_read)
{
    assert_outline("\xEF\xBB\xBF       01 R.\r\n\t05\tA\tPIC X(4).\t\r\n\t\t05 B PIC X(3).\r\n\x1A",
                   PLAIN);
    assert_outline("       01 R.\r          05 A PIC X(4).\r\f          05 B PIC X(3).", PLAIN);
    assert_outline("01\xC2\xA0R.\n\xC2\xA0\xC2\xA0 05 A\xE2\x80\x83PIC X(4).\n 05\xA0"
                   "B PIC X(3).\n",
                   PLAIN);
    assert_outline(
        "01 R.\n 05 A PIC X(4) VALUE \xE2\x80\x98. 05\xE2\x80\x99.\n 05 B PIC 9(5) COMP\xE2\x80\x93"
        "3.\n",
        PLAIN);
    assert_outline(scratch_format("%s", at_column("       01  A PIC X(2) VALUE '\xC3\xA4\xC3\xB6'.",
                                                  75, "00000100")),
                   "A@0+2 =2");
}

Test(source_form, byte_0x85_ends_lines_only_where_nothing_else_does)
{
    assert_outline("      * NOTE\x85       01 R.\x85          05 A PIC X(4).\x85"
                   "          05 B PIC X(3).\x85",
                   PLAIN);
    assert_outline("      * AND SO\x85 ON\n       01 R. 05 A PIC X(4). 05 B PIC X(3).\n", PLAIN);
}

Test(source_form, utf16_is_read_in_either_order_with_or_without_a_mark)
{
    const char *text = with_margins("%06d ", 72, "%08d");

    for (int form = 0; form < 4; form++) {
        struct buffer bytes = {0};

        buffer_put(&bytes, form & 1 ? "\xFE\xFF" : "\xFF\xFE", form & 2);
        for (const char *at = text; *at; at++)
            buffer_put(&bytes, (char[]){form & 1 ? 0 : *at, form & 1 ? *at : 0}, 2);
        cr_assert_str_eq(outline_read(scratch_keep(&bytes)).outline, PLAIN);
    }
}

Test(source_form, cards_are_read_in_ebcdic_and_in_ascii)
{
    const char *text = with_margins("%06d ", 72, "%08d");
    struct buffer forms[3] = {{0}};

    for (const char *at = text; *at; at++) {
        buffer_put_byte(&forms[0], *at == '\n' ? 0x15 : latin1_to_cp037[(uint8_t)*at]);
        buffer_put(&forms[1], &latin1_to_cp037[(uint8_t)*at], *at != '\n');
        buffer_put(&forms[2], at, *at != '\n');
    }
    for (size_t i = 0; i < COUNT_OF(forms); i++)
        cr_assert_str_eq(outline_read(scratch_keep(&forms[i])).outline, PLAIN);
}

Test(source_form, remarks_may_follow_an_entry)
{
    static const char *const remarks[] = {"-- A. B", "/* PIC */", "// 'A",  "| A",
                                          "! A",     " 1-4",      "  5   7"};

    for (size_t i = 0; i < COUNT_OF(remarks); i++)
        assert_outline(
            scratch_format("       01 R.\n          05 A PIC X(4). %s\n          05 B PIC X(3).\n",
                           remarks[i]),
            PLAIN);
    assert_warned("01 R.\n  05 A PIC X(4).   the code\n  05 B PIC X(3).\n",
                  "'the code' stands after the entry's period", PLAIN);
    assert_refused("01 R.\n  05 A PIC X(4).   B PIC X(3).\n", "expected a level number");
    assert_refused("01 R.\n  05 A PIC 9(4). 99\n", "a level number is");
}

Test(source_form, heading_is_skipped_unless_it_may_be_an_entry)
{
    assert_warned(
        "Layout of the order's record\n```cobol\n01 R.\n 05 A PIC X(4).\n 05 B PIC X(3).\n```\n",
        "1:1: warning: the text before the first entry is ignored", PLAIN);
    assert_refused("O5 A PIC X(4).\n05 B PIC X(3).\n", "expected a level number");
    assert_outline("      $XFD FILE=R\n       01 R. 05 A PIC X(4). 05 B PIC X(3).\n"
                   "       SCREEN SECTION.\n       01 S LINE 1 VALUE 'A'.\n",
                   PLAIN);
}

Test(source_form, data_file_in_place_of_a_copybook_gets_one_message)
{
    const char *said = outline_read(scratch_noise(20000, 1)).messages;

    cr_assert(strstr(said, "is no copybook") && strchr(said, '\n') == strrchr(said, '\n'), "%.300s",
              said);
}

/* Written out, the tabs make the line 160 bytes long. */
Test(source_form, one_long_line_is_not_stored_as_cards)
{
    assert_outline(scratch_format("\t01 R. 05 A PIC X(4).%45s05 B PIC X(3).%73s\n", "", ""), PLAIN);
}
