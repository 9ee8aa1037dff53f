/* The README's example, run as it is written. */
#include "tests/support/shell.h"

#include <criterion/criterion.h>

/* A line of the example starts with "$ ", and what it prints follows it. */
Test(readme, example_prints_what_it_shows)
{
    const char *text = strstr((const char *)scratch_load("README.md").data, "```console\n");
    unsigned commands = 0;

    cr_assert(text);
    shell_expect(0, "ln -s $ROOT/samples samples");
    for (text = strchr(text, '\n') + 1; text[0] == '$'; commands++) {
        const char *shown = strchr(text, '\n') + 1;
        const char *end = shown;

        while (end[0] != '$' && end[0] != '`')
            end = strchr(end, '\n') + 1;

        struct outcome outcome = shell_expect(
            0,
            "PATH=$PATH:$(dirname \"${COBZ:-$ROOT/build/cobz}\")/samples; { %.*s } >said 2>&1 && "
            "tr -d '\\r' <said",
            (int)(shown - text - 2), text + 2);
        cr_assert_str_eq(outcome.out, scratch_format("%.*s", (int)(end - shown), shown));
        text = end;
    }
    cr_assert_geq(commands, 4);
}
