/* Codes that the copybook does not list, and views that no code has yet. The data is generated. */
#include "base/random.h"
#include "tests/support/shell.h"
#include "tests/support/surveyed.h"

#include <criterion/criterion.h>

#define RECORDS 60

/* The fields of ITEM-REC, 40 bytes in all, go between these. */
#define BEFORE_ITEM                                                          \
    "01 R. 05 REC-TYPE PIC XX. 05 BODY PIC X(40).\n"                         \
    "05 HEADER-REC REDEFINES BODY. 10 H-RUN PIC X(10). 10 H-DAY PIC 9(8).\n" \
    "10 FILLER PIC X(22).\n05 ITEM-REC REDEFINES BODY.\n"
#define AFTER_ITEM "\n05 TRAILER-REC REDEFINES BODY. 10 T-COUNT PIC 9(9). 10 FILLER PIC X(31).\n"

static const char *word(uint64_t *seed)
{
    static const char *const words[] = {"ASH", "HORNBEAM", "LIME", "ROWAN", "SILVER BIRCH"};

    return words[random_below(seed, COUNT_OF(words))];
}

static const struct survey *expect_rules(const char *copybook, struct buffer *file,
                                         const char *const rules[], size_t count)
{
    const struct surveyed *surveyed = survey_of(copybook, "", scratch_keep(file));

    for (size_t i = 0; i < count; i++)
        assert_contains(rules_of(surveyed), rules[i]);
    return surveyed->survey;
}

Test(spare_views, right_justified_numbers_do_not_keep_records_from_their_view)
{
    uint64_t seed = 1;

    for (unsigned first = 1; first < 100000; first *= 10) {
        struct buffer file = {0};

        put_ebcdic(&file, "00%-10s%-30s", "NIGHTLY", "20240131");
        for (unsigned i = 0; i < RECORDS; i++)
            put_ebcdic(&file, "10%6uTX%-32s", first + i, word(&seed));
        put_ebcdic(&file, "99%09u%31s", RECORDS, "");
        const struct survey *survey = expect_rules(
            BEFORE_ITEM "10 NUM PIC 9(6). 10 AREA-CODE PIC XX. 10 TREE PIC X(32)." AFTER_ITEM,
            &file, (const char *[]){"=00:HEADER-REC", "=10:ITEM-REC", "=99:TRAILER-REC"}, 3);

        cr_assert_eq(survey->type_doubt.kind, TYPE_DOUBT_NONE, "from %u", first);
    }
}

Test(spare_views, records_that_pass_for_trailers_fail_a_strict_check)
{
    struct buffer file = {0};
    uint64_t seed = 2;

    put_ebcdic(&file, "00%-10s%-30s", "NIGHTLY", "20240131");
    for (unsigned i = 0; i < RECORDS; i++)
        put_ebcdic(&file, "10%010u%-12s%-12s%06u", i, word(&seed), word(&seed), i);
    put_ebcdic(&file, "99%09u%31s", RECORDS, "");
    scratch_write_text("book", BEFORE_ITEM
                       "10 NUM PIC 9(10). 10 TREE PIC X(12). 10 AGE PIC 9(6)." AFTER_ITEM);
    scratch_write("data", scratch_keep(&file));
    assert_contains(shell_expect(0, "cobz export -b book data").err, "ITEM-REC");
    shell_expect(0, "! cobz validate --strict -b book data");
}

Test(spare_views, view_that_keeps_the_bytes_wins_over_one_with_more_numbers)
{
    struct buffer file = {0};
    uint64_t seed = 3;

    for (unsigned i = 0; i < RECORDS; i++)
        if (i % 2) {
            put_ebcdic(&file, "10%-36s", word(&seed));
            put_comp3(&file, i, 4);
        } else {
            put_ebcdic(&file, "20%012u%-4s%-12s%-12s", i, "LOT", "HORNBEAM", "SILVER BIRCH");
        }
    (void)expect_rules("01 STOCK. 05 S-TYPE PIC XX. 05 S-TREE PIC X(36).\n"
                       "05 S-QTY PIC S9(7) COMP-3.\n"
                       "01 PLANTING. 05 P-TYPE PIC XX. 05 P-NUM PIC 9(6). 05 P-PLOT PIC X(10).\n"
                       "05 P-TREE PIC X(12). 05 P-NEXT PIC X(12).\n"
                       "01 FELLING. 05 F-TYPE PIC XX. 05 F-NUM PIC 9(6). 05 F-QTY PIC 9(6).\n"
                       "05 FILLER PIC X(28).",
                       &file, (const char *[]){"=10:STOCK", "=20:PLANTING"}, 2);
}

Test(spare_views, code_with_blank_numbers_gets_the_view_of_its_initial)
{
    struct buffer file = {0};

    for (unsigned i = 0; i < RECORDS; i++)
        if (i % 3 == 2)
            put_ebcdic(&file, "N%-25s", "CALL BACK ON MONDAY");
        else if (i % 3 == 0)
            put_ebcdic(&file, "A%08u%09u%8s", i, i * 977, "");
        else
            put_ebcdic(&file, "P%09u20240131TX%6s", i, "");
    const struct survey *survey =
        expect_rules("01 R. 05 REC-TYPE PIC X. 05 PAYMENT. 10 P-SUM PIC 9(9). 10 P-DAY PIC 9(8).\n"
                     "10 P-AREA PIC XX. 10 FILLER PIC X(6).\n"
                     "05 ADJUSTMENT REDEFINES PAYMENT. 10 A-NUM PIC 9(8). 10 A-SUM PIC 9(9).\n"
                     "10 A-DAY PIC 9(8). 05 NOTICE REDEFINES PAYMENT. 10 N-WHAT PIC X(13).\n"
                     "10 N-WHEN PIC X(12).",
                     &file, (const char *[]){"=A:ADJUSTMENT", "=P:PAYMENT"}, 2);

    cr_assert_eq(survey->type_doubt.kind, TYPE_DOUBT_NONE);
}

Test(spare_views, codes_of_one_layout_are_not_moved_to_a_view_that_they_fail)
{
    struct buffer file = {0};

    for (unsigned i = 0; i < RECORDS; i++)
        if (i % 3 == 0)
            put_ebcdic(&file, "SA%06u%09u%-10s20240131%-10s", i, i * 31, "COUNTER", "OK");
        else if (i % 3 == 1)
            put_ebcdic(&file, "RE%06u%09u%010u20240131%-10s", i, i * 31, i * 977, "OK");
        else
            put_ebcdic(&file, "IN%06u%9s%010u%8s%-10s", i, "", 1000000000 + i, "", "OK");
    scratch_write_text("book", "01 R. 05 TRAN-TYPE PIC XX. 05 TRADE. 10 NUM PIC 9(6).\n"
                               "10 PRICE PIC 9(9). 10 REF PIC X(10). 10 MADE PIC 9(8).\n"
                               "10 REMARK PIC X(10). 05 VOID REDEFINES TRADE.\n"
                               "10 WHY PIC X(15). 10 V-NUM PIC 9(10). 10 WHO PIC X(8).\n"
                               "10 V-PRICE PIC 9(10).");
    scratch_write("data", scratch_keep(&file));
    cr_assert_str_eq(
        shell_expect(0, "cobz export -b book data 2>&1 >all && sed -n 4p all | cut -d, -f1-6").out,
        "IN,2,,1000000002,,OK\n");
}
