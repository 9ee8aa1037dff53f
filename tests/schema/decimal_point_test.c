/* Which of period and comma a copybook's pictures make the decimal point. */
#include "tests/support/outline.h"
#include "tests/support/shell.h"

#include <criterion/criterion.h>

/* ZZ,ZZ9 shows nothing itself, and has three decimals only under a decimal comma. */
static bool makes_comma_the_point(const char *picture)
{
    struct schema *schema = schema_of(scratch_format("01 A PIC ZZ,ZZ9. 01 B PIC %s.", picture));
    bool result = schema->items[1].type.scale == 3;

    schema_free(schema);
    return result;
}

Test(decimal_point, comma_before_thousands_or_at_the_end_is_none)
{
    static const char *const pictures[] = {"---,--9", "$$,$$9",  "++,+++",    "FF,FF9",
                                           "Z9,",     "ZZ,ZZZ9", "ZZ,900",    "ZZ,Z9P",
                                           "Z9.99,",  "ZZ,ZZ9-", "99.99.9999"};

    for (size_t i = 0; i < COUNT_OF(pictures); i++)
        cr_expect_not(makes_comma_the_point(pictures[i]), "%s", pictures[i]);
}

Test(decimal_point, comma_is_shown_by_decimals_or_by_periods_between_thousands)
{
    static const char *const pictures[] = {
        "ZZ9,99",    "--,--",     "Z9,99-",     "Z.ZZ9,999",
        "Z.ZZZ.ZZ9", "-.---.--9", "+9,999E+99", "ZZ9,99. 01 C PIC ---.--9"};

    for (size_t i = 0; i < COUNT_OF(pictures); i++)
        cr_expect(makes_comma_the_point(pictures[i]), "%s", pictures[i]);
}

Test(decimal_point, floating_signs_are_digit_places)
{
    scratch_write_text("book", "01 R. 05 A PIC ---,--9. 05 B PIC ZZ,ZZ9. 05 C PIC 9.99,.");
    scratch_write_text("data", " -1,23412,3451.50,\n");
    cr_assert_str_eq(shell_expect(0, "cobz export -b book data").out,
                     "A,B,C\r\n-1234,12345,1.50\r\n");
}

Test(decimal_point, picture_against_the_choice_is_a_warning_unless_the_point_is_stated)
{
    const char *mixed = "05 T PIC 99.99. 05 B PIC ZZ9,99. 05 C PIC Z.ZZ9,99.";

    assert_warned(mixed, "1:26: warning: this picture suggests a decimal comma",
                  "T@0+5 B@5+6 C@11+8 =19");
    assert_outline(scratch_format("DECIMAL-POINT IS COMMA.\n%s", mixed), "T@0+5 B@5+6 C@11+8 =19");
    assert_warned("01 A PIC 9,9999.", "put DECIMAL-POINT IS COMMA", "A@0+6 =6");
    assert_warned("05 A PIC 9.9999. 05 B PIC 9,99.", "suggests a decimal period",
                  "A@0+6 B@6+4 =10");
}
