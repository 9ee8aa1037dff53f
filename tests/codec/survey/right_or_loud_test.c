/* Whatever is wrong with a file or its copybook, the rows are right or something is said. */
#include "codec/jobs/context.h"
#include "codec/table/export/export.h"
#include "tests/support/exported.h"
#include "tests/support/known_file.h"
#include "tests/support/round_trip.h"
#include "tests/support/scratch.h"

#include <criterion/criterion.h>
#include <stdlib.h>

struct answer {
    struct span rows;
    const char *said; /* warnings, and an error */
};

static void keep_warning(void *user, cobz_severity severity, const char *message)
{
    if (severity == COBZ_WARNING)
        buffer_printf(user, "%s\n", message);
}

static struct answer ask_with(const char *copybook, const char *options, cobz_input input)
{
    cobz_context *context = context_with(copybook, options);
    struct buffer said = {0};
    struct buffer text = {0};
    cobz_output output = output_of_buffer(&text);
    cobz_error error;

    cobz_on_message(context, keep_warning, &said);
    if (!export_records(context_settings(context), &input,
                        (struct export_style){EXPORT_CSV, false, UINT64_MAX}, &output, &error))
        buffer_printf(&said, "%s\n", error.message);
    cobz_context_free(context);

    struct span lines = scratch_keep(&text);

    return (struct answer){span_from(lines, strcspn((const char *)lines.data, "\n") + 1),
                           (const char *)scratch_keep(&said).data};
}

static struct answer ask(const char *copybook, cobz_input input)
{
    return ask_with(copybook, NULL, input);
}

static cobz_input pipe_of(struct span bytes)
{
    cobz_input input = input_of_span(bytes);

    input.seekable = false;
    return input;
}

static struct span compress_pipe(const char *copybook, const char *options, struct span bytes)
{
    cobz_context *context = context_with(copybook, options);
    cobz_input input = pipe_of(bytes);
    struct buffer packed = {0};
    cobz_output output = output_of_buffer(&packed);
    cobz_error error;

    cr_assert_eq(cobz_compress(context, &input, &output, &error), COBZ_OK, "%s", error.message);
    cobz_context_free(context);
    return scratch_keep(&packed);
}

static void expect_right_or_loud(struct known_file file, struct answer answer, const char *source)
{
    cr_expect(span_equal(answer.rows, file.rows) || answer.said[0], "silently wrong from %s: %s",
              source, file.summary);
}

/* Digits that move into other digits, or into a filler, show nothing even under the right reading.
 */
static bool bytes_show_a_fault(struct known_file file)
{
    return ask_with(file.copybook, file.reading, input_of_span(file.bytes)).said[0];
}

Test(right_or_loud, sound_file_is_right_and_quiet)
{
    for (uint64_t seed = 0; seed < seed_count(60); seed++) {
        struct known_file file = known_file(seed, 20 + seed % 7 * 30, SPOIL_NOTHING);
        struct answer answer = ask(file.copybook, input_of_span(file.bytes));

        cr_expect(span_equal(answer.rows, file.rows) && !answer.said[0], "%s%s", answer.said,
                  file.summary);
    }
}

static void spoil_and_ask(uint64_t seed)
{
    enum spoiling spoiling = 1 + seed % (SPOILINGS - 1);
    struct known_file file = known_file(seed, 20 + seed % 5 * 15, spoiling);

    if (spoiling <= SPOIL_FIELD_RESIZED && !bytes_show_a_fault(file))
        return;
    expect_right_or_loud(
        file, ask(file.copybook, seed % 2 ? pipe_of(file.bytes) : input_of_span(file.bytes)),
        "the raw file");
    expect_right_or_loud(
        file, ask(NULL, input_of_span(compress_with(file.copybook, "level=1", file.bytes))),
        "its .cobz");
}

Test(right_or_loud, spoilt_file_or_copybook_is_never_misread_in_silence)
{
    for (uint64_t seed = 0; seed < seed_count(70); seed++)
        spoil_and_ask(seed);
}

Test(right_or_loud, rare_spoilings_are_not_misread_in_silence)
{
    static const uint64_t seeds[] = {
        296,   735,   1225,  1290,  9920,
        10171, 11166, 46131, 50485, /* the records of an outdated view fit one of text */
        2627,  4585,                /* the same, against the 88 levels */
        7035,                       /* the copybook is as long as two records */
        10798,                      /* a header is as long as three */
        13321,                      /* the zeros of an RDW pass for an empty number */
        52767,                      /* a record with its RDW is as long as two of the copybook */
        47434,                      /* an outdated view ends in a number that the line cuts */
    };

    for (size_t i = 0; i < COUNT_OF(seeds); i++)
        spoil_and_ask(seeds[i]);
}

Test(right_or_loud, bad_records_cost_no_other_row)
{
    for (uint64_t seed = 0; seed < seed_count(20); seed++) {
        struct known_file file = known_file(seed, 100, SPOIL_BAD_RECORDS);
        struct answer answer = ask(file.copybook, input_of_span(file.bytes));

        cr_expect(span_equal(answer.rows, file.rows) ||
                      strstr(answer.said, "most records do not fit"),
                  "%s%s", answer.said, file.summary);
    }
}

/* The second type starts well after the first MiB. */
Test(right_or_loud, late_record_type_is_read_from_a_file_and_learnt_from_a_pipe)
{
    unsigned tried = 0;

    for (uint64_t seed = 0; tried < seed_count(2); seed++) {
        struct known_file probe = known_file(seed, 8, SPOIL_SORTED);

        if (!strstr(probe.copybook, "REDEFINES") ||
            (strstr(probe.copybook, " 88 ") != NULL) != tried % 2)
            continue;
        struct known_file file =
            known_file(seed, 8 * (size_t)1500000 / probe.bytes.size, SPOIL_SORTED);
        struct span packed = compress_pipe(file.copybook, "level=1 block-size=256K", file.bytes);
        struct span restored;
        cobz_error error;

        tried++;
        cr_expect(span_equal(ask(file.copybook, input_of_span(file.bytes)).rows, file.rows), "%s",
                  file.summary);
        expect_right_or_loud(file, ask(file.copybook, pipe_of(file.bytes)), "a pipe");
        cr_expect(span_equal(ask(NULL, input_of_span(packed)).rows, file.rows), "%s", file.summary);
        cr_assert_eq(try_to_restore(packed, &restored, &error), COBZ_OK);
        assert_same_bytes(restored, file.bytes);
    }
}

/* Sorted by type, the first half has only one. */
Test(right_or_loud, any_query_gives_the_same_rows_by_any_method_joined_or_not)
{
    static const char *const methods[] = {"columns", "lyons", "lyons-1980", "trained", "cormack",
                                          "mix",     "zstd",  "pairs",      "lz78"};

    for (uint64_t seed = 0; seed < seed_count(18); seed++) {
        struct known_file file = known_file(seed, 160, seed % 4 < 2 ? SPOIL_SORTED : SPOIL_NOTHING);
        const char *options =
            scratch_format("method=%s block-size=2K", methods[seed % COUNT_OF(methods)]);
        cobz_context *context = context_with(file.copybook, NULL);
        struct buffer joined = {0};
        size_t cut = seed % 2 ? file.middle : 0;

        for (int part = cut == 0; part < 2; part++) {
            struct span packed =
                compress_with(file.copybook, options,
                              part ? span_from(file.bytes, cut) : span_slice(file.bytes, 0, cut));

            buffer_put(&joined, packed.data, packed.size);
        }
        struct span packed = scratch_keep(&joined);

        for (int question = 0; question < 3; question++) {
            cr_expect(span_equal(exported(context, packed, EXPORT_NESTED_JSON),
                                 exported(context, file.bytes, EXPORT_NESTED_JSON)),
                      "%s, question %d: %s", options, question, file.summary);
            set_option(context, question ? "where" : "fields",
                       question ? "F0-0 > 99 OR F0-2 IS NULL" : "F0-2,F0-1");
        }
        cobz_context_free(context);
    }
}
