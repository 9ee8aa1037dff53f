/* The fields that a walk finds in a record. */
#include "schema/walk.h"
#include "tests/support/outline.h"

#include <criterion/criterion.h>

/* "A@0 T(1)@1 !N =END/ROOM", with ! before the cause of each fault. `rules` ends with NULL. */
static const char *walked(const char *copybook, const char *const *rules, const char *record)
{
    struct schema *schema = schema_of(copybook);
    struct record_types types = {0};
    struct buffer text = {0};
    struct encoding encoding;
    struct walk_plan plan;
    struct walk walk;
    cobz_error error;

    cr_assert(encoding_open(&encoding, "ascii", &error));
    for (; rules && *rules; rules++)
        cr_assert(record_types_parse(&types, schema, &encoding, *rules, &error), "%s",
                  error.message);
    cr_assert(walk_plan_build(&plan, schema, &encoding, &types, NULL, &error));
    cr_assert(walk_open(&walk, &plan, &error));
    walk_record(&walk, span_of_string(record));
    for (const struct walk_run *run = walk.runs; run < walk.runs + walk.run_count; run++) {
        for (const struct walk_field *field = plan.fields + run->first;
             field < plan.fields + run->first + run->count; field++) {
            buffer_printf(&text, "%s", schema->items[field->item].name);
            walk_put_subscripts(schema, field->item, field->offset, &text);
            buffer_printf(&text, "@%u ", field->offset - run->shift);
        }
    }
    for (size_t i = 0; i < walk.fault_count; i++)
        buffer_printf(&text, "!%s ", schema->items[walk.faults[i].cause].name);
    buffer_printf(&text, "=%u/%u", walk.end, walk.room);
    walk_close(&walk);
    walk_plan_free(&plan);
    record_types_free(&types);
    schema_free(schema);
    return (const char *)scratch_keep(&text).data;
}

Test(walk, tables_are_written_out_and_unruled_views_overlay)
{
    cr_assert_str_eq(
        walked("05 T OCCURS 2. 10 A PIC XX. 10 B REDEFINES A PIC X OCCURS 2. 05 C PIC X.", NULL,
               "aabbc"),
        "A(1)@0 B(1,1)@0 B(1,2)@1 A(2)@2 B(2,1)@2 B(2,2)@3 C@4 =5/5");
}

Test(walk, counts_move_what_follows_even_other_counts)
{
    const char *book = "05 N PIC 9. 05 T OCCURS 0 TO 3 DEPENDING N. 10 M PIC 9. 10 U PIC X OCCURS "
                       "1 TO 4 DEPENDING M. 05 Z PIC X.";

    cr_expect_str_eq(walked(book, NULL, "21a2bcz"),
                     "N@0 M(1)@1 U(1,1)@2 M(2)@3 U(2,1)@4 U(2,2)@5 Z@6 =7/7");
    cr_expect_str_eq(walked(book, NULL, "0z"), "N@0 Z@1 =2/2");
    cr_expect_str_eq(walked(book, NULL, "10z"), "N@0 M(1)@1 Z@2 !M =3/3");
    cr_expect_str_eq(walked(book, NULL, "15"),
                     "N@0 M(1)@1 U(1,1)@2 U(1,2)@3 U(1,3)@4 U(1,4)@5 Z@6 !M =7/7");
}

Test(walk, type_chooses_the_view)
{
    static const char *const rules[] = {"K=1:ONE", "K=2:TWO", NULL};
    const char *book = "05 K PIC X. 05 ONE PIC X(4). 05 TWO REDEFINES ONE. 10 N PIC 9. 10 T PIC X "
                       "OCCURS 2 DEPENDING N.";

    cr_expect_str_eq(walked(book, rules, "1abcd"), "K@0 ONE@1 =5/5");
    cr_expect_str_eq(walked(book, rules, "21a"), "K@0 N@1 T(1)@2 =3/4");
    cr_expect_str_eq(walked(book, rules, "3abcd"), "K@0 !K =1/5");
    cr_expect_str_eq(walked(book, rules, ""), "K@0 !K =1/5");
}

Test(walk, overlaid_views_start_together_whatever_their_counts)
{
    cr_assert_str_eq(
        walked("01 R. 05 N PIC 9. 05 T PIC X OCCURS 3 DEPENDING N. 01 S. 05 A PIC XX. 05 B PIC XX.",
               NULL, "1abc"),
        "N@0 T(1)@1 A@0 B@2 =4/4");
}
