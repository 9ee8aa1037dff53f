/* Finding the length of records with nothing between them, where the copybook does not give it. */
#include "base/random.h"
#include "tests/support/shell.h"
#include "tests/support/surveyed.h"

#include <criterion/criterion.h>

#define NUMBERS "01 R. 05 ID PIC 9(5). 05 NAME PIC X(10). 05 AMOUNT PIC S9(7) COMP-3. "
#define TEXT "01 R. 05 ID PIC X(5). 05 NAME PIC X(10). 05 AMOUNT PIC X(4). "
#define LENGTH 19

static const char *const names[] = {"ASH", "BIRCH", "CHESTNUT", "ELM", "HORNBEAM"};

static struct span records(size_t count, size_t padding, uint8_t pad)
{
    struct buffer file = {0};
    uint64_t seed = 1;

    for (size_t i = 0; i < count; i++) {
        put_ebcdic(&file, "%05zu%-10s", i + 1, names[random_below(&seed, COUNT_OF(names))]);
        put_comp3(&file, random_below(&seed, 90000), 4);
        memset(buffer_extend(&file, padding), pad, padding);
    }
    return scratch_keep(&file);
}

static struct span text_records(void)
{
    struct buffer file = {0};

    for (size_t i = 0; i < 240; i++)
        buffer_printf(&file, "A%04zu%-10s%4zu", i, names[i * i % 7 % COUNT_OF(names)],
                      i * 31 % 997);
    return scratch_keep(&file);
}

static size_t length_found(const char *copybook, struct span file)
{
    return survey_of(copybook, NULL, file)->survey->framing.record_length;
}

Test(survey_lengths, padding_is_found_in_any_number_of_records)
{
    static const size_t paddings[] = {1, 2, 11, LENGTH, 61};

    for (size_t count = 1; count <= 64; count *= 2)
        for (size_t i = 0; i < 2 * COUNT_OF(paddings); i++) {
            size_t padding = paddings[i / 2];

            if (count > 1 || padding != LENGTH)
                cr_expect_eq(length_found(NUMBERS, records(count, padding, i % 2 ? 0x40 : 0)),
                             LENGTH + padding, "%zu records, %zu more", count, padding);
        }
    cr_assert_eq(length_found(TEXT, span_of_string("A0001ASH       12  "
                                                   "                   "
                                                   "A0002ELM       7   "
                                                   "                   ")),
                 2 * LENGTH);
}

Test(survey_lengths, blank_last_record_is_no_padding)
{
    cr_assert_eq(length_found(NUMBERS, records(1, LENGTH, 0x40)), LENGTH);
}

Test(survey_lengths, copybook_as_long_as_several_records_hides_none)
{
    struct span file = records(240, 0, 0);

    cr_assert_eq(length_found(NUMBERS "05 FILLER PIC X(19).", file), LENGTH);
    cr_assert_eq(length_found(NUMBERS "05 A PIC X(8). 05 B PIC X(30).", file), LENGTH);
    cr_assert_eq(length_found(TEXT "05 NOTE PIC X(19).", text_records()), LENGTH);
    scratch_write("data", file);
    scratch_write_text("book", NUMBERS "05 NOTE PIC X(19).");
    assert_contains(shell_expect(1, "cobz validate -b book data").out,
                    "the record length is 19 in the file and 38 in the copybook");
    assert_contains(shell_expect(0, "cobz export -b book data").err, "19 in the file");
    shell_expect(0, "cobz validate --record-length 38 -b book data");
}

Test(survey_lengths, copybook_that_describes_both_halves_is_believed)
{
    struct span file = records(240, 0, 0);

    cr_assert_eq(length_found(NUMBERS "05 A PIC X(15). 05 B PIC S9(7) COMP-3.", file), 2 * LENGTH);
    cr_assert_eq(length_found(TEXT "05 A PIC X(5). 05 B PIC X(10). 05 C PIC X(4).", text_records()),
                 2 * LENGTH);
    cr_assert_eq(length_found(NUMBERS "05 A PIC X(19) OCCURS 1.", file), 2 * LENGTH);
    cr_assert_eq(length_found(NUMBERS "05 FILLER PIC X(19).", records(240, LENGTH, 0x40)),
                 2 * LENGTH);
}

#define ORDERS                                                                     \
    "01 R. 05 SHOP PIC 99. 05 CODE-1 PIC X. 05 BODY PIC X(24).\n"                  \
    "05 ORDER-HEAD REDEFINES BODY. 10 CLIENT PIC X(16). 10 PLACED PIC 9(8).\n"     \
    "05 ORDER-LINE REDEFINES BODY. 10 ITEM PIC 9(5). 10 PRICE PIC S9(7) COMP-3.\n" \
    "05 REMARK REDEFINES BODY. 10 SIZE-1 PIC 99. 10 T PIC X OCCURS 20 DEPENDING ON SIZE-1."

static struct span orders(size_t count, bool is_padded)
{
    struct buffer file = {0};
    uint64_t seed = 2;

    for (size_t i = 0; i < count; i++) {
        const char *name = names[random_below(&seed, COUNT_OF(names))];
        size_t end = file.size + 27;
        unsigned kind = i == 0 ? 0 : random_below(&seed, 5);

        put_ebcdic(&file, "%02u", random_below(&seed, 3));
        if (kind == 0) {
            put_ebcdic(&file, "A%-16s202401%02zu", name, i % 28 + 1);
        } else if (kind == 1) {
            put_ebcdic(&file, "C%02zu%s", strlen(name), name);
        } else {
            put_ebcdic(&file, "B%05u", random_below(&seed, 99999));
            put_comp3(&file, random_below(&seed, 90000), 4);
        }
        put_ebcdic(&file, "%*s", is_padded ? (int)(end - file.size) : 0, "");
    }
    return scratch_keep(&file);
}

Test(survey_lengths, types_that_no_88_level_names_are_found_from_record_to_record)
{
    for (size_t count = 20; count <= 2000; count *= 10) {
        const struct surveyed *found = survey_of(ORDERS, NULL, orders(count, false));

        cr_assert_eq(found->survey->framing.kind, FRAMING_COMPUTED);
        cr_assert_eq(found->records.count, count);
        assert_contains(rules_of(found), "CODE-1=A:ORDER-HEAD ");
        assert_contains(rules_of(found), "CODE-1=B:ORDER-LINE ");
        assert_contains(rules_of(found), "CODE-1=C:REMARK ");
        cr_assert_eq(survey_of(ORDERS, NULL, orders(count, true))->survey->framing.kind,
                     FRAMING_FIXED);
    }
}
