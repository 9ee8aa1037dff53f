/* Runs a line in sh, and collects its output through files beside the test's folder. */
#include "tests/support/shell.h"

#include <criterion/criterion.h>
#include <limits.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

/* Its arguments: the folder of cobz, the test's folder, the line. */
static const char script[] = "export ROOT=\"$PWD\" PATH=\"$1:$PATH\" LC_ALL=C\n"
                             "exec </dev/null >\"$2.out\" 2>\"$2.err\"\n"
                             "cd \"$2\" && eval \"$3\"";

static const char *without_last_part(const char *path)
{
    return scratch_format("%.*s", (int)(strrchr(path, '/') - path), path);
}

const char *shell_program(void)
{
    const char *program = getenv("COBZ");
    char resolved[PATH_MAX];

    program = program ? program : "build/cobz";
    cr_assert(realpath(program, resolved), "there is no %s; build it, or set COBZ", program);
    return scratch_format("%s", resolved);
}

/* The runner ignores some signals, which a child would inherit. */
static int run_to_end(const char *const arguments[])
{
    posix_spawnattr_t attributes;
    sigset_t signals;
    pid_t child;
    int status;

    posix_spawnattr_init(&attributes);
    sigfillset(&signals);
    posix_spawnattr_setsigdefault(&attributes, &signals);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF);
    status = posix_spawnp(&child, arguments[0], NULL, &attributes, (char **)arguments, environ);
    posix_spawnattr_destroy(&attributes);
    cr_assert(status == 0 && waitpid(child, &status, 0) == child, "cannot run %s", arguments[0]);
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

static struct outcome run_line(const char *line)
{
    const char *folder = without_last_part(scratch_path(""));
    const char *arguments[] = {"sh",   "-c", script, "sh", without_last_part(shell_program()),
                               folder, line, NULL};
    struct outcome outcome = {.status = run_to_end(arguments)};

    outcome.bytes = scratch_load(scratch_format("%s.out", folder));
    outcome.out = (const char *)outcome.bytes.data;
    outcome.err = (const char *)scratch_load(scratch_format("%s.err", folder)).data;
    cr_assert(!strstr(outcome.err, "Sanitizer") && !strstr(outcome.err, "runtime error:"), "%s\n%s",
              line, outcome.err);
    return outcome;
}

__attribute__((format(printf, 1, 0))) static const char *line_of(const char *format,
                                                                 va_list arguments)
{
    struct buffer line = {0};

    buffer_vprintf(&line, format, arguments);
    return (const char *)scratch_keep(&line).data;
}

struct outcome shell_run(const char *format, ...)
{
    const char *line;
    va_list arguments;

    va_start(arguments, format);
    line = line_of(format, arguments);
    va_end(arguments);
    return run_line(line);
}

struct outcome shell_expect(int status, const char *format, ...)
{
    struct outcome outcome;
    const char *line;
    va_list arguments;

    va_start(arguments, format);
    line = line_of(format, arguments);
    va_end(arguments);
    outcome = run_line(line);
    cr_assert(outcome.status == status, "%s\nexited with %d, not %d, and said:\n%s", line,
              outcome.status, status, outcome.err);
    return outcome;
}

void assert_contains(const char *text, const char *part)
{
    cr_assert(strstr(text, part), "'%s' is not in:\n%s", part, text);
}
