/* Gives every command's JSON the same form. */
#include "cli/json.h"

#include "cli/message.h"

#include <stdlib.h>

#define SIGNIFICANT_DIGITS 6

static _Noreturn void exit_for_memory(void)
{
    cobz_error error;

    fail_memory(&error);
    exit(report_error(NULL, &error));
}

static void *allocate_or_exit(size_t size)
{
    void *memory = malloc(size);

    if (!memory)
        exit_for_memory();
    return memory;
}

void json_start(void)
{
    json_set_alloc_funcs(allocate_or_exit, free);
}

json_t *json_text(const char *text)
{
    json_t *string = json_string(text);

    if (string)
        return string;

    size_t size = strlen(text) + 1;
    char *plain = allocate_or_exit(size);

    for (size_t i = 0; i < size; i++)
        plain[i] = (char)(text[i] & 0x80 ? '?' : text[i]);
    string = json_string(plain);
    free(plain);
    return string;
}

json_t *json_take_text(struct buffer *text)
{
    json_t *string;

    buffer_put_byte(text, '\0');
    if (text->failed)
        exit_for_memory();
    string = json_text((const char *)text->data);
    buffer_free(text);
    return string;
}

int print_json(json_t *report)
{
    char *text = json_dumps(report, JSON_INDENT(2) | JSON_REAL_PRECISION(SIGNIFICANT_DIGITS));

    json_decref(report);
    if (!text)
        exit_for_memory();
    puts(text);
    free(text);
    return EXIT_DONE;
}
