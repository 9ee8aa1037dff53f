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

Test(dialects, same_as_is_refused_for_an_item_that_inherits_a_clause)
{
    assert_refused("05 G COMP-3. 10 A PIC 9(5). 05 B SAME AS A.", "in a group with a USAGE");
    assert_refused("05 G LEADING SEPARATE. 10 H. 15 A PIC S9. 05 B LIKE A.", "in a group with");
    assert_outline("05 G COMP-3. 10 A PIC 9(5). 05 C PIC 9(5) COMP-3. 05 B SAME AS C. 05 H LIKE G.",
                   "A@0+3 C@3+3 B@6+3 A@9+3 =12");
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
    assert_outline(
        "01 R. 10 A SQL TYPE IS BINARY LARGE OBJECT(2).\n"
        "10 B SQL TYPE IS BINARY VARYING (3). 10 C SQL TYPE IS TABLE LIKE S.T AS LOCATOR.\n"
        "10 D SQL TYPE IS RESULT-SET-LOCATOR VARYING.",
        "A-LENGTH@0+4 A-DATA@4+2 B-LEN@6+2 B-TEXT@8+3 C@11+4 D@15+4 =19");
    assert_outline("77 F SQL TYPE IS CLOB-FILE.", "F-NAME-LENGTH@0+4 F-DATA-LENGTH@4+4 "
                                                  "F-FILE-OPTION@8+4 F-NAME@12+255 =267");
    assert_outline("01 R. 05 A PIC X(9) VARYING. 05 B PIC X.", "A-LEN@0+2 A-ARR@2+9 B@11+1 =12");
    assert_refused("01 A SQL TYPE IS DATE.", "not one of Db2's");
    assert_refused("01 A SQL TYPE IS CLOB.", "needs a length");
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

Test(dialects, first_branch_that_holds_is_the_only_one_read)
{
    static const char *const spellings[] = {">>ELIF", ">>ELSE-IF", "$ELIF", ">> ELIF"};

    for (size_t i = 0; i < COUNT_OF(spellings); i++)
        for (int n = 1; n <= 4; n++)
            assert_outline(
                scratch_format(">>DEFINE N AS %d\n>>IF N = 1\n01 A PIC X.\n%s N = 2\n"
                               "01 A PIC XX.\n%s N NOT = 4\n>>IF N = 1\n>>ELSE\n"
                               "01 A PIC XXX.\n>>END-IF\n>>ELSE\n01 A PIC XXXX.\n>>END-IF\n",
                               n, spellings[i], spellings[i]),
                scratch_format("A@0+%d =%d", n, n));
    assert_refused("01 A PIC X.\n>>ELIF N = 1\n", "does not belong");
}

Test(dialects, usages_of_other_compilers_have_their_sizes)
{
    assert_outline("?SECTION R,TANDEM\n 01 R.\n 02 A NATIVE-2.\n 02 B NATIVE-8.\n?PAGE\n",
                   "A@0+2 B@2+8 =10");
    assert_outline("01 R. 05 A PIC X(3) COMP-N. 05 B UNSIGNED-INT. 05 FLOAT USAGE DOUBLE.\n"
                   "05 C PIC 9(4) COMP-3U. 05 D PIC 999 COMP-0.",
                   "A@0+3 B@3+4 FLOAT@7+8 C@15+2 D@17+2 =19");
}

Test(dialects, date_items_of_ibm_i_are_as_long_as_their_format)
{
    assert_outline("01 R. 05 A FORMAT DATE. 05 B FORMAT OF TIME. 05 C FORMAT TIMESTAMP.\n"
                   "05 D FORMAT DATE IS '%y/%j'. 05 E FORMAT DATE \"@Y%m%d\" COMP-3.\n"
                   "05 FORMAT PIC X.",
                   "A@0+10 B@10+8 C@18+26 D@44+6 E@50+5 FORMAT@55+1 =56");
    assert_refused("01 A FORMAT TIME '%r'.", "size of this format is not known");
}

Test(dialects, value_that_only_the_program_knows_is_ignored)
{
    assert_warned("01 R. 05 A PIC X VALUE TAB. 05 B PIC 99 VALUE LENGTH OF A COMP.\n"
                  "88 FINE VALUE DFHRESP(NORMAL).",
                  "1:24: warning: this VALUE is no literal", "A@0+1 B@1+2 =3");
    assert_refused("01 A PIC 9 VALUE 0 COMP3.", "did you mean COMP-3?");
    assert_outline("01 R. 05 A PIC X(3) VALUE \\\"A B\\\". 05 B PIC XX VALUE ALL 9.",
                   "A@0+3 B@3+2 =5");
}

Test(dialects, misspelt_usage_after_index_names_is_a_warning)
{
    assert_warned("01 R. 05 A PIC 9(5) OCCURS 2 INDEXED BY J COMP3.", "did you mean COMP-3?",
                  "A@0+5 =10");
    assert_outline("01 R. 05 A PIC 9(5) OCCURS 2 INDEXED BY J INDEX2 K.", "A@0+5 =10");
}

Test(dialects, clauses_may_be_loosely_written)
{
    assert_outline("01 R. 05 A PIC S9 SEPARATE. 05 B PIC S9 SIGN IS SEPARATE LEADING.\n"
                   "05 C PIC S9 LEADING IS SEPARATE. 05 1099 PIC S9(0)V99 COMP-3 USAGE COMP-3.\n"
                   "05 D PIC 9\n V9. 05 T OCCURS 2 ASCENDING KEY IS DATE. 10 DATE PIC X.",
                   "A@0+2 B@2+2 C@4+2 1099@6+2 D@8+2 DATE@10+1 =12");
    assert_refused("01 A PIC S9 LEADING TRAILING.", "a second SIGN");
    assert_outline("01 **-R. 05 **-A PIC X. 05 !P!-B PIC X. 05 &P.-C PIC X.",
                   "**-A@0+1 !P!-B@1+1 &P.-C@2+1 =3");
}

Test(dialects, picture_with_s_and_a_point_is_read_and_written)
{
    scratch_write_text("book", "01 R. 05 A PIC S99.9. 05 B PIC S9.9 LEADING SEPARATE.\n"
                               "05 C PIC S9.9 TRAILING SEPARATE.");
    scratch_write_text("data", "12.5+1.02.5-\n12.N-1.02.5+\n-2.5+0.00.0+\n");
    struct outcome outcome = shell_expect(0, "cobz export -b book data | tee csv");

    cr_assert_str_eq(outcome.out, "A,B,C\r\n12.5,1.0,-2.5\r\n-12.5,-1.0,2.5\r\n-2.5,0.0,0.0\r\n");
    assert_contains(outcome.err, "1:16: warning: a compiler refuses S with a decimal point");
    shell_expect(0, "cobz validate -b book data");
    cr_assert_str_eq(
        shell_expect(0, "cobz import -b book --encoding ascii --framing lf csv -o new && cat new")
            .out,
        "12.5+1.02.5-\n12.N-1.02.5+\n02.N+0.00.0+\n");
}

Test(dialects, decimal_point_is_comma_may_be_stated)
{
    static const char *const starts[] = {
        "", "DECIMAL-POINT IS COMMA.\n",
        "ENVIRONMENT DIVISION.\nSPECIAL-NAMES. DECIMAL-POINT COMMA.\nDATA DIVISION.\n"};

    for (size_t i = 0; i < COUNT_OF(starts); i++) {
        struct schema *schema = schema_of(scratch_format("%s01 A PIC ZZ9,999.", starts[i]));

        cr_assert_eq(schema->items[1].type.scale, i == 0 ? 0 : 3);
        schema_free(schema);
    }
}
