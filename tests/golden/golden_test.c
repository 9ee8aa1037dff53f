/* Files that released versions wrote must decode for ever. README.md lists them. */
#include "codec/container/block.h"
#include "codec/container/frame.h"
#include "codec/container/patch_block.h"
#include "codec/container/reader.h"
#include "codec/methods/columns/workspace.h"
#include "tests/support/shell.h"

#include <criterion/criterion.h>
#include <glob.h>

static glob_t list_files(void)
{
    glob_t files;

    cr_assert_eq(glob("tests/golden/*.cobz", 0, NULL, &files), 0);
    return files;
}

static void assert_noted(const char *name, const char *command)
{
    const char *sum = shell_expect(0, "%s | cksum | tr -d '\\n'", command).out;

    assert_contains((const char *)scratch_load("tests/golden/README.md").data,
                    scratch_format("| `%s` | %s |", name, sum));
}

Test(golden, each_file_gives_the_bytes_that_its_note_states)
{
    glob_t files = list_files();

    for (size_t i = 0; i < files.gl_pathc; i++) {
        const char *path = files.gl_pathv[i];

        assert_noted(strrchr(path, '/') + 1,
                     scratch_format("COBZ_CPU=portable cobz -dc $ROOT/%s >plain && "
                                    "cobz -dc $ROOT/%s | cmp - plain && cat plain",
                                    path, path));
    }
    globfree(&files);
}

/* Reading by field parses the stored copybook again, and the survey refers to its items by number.
 */
Test(golden, stored_copybooks_and_surveys_still_give_the_values)
{
    const char *start = "cobz export --iso-dates --limit 2 $ROOT/tests/golden/";

    assert_contains(shell_expect(0, "%scolumns-blocks.cobz --fields ORDER-DATE,AMOUNT", start).out,
                    "\n2020-01-01,\r\n,41.36\r\n");
    assert_contains(
        shell_expect(0, "%scolumns-ebcdic.cobz --fields AMOUNT,NATIVE-NO,OPENED", start).out,
        "\n-1728,70000,2024-02-20\r\n");
}

Test(golden, stored_framings_and_rules_still_give_the_records)
{
    static const char *const cases[][2] = {
        {"framing-mf", "ASH"},
        {"framing-fujitsu", "ASH"},
        {"framing-ftp", "ASH"},
        {"framing-length-field", "ASH"},
        {"framing-fixed-bdw", "ASH"},
        {"framing-rdw-in-record", "ASH"},
        {"framing-prefix-ends", "ASH"},
        {"framing-escaped", "ASH"},
        {"framing-characters", "\xC3\x84SH"},
        {"framing-varchars", "ASH"},
        {"framing-joined", "ASH"},
    };

    for (size_t i = 0; i < COUNT_OF(cases); i++)
        cr_assert_str_eq(
            shell_expect(
                0,
                "cobz export --fields SERIAL,WORD --where 'SERIAL = 8' $ROOT/tests/golden/%s.cobz",
                cases[i][0])
                .out,
            scratch_format("SERIAL,WORD\r\n8,%s\r\n", cases[i][1]), "%s", cases[i][0]);
    cr_assert_str_eq(
        shell_expect(0, "cobz export $ROOT/tests/golden/rules.cobz").out,
        "A,B,HEAD,WORD,AMOUNT,TAIL\r\nX,1,2024,,,\r\nX,1,,ASH,,\r\nX,2,,,12,\r\nX,2,,,,2\r\n");
}

Test(golden, a_bucket_gives_its_members)
{
    assert_noted("orders.bucket",
                 "cobz archive extract $ROOT/tests/golden/orders.bucket && cat b/*");
    assert_noted("orders-copies.bucket",
                 "cobz archive extract $ROOT/tests/golden/orders-copies.bucket -C 2 && cat 2/b/*");
    assert_noted("orders-chain.bucket",
                 "cobz archive extract -c $ROOT/tests/golden/orders-chain.bucket");
}

Test(golden, a_recovery_record_repairs_its_file)
{
    static const char *const names[] = {"recovery.cobz", "orders-recovery.bucket"};

    for (size_t i = 0; i < COUNT_OF(names); i++)
        shell_expect(0,
                     "G=$ROOT/tests/golden/%s && (head -c 4096 /dev/zero && tail -c +4097 $G) | "
                     "cobz repair | cmp - $G",
                     names[i]);
    assert_noted("orders-recovery.bucket",
                 "cobz archive extract $ROOT/tests/golden/orders-recovery.bucket && cat b/*");
}

/* Such a file is too large to keep. Its checksum is also what the format's formulas give. */
Test(golden, a_recovery_record_of_several_groups_keeps_its_bytes)
{
    cr_assert_str_eq(
        shell_expect(0, "for i in $(seq 40); do cat $ROOT/tests/golden/columns-ascii.cobz; "
                        "done | cobz repair --recovery 100 | cksum")
            .out,
        "3681486764 1526072\n");
}

Test(golden, a_model_decodes_its_record)
{
    struct span coded = scratch_load("tests/golden/orders.record");
    uint8_t record[80];
    size_t size = 0;
    cobz_error error;
    cobz_codec *codec = cobz_codec_load("tests/golden/orders.model", &error);

    cr_assert(codec && !cobz_decode_record(codec, coded.data, coded.size, record, sizeof record,
                                           &size, &error),
              "%s", error.message);
    cobz_codec_free(codec);
    scratch_write("record", span_of(record, size));
    assert_noted("orders.record", "cat record");
}

/* A bit for each number that was met. */
struct coverage {
    unsigned methods, framings, record_forms, forms, kinds, signs, times, guesses, bases, contexts,
        modes, texts;
    bool has_factor, has_low, has_joined, has_words;
};

static bool note_table(const struct table_visit *at, void *argument)
{
    struct coverage *seen = argument;

    for (uint32_t i = 0; i < at->table.column_count; i++) {
        const struct column *column = &at->table.columns[i];
        unsigned time_digits = column->notation.time_digits;

        seen->forms |= 1U << column->form;
        seen->kinds |= 1U << column->notation.kind;
        seen->signs |= 1U << column->notation.sign;
        seen->times |= time_digits ? 1U << time_digits / 3 : column->notation.date != 0;
        seen->guesses |= 1U << column->coding.guess;
        seen->bases |= 1U << column->coding.base;
        seen->contexts |= 1U << column->coding.context;
        seen->has_factor |= column->coding.factor != 0;
        seen->has_low |= column->coding.low != 0;
        seen->modes |= column->symbols.size ? 1U << (column->symbols.data[0] >> 5) : 0;
        seen->has_words |=
            column->form == COLUMN_TEXTS && entries_are_words(column->entries.data[0]);
        seen->texts |= column->form == COLUMN_TEXTS ? column->entries.data[0] : 0;
    }
    return true;
}

static void note_file(const char *path, struct coverage *seen)
{
    cobz_input input = input_of_span(scratch_load(path));
    struct block_memory memory = {0};
    struct frame frame;
    struct block block;
    struct block_job job;
    cobz_error error;

    cr_assert(frame_read(&input, UINT64_MAX, &memory.input, &frame, &error));

    struct stream *stream = stream_open(frame.body, UINT64_MAX, &memory.zstd, &error);
    cr_assert(stream && frame_read(&input, UINT64_MAX, &memory.input, &frame, &error));
    if (frame.kind == FRAME_BLOCK && block_read(&block, frame.body, stream, &error)) {
        seen->methods |= 1U << block.method->number;
        seen->record_forms |= 1U << stream->header.framing.form;
        seen->has_joined |= block.has_joined;
        seen->framings |= 1U << stream->header.framing.kind;
        if (block.method == method_by_name("columns"))
            cr_assert(block_prepare(&block, &memory, &job, &error) &&
                      columns_visit(stream->coders[block.method->number], &job, block.payload,
                                    note_table, seen, &error));
    }
    stream_release(stream);
    block_memory_free(&memory);
}

Test(golden, the_files_hold_every_method_framing_and_transform)
{
    glob_t files = list_files();
    struct coverage seen = {0};

    for (size_t i = 0; i < files.gl_pathc; i++)
        note_file(files.gl_pathv[i], &seen);
    globfree(&files);
    for (const struct method_entry *entry = method_list; entry->name; entry++)
        cr_expect(seen.methods >> entry->number & 1, "no file has the method %s", entry->name);

    const unsigned sets[][2] = {
        {seen.framings, FRAMING_KINDS},
        {seen.record_forms, RECORD_FORMS},
        {seen.has_joined, 1},
        {seen.forms, COLUMN_FORMS},
        {seen.kinds, NOTATION_KINDS},
        {seen.signs, NOTATION_SIGNS},
        {seen.times, 3},
        {seen.guesses, 4},
        {seen.bases, BASES},
        {seen.contexts, CONTEXTS},
        {seen.modes, 7},
        {seen.texts, 8},
        {seen.has_factor, 1},
        {seen.has_low, 1},
        {seen.has_words, 1},
    };
    for (size_t i = 0; i < COUNT_OF(sets); i++)
        cr_expect_eq(sets[i][0], low_bits(sets[i][1]), "set %zu has only %#x", i, sets[i][0]);
}

struct patch_coverage {
    unsigned forms, terms, extras;
};

static bool has_literals(struct span payload)
{
    struct byte_reader in = byte_reader_of(payload);

    for (size_t i = 0; i < 4; i++)
        (void)read_varint(&in);
    (void)read_sized(&in);
    return read_sized(&in).size > 0;
}

static void note_plans(const char *base, const char *path, struct patch_coverage *seen)
{
    struct span old = scratch_load(base);
    cobz_input input = input_of_span(scratch_load(path));
    struct reader reader = {.input = &input, .memory_limit = UINT64_MAX};
    struct block_memory memory = {0};
    struct read_block read = {0};
    struct span bytes;
    cobz_error error;

    input.base = base_file_new(cobz_input_from_memory(old.data, old.size));
    cr_assert(reader_next(&reader, &memory.input, &read, &error) && block_is_patch(&read.block) &&
              read_block_decode(&read, &memory, &bytes, &error));

    const struct edit_plan *plan = &memory.patch->coder.plan;
    const struct field_plan *fields = (const struct field_plan *)plan->fields.data;

    for (size_t i = 0; i < plan->fields.size / sizeof *fields; i++) {
        seen->forms |= 1U << fields[i].form;
        for (unsigned k = 0; k < fields[i].term_count; k++)
            seen->terms |= 1U << fields[i].terms[k].kind;
        seen->extras |= (fields[i].growth != 0) | (fields[i].origin != 0) << 1 |
                        (fields[i].factor != 1) << 2 |
                        (i < plan->layout->shapes[0].field_count && fields[i].source != i) << 3;
    }
    seen->extras |= has_literals(read.block.payload) << 4;
    stream_release(read.stream);
    reader_close(&reader);
    block_memory_free(&memory);
    base_file_free(input.base);
}

Test(golden, the_patches_give_their_bytes_and_hold_every_coding)
{
    struct patch_coverage seen = {0};
    glob_t files;

    cr_assert_eq(glob("tests/golden/*.patch", 0, NULL, &files), 0);
    for (size_t i = 0; i < files.gl_pathc; i++) {
        const char *path = files.gl_pathv[i];
        const char *base = scratch_format("%.*s.cobz", (int)(strrchr(path, '.') - path), path);

        assert_noted(strrchr(path, '/') + 1,
                     scratch_format("cobz -dc --patch-from $ROOT/%s $ROOT/%s", base, path));
        note_plans(base, path, &seen);
    }
    globfree(&files);
    cr_expect_eq(seen.forms, low_bits(CELL_FORMS));
    cr_expect_eq(seen.terms, low_bits(TERM_KINDS), "only %#x", seen.terms);
    cr_expect_eq(seen.extras, low_bits(5), "only %#x", seen.extras);
}
