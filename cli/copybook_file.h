/* The copybook that a command line names. */
#ifndef COBZ_CLI_COPYBOOK_FILE_H
#define COBZ_CLI_COPYBOOK_FILE_H

#include "cli/command.h"

/* Loads a copybook into the context and prints its diagnostics. A NULL `path` loads nothing.
 * Returns the exit status. */
int load_copybook(const struct invocation *call, const char *path);

/* The first operand that is named as copybooks are, or NULL. It is only good for advice. */
const char *copybook_among_operands(const struct invocation *call);

#endif
