/* Goes through a file line by line: drops what is not data description, and joins the rest. */
#include "parser/source_form.h"

#include "parser/characters.h"
#include "parser/conditional.h"
#include "parser/margins.h"
#include "parser/words.h"

enum division {
    DIVISION_DATA,
    DIVISION_BEFORE_DATA,
    DIVISION_PROCEDURE,
};

struct form_reader {
    struct sources *sources;
    const struct source *source;
    struct passage *code;
    struct margins margins;
    struct conditional conditional;
    enum division division;
    uint8_t quote;     /* of the literal that the last line left open, or 0 */
    bool picture_next; /* the last line ended with PIC */
};

static struct place place_of(const struct form_reader *reader, struct span text)
{
    uint32_t start = reader->source->start + (text.data - reader->source->text.data);

    return (struct place){start, start + text.size};
}

static bool nothing_but_period(struct span text)
{
    take_if(&text, ".");
    return first_word(text).size == 0;
}

/* A whole program may be given for a copybook. */
static bool take_heading(struct form_reader *reader, struct span word, struct span rest)
{
    if (take_if(&rest, "DIVISION") && !word_is_level(word)) {
        if (word_is(word, "PROCEDURE"))
            reader->division = DIVISION_PROCEDURE;
        else if (word_is(word, "DATA"))
            reader->division = DIVISION_DATA;
        else if (word_is(word, "IDENTIFICATION") || word_is(word, "ID") ||
                 word_is(word, "ENVIRONMENT"))
            reader->division = DIVISION_BEFORE_DATA;
        else
            return false;
        return true;
    }
    return take_if(&rest, "SECTION") &&
           (word_is(word, "FILE") || word_is(word, "WORKING-STORAGE") ||
            word_is(word, "LOCAL-STORAGE") || word_is(word, "LINKAGE"));
}

/* Lines that speak to the compiler, and have no bearing on a layout. */
static bool take_control(struct form_reader *reader, struct span code)
{
    struct span word = take_word(&code);

    if (word_is(word, "EJECT") || word_is(word, "SKIP1") || word_is(word, "SKIP2") ||
        word_is(word, "SKIP3"))
        return nothing_but_period(code);
    if (word_is(word, "TITLE"))
        return is_quote(byte_at(take_word(&code), 0)) && nothing_but_period(code);
    if (word_is(word, "CBL") || word_is(word, "PROCESS"))
        return reader->code->text.size == 0;
    if (word_is(word, ">>SOURCE") || word_is(word, ">>PAGE") || word_is(word, "$SET") ||
        (word_is(word, ">>") && take_if(&code, "SOURCE")) || word_is(word, ">>D") ||
        word_is(word, ">>LISTING") || word_is(word, ">>TURN") || word_is(word, ">>CALLINTERFACE"))
        return true;
    /* The cards that IEBUPDTE puts around a member. */
    if (word_is(word, "./"))
        return true;
    return take_heading(reader, word, code) || reader->division != DIVISION_DATA;
}

static bool is_continued(const struct form_reader *reader, struct span rest)
{
    while (rest.size > 0) {
        enum line_kind kind = left_margin_cut(&reader->margins, take_line(&rest)).kind;

        if (kind == LINE_CODE || kind == LINE_CONTINUATION)
            return kind == LINE_CONTINUATION;
    }
    return false;
}

static bool ends_with_picture_keyword(struct span code)
{
    for (int words = 0; words < 2; words++) {
        size_t start = code.size;

        while (start > 0 && !is_blank(code.data[start - 1]))
            start--;
        if (!word_is(span_from(code, start), "IS"))
            return word_is(span_from(code, start), "PIC") ||
                   word_is(span_from(code, start), "PICTURE");
        code = without_blanks(span_slice(code, 0, start));
    }
    return false;
}

/* A picture such as ***9.99 on a line of its own is no comment. */
static bool is_starred_picture(struct span code)
{
    struct span word = first_word(code);

    for (size_t i = 0; i < word.size; i++)
        if (!strchr("*,.9V$+-/B0CRD", upper_case(word.data[i])))
            return false;
    return word.size > 0 &&
           (!span_is_all(word, '*') || byte_at(code, word.size) == '(' ||
            byte_at(code, word.size) == '.') &&
           !memchr(word.data, '-', word.size - 1);
}

/* A continued literal runs to the right margin, even if an editor has dropped the blanks there. */
static void pad_literal(struct form_reader *reader, const struct line *line)
{
    size_t column = characters_count(span_between(line->whole.data, end_of(line->code)));

    for (; !reader->margins.is_free && column < reader->margins.tag_start; column++)
        buffer_put_byte(&reader->code->text, ' ');
}

static void put_line(struct form_reader *reader, struct line line, struct span rest)
{
    struct span code = without_leading_blanks(line.code);
    bool resumes = line.kind == LINE_CONTINUATION && reader->quote;
    bool continued = open_quote(code) && is_continued(reader, rest);
    struct span dropped;

    line.code = code;
    dropped = right_margin_cut(&reader->margins, &line, continued);
    if (dropped.size > 0)
        warning_at(reader->sources, place_of(reader, dropped),
                   "'%.*s' stands in the right margin after the entry's period, and is ignored",
                   SHOW_WORD(dropped));
    if (conditional_takes(&reader->conditional, reader->sources, line.code,
                          place_of(reader, line.code)) ||
        (line.kind == LINE_CODE && take_control(reader, line.code)))
        return;
    reader->quote = continued ? open_quote(line.code) : 0;
    code = reader->quote ? line.code : without_blanks(line.code);
    if (code.size == 0)
        return;
    if (resumes && is_quote(code.data[0]))
        code = span_from(code, 1);
    if (line.kind == LINE_CODE && reader->code->text.size > 0)
        buffer_put_byte(&reader->code->text, '\n');
    passage_put(reader->code, code, place_of(reader, code).start);
    if (reader->quote)
        pad_literal(reader, &line);
    reader->picture_next = ends_with_picture_keyword(code);
}

void source_form_read(struct sources *sources, const struct source *source, struct passage *code)
{
    struct form_reader reader = {.sources = sources, .source = source, .code = code};
    struct span text = buffer_span(&source->text);
    struct span heading = span_of_string(EXPANDED_HEADING);

    if (span_equal(span_slice(text, 0, heading.size), heading)) {
        passage_put(code, span_from(text, heading.size), source->start + heading.size);
        return;
    }
    buffer_reserve(&code->text, text.size + 1);
    left_margin_survey(&reader.margins, text);
    right_margin_survey(&reader.margins, text);
    while (text.size > 0 && reader.division != DIVISION_PROCEDURE) {
        struct line line = left_margin_cut(&reader.margins, take_line(&text));

        if (line.kind == LINE_COMMENT && reader.picture_next && is_starred_picture(line.code) &&
            line.code.data - line.whole.data != 6)
            line.kind = LINE_CODE;
        if (line.kind == LINE_DOUBTFUL)
            warning_at(sources, place_of(&reader, first_word(line.whole)),
                       "this line is taken for a comment, though its mark is not in column 7");
        else if (line.kind != LINE_COMMENT)
            put_line(&reader, line, text);
    }
    if (reader.division != DIVISION_PROCEDURE)
        conditional_finish(&reader.conditional, sources);
    buffer_put_byte(&code->text, '\n');
}
