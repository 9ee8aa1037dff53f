/* cobz compress: FILE to FILE.cobz. */
#include "cli/conversion.h"
#include "cli/input_file.h"
#include "cli/message.h"

static int compress_file(const struct invocation *call, const char *path)
{
    return convert_file(call, path, TO_COMPRESSED);
}

static int run_compress(const struct invocation *call)
{
    const char *copybook = flag_value(call, "copybook");
    int status = conversion_check_flags(call);

    if (status == EXIT_DONE && copybook)
        status = load_copybook(call, copybook);
    return status == EXIT_DONE ? for_each_input(call, compress_file) : status;
}

static const struct flag flags[] = {
    {"shard", 0, "K/N", "take only part K of N; cat joins the results", true},
    {0},
};

const struct command compress_command = {
    .name = "compress",
    .synopsis = "[-b BOOK] [-m METHOD | -1..-9] [FILE...]",
    .summary = "compress record files",
    .description = "Compresses each FILE to FILE.cobz, or standard input to standard output.\n"
                   "Any bytes come back exactly, whether or not they fit the copybook. The\n"
                   "encoding, framing, record types and dates are found from the data.\n",
    .groups = FLAGS_COPYBOOK | FLAGS_INCLUDE | FLAGS_METHOD | FLAGS_BLOCKS | FLAGS_DATA |
              FLAGS_OUTPUT | FLAGS_REMOVE | FLAGS_THREADS,
    .flags = flags,
    .max_operands = ANY_NUMBER,
    .run = run_compress,
};
