/* Removing a file whose copy is in a bucket. */
#ifndef COBZ_CLI_ARCHIVE_REMOVAL_H
#define COBZ_CLI_ARCHIVE_REMOVAL_H

#include "cli/archive/gathering.h"

enum removal {
    REMOVAL_DONE,   /* by this job, or by another */
    REMOVAL_IN_USE, /* it has changed, or is open for writing */
    REMOVAL_FAILED,
};

/* The file's member must be committed. Unless the file is removed, `error` says why not. */
enum removal remove_original(const struct gathering *job, const struct candidate *candidate,
                             cobz_error *error);

#endif
