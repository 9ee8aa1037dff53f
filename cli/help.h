/* The text of --help. */
#ifndef COBZ_CLI_HELP_H
#define COBZ_CLI_HELP_H

#include "cli/command.h"

#include <stdio.h>

void help_overview(FILE *out);
void help_command(const struct command *command);

#endif
