/* Gathers errors and warnings, and shows each with its source line and a caret. */
#include "parser/sources.h"

#include <stdio.h>
#include <stdlib.h>

#define MAX_DIAGNOSTICS 500 /* of each severity */
#define MAX_MESSAGE 400
#define SHOWN_COLUMNS 160

struct diagnostic {
    struct place place;
    size_t order;
    cobz_severity severity;
    const char *message;
};

/* Diagnostics are shown in order, so lines are counted only once. */
struct line_counter {
    const struct source *source;
    size_t start;
    size_t number;
};

__attribute__((format(printf, 4, 0))) static void add(struct sources *sources, struct place place,
                                                      cobz_severity severity, const char *format,
                                                      va_list arguments)
{
    struct diagnostic diagnostic = {place, sources->diagnostics.size, severity, NULL};
    char message[MAX_MESSAGE];

    (void)vsnprintf(message, sizeof message, format, arguments);
    diagnostic.message = arena_copy(&sources->arena, span_of_string(message));
    buffer_put(&sources->diagnostics, &diagnostic, sizeof diagnostic);
}

void error_at(struct sources *sources, struct place place, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    if (sources->error_count++ < MAX_DIAGNOSTICS)
        add(sources, place, COBZ_FAULT, format, arguments);
    va_end(arguments);
}

void warning_at(struct sources *sources, struct place place, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    if (sources->warning_count++ < MAX_DIAGNOSTICS)
        add(sources, place, COBZ_WARNING, format, arguments);
    va_end(arguments);
}

bool too_many_errors(const struct sources *sources)
{
    return sources->error_count > MAX_DIAGNOSTICS || sources->arena.failed;
}

static int compare_places(const void *left, const void *right)
{
    const struct diagnostic *a = left;
    const struct diagnostic *b = right;

    if (a->place.start != b->place.start)
        return a->place.start < b->place.start ? -1 : 1;
    return a->order < b->order ? -1 : 1;
}

static struct span find_line(const struct sources *sources, uint32_t at,
                             struct line_counter *counter)
{
    const struct source *source = sources->newest;

    while (source->start > at)
        source = source->older;
    if (source != counter->source)
        *counter = (struct line_counter){source, 0, 1};
    for (;;) {
        struct span rest = span_from(buffer_span(&source->text), counter->start);
        const uint8_t *end = rest.size > 0 ? memchr(rest.data, '\n', rest.size) : NULL;
        size_t size = end ? (size_t)(end - rest.data) : rest.size;

        if (size + 1 >= rest.size || counter->start + size >= at - source->start)
            return span_slice(rest, 0, size);
        counter->start += size + 1;
        counter->number++;
    }
}

/* Control characters from a file that is no copybook must not reach a terminal. */
static void put_printable(struct buffer *out, struct span text)
{
    for (size_t i = 0; i < text.size; i++) {
        bool is_c1 = text.data[i] == 0xC2 && i + 1 < text.size && text.data[i + 1] < 0xA0;

        buffer_put_byte(out,
                        is_c1 || text.data[i] < ' ' || text.data[i] == 0x7F ? '?' : text.data[i]);
        i += is_c1;
    }
}

static void put_excerpt(struct buffer *out, struct span line, size_t number, size_t column,
                        size_t width)
{
    size_t hidden = column < SHOWN_COLUMNS ? 0 : column - SHOWN_COLUMNS / 2;

    line = span_from(line, characters_size(line, hidden));
    line.size = characters_size(line, SHOWN_COLUMNS);
    line.size = length_without_trailing(line, ' ');
    buffer_printf(out, "\n%5zu | ", number);
    put_printable(out, line);
    buffer_printf(out, "\n%*s | %*s^", snprintf(NULL, 0, "%5zu", number), "",
                  (int)(column - hidden), "");
    for (size_t i = 1; i < min_size(width, SHOWN_COLUMNS - (column - hidden)); i++)
        buffer_put_byte(out, '~');
}

static void show(const struct sources *sources, const struct diagnostic *diagnostic,
                 struct line_counter *counter, struct buffer *out)
{
    struct place place = diagnostic->place;
    struct span line = find_line(sources, place.start, counter);
    size_t offset = place.start - counter->source->start - counter->start;
    size_t column = characters_count(span_slice(line, 0, offset));
    size_t size = strcspn(diagnostic->message, "\n");

    buffer_printf(out, "%s:%zu:%zu: %s: ", counter->source->name, counter->number, column + 1,
                  diagnostic->severity == COBZ_FAULT ? "error" : "warning");
    put_printable(out, span_of(diagnostic->message, size));
    put_excerpt(out, line, counter->number, column,
                characters_count(span_slice(line, offset, place.end - place.start)));
    if (diagnostic->message[size]) {
        buffer_put_byte(out, ' ');
        put_printable(out, span_of_string(diagnostic->message + size + 1));
    }
    buffer_put_byte(out, '\0');
}

bool sources_report(struct sources *sources, const struct messages *messages, cobz_error *error)
{
    struct diagnostic *list = (struct diagnostic *)sources->diagnostics.data;
    size_t count = sources->diagnostics.size / sizeof *list;
    struct line_counter counter = {0};
    struct buffer out = {0};
    bool sound = true;

    if (sources->arena.failed || sources->diagnostics.failed)
        return fail_memory(error);
    if (count > 1)
        qsort(list, count, sizeof *list, compare_places);
    for (size_t i = 0; i < count; i++) {
        const char *text;

        buffer_clear(&out);
        show(sources, &list[i], &counter, &out);
        text = out.failed ? "out of memory" : (const char *)out.data;
        messages_send(messages, list[i].severity, "%s", text);
        if (sound && list[i].severity == COBZ_FAULT)
            sound = fail(error, COBZ_ERROR_COPYBOOK, "%.*s", (int)strcspn(text, "\n"), text);
    }
    if (sources->error_count > MAX_DIAGNOSTICS && counter.source)
        messages_send(messages, COBZ_FAULT, "%s: stopped after %d errors", counter.source->name,
                      MAX_DIAGNOSTICS);
    buffer_free(&out);
    return sound;
}
