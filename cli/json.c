/* Gives every command's JSON the same form. */
#include "cli/json.h"

#include "cli/message.h"

#include <stdlib.h>

json_t *json_text(const char *text)
{
    json_t *string = json_string(text);
    char *plain = string ? NULL : strdup(text);

    if (!plain)
        return string;
    for (char *at = plain; *at; at++)
        if (*at & 0x80)
            *at = '?';
    string = json_string(plain);
    free(plain);
    return string;
}

int print_json(json_t *report)
{
    char *text = report ? json_dumps(report, JSON_INDENT(2) | JSON_REAL_PRECISION(6)) : NULL;
    cobz_error error;

    json_decref(report);
    if (!text) {
        fail_memory(&error);
        return report_error(NULL, &error);
    }
    puts(text);
    free(text);
    return EXIT_DONE;
}
