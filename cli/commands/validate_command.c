/* cobz validate: checks a copybook, and a file's records against it. */
#include "base/arena.h"
#include "base/buffer.h"
#include "cli/copybook_file.h"
#include "cli/figures.h"
#include "cli/flags.h"
#include "cli/input_file.h"
#include "cli/json.h"
#include "cli/many_files.h"
#include "cli/message.h"
#include "cli/print.h"
#include "cli/progress.h"
#include "cli/show/show_hint.h"

#include <inttypes.h>
#include <poll.h>
#include <stdio.h>
#include <unistd.h>

#define PIPE_PATIENCE_MS 3000
#define DEFAULT_LIMIT 100
#define TOTALS_OF_MISFIT 10 /* lines of totals, when the cause says more than they do */
#define EXAMPLES 3 /* of one warning about one field; and of errors when their cause is known */

/* What is printed of the findings depends on the likely cause, so they are kept until the end. */
struct validation_report {
    const char *name; /* of the file; NULL if only the copybook was checked */
    const cobz_file *file;
    const cobz_validation *validation;
    const cobz_finding *findings;
    size_t finding_count;
    struct buffer memory;
    struct arena texts;
};

static void keep_finding(void *user, const cobz_finding *finding)
{
    struct validation_report *report = user;
    const cobz_finding kept = {
        .record = finding->record,
        .offset = finding->offset,
        .item = finding->item,
        .field = arena_copy(&report->texts, span_of_string(finding->field)),
        .kind = arena_copy(&report->texts, span_of_string(finding->kind)),
        .message = arena_copy(&report->texts, span_of_string(finding->message)),
        .hex = arena_copy(&report->texts, span_of_string(finding->hex)),
        .is_error = finding->is_error,
    };

    buffer_put(&report->memory, &kept, sizeof kept);
    report->findings = (const cobz_finding *)report->memory.data;
    report->finding_count = report->memory.size / sizeof kept;
}

static const char *severity_name(bool is_error)
{
    return is_error ? "error" : "warning";
}

static bool is_repetitive(const struct validation_report *report, const cobz_finding *finding)
{
    bool has_cause = report->validation->likely_cause;
    size_t alike = 0;

    /* With a known cause, a few errors show it and warnings only distract. Otherwise each error
     * counts. */
    if (has_cause != finding->is_error)
        return has_cause;
    for (const cobz_finding *other = report->findings; other < finding; other++)
        alike += finding->is_error
                     ? other->is_error
                     : other->item == finding->item && strcmp(other->kind, finding->kind) == 0;
    return alike >= EXAMPLES;
}

static uint64_t print_findings(const struct invocation *call,
                               const struct validation_report *report)
{
    uint64_t printed = 0;

    for (size_t i = 0; i < report->finding_count; i++) {
        const cobz_finding *finding = &report->findings[i];

        if ((!flag_given(call, "limit") && is_repetitive(report, finding)) ||
            (flag_given(call, "quiet") && !finding->is_error))
            continue;
        print_line("%s: record %" PRIu64 ", %s, offset %" PRIu64 ": %s: %s [%s]", report->name,
                   finding->record, finding->field, finding->offset,
                   severity_name(finding->is_error), finding->message, finding->hex);
        printed++;
    }
    return printed;
}

static void print_totals(const cobz_validation *validation, size_t most)
{
    printf("\nTotals by field:\n");
    for (size_t i = 0; i < min_size(validation->total_count, most); i++) {
        const cobz_finding_total *total = validation->totals[i];

        print_line("%13s  %-30s  %s: %s", figure_count(total->count).text, total->item->label,
                   severity_name(total->is_error), total->kind);
    }
    if (validation->total_count > most)
        printf("... and %zu more (-v shows them)\n", validation->total_count - most);
    putchar('\n');
}

static void print_summary(const cobz_validation *validation, const char *name)
{
    const cobz_reading *reading = validation->reading;
    uint32_t declared = reading->layout->record_length;
    bool is_fixed = strcmp(reading->framing, "fixed") == 0;

    print_text("%s: %s record%s (%s, %s", name, figure_count(validation->records).text,
               plural(validation->records), reading->encoding, reading->framing);
    if (reading->record_length > declared || (is_fixed && reading->record_length < declared))
        printf(", %s%" PRIu32 " bytes where the copybook has %" PRIu32, is_fixed ? "" : "up to ",
               reading->record_length, declared);
    if (reading->title_bytes > 0)
        printf(", after a header of %s bytes", figure_count(reading->title_bytes).text);
    printf("), %s error%s, ", figure_count(validation->error_count).text,
           plural(validation->error_count));
    printf("%s warning%s\n", figure_count(validation->warning_count).text,
           plural(validation->warning_count));
    if (validation->likely_cause)
        print_line("%s: likely cause: %s", name, validation->likely_cause);
}

static void print_report(const struct invocation *call, const struct validation_report *report)
{
    const cobz_validation *validation = report->validation;
    uint64_t found = 0; /* in records */
    uint64_t printed;

    if (flag_given(call, "quiet") && validation->error_count == 0)
        return;
    for (size_t i = 0; i < validation->total_count; i++)
        found += validation->totals[i]->count;
    printed = print_findings(call, report);
    if (printed < found && !flag_given(call, "quiet"))
        printf("... and %s more (--limit N lists up to N)\n", figure_count(found - printed).text);
    for (size_t i = 0; i < report->finding_count && !flag_given(call, "quiet"); i++) {
        if (report->findings[i].is_error) {
            print_show_hint(call, report->file, report->findings[i].record);
            break;
        }
    }
    if (found > 0)
        print_totals(validation, validation->likely_cause && !flag_given(call, "verbose")
                                     ? TOTALS_OF_MISFIT
                                     : SIZE_MAX);
    print_summary(validation, report->name);
}

static json_t *findings_json(const struct validation_report *report, bool errors)
{
    json_t *list = json_array();

    for (size_t i = 0; i < report->finding_count; i++) {
        const cobz_finding *finding = &report->findings[i];

        if (finding->is_error == errors)
            json_array_append_new(
                list, json_pack("{s:I, s:o, s:I, s:s, s:s, s:o}", "record",
                                (json_int_t)finding->record, "field", json_text(finding->field),
                                "offset", (json_int_t)finding->offset, "hex", finding->hex, "kind",
                                finding->kind, "message", json_text(finding->message)));
    }
    return list;
}

static json_t *totals_json(const cobz_validation *validation)
{
    json_t *list = json_array();

    for (size_t i = 0; i < validation->total_count; i++) {
        const cobz_finding_total *total = validation->totals[i];

        json_array_append_new(list, json_pack("{s:o, s:s, s:s, s:I}", "field",
                                              json_text(total->item->label), "kind", total->kind,
                                              "severity", severity_name(total->is_error), "count",
                                              (json_int_t)total->count));
    }
    return list;
}

static json_t *report_json(const struct validation_report *report)
{
    const cobz_validation *validation = report->validation;
    const cobz_reading *reading = validation->reading;

    return json_pack(
        "{s:o*, s:I, s:I, s:I, s:s*, s:s*, s:o*, s:o, s:o, s:o}", "file",
        report->name ? json_text(report->name) : NULL, "records", (json_int_t)validation->records,
        "error_count", (json_int_t)validation->error_count, "warning_count",
        (json_int_t)validation->warning_count, "encoding", reading ? reading->encoding : NULL,
        "framing", reading ? reading->framing : NULL, "likely_cause",
        validation->likely_cause ? json_text(validation->likely_cause) : NULL, "errors",
        findings_json(report, true), "warnings", findings_json(report, false), "totals",
        totals_json(validation));
}

struct validate_job {
    const struct invocation *call;
    size_t limit;
    struct many_files many;
};

static int validate_file(void *user, size_t number, bool is_apart)
{
    const struct validate_job *job = user;
    const struct invocation *call = job->call;
    cobz_validation *validation = NULL;
    struct input_file file;
    struct progress progress;
    cobz_error error;
    bool is_open = input_file_open_listed(&file, call, job->many.files[number], &error);
    struct validation_report report = {.name = file.name, .file = job->many.files[number]};
    int status = EXIT_DONE;

    (void)is_apart;
    if (is_open) {
        cobz_on_finding(call->context, keep_finding, &report);
        progress_start(&progress, call, &file);
        report.validation = validation =
            cobz_validate(call->context, file.input, job->limit, &error);
        progress_finish(&progress);
        cobz_on_finding(call->context, NULL, NULL);
    }
    input_file_close(&file);
    if (report.memory.failed || report.texts.failed)
        (void)fail_memory(&error);
    if (!validation || report.memory.failed || report.texts.failed)
        status = report_error(report.name, &error);
    else if (flag_given(call, "json"))
        status = print_json(report_json(&report));
    else
        print_report(call, &report);
    if (validation && validation->error_count > 0)
        status = EXIT_FAULT;
    cobz_validation_free(validation);
    buffer_free(&report.memory);
    arena_free(&report.texts);
    return status;
}

static int validate_files(const struct invocation *call, size_t limit)
{
    struct validate_job job = {call, limit, {0}};
    struct many_files *many = &job.many;

    many_files_list(many, call, COBZ_LIST_RECORDS, NULL);

    int status = many_files_run(many, call, &(struct file_job){.run = validate_file, .user = &job});
    if (many->count > 1 && !flag_given(call, "json") &&
        (many->failed > 0 || !flag_given(call, "quiet")))
        printf("%s files, %s with errors\n", figure_count(many->count).text,
               figure_count(many->failed).text);
    many_files_free(many);
    return status;
}

/* With no file named, data is read only if some is redirected or piped in. A script that checks
 * just a copybook may have inherited a pipe that nobody ever writes to. */
static bool has_data(const struct invocation *call)
{
    struct pollfd input = {.fd = STDIN_FILENO, .events = POLLIN};
    struct stat status;

    if (call->operand_count > 0 || fstat(STDIN_FILENO, &status) != 0)
        return call->operand_count > 0;
    if (!S_ISFIFO(status.st_mode) && !S_ISSOCK(status.st_mode))
        return S_ISREG(status.st_mode) && status.st_size > 0;
    if (poll(&input, 1, PIPE_PATIENCE_MS) != 0 && input.revents != POLLHUP)
        return true;
    fputs("cobz: no data came on standard input, so only the copybook was checked; - waits for "
          "data\n",
          stderr);
    return false;
}

static int run_validate(const struct invocation *call)
{
    uint64_t limit = DEFAULT_LIMIT;
    const char *book;
    cobz_error error;
    int status;

    if (!flag_count(call, "limit", &limit, &error))
        return report_usage("%s", error.message);
    status = load_copybooks(call);
    if (status != EXIT_DONE)
        return status;
    if (has_data(call))
        return validate_files(call, (size_t)limit);
    if (!flag_given(call, "copybook"))
        return report_usage("validate needs a copybook (-b BOOK) or a .cobz file");
    if (flag_given(call, "json"))
        return print_json(
            report_json(&(struct validation_report){.validation = &(cobz_validation){0}}));
    for (size_t i = 0; !flag_given(call, "quiet") && (book = flag_value_at(call, "copybook", i));
         i++)
        print_line("%s: OK", book);
    return EXIT_DONE;
}

static const struct flag validate_flags[] = {
    {.name = "strict", .help = "count warnings about the data as errors", .is_option = true},
    {.name = "limit", .value = "N", .help = "list N errors and N warnings (default: 100)"},
    {0},
};

const struct command validate_command = {
    .name = "validate",
    .synopsis = "[-b BOOK] [FILE...]",
    .summary = "check a copybook, and records against it",
    .description =
        "Checks the copybook and then every record of FILE, or of standard input if it\n"
        "is a pipe. Bad numbers, counts, record types and lengths are errors, and give\n"
        "exit status 1. Empty numbers, impossible dates and values outside a field's\n"
        "88 levels are warnings. A raw file needs -b; a .cobz file has its own copybook.\n",
    .groups = FLAGS_FOLDERS | FLAGS_COPYBOOK | FLAGS_INCLUDE | FLAGS_READING | FLAGS_MEMBER |
              FLAGS_MEMORY | FLAGS_THREADS | FLAGS_JSON,
    .flags = validate_flags,
    .max_operands = ANY_NUMBER,
    .run = run_validate,
};
