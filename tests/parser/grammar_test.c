/* The ways to write an entry, and the messages for those that are wrong. */
#include "tests/support/outline.h"

#include <criterion/criterion.h>

Test(grammar, case_separators_and_optional_words_do_not_matter)
{
    assert_outline("1 r. 5 a, picture is s9(3)v99; usage is computational-3, value is zeroes.\n"
                   "5 b binary pic 9(4) synchronized left. 5 c pic x(2) justified right..",
                   "A@0+3 B@4+2 C@6+2 =8");
    assert_outline(
        "01 R IS EXTERNAL GLOBAL. 05 A PIC 9(6) DATE FORMAT YYXXXX BLANK WHEN ZEROS VOLATILE.",
        "A@0+6 =6");
}

Test(grammar, period_is_told_from_a_decimal_point)
{
    assert_outline("05 A PIC 9.9. 05 B PIC 99.. 05 C PIC V9 VALUE .5. 05 D PIC 9V9 VALUE 1.5. 05 E "
                   "PIC 9,. 05 F PIC XX..",
                   "A@0+3 B@3+3 C@6+1 D@7+2 E@9+2 F@11+2 =13");
    assert_outline("05 A PIC X VALUE 'A'.05 B PIC X", "A@0+1 B@1+1 =2");
}

Test(grammar, blanks_may_stray_into_a_picture)
{
    assert_outline(
        "05 A PIC X (10). 05 B PIC 9( 3 ). 05 C PIC S9(5) V99 COMP-3. 05 D PIC 9 VALUE 9.",
        "A@0+10 B@10+3 C@13+4 D@17+1 =18");
}

Test(grammar, clause_may_touch_a_picture_or_stand_out_of_order)
{
    assert_outline("05 N PIC 9(4)COMP. 05 T OCCURS 1 TO 2 PIC X(3)DEPENDING ON N INDEXED BY I.",
                   "N@0+2 T@2+3 =8");
    assert_refused("05 N PIC 9. 05 T PIC X DEPENDING ON N.", "needs an OCCURS");
}

Test(grammar, names_may_look_like_keywords_or_numbers)
{
    static const char *const names[] = {
        "DATE",       "KEY",     "VALUE",  "SIGN",     "INDEX",   "TITLE",   "TYPE",    "COPY",
        "REPLACE",    "ZERO",    "TIMES",  "PICTURE",  "USAGE",   "BINARY",  "POINTER", "LEFT",
        "EJECT",      "SECTION", "FD",     "1ST-LINE", "100-A",   "1E5",     "X",       "PIC-X",
        "COMP-3-SUM", "A_B",     "AMT#",   ":TAG:-A",  "A-:TAG:", "(TAG)-A", "LEADING", "SYNC",
        "EXEC",       "BLANK",   "GLOBAL", "ON",       "9-9"};

    for (size_t i = 0; i < COUNT_OF(names); i++)
        assert_outline(
            scratch_format(
                "       01 R.\n          05 %s PIC X(4).\n          05 B REDEFINES %s PIC 9.\n",
                names[i], names[i]),
            scratch_format("%s@0+4 B@0+1 =4", names[i]));
}

Test(grammar, an_item_needs_no_name)
{
    assert_outline(
        "01. 05 PIC X. 05 COMP PIC 9. 05 FILLER PIC X. 05 VALUE 'A' PIC X. 05 OCCURS 2. 10 COMP-1.",
        "FILLER@0+1 FILLER@1+2 FILLER@3+1 FILLER@4+1 FILLER@5+4 =13");
}

Test(grammar, keys_and_indexes_take_no_room)
{
    assert_outline("01 R. 05 N PIC 9. 05 T OCCURS 1 TO 2 TIMES DEPENDING ON N ASCENDING KEY IS A B "
                   "DESCENDING C\n"
                   "INDEXED BY I, J. 10 A PIC X. 10 B PIC X. 10 C OCCURS 2 INDEXED K PIC X.",
                   "N@0+1 A@1+1 B@2+1 C@3+1 =9");
}

Test(grammar, level_78_names_a_number)
{
    assert_outline("78 MOST VALUE 3. 01 R. 05 A PIC X(MOST) OCCURS MOST.", "A@0+3 =9");
}

Test(grammar, values_may_start_lines_as_level_numbers_do)
{
    struct schema *schema = schema_of("01 A PIC 99.\n 88 LOW VALUES\n 01\n 02 THRU 05\n 10,11\n 12 "
                                      "ZERO X'F1F2' WHEN SET TO FALSE 99.\n"
                                      "01 B PIC 9V9.\n 88 HALF VALUE 0,5.");

    cr_assert_eq(schema->items[1].conditions[0].value_count, 7);
    cr_assert(schema->items[1].conditions[0].values[1].thru);
    cr_assert(
        span_equal(schema->items[1].conditions[0].values[6].low.text, span_of("\xF1\xF2", 2)));
    cr_assert_str_eq((const char *)schema->items[2].conditions[0].values[0].low.text.data, "0.5");
    schema_free(schema);
}

Test(grammar, diagnostic_shows_the_line_and_a_caret)
{
    assert_refused(
        "       01  ORDERS.\n           05  ORDER-BODY PIC X.\n           05  HEAD REDEFINES "
        "ORDER-BODDY PIC X.\n",
        "book.cpy:3:31: error: REDEFINES names ORDER-BODDY, which is not declared at this level\n"
        "    3 |            05  HEAD REDEFINES ORDER-BODDY PIC X.\n"
        "      |                               ^~~~~~~~~~~ did you mean ORDER-BODY?\n");
}

Test(grammar, every_error_is_reported_once_and_in_order)
{
    const char *said =
        outline_read(
            span_of_string("01 R.\n05 A PIC 9(4.\n05 B X(20).\n05 C PIC 9\n05 D PIC X OCCURS.\n"
                           "05 E PIC X VALUE 'A.\n05 F PIC 9 COMP-33.\n05 G.\n55 H PIC X.\n"
                           "05 I PIC X OCCURS 2 DEPENDING ON NONE.\n05 J PIC X PIC 9.\n"))
            .messages;

    for (int line = 2; line <= 11; line++) {
        said = strstr(said, "book.cpy:");
        cr_assert(said && strtol(said += 9, NULL, 10) == line, "line %d, not %s", line, said);
    }
    cr_assert_null(strstr(said, "book.cpy:"));
}

Test(grammar, errors_name_their_cause)
{
    static const char *const cases[][2] = {
        {"05 A PIC 9\n05 B PIC X.", "1:11: error: the entry for A has no period"},
        {"05 A PIC 9 VALUE 1\n05 B PIC X.", "1:19: error: the entry for A has no period"},
        {"05 A\n10 B PIC X.", "the entry for A has no period"},
        {"05 A X(20).", "1:6: error: a picture needs the word PIC"},
        {"05 A PIC X OCURS 3.", "did you mean OCCURS?"},
        {"05 A PIC.", "expected a picture, not '.'"},
        {"05 A PIC", "ends in the middle of an entry"},
        {"05 A PIC X OCCURS 1.5.", "a whole number"},
        {"05 A PIC X USAGE REAL.", "REAL is neither a usage"},
        {"05 A PIC X VALUE X'1'.", "pairs of 0-9 and A-F"},
        {"05 A PIC X VALUE 'A' 'B'.", "only a level 88"},
        {"05 A TYPE B.", "B is neither a usage such as COMP-3 nor an earlier TYPEDEF"},
        {"05 A PIC X.\n>>EVALUATE X\n", "the directive >>EVALUATE is not supported"},
        {"EXEC SQL\n05 A PIC X.", "no END-EXEC"},
        {"88 A VALUE 1.", "must follow the item"},
        {"", "describes no data"},
        {"      * NOTHING BUT THIS\n", "describes no data"},
    };

    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_refused(cases[i][0], cases[i][1]);
}
