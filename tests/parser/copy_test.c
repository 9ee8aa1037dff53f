/* COPY, REPLACING and REPLACE. */
#include "tests/support/outline.h"
#include "tests/support/shell.h"

#include <criterion/criterion.h>

Test(copy, member_is_found_by_any_case_extension_and_statement)
{
    static const char *const statements[] = {"COPY PART.",
                                             "copy part",
                                             "COPY 'part.cpy'.",
                                             "COPY PART OF SYSLIB SUPPRESS.",
                                             "EXEC SQL INCLUDE PART END-EXEC.",
                                             "++INCLUDE PART"};

    scratch_write_text("part.cpy", "000100     05 A PIC X(2).");
    for (size_t i = 0; i < COUNT_OF(statements); i++)
        assert_outline(
            scratch_format("       01 R.\n           %s\n           05 B PIC X.\n", statements[i]),
            "A@0+2 B@2+1 =3");
}

Test(copy, replacing_takes_every_kind_of_operand)
{
    static const char *const cases[][2] = {
        {"==:T:== BY ==NEW==", "NEW-A@0+2 OLD-B@2+1 =3"},
        {":T: BY NEW", "NEW-A@0+2 OLD-B@2+1 =3"},
        {"==:T:== BY ==N==, old-b BY C", "N-A@0+2 C@2+1 =3"},
        {"==PIC  X(2)== BY ==PIC\n           X(3)==", ":T:-A@0+3 OLD-B@3+1 =4"},
        {"LEADING ==OLD-== BY ====", ":T:-A@0+2 B@2+1 =3"},
        {"TRAILING ==-B== BY ==-Z==", ":T:-A@0+2 OLD-Z@2+1 =3"},
        {"==OLD== BY ==NEW==", ":T:-A@0+2 OLD-B@2+1 =3"},
        {"==X.== BY ==XX.==", ":T:-A@0+2 OLD-B@2+2 =4"},
    };

    scratch_write_text("PART", "05 :T:-A PIC X(2) VALUE 'X.'.\n05 OLD-B PIC X.\n");
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_outline(
            scratch_format("       01 R. COPY PART REPLACING\n           %s.\n", cases[i][0]),
            cases[i][1]);
}

Test(copy, replacing_reaches_nested_members)
{
    scratch_write_text("OUTER.cpy", "COPY INNER REPLACING ==:B:== BY ==X==.");
    scratch_write_text("INNER.cpy", "05 :A:-:B: PIC X.");
    assert_outline(
        "01 R. COPY OUTER REPLACING ==:A:== BY ==P==. COPY OUTER REPLACING ==:A:== BY ==Q==.",
        "P-X@0+1 Q-X@1+1 =2");
}

Test(copy, replace_holds_until_it_is_turned_off)
{
    assert_outline("REPLACE ==:N:== BY ==3==. 05 A PIC X(:N:). REPLACE OFF. 05 :N: PIC X.",
                   "A@0+3 :N:@3+1 =4");
}

Test(copy, folders_are_searched_and_the_stored_file_needs_none)
{
    shell_expect(0, "mkdir lib && echo '05 A PIC 9(3).' >lib/PART.CPY && echo '01 R. COPY PART.' "
                    ">book.cpy && printf 123456 >data");
    assert_contains(shell_expect(1, "cobz layout book.cpy").err,
                    "book.cpy:1:12: error: cannot find the COPY member PART");
    assert_contains(shell_expect(0, "cobz layout -I lib book.cpy").out, "Record length: 3 bytes");
    cr_assert_str_eq(
        shell_expect(
            0, "cobz compress -q -I lib -b book.cpy data && rm -r lib && cobz get data.cobz 2")
            .out,
        "456");
}

Test(copy, fault_in_a_member_names_the_member)
{
    scratch_write_text("PART.cpy", "* ONE\n05 :T: PIC Q.\n");
    assert_refused("01 R.\nCOPY PART REPLACING ==:T:== BY ==LONGER==.",
                   "PART.cpy:2:12: error: the picture Q");
    assert_refused("COPY PART REPLACING ==A== ==B==.", "expected BY");
    assert_refused("COPY PART REPLACING ==A BY B.", "no closing ==");
}

Test(copy, cycle_is_an_error)
{
    scratch_write_text("ONE.cpy", "COPY TWO.");
    scratch_write_text("TWO.cpy", "COPY ONE.");
    assert_refused("01 R. COPY ONE.", "TWO.cpy:1:6: error: COPY ONE is a cycle");
    assert_refused("01 R. COPY book.", "is a cycle");
}

Test(copy, depth_and_growth_are_limited)
{
    for (int i = 1; i <= 32; i++)
        scratch_write_text(scratch_format("M%d.cpy", i), scratch_format("COPY M%d.", i + 1));
    scratch_write_text("M33.cpy", "05 A PIC X.");
    assert_outline("COPY M2.", "A@0+1 =1");
    assert_refused("COPY M1.", "32 deep");
    for (int i = 1; i <= 32; i++)
        scratch_write_text(scratch_format("M%d.cpy", i),
                           scratch_format("COPY M%d REPLACING A BY ==A A A A A A A A==.", i + 1));
    assert_refused("COPY M2.", "too much to replace");
}

Test(copy, record_may_be_named_where_it_is_copied)
{
    scratch_write_text("PART.cpy", "01 OLD.\n 05 A PIC X.\n");
    scratch_write_text("FIELD.cpy", "77 OLD PIC XX.\n");
    assert_outline("01 NEW COPY PART.\n01 OTHER COPY FIELD.", "A@0+1 OTHER@0+2 =2");
    assert_warned("01 NEW. COPY PART.", "this record has no items", "A@0+1 =1");
}
