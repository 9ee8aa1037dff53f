/* cobz train: a model from sample records. */
#include "cli/conversion.h"
#include "cli/message.h"
#include "cli/output_file.h"

static int write_model(const struct invocation *call, const struct input_file *source)
{
    struct output_request request = output_request_of(call, source);
    struct output_file target;
    cobz_error error;
    int status = EXIT_DONE;

    request.compressed = true;
    if (!output_file_open(&target, request, &error))
        status = report_error(target.name, &error);
    else if (cobz_train(call->context, source->input, target.output, &error) != COBZ_OK)
        status = report_error(output_file_culprit(&target), &error);
    if (status == EXIT_DONE && !output_file_finish(&target, &error))
        status = report_error(target.name, &error);
    output_file_close(&target);
    return status;
}

static int run_train(const struct invocation *call)
{
    const char *copybook = flag_value(call, "copybook");
    int status = conversion_check_flags(call);
    struct input_file source;
    cobz_error error;

    if (status == EXIT_DONE && !flag_given(call, "output") && !flag_given(call, "stdout"))
        return report_usage("name the model with -o, or send it to standard output with -c");
    if (status == EXIT_DONE && copybook)
        status = load_copybook(call, copybook);
    if (status != EXIT_DONE)
        return status;
    status = input_file_open(&source, call->operands[0], &error)
                 ? write_model(call, &source)
                 : report_error(source.name, &error);
    input_file_close(&source);
    return status;
}

const struct command train_command = {
    .name = "train",
    .synopsis = "[-b BOOK] [-m METHOD] SAMPLE -o MODEL",
    .summary = "learn a model for compressing single records",
    .description = "Learns from the first 64 MiB of SAMPLE, and writes a model for 'cobz compress\n"
                   "--model' and for the record API. METHOD is trained (the default with a\n"
                   "copybook), cormack (the default without one), lyons or lyons-1980. Records\n"
                   "that are unlike the sample take more room, and still come back exactly.\n",
    .groups = FLAGS_COPYBOOK | FLAGS_INCLUDE | FLAGS_METHOD | FLAGS_DATA | FLAGS_OUTPUT,
    .max_operands = 1,
    .run = run_train,
};
