/* What compress and decompress share: each input becomes an output, and may then be removed. */
#ifndef COBZ_CLI_CONVERSION_H
#define COBZ_CLI_CONVERSION_H

#include "cli/command.h"

#define COBZ_SUFFIX ".cobz"

enum direction {
    TO_COMPRESSED,
    TO_ORIGINAL
};

/* Refuses flags that contradict each other. Returns the exit status, as convert_file does. */
int conversion_check_flags(const struct invocation *call);

int convert_file(const struct invocation *call, const char *path, enum direction direction);

#endif
