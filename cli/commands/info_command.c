/* cobz info: what a compressed file says about itself. */
#include "cli/figures.h"
#include "cli/input_file.h"
#include "cli/json.h"
#include "cli/message.h"
#include "cli/print.h"

#include <inttypes.h>

#define PART_INDENT 2
#define LABEL "%-16s"

static json_t *list_fields(const cobz_info *info)
{
    json_t *list = json_array();

    for (size_t i = 0; i < info->field_count; i++) {
        const cobz_field_size *field = info->fields[i];
        json_t *entry = json_pack("{so so sI sf}", "name", json_text(field->name), "coding",
                                  json_text(field->coding), "bits", (json_int_t)field->bits,
                                  "share", quotient(field->bits, 8 * info->compressed_bytes));

        if (field->part)
            json_object_set_new(entry, "part", json_text(field->part));
        json_array_append_new(list, entry);
    }
    return list;
}

static void put_text(json_t *report, const char *key, const char *text)
{
    json_object_set_new(report, key, json_text(text));
}

static void put_count(json_t *report, const char *key, uint64_t count)
{
    json_object_set_new(report, key, json_integer((json_int_t)count));
}

static int print_as_json(const char *name, const cobz_info *info, bool by_field)
{
    const cobz_reading *reading = info->reading;
    json_t *report = json_object();

    put_text(report, "file", name);
    put_text(report, "method", info->method);
    put_count(report, "level", info->level);
    put_text(report, "encoding", reading->encoding);
    put_text(report, "framing", reading->framing);
    put_count(report, "record_length", reading->record_length);
    put_count(report, "title_bytes", reading->title_bytes);
    put_text(report, "flags", reading->flags);
    put_count(report, "records", info->records);
    put_count(report, "original_bytes", info->original_bytes);
    put_count(report, "compressed_bytes", info->compressed_bytes);
    put_count(report, "blocks", info->blocks);
    put_count(report, "streams", info->streams);
    json_object_set_new(report, "record_types",
                        json_text_list(reading->record_types, reading->record_type_count));
    json_object_set_new(report, "dates", json_text_list(reading->dates, reading->date_count));
    if (info->method_traits & COBZ_BY_RECORD)
        put_count(report, "record_bits", info->record_bits);
    if (info->base_bytes > 0) {
        char checksum[sizeof "0123456789abcdef"];

        snprintf(checksum, sizeof checksum, "%016" PRIx64, info->base_checksum);
        put_count(report, "base_bytes", info->base_bytes);
        put_text(report, "base_checksum", checksum);
    }
    if (by_field && info->base_bytes > 0)
        put_count(report, "patch_blocks", info->patch_blocks);
    if (info->recovery_percent > 0)
        json_object_set_new(report, "recovery_percent", json_real(info->recovery_percent));
    if (by_field || info->fallback_blocks > 0)
        put_count(report, "fallback_blocks", info->fallback_blocks);
    if (by_field)
        json_object_set_new(report, "fields", list_fields(info));
    return print_json(report);
}

static void print_list(const char *label, const char *const *texts, size_t count)
{
    for (size_t i = 0; i < count; i++)
        print_line(LABEL "%s", i == 0 ? label : "", texts[i]);
}

static void print_share(const cobz_info *info, int width, const cobz_field_size *field)
{
    int indent = field->part ? PART_INDENT : 0;

    print_line("%*s%-*s %13s %5.1f%% %11.2f  %s", indent, "", width - indent, field->name,
               figure_count((field->bits + 4) / 8).text,
               100 * quotient(field->bits, 8 * info->compressed_bytes),
               quotient(field->bits, info->records), field->coding);
}

static void print_fields(const cobz_info *info)
{
    cobz_field_size rest = {.name = "(the rest)",
                            .coding = "header, index, exceptions",
                            .bits = 8 * info->compressed_bytes};
    size_t width = strlen(rest.name);

    for (size_t i = 0; i < info->field_count; i++) {
        uint64_t bits = info->fields[i]->bits;

        width = max_size(width,
                         strlen(info->fields[i]->name) + (info->fields[i]->part ? PART_INDENT : 0));
        rest.bits -= bits < rest.bits ? bits : rest.bits;
    }
    if (info->fallback_blocks > 0)
        rest.coding = "header, index, blocks coded with zstd";
    if (info->patch_blocks > 0)
        rest.coding = "header, index, edits";

    printf("\n%-*s %13s %6s %11s  %s\n", (int)width, "Field", "Bytes", "Share", "Bits/record",
           "Coding");
    for (size_t i = 0; i < info->field_count; i++) {
        const cobz_field_size *field = info->fields[i];

        if (field->part && (i == 0 || field->part_number != info->fields[i - 1]->part_number))
            print_line("%s", field->part);
        print_share(info, (int)width, field);
    }
    print_share(info, (int)width, &rest);
}

static void print_as_text(const char *name, const cobz_info *info)
{
    const cobz_reading *reading = info->reading;

    print_line(LABEL "%s", "File", name);
    printf(LABEL "%s, level %u\n", "Method", info->method, info->level);
    print_line(LABEL "%s", "Encoding", reading->encoding);
    printf(LABEL "%s\n", "Framing", reading->framing);
    if (reading->layout)
        printf(LABEL "%s\n", "Record length", figure_count(reading->record_length).text);
    if (reading->title_bytes > 0)
        printf(LABEL "%s bytes\n", "Header", figure_count(reading->title_bytes).text);
    printf(LABEL "%s\n", "Records", figure_count(info->records).text);
    printf(LABEL "%s bytes\n", "Original", figure_count(info->original_bytes).text);
    printf(LABEL "%s bytes, ratio %.2f\n", "Compressed", figure_count(info->compressed_bytes).text,
           quotient(info->original_bytes, info->compressed_bytes));
    if (info->method_traits & COBZ_BY_RECORD)
        printf(LABEL "%s bits, %.1f a record\n", "Coded records",
               figure_count(info->record_bits).text, quotient(info->record_bits, info->records));
    printf(LABEL "%s\n", "Blocks", figure_count(info->blocks).text);
    if (info->fallback_blocks > 0)
        printf(LABEL "%s\n", "Blocks in zstd", figure_count(info->fallback_blocks).text);
    if (info->patch_blocks > 0)
        printf(LABEL "%s\n", "Blocks as edits", figure_count(info->patch_blocks).text);
    if (info->base_bytes > 0)
        printf(LABEL "%s bytes with the XXH3 checksum %016" PRIx64 "\n", "Patch from",
               figure_count(info->base_bytes).text, info->base_checksum);
    if (info->streams > 1)
        printf(LABEL "%s\n", "Joined files", figure_count(info->streams).text);
    if (info->recovery_percent > 0)
        printf(LABEL "%g%%\n", "Recovery record", info->recovery_percent);
    print_list("Record types", reading->record_types, reading->record_type_count);
    print_list("Dates", reading->dates, reading->date_count);
    if (reading->layout)
        print_line(LABEL "%s", "Flags", reading->flags);
    if (info->field_count > 0)
        print_fields(info);
}

static int describe_file(const struct invocation *call, const char *path)
{
    bool by_field = flag_given(call, "verbose");
    cobz_info *info = NULL;
    struct input_file file;
    cobz_error error;
    int status = EXIT_DONE;

    if (!input_file_open_compressed(&file, path, &error) ||
        !input_file_enter_member(&file, call, &error) ||
        !(info = cobz_read_info(call->context, file.input, by_field, &error))) {
        status = report_error(file.name, &error);
    } else if (flag_given(call, "json")) {
        status = print_as_json(file.name, info, by_field);
    } else {
        if (call->operand_count > 1 && path != call->operands[0])
            putchar('\n');
        print_as_text(file.name, info);
    }
    cobz_info_free(info);
    input_file_close(&file);
    return status;
}

static int run_info(const struct invocation *call)
{
    return for_each_input(call, describe_file);
}

const struct command info_command = {
    .name = "info",
    .synopsis = "[-v] [--json] [FILE.cobz...]",
    .summary = "describe a compressed file",
    .description = "Prints the method, encoding, framing, sizes, record types and dates of each\n"
                   "file. With -v it also prints each field's coding and its share of the bytes.\n",
    .groups = FLAGS_MEMBER | FLAGS_JSON | FLAGS_THREADS | FLAGS_MEMORY,
    .max_operands = ANY_NUMBER,
    .run = run_info,
};
