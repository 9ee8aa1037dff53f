/* The progress bar of a long job. */
#ifndef COBZ_CLI_PROGRESS_H
#define COBZ_CLI_PROGRESS_H

#include "cli/command.h"
#include "cli/input_file.h"

struct progress {
    cobz_context *context;
    const struct input_file *source;
    bool visible;
    double started; /* in seconds, like `next_draw` */
    double next_draw;
    uint64_t bytes_read;
};

/* Follows the context's next job. A bar appears if standard error is a terminal, -q was not given
 * and the job takes a while. */
void progress_start(struct progress *progress, const struct invocation *call,
                    const struct input_file *source);

/* Clears the bar, and returns the seconds that the job took. */
double progress_finish(struct progress *progress);

#endif
