/* Running the command as a user would. */
#ifndef COBZ_TESTS_SHELL_H
#define COBZ_TESTS_SHELL_H

#include "tests/support/scratch.h"

/* It lasts until the test ends. */
struct outcome {
    int status;        /* as the shell gives it: 128 + N after signal N */
    struct span bytes; /* standard output */
    const char *out;   /* the same, as a string */
    const char *err;
};

/* Runs a line of sh in the test's scratch folder, with empty standard input. There `cobz` is the
 * program that $COBZ names (build/cobz by default), and $ROOT is the project's root. */
struct outcome shell_run(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* The same, and fails the test unless the line exits with `status`. */
struct outcome shell_expect(int status, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* The absolute path of that program. */
const char *shell_program(void);

/* Fails the test, showing both, unless `text` holds `part`. */
void assert_contains(const char *text, const char *part);

#endif
