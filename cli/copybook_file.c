/* Loads the copybook, and notices one that was put where the data belongs. */
#include "cli/copybook_file.h"

#include "cli/message.h"

#include <stdio.h>
#include <strings.h>

static bool is_named_like_copybook(const char *path)
{
    static const char *const suffixes[] = {".cpy", ".cbl", ".cob", ".copy", ".cpb"};
    const char *dot = strrchr(path, '.');

    for (size_t i = 0; dot && i < COUNT_OF(suffixes); i++)
        if (strcasecmp(dot, suffixes[i]) == 0)
            return true;
    return false;
}

const char *copybook_among_operands(const struct invocation *call)
{
    for (size_t i = 0; i < call->operand_count; i++)
        if (is_named_like_copybook(call->operands[i]))
            return call->operands[i];
    return NULL;
}

struct diagnostics {
    bool quiet;
    bool fault_seen;
};

/* A copybook's diagnostics start with their own file, line and column. */
static void print_diagnostic(void *user, cobz_severity severity, const char *text)
{
    struct diagnostics *diagnostics = user;

    if (severity == COBZ_FAULT)
        diagnostics->fault_seen = true;
    if (severity == COBZ_FAULT || !diagnostics->quiet)
        fprintf(stderr, "%s\n", text);
}

int load_copybook(const struct invocation *call, const char *path)
{
    struct diagnostics diagnostics = {.quiet = flag_given(call, "quiet")};
    const char *other = copybook_among_operands(call);
    cobz_error error;
    cobz_status status;

    if (!path)
        return EXIT_DONE;
    cobz_on_message(call->context, print_diagnostic, &diagnostics);
    status = cobz_load_copybook(call->context, path, &error);
    message_listen(call->context);
    if (status == COBZ_OK)
        return EXIT_DONE;
    if (!diagnostics.fault_seen)
        return report_error(NULL, &error);
    if (other && !is_named_like_copybook(path))
        report_remark("%s was read as the copybook; did you mean -b %s?", path, other);
    return EXIT_FAULT;
}
