/* Words the messages for what does not belong where it stands in an entry. */
#include "parser/grammar.h"
#include "parser/parser.h"
#include "parser/words.h"

static bool looks_like_picture(struct span text)
{
    for (size_t i = 0; i < text.size; i++)
        if (!strchr("XA9SV", upper_case(text.data[i])))
            return text.data[i] == '(' && i > 0;
    return text.size > 0;
}

void report_unexpected(struct parser *parser, struct place place, const char *expected)
{
    struct span word = parser->text;
    const char *near = keyword_find(word) ? NULL : keyword_near(word);
    const struct entry *entry = parser->entry;

    if (word.size == 0)
        error_at(parser->sources, parser->last_place,
                 "the copybook ends in the middle of an entry");
    else if (word.data[0] == '>' && byte_at(word, 1) == '>')
        error_at(parser->sources, place, "the directive %.*s is not supported", SHOW_WORD(word));
    else if (expected)
        error_at(parser->sources, place, "expected %s, not '%.*s'", expected, SHOW_WORD(word));
    else if (entry && !entry->picture && looks_like_picture(word))
        error_at(parser->sources, place, "a picture needs the word PIC before it");
    else if (near)
        error_at(parser->sources, place,
                 "expected a clause or a period, not '%.*s'\ndid you mean %s?", SHOW_WORD(word),
                 near);
    else
        error_at(parser->sources, place, "expected a clause or a period, not '%.*s'",
                 SHOW_WORD(word));
}

void warn_if_misspelt_usage(struct parser *parser, const struct reference *reference)
{
    const char *near = keyword_near(span_of_string(reference->name));
    const struct keyword *keyword = near ? keyword_find(span_of_string(near)) : NULL;

    /* Indexes are often named INDEX1 or INDX. */
    if (keyword && keyword->token == TOKEN_USAGE_WORD && keyword->value != USAGE_INDEX &&
        !parser->entry->usage && !reference->qualifier)
        warning_at(parser->sources, reference->place,
                   "%s is taken for the name of an index or key\ndid you mean %s?", reference->name,
                   near);
}
