/* Works out a level 78 value such as ROWS * 2 + 1. */
#include "parser/parser.h"
#include "parser/words.h"

#include <inttypes.h>
#include <stdio.h>

static bool is_end(struct span word)
{
    return word.size == 0 || word_is(word, ".");
}

bool constant_is_expression(const struct parser *parser)
{
    struct span rest = parser_rest(parser);

    take_if(&rest, "IS");
    struct span first = take_word(&rest);
    struct span second = first_word(rest);

    return word_is(first, "(") || word_is(first, "NEXT") || word_is(second, "OF") ||
           (!is_end(second) && strchr("+-*/", second.data[0]) && !is_quote(first.data[0]));
}

static bool read_operand(const struct parser *parser, struct span word, int64_t *value)
{
    const struct literal *constant = constant_find(parser, word);

    if (constant && constant->kind == LITERAL_NUMBER)
        word = constant->text;
    for (size_t i = 0; i < word.size; i++)
        if (!is_digit(word.data[i]))
            return false;
    *value = token_integer(word);
    return word.size > 0 && *value < INT32_MAX;
}

/* Micro Focus goes from left to right and others multiply first, so only what they agree on is
 * worked out. */
static bool evaluate(const struct parser *parser, struct span text, int64_t *value)
{
    bool has_added = false;

    if (!read_operand(parser, take_word(&text), value))
        return false;
    for (struct span word; !is_end(word = take_word(&text));) {
        uint8_t sign = word.data[0];
        int64_t operand;

        if (!read_operand(parser, word.size > 1 ? span_from(word, 1) : take_word(&text), &operand))
            return false;
        if (sign == '+' || sign == '-')
            *value += sign == '+' ? operand : -operand;
        else if (sign == '*' && !has_added)
            *value *= operand;
        else if (sign == '/' && !has_added && operand > 0)
            *value /= operand;
        else
            return false;
        has_added |= sign == '+' || sign == '-';
        if (*value < 0 || *value >= INT32_MAX)
            return false;
    }
    return true;
}

void constant_evaluate(struct parser *parser, struct place place)
{
    struct span rest = parser_rest(parser);
    int64_t value;
    char digits[24];

    take_if(&rest, "IS");
    if (!evaluate(parser, rest, &value))
        return;
    (void)snprintf(digits, sizeof digits, "%" PRId64, value);
    const char *kept = arena_copy(parser->lasting, span_of_string(digits));
    struct literal literal = {LITERAL_NUMBER, false, span_of_string(kept ? kept : "")};

    (void)entry_add_value(parser, (struct value_range){literal, literal, false}, place);
}
