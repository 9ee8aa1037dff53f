/* cobz analyze: what a file's fields hold, and which method suits it. */
#include "cli/analyze/report.h"
#include "cli/input_file.h"
#include "cli/message.h"
#include "codec/archive/bucket.h"
#include "codec/context.h"

#include <ctype.h>
#include <stdlib.h>

#define USUAL_SAMPLE_MIB "32"
#define LARGEST_SAMPLE_MIB 2000

static int print_analysis(const struct invocation *call, const struct method_entry *shown,
                          size_t limit)
{
    struct analysis analysis = {0};
    struct input_file file;
    cobz_error error;
    int status = EXIT_DONE;
    bool ok = input_file_open(&file, call->operands[0], &error) &&
              (!is_bucket(file.input) ||
               fail(&error, COBZ_ERROR_DATA,
                    "is a bucket; pipe a member from 'cobz archive extract -c'")) &&
              analyze(&analysis, call->context, file.input, limit, &error);
    struct report report = {file.name, &analysis, analysis_trial(&analysis, shown)};

    if (!ok)
        status = report_error(file.name, &error);
    else if (flag_given(call, "json"))
        status = report_as_json(&report);
    else if (flag_given(call, "html"))
        report_as_page(&report);
    else
        report_as_table(&report);
    analysis_free(&analysis);
    input_file_close(&file);
    return status;
}

static int run_analyze(const struct invocation *call)
{
    const struct method_entry *shown = call->context->options.method;
    const char *sample = flag_given(call, "sample") ? flag_value(call, "sample") : USUAL_SAMPLE_MIB;
    char *end;
    unsigned long mebibytes = strtoul(sample, &end, 10);

    if (!flag_given(call, "copybook"))
        return report_usage("analyze needs a copybook (-b BOOK)");
    if (flag_given(call, "json") && flag_given(call, "html"))
        return report_usage("give --json or --html, not both");
    if (!isdigit((uint8_t)*sample) || *end || mebibytes < 1 || mebibytes > LARGEST_SAMPLE_MIB)
        return report_usage("--sample takes 1 to %d MiB, not '%s'", LARGEST_SAMPLE_MIB, sample);
    if (shown && !shown->method->costs)
        return report_usage("the method %s has no code for each field; try trained or columns",
                            shown->name);

    int status = load_copybook(call, flag_value(call, "copybook"));
    if (status != EXIT_DONE)
        return status;
    return print_analysis(call, shown ? shown : method_by_name("trained"), (size_t)mebibytes << 20);
}

static const struct flag flags[] = {
    {"html", 0, NULL, "print one self-contained web page", false},
    {"sample", 0, "N", "look at the first N MiB (default: " USUAL_SAMPLE_MIB ")", false},
    {0},
};

const struct command analyze_command = {
    .name = "analyze",
    .synopsis = "[--json | --html] -b BOOK [FILE]",
    .summary = "describe each field's values, and compare the methods",
    .description = "For each field: its nulls, distinct and most frequent values, range, lengths,\n"
                   "entropy, date form, and its code and bits with -m (trained by default). Then\n"
                   "the size of the file with each method, and which to use.\n",
    .groups =
        FLAGS_COPYBOOK | FLAGS_INCLUDE | FLAGS_METHOD | FLAGS_DATA | FLAGS_THREADS | FLAGS_JSON,
    .flags = flags,
    .max_operands = 1,
    .run = run_analyze,
};
