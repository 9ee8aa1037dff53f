/* What Db2, Micro Focus and the later standards add to a data description. */
#include "tests/support/outline.h"
#include "tests/support/shell.h"

#include <criterion/criterion.h>

#define TYPES                                                                    \
    "01 MONEY PIC S9(7)V99 COMP-3 IS TYPEDEF.\n"                                 \
    "01 LINE-T TYPEDEF STRONG. 05 SKU PIC X(4). 88 NONE VALUE SPACE. 05 COST.\n" \
    "  10 NET USAGE MONEY. 10 TAX TYPE TO MONEY. 05 QTY PIC 9.\n"

Test(dialects, typedef_takes_no_room_and_is_written_out_where_used)
{
    assert_outline(TYPES "01 R. 10 FIRST TYPE LINE-T OCCURS 2. 10 TOTAL TYPE MONEY VALUE 0.",
                   "SKU@0+4 NET@4+5 TAX@9+5 QTY@14+1 TOTAL@30+5 =35");
    assert_outline("01 T TYPEDEF. 05 A PIC XX.", "A@0+2 =2");
    assert_refused("01 T TYPEDEF. 05 A TYPE T.", "T holds this entry");
    assert_refused(TYPES "01 R. 48 A TYPE LINE-T.", "too many levels");
}

Test(dialects, same_as_and_like_copy_an_item_without_its_table)
{
    assert_outline("01 R. 05 A PIC S99 LEADING SEPARATE OCCURS 2. 05 B SAME AS A. 05 G. 07 X PIC X."
                   " 05 H LIKE G.",
                   "A@0+3 B@6+3 X@9+1 X@10+1 =11");
    assert_refused("05 B SAME AS A. 05 A PIC X.", "A is not declared before");
}

Test(dialects, types_that_multiply_are_refused)
{
    const char *text = "01 T0 TYPEDEF PIC X.\n";

    for (int i = 1; i < 30; i++)
        text = scratch_format("%s01 T%d TYPEDEF. 02 A TYPE T%d. 02 B TYPE T%d.\n", text, i, i - 1,
                              i - 1);
    assert_refused(text, "makes the copybook too long");
}

Test(dialects, sql_types_have_the_sizes_that_db2_gives_them)
{
    assert_outline("01 R. 10 A USAGE SQL TYPE IS CLOB(1K). 10 B SQL TYPE IS BLOB-LOCATOR.\n"
                   "10 C USAGE SQL TYPE IS ROWID. 10 D USAGE IS SQL TYPE IS BINARY(8).\n"
                   "10 E SQL TYPE IS XML AS DBCLOB (3).",
                   "A-LENGTH@0+4 A-DATA@4+1024 B@1028+4 C-LEN@1032+2 C-TEXT@1034+40 D@1074+8 "
                   "E-LENGTH@1082+4 E-DATA@1086+6 =1092");
    assert_refused("01 A SQL TYPE IS CLOB-FILE.", "no fixed place");
}

Test(dialects, constants_may_be_worked_out)
{
    assert_outline("78 N VALUE 5. 78 M VALUE IS N * 2 - 1. 78 K VALUE N +2. 01 J CONSTANT AS 3.\n"
                   "01 R. 05 A PIC X(M). 78 L VALUE LENGTH OF A. 05 B PIC X(K) OCCURS J.",
                   "A@0+9 B@9+7 =30");
    assert_refused("78 N VALUE 1 + 2 * 3. 01 A PIC X(N).", "must hold a number");
    assert_refused("78 N VALUE 1 + 2\n01 A PIC X.", "no period");
}

Test(dialects, unbounded_table_fills_the_longest_record)
{
    assert_warned("01 R. 05 N PIC 9(4). 05 T PIC X(10) OCCURS 0 TO UNBOUNDED DEPENDING ON N.",
                  "room for 3276 occurrences", "N@0+4 T@4+10 =32764");
    assert_refused("01 T PIC X OCCURS UNBOUNDED.", "needs DEPENDING ON");
}

Test(dialects, other_spellings_of_clauses)
{
    assert_outline("01 R BASED. 05 A PIC S9 SIGN SEPARATE. 05 B PIC 9(4) UNSIGNED-PACKED.\n"
                   "05 C PIC 9(4) PACKED-DECIMAL WITH NO SIGN. 05 SAME PIC X. 05 CONSTANT PIC X.",
                   "A@0+2 B@2+2 C@4+2 SAME@6+1 CONSTANT@7+1 =8");
}

Test(dialects, tags_for_replacing_may_stay_in_names)
{
    assert_outline("01 'P'-R.\n 05 'P'-A PIC X VALUE 'Y'.\n 05 <P>-B PIC X.\n 05 C-{P} PIC X.",
                   "'P'-A@0+1 <P>-B@1+1 C-{P}@2+1 =3");
}

Test(dialects, library_cards_and_listing_directives_are_skipped)
{
    assert_outline(
        "./ ADD NAME=R\n       01 R.\n       >>LISTING OFF\n          05 A PIC X.\n./ ENDUP\n",
        "A@0+1 =1");
}

Test(dialects, letter_may_be_a_currency_sign)
{
    scratch_write_text("book", "01 R. 05 A PIC FFF9.99. 05 B PIC LZZ9.");
    scratch_write_text("data", " F12.50L  7\n");
    struct outcome outcome = shell_expect(0, "cobz export -b book data");

    cr_assert_str_eq(outcome.out, "A,B\r\n12.50,7\r\n");
    assert_contains(outcome.err, "F is taken for a currency sign");
}

Test(dialects, conditional_lines_follow_the_definitions)
{
    assert_outline("       >>DEFINE WIDE AS 01\n       01 R.\n       >>IF WIDE = 1\n"
                   "          05 A PIC X(8).\n       >>IF WIDE IS NOT DEFINED\n"
                   "          05 B PIC X.\n       >>END-IF\n       >>ELSE\n"
                   "       >>IF OTHER DEFINED\n       >>ELSE\n          05 A PIC X(4).\n"
                   "       >>END-IF\n       >>END-IF\n          05 C PIC X.\n",
                   "A@0+8 C@8+1 =9");
    assert_warned("       01 R.\n      $IF P64 SET\n          05 A PIC X(8).\n      $ELSE\n"
                  "          05 A PIC X(4).\n      $END\n",
                  "P64 is taken as not defined", "A@0+4 =4");
    assert_refused("01 A PIC X.\n>>IF N > 1\n>>END-IF\n", "can be tested");
    assert_refused("01 A PIC X.\n>>IF N DEFINED\n", "never ended");
    assert_refused("01 A PIC X.\n>>ELSE\n", "does not belong");
}
