/* The date, time and timestamp items of COBOL on IBM i, as the characters that they are. */
#include "parser/parser.h"
#include "parser/words.h"

#define ISO_TIMESTAMP_SIZE 26

static const struct specifier {
    const char *text;
    uint8_t size;
    bool is_digits;
} specifiers[] = {
    {"@Y", 4, true}, {"@C", 1, true},  {"%y", 2, true},  {"%m", 2, true},  {"%d", 2, true},
    {"%j", 3, true}, {"%D", 8, false}, {"%H", 2, true},  {"%I", 2, true},  {"%M", 2, true},
    {"%S", 2, true}, {"%R", 5, false}, {"@p", 2, false}, {"@Sh", 2, true},
};

/* A separator stands for itself. NULL for a specifier whose size is not known. */
static const struct specifier *specifier_at(struct span format)
{
    static const struct specifier separator = {"-", 1, false};

    for (size_t i = 0; i < COUNT_OF(specifiers); i++) {
        struct span text = span_of_string(specifiers[i].text);

        if (span_equal(span_slice(format, 0, text.size), text))
            return &specifiers[i];
    }
    return format.data[0] == '%' || format.data[0] == '@' ? NULL : &separator;
}

void date_item_describe(struct parser *parser, struct span clause, struct span format,
                        struct place place)
{
    bool is_digits = true;
    uint64_t size = 0;

    if (text_mentions(clause, "TIMESTAMP")) {
        entry_imply_picture(parser, 'X', ISO_TIMESTAMP_SIZE, place);
        return;
    }
    if (format.size == 0)
        format = span_of_string(text_mentions(clause, "DATE") ? "@Y-%m-%d" : "%H.%M.%S");
    while (format.size > 0) {
        const struct specifier *specifier = specifier_at(format);

        if (!specifier) {
            error_at(parser->sources, place,
                     "the size of this format is not known\nwrite a PICTURE");
            parser->entry->is_broken = true;
            return;
        }
        size += specifier->size;
        is_digits &= specifier->is_digits;
        format = span_from(format, strlen(specifier->text));
    }
    entry_imply_picture(parser, is_digits ? '9' : 'X', size, place);
}
