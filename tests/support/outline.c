/* Reads copybooks for tests, and writes down their fields and diagnostics. */
#include "tests/support/outline.h"

#include <criterion/criterion.h>

static void keep_message(void *messages, cobz_severity severity, const char *text)
{
    const char *folder = scratch_path("");

    (void)severity;
    buffer_printf(messages, "%s\n",
                  strncmp(text, folder, strlen(folder)) == 0 ? text + strlen(folder) : text);
}

static const char *outline_of(const struct schema *schema)
{
    struct buffer text = {0};

    if (!schema)
        return "";
    for (const struct item *item = schema->items; item < schema->items + schema->item_count; item++)
        if (!item->is_group)
            buffer_printf(&text, "%s@%u+%u ", item->name, item->offset, item->size);
    buffer_printf(&text, "=%u", schema->record_length);
    return (const char *)scratch_keep(&text).data;
}

struct reading outline_read(struct span text)
{
    struct buffer said = {0};
    struct messages messages = {keep_message, &said};
    cobz_error error;
    struct schema *schema = schema_load(scratch_write("book.cpy", text), NULL, &messages, &error);
    struct reading reading = {outline_of(schema), NULL};

    if (schema) {
        struct schema *again = schema_parse("stored", schema->source, NULL, NULL, &error);

        cr_assert_str_eq(outline_of(again), reading.outline, "the stored source differs");
        schema_free(again);
    } else if (said.size == 0) {
        buffer_printf(&said, "%s", error.message);
    }
    schema_free(schema);
    reading.messages = (const char *)scratch_keep(&said).data;
    return reading;
}

void assert_outline(const char *text, const char *outline)
{
    struct reading reading = outline_read(span_of_string(text));

    cr_expect(strcmp(reading.outline, outline) == 0 && !reading.messages[0],
              "%.600s\ngives %.300s\nnot   %s\n%s", text, reading.outline, outline,
              reading.messages);
}

void assert_refused(const char *text, const char *part)
{
    struct reading reading = outline_read(span_of_string(text));

    cr_expect(!reading.outline[0] && strstr(reading.messages, part),
              "%.600s\ngives %.300s\n%.600s\nnot %s", text, reading.outline, reading.messages,
              part);
}

void assert_warned(const char *text, const char *part, const char *outline)
{
    struct reading reading = outline_read(span_of_string(text));

    cr_expect(strcmp(reading.outline, outline) == 0 && strstr(reading.messages, part),
              "%s\ngives %s\n%s\nnot %s", text, reading.outline, reading.messages, part);
}

struct schema *schema_of(const char *text)
{
    cobz_error error;
    struct schema *schema = schema_parse("book.cpy", span_of_string(text), NULL, NULL, &error);

    cr_assert_not_null(schema, "%s", error.message);
    return schema;
}
