/* Gives the lexer's matches their meaning, which in COBOL often depends on their neighbours. */
#include "parser/grammar.h"
#include "parser/words.h"

#define MAX_COUNT_DIGITS 16 /* that a constant brings into a picture; more are too many anyway */

bool token_starts_file_entry(const struct parser *parser)
{
    return parser->last_token == TOKEN_PERIOD &&
           (word_is(parser->text, "FD") || word_is(parser->text, "SD"));
}

static bool starts_line(const struct parser *parser)
{
    return parser->text.data == parser->code->text.data || parser->text.data[-1] == '\n';
}

/* Knowing a level number even after a missing period keeps that fault to one message. */
bool token_is_level(const struct parser *parser)
{
    struct span rest = parser_rest(parser);
    const struct keyword *next;

    if (parser->last_token == TOKEN_PERIOD)
        return true;
    if (!starts_line(parser) ||
        (parser->last_keyword && parser->last_keyword->traits & NEEDS_OPERAND))
        return false;
    next = keyword_find(first_word(rest));
    return starts_entry(span_of(parser->text.data, parser->text.size + rest.size)) &&
           !constant_find(parser, first_word(rest)) && (!next || next->token == TOKEN_FILLER);
}

/* After a level number, a word that could start a clause is a name if the clause cannot go on. */
static bool clause_word_is_name(const struct keyword *keyword, struct span rest)
{
    struct span word = take_word(&rest);
    const struct keyword *next = keyword_find(word);
    int token = next ? next->token : 0;
    uint8_t symbol;

    if (token == TOKEN_REDEFINES)
        return true;
    if (keyword->traits & NEEDS_OPERAND)
        return word_is(word, ".") || token == TOKEN_PICTURE || token == TOKEN_OCCURS ||
               token == TOKEN_VALUE;
    if (keyword->token == TOKEN_ATTRIBUTE || token != TOKEN_PICTURE)
        return keyword->token == TOKEN_ATTRIBUTE && (token == TOKEN_PICTURE || word_is(word, "."));
    if (keyword->value == USAGE_INDEX || keyword->value == USAGE_POINTER)
        return true;
    take_if(&rest, "IS");
    symbol = upper_case(byte_at(first_word(rest), 0));
    return (symbol == 'X' || symbol == 'A') && keyword->token != TOKEN_JUSTIFIED &&
           keyword->value != USAGE_COMP_X && keyword->value != USAGE_COMP_N &&
           keyword->value != USAGE_COMP_5 && keyword->value != USAGE_DISPLAY;
}

const struct keyword *token_keyword(const struct parser *parser)
{
    const struct keyword *keyword = keyword_find(parser->text);

    if (!keyword)
        return NULL;
    switch (parser->last_token) {
    case TOKEN_LEVEL:
        if (keyword->token == TOKEN_FILLER)
            return keyword;
        return keyword->traits & STARTS_CLAUSE && !clause_word_is_name(keyword, parser_rest(parser))
                   ? keyword
                   : NULL;
    case TOKEN_DEPENDING:
        return keyword->token == TOKEN_ON ? keyword : NULL;
    case TOKEN_KEY:
        return keyword->token == TOKEN_IS ? keyword : NULL;
    case TOKEN_ORDER:
        return keyword->token == TOKEN_KEY || keyword->token == TOKEN_IS ? keyword : NULL;
    case TOKEN_IS:
        return parser->token_before_last == TOKEN_KEY ? NULL : keyword;
    case TOKEN_REDEFINES:
    case TOKEN_RENAMES:
    case TOKEN_ON:
    case TOKEN_OF:
    case TOKEN_BY:
        return NULL;
    default:
        return keyword;
    }
}

/* A second level number would have at most two digits. */
bool token_is_numeric_name(const struct parser *parser)
{
    return parser->last_token == TOKEN_LEVEL && parser->text.size > 2;
}

const char *token_name(struct parser *parser)
{
    char *name = arena_copy(parser->lasting, parser->text);

    for (size_t i = 0; name && i < parser->text.size; i++)
        name[i] = (char)upper_case(parser->text.data[i]);
    return name ? name : "";
}

uint32_t token_integer(struct span digits)
{
    uint64_t value = 0;

    for (size_t i = 0; i < digits.size && value < UINT32_MAX; i++)
        value = value * 10 + (digits.data[i] - '0');
    return value < UINT32_MAX ? value : UINT32_MAX;
}

struct literal token_number(struct parser *parser)
{
    char *text = arena_copy(parser->lasting, parser->text);
    char *comma = text ? strchr(text, ',') : NULL;

    if (comma)
        *comma = '.';
    return (struct literal){LITERAL_NUMBER, false, span_of(text, text ? parser->text.size : 0)};
}

static int hex_value(uint8_t digit)
{
    digit = upper_case(digit);
    return is_digit(digit) ? digit - '0' : digit >= 'A' && digit <= 'F' ? digit - 'A' + 10 : -1;
}

static bool decode_hex(struct span digits, uint8_t *bytes)
{
    for (size_t i = 0; i < digits.size; i += 2) {
        int high = hex_value(digits.data[i]);
        int low = hex_value(byte_at(digits, i + 1));

        if (high < 0 || low < 0)
            return false;
        bytes[i / 2] = high << 4 | low;
    }
    return true;
}

struct literal token_quoted(struct parser *parser, struct place place)
{
    struct span text = parser->text;
    size_t prefix = is_quote(text.data[0]) ? 0 : is_quote(text.data[1]) ? 1 : 2;
    uint8_t letter = prefix > 0 ? upper_case(text.data[prefix - 1]) : 0;
    struct span inside = span_slice(text, prefix + 1, text.size - prefix - 2);
    uint8_t *bytes = arena_allocate(parser->lasting, inside.size + 1);
    size_t size = 0;

    if (!bytes)
        return (struct literal){LITERAL_TEXT, false, span_of(NULL, 0)};
    if (letter == 'X' || letter == 'H') {
        if (!decode_hex(inside, bytes))
            error_at(parser->sources, place, "a hexadecimal literal takes pairs of 0-9 and A-F");
        return (struct literal){LITERAL_BYTES, false, span_of(bytes, inside.size / 2)};
    }
    for (size_t i = 0; i < inside.size; i++) {
        bytes[size++] = inside.data[i];
        i += inside.data[i] == text.data[prefix];
    }
    return (struct literal){LITERAL_TEXT, false, span_of(bytes, size + (letter == 'Z'))};
}

struct literal token_escaped(struct parser *parser)
{
    struct span inside = span_slice(parser->text, 2, parser->text.size - 4);
    const char *text = arena_copy(parser->lasting, inside);

    return (struct literal){LITERAL_TEXT, false, span_of(text, text ? inside.size : 0)};
}

size_t token_picture_size(struct span match)
{
    const uint8_t *parenthesis = memrchr(match.data, ')', match.size);
    size_t size = match.size;
    bool is_text = upper_case(match.data[0]) == 'X' || upper_case(match.data[0]) == 'S';

    if (parenthesis && keyword_find(first_word(span_between(parenthesis + 1, end_of(match)))))
        return parenthesis + 1 - match.data;
    if (size > 1 && strchr(".,;", match.data[size - 1]))
        size--;
    /* PIC 99.. ends with a decimal point, but PIC XX.. only has a period too many. */
    while (size > 1 && is_text && match.data[size - 1] == '.')
        size--;
    return size;
}

static bool has_decimals(const char *picture)
{
    return strpbrk(picture, "Vv,") != NULL;
}

const char *token_picture(struct parser *parser)
{
    struct span rest = parser->text;
    struct buffer text = {0};
    const char *picture;

    for (; rest.size > 0; rest = span_from(rest, 1)) {
        struct span count = first_word(span_slice(rest, 1, rest.data[0] == '(' ? rest.size : 0));
        const struct literal *constant = constant_find(parser, count);

        if (!is_blank(rest.data[0]))
            buffer_put_byte(&text, rest.data[0]);
        if (constant && constant->kind == LITERAL_NUMBER) {
            buffer_put(&text, constant->text.data, min_size(constant->text.size, MAX_COUNT_DIGITS));
            rest = span_between(end_of(count) - 1, end_of(rest));
        }
    }
    picture = arena_copy(parser->lasting, buffer_span(&text));
    parser->lasting->failed |= text.failed;
    buffer_free(&text);
    parser->expects_fraction = picture && has_decimals(picture);
    return picture ? picture : "";
}
