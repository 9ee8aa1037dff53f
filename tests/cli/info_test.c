/* cobz info, as text and as JSON. */
#include "tests/support/sample_files.h"
#include "tests/support/shell.h"

#include <criterion/criterion.h>
#include <jansson.h>

static void compress_loans(void)
{
    sample_files_write(&loan_sample, 4000);
    shell_expect(0, "cobz compress -m lyons -b layout.cpy data.dat -o a.cobz");
}

TestSuite(cli_info, .init = compress_loans);

static json_t *report_of(const char *flags)
{
    json_t *report = json_loads(shell_expect(0, "cobz info --json %s a.cobz", flags).out, 0, NULL);

    cr_assert_not_null(report);
    return report;
}

static json_int_t count_in(const json_t *object, const char *key)
{
    return json_integer_value(json_object_get(object, key));
}

Test(cli_info, json_has_what_was_detected_and_the_sizes)
{
    static const char *const words[][2] = {
        {"method", "lyons"}, {"encoding", "cp037"}, {"framing", "fixed"}};
    json_t *report = report_of("");
    json_int_t size = (json_int_t)scratch_read("a.cobz").size;

    for (size_t i = 0; i < COUNT_OF(words); i++)
        cr_assert_str_eq(json_string_value(json_object_get(report, words[i][0])), words[i][1]);
    cr_assert_eq(count_in(report, "records"), 4000);
    cr_assert_eq(count_in(report, "original_bytes"), 1200000);
    cr_assert_eq(count_in(report, "compressed_bytes"), size);
    cr_assert(count_in(report, "record_bits") > 7 * size &&
              count_in(report, "record_bits") < 8 * size);
    json_decref(report);
}

Test(cli_info, text_is_the_same_from_a_pipe)
{
    const char *text = shell_expect(0, "cobz info <a.cobz").out;

    assert_contains(text, "1,200,000 bytes");
    assert_contains(text, "OPENED-DATE=YYYYMMDD");
    cr_assert_str_eq(shell_expect(0, "cat a.cobz | cobz info").out, text);
}

Test(cli_info, fields_account_for_most_of_the_file)
{
    json_t *report = report_of("-v");
    json_t *fields = json_object_get(report, "fields");
    json_int_t size = count_in(report, "compressed_bytes");
    json_int_t bits = 0;

    for (size_t i = 0; i < json_array_size(fields); i++)
        bits += count_in(json_array_get(fields, i), "bits");
    json_decref(report);
    cr_assert(bits > 7 * size && bits < 8 * size, "%lld bits of %lld bytes", bits, size);
    assert_contains(shell_expect(0, "cobz info -v a.cobz").out, "\nPRINCIPAL ");
}
