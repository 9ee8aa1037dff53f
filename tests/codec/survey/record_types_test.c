/* Finding the type field and the view for each of its values. */
#include "tests/support/shell.h"
#include "tests/support/surveyed.h"

#include <criterion/criterion.h>

#define PERSON "10 NAME PIC X(8). 10 BORN PIC 9(4).\n"
#define PAYMENT "10 AMOUNT PIC S9(7) COMP-3. 10 FEE PIC S9(3) COMP-3. 10 MEMO PIC X(6).\n"
#define VIEWS "05 PERSON.\n" PERSON "05 PAYMENT REDEFINES PERSON.\n" PAYMENT

/* The records take their types in turn from `types`: A and 1 are persons, the rest payments. */
static struct span file_of(const char *types, bool serial_first)
{
    struct buffer file = {0};

    for (unsigned i = 0; i < 200; i++) {
        char type = types[i % strlen(types)];

        if (serial_first)
            put_ebcdic(&file, "%04u%c", i, "NS"[i / 3 % 2]);
        put_ebcdic(&file, "%c", type);
        if (type == 'A' || type == '1') {
            put_ebcdic(&file, "%-8s%04u", i % 3 ? "ASH" : "HORNBEAM", 1900 + i % 97);
        } else {
            put_comp3(&file, (uint64_t)i * 7919, 4);
            put_comp3(&file, i, 2);
            put_ebcdic(&file, "%-6s", i % 2 ? "RENT" : "");
        }
    }
    return scratch_keep(&file);
}

static void expect(const char *copybook, const char *options, struct span file, const char *rules)
{
    cr_assert_str_eq(rules_of(survey_of(copybook, options, file)), rules);
}

Test(survey_types, level_88_names_lead_to_views_even_for_values_not_seen)
{
    expect("01 R. 05 K PIC X. 88 IS-PERSON VALUE 'A'. 88 IS-PMT VALUE 'B' 'C'.\n"
           "88 IS-TRAILER VALUE 'Z'.\n" VIEWS "05 TRLR-REC REDEFINES PERSON. 10 TOTAL PIC 9(12).",
           NULL, file_of("AB", false), "K=A:PERSON K=B:PAYMENT K=C:PAYMENT K=Z:TRLR-REC ");
}

Test(survey_types, range_of_values_is_written_out)
{
    expect("01 R. 05 K PIC 9. 88 IS-PERSON VALUE 1. 88 IS-PAYMENT VALUE 2 THRU 4.\n" VIEWS, NULL,
           file_of("13", false), "K=1:PERSON K=2:PAYMENT K=3:PAYMENT K=4:PAYMENT ");
}

static const char *rules_for_ranges(const char *persons, const char *firms, const char *records)
{
    struct buffer file = {0};

    for (unsigned i = 0; i < 50; i++)
        put_ebcdic(&file, "%s", records);
    return rules_of(survey_of(
        scratch_format("01 R. 05 K PIC XXX. 88 IS-PERSON VALUE %s.\n88 IS-FIRM VALUE %s.\n"
                       "05 PERSON PIC X(4). 05 FIRM REDEFINES PERSON PIC X(4).",
                       persons, firms),
        NULL, scratch_keep(&file)));
}

Test(survey_types, range_of_codes_is_counted_in_digits_or_letters)
{
    struct buffer digits = {0};
    struct buffer letters = {0};

    for (int i = 1; i <= 99; i++)
        buffer_printf(&digits, "K=%02d:%s ", i, i < 30 ? "PERSON" : "FIRM");
    cr_assert_str_eq(rules_for_ranges("'01' THRU '29'", "'30' THRU '99'", "01 ANNA46 ACME"),
                     (const char *)scratch_keep(&digits).data);
    for (int c = 'A'; c <= 'Z'; c++)
        buffer_printf(&letters, "K=%c:PERSON ", c);
    buffer_printf(&letters, "K=1Z:FIRM K=2A:FIRM ");
    cr_assert_str_eq(rules_for_ranges("'A' THRU 'Z'", "'1Z' THRU '2A'", "A  ANNA2A ACME"),
                     (const char *)scratch_keep(&letters).data);
}

Test(survey_types, value_deep_in_a_long_range_has_its_view)
{
    const char *rules = rules_for_ranges("'000' THRU '499'", "'500' THRU '999'", "498ANNA987ACME");

    assert_contains(rules, "K=498:PERSON ");
    assert_contains(rules, "K=987:FIRM ");
}

Test(survey_types, data_overrules_misleading_names)
{
    expect("01 R. 05 K PIC X. 88 NO-PAYMENT VALUE 'A'. 88 NO-PERSON VALUE 'B'.\n" VIEWS, NULL,
           file_of("AB", false), "K=A:PERSON K=B:PAYMENT ");
}

Test(survey_types, fit_alone_finds_the_field_among_others)
{
    expect("01 R. 05 SERIAL PIC 9(4). 05 SIDE PIC X. 05 K PIC X.\n" VIEWS, NULL,
           file_of("ABBCB", true), "K=A:PERSON K=B:PAYMENT K=C:PAYMENT ");
}

Test(survey_types, undivided_body_is_no_view)
{
    expect("01 R. 05 K PIC X. 05 BODY PIC X(12). 05 PERSON REDEFINES BODY.\n" PERSON
           "05 PAYMENT REDEFINES BODY.\n" PAYMENT,
           NULL, file_of("AB", false), "K=A:PERSON K=B:PAYMENT ");
}

Test(survey_types, each_01_may_have_its_own_type_field)
{
    expect("01 PERSON. 10 K1 PIC X.\n" PERSON "01 PAYMENT. 10 K2 PIC X.\n" PAYMENT, NULL,
           file_of("ABB", false), "K1=A:PERSON K1=B:PAYMENT ");
    expect("01 PERSON. 10 K1 PIC X. 88 P VALUE 'A'.\n" PERSON
           "01 PAYMENT. 10 K2 PIC X. 88 Q VALUE 'B'.\n" PAYMENT,
           NULL, file_of("A", false), "K1=A:PERSON K1=B:PAYMENT ");
}

Test(survey_types, one_header_is_enough)
{
    char types[201];

    memset(types, 'B', 200);
    types[0] = 'A';
    types[200] = '\0';
    expect("01 R. 05 SERIAL PIC 9(4). 05 SIDE PIC X. 05 K PIC X.\n" VIEWS, NULL,
           file_of(types, true), "K=A:PERSON K=B:PAYMENT ");
}

Test(survey_types, stray_value_stays_unknown)
{
    struct span file = file_of("AB", false);

    ((uint8_t *)file.data)[(size_t)13 * 51] = 0xE7;
    expect("01 R. 05 K PIC X. 88 IS-PERSON VALUE 'A'. 88 IS-PAYMENT VALUE 'B'.\n" VIEWS, NULL, file,
           "K=A:PERSON K=B:PAYMENT ");
}

Test(survey_types, redefines_inside_a_view_has_its_own_field)
{
    struct span inner = file_of("AB", false);
    struct buffer file = {0};

    for (size_t i = 0; i < 200; i++) {
        if (i % 9 == 0)
            put_ebcdic(&file, "H%013zu", i * 977);
        put_ebcdic(&file, "D");
        buffer_put(&file, inner.data + 13 * i, 13);
    }
    const struct surveyed *found =
        survey_of("01 R. 03 T PIC X. 88 IS-HEAD VALUE 'H'. 88 IS-DETAIL VALUE 'D'.\n"
                  "03 HEAD. 05 TOTAL PIC 9(13). 03 DETAIL-PART REDEFINES HEAD. 05 K PIC X.\n" VIEWS,
                  NULL, scratch_keep(&file));

    cr_assert_str_eq(rules_of(found), "T=H:HEAD T=D:DETAIL-PART K=A:PERSON K=B:PAYMENT ");
    cr_assert_geq(found->layout->shape_count, 3);
}

static void expect_own_fields(const char *first, const char *second, const char *box)
{
    struct buffer file = {0};

    for (unsigned i = 0; i < 200; i++)
        buffer_printf(&file, "%c%c%s%s\n", "SB"[i % 2], "SB"[i / 2 % 2], i % 2 ? box : "ELM ",
                      i / 2 % 2 ? box : "ELM ");
    expect(scratch_format("01 R. 05 %s PIC X.\n88 IS-STREET VALUE 'S'. 88 IS-BOX VALUE 'B'.\n"
                          "05 %s PIC X.\n88 AT-STREET VALUE 'S'. 88 AT-BOX VALUE 'B'.\n"
                          "05 SHIP-STREET PIC X(4). 05 SHIP-BOX REDEFINES SHIP-STREET PIC 9(4).\n"
                          "05 BILL-STREET PIC X(4). 05 BILL-BOX REDEFINES BILL-STREET PIC 9(4).",
                          first, second),
           NULL, scratch_keep(&file),
           scratch_format("%s=S:SHIP-STREET %s=B:SHIP-BOX %s=S:BILL-STREET %s=B:BILL-BOX ", first,
                          first, second, second));
}

Test(survey_types, like_areas_take_the_field_that_is_named_for_them)
{
    expect_own_fields("SHIP-KIND", "BILL-KIND", "    ");
}

Test(survey_types, like_areas_take_the_field_that_fits_where_names_are_silent)
{
    expect_own_fields("P", "Q", "1234");
}

Test(survey_types, two_spellings_of_one_value_are_no_types)
{
    struct buffer file = {0};

    for (unsigned i = 0; i < 200; i++)
        buffer_printf(&file, i % 3 ? "Y2020%02u%02u\n" : "N        \n", i % 12 + 1, i % 28 + 1);
    expect("01 R. 05 PAY-TYPE PIC X. 88 PAID VALUE 'Y'. 88 UNPAID VALUE 'N'.\n"
           "05 DAY-X PIC X(8). 05 DAY-N REDEFINES DAY-X PIC 9(8).\n"
           "05 DAY-PARTS REDEFINES DAY-X. 10 Y PIC 9(4). 10 M PIC 99. 10 D PIC 99.",
           NULL, scratch_keep(&file), "");
}

Test(survey_types, type_field_may_be_little_endian)
{
    struct buffer file = {0};

    for (unsigned i = 0; i < 20; i++)
        buffer_printf(&file, "%c%c%s", 1 + i % 2, 0, i % 2 ? "1234" : "ELM ");
    expect("01 R. 05 K PIC 9(4) COMP-5. 88 IS-WORD VALUE 1. 88 IS-SUM VALUE 2.\n"
           "05 WORD PIC X(4). 05 THE-SUM REDEFINES WORD PIC 9(4).",
           NULL, scratch_keep(&file), "K=1:WORD K=2:THE-SUM ");
}

Test(survey_types, when_replaces_what_would_be_found)
{
    const char *book = "01 R. 05 K PIC X.\n" VIEWS;
    struct span file = file_of("AB", false);

    expect(book, "when=k=B:person when=K=X'00':PAYMENT when=K='':PAYMENT", file,
           "K=B:PERSON K=X'00':PAYMENT K=' ':PAYMENT ");
    expect("01 R. 05 K PIC S9 COMP-3.\n" VIEWS, "when=K=-3:PERSON", file, "K=-3:PERSON ");
}

Test(survey_types, when_keeps_the_stored_rules_of_other_areas)
{
    const char *export = "cobz export --format jsonl --when K=A:AA --when K=B:BB";

    scratch_write_text("book", "01 R. 03 T PIC X. 88 IS-HEAD VALUE 'H'. 88 IS-DETAIL VALUE 'D'.\n"
                               "03 HEAD. 05 TOTAL PIC 9(5). 03 DETAIL-PART REDEFINES HEAD.\n"
                               "05 K PIC X. 05 AA PIC X(4). 05 BB REDEFINES AA PIC 9(4).");
    scratch_write_text("data", "H00002\nDAWORD\nDB1234\n");
    shell_expect(0, "cobz compress -b book <data >data.cobz");
    cr_assert_str_eq(shell_expect(0, "%s data.cobz", export).out,
                     shell_expect(0, "%s -b book data", export).out);
}

Test(survey_types, wrong_when_says_what_is_wrong)
{
    static const char *const cases[][2] = {
        {"when=K", "FIELD=VALUE:VIEW"},
        {"when=K=A:PERSN", "PERSON"},
        {"when=K=AB:PERSON", "K cannot hold the value AB"},
        {"when=K=X'1':PERSON", "K cannot hold"},
        {"when=K=A:NAME", "NAME shares its bytes with nothing"},
        {"when=T=A:PERSON", "a table repeats or moves it"},
    };

    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_contains(survey_refusal("01 R. 05 K PIC X.\n" VIEWS "05 T PIC X OCCURS 2.",
                                       cases[i][0], span_of_string("")),
                        cases[i][1]);
}

Test(survey_types, run_of_digits_is_not_lost_to_the_view_that_cuts_it_finest)
{
    struct buffer file = {0};

    for (unsigned i = 0; i < 200; i++)
        put_ebcdic(&file,
                   i % 3 == 0   ? "A%018uNAME%02u"
                   : i % 3 == 1 ? "B%018u%06u"
                                : "CSOME WORDS%08u%06u",
                   i * 7919, i % 100);
    expect("01 R. 05 REC-TYPE PIC X. 05 FINE. 10 P PIC 9(5). 10 Q PIC 9(5). 10 S PIC 9(4).\n"
           "10 T PIC 9(4). 10 U PIC X(6).\n"
           "05 COARSE REDEFINES FINE. 10 V PIC 9(12). 10 W PIC 9(10). 10 Y PIC 99.\n"
           "05 NOTE REDEFINES FINE. 10 WORDS PIC X(10). 10 Z PIC 9(14).",
           NULL, scratch_keep(&file), "REC-TYPE=A:FINE REC-TYPE=B:COARSE REC-TYPE=C:NOTE ");
}
