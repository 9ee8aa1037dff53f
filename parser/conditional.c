/* Follows the branches that a compiler would if no option defined any name. */
#include "parser/conditional.h"

#include "parser/words.h"

static struct definition *find(struct conditional *conditional, struct span name)
{
    for (size_t i = 0; i < conditional->definition_count; i++)
        if (words_equal(conditional->definitions[i].name, name))
            return &conditional->definitions[i];
    return NULL;
}

/* Without its quotes or its leading zeros. */
static struct span plain(struct span literal)
{
    if (literal.size >= 2 && is_quote(literal.data[0]))
        return span_slice(literal, 1, literal.size - 2);
    while (literal.size > 1 && literal.data[0] == '0')
        literal = span_from(literal, 1);
    return literal;
}

static bool define(struct conditional *conditional, struct span rest)
{
    take_if(&rest, "CONSTANT");
    struct span name = take_word(&rest);
    struct definition *definition = find(conditional, name);

    take_if(&rest, "AS");
    struct span value = take_word(&rest);

    take_if(&rest, "OVERRIDE");
    if (first_word(rest).size > 0 ||
        (!definition && conditional->definition_count == MAX_DEFINITIONS))
        return false;
    if (!definition)
        definition = &conditional->definitions[conditional->definition_count++];
    *definition = (struct definition){name, value};
    return true;
}

/* NAME [IS] [NOT] DEFINED, or NAME [NOT] = literal. */
static bool holds(struct conditional *conditional, struct sources *sources, struct span rest,
                  struct place place)
{
    struct span name = take_word(&rest);
    const struct definition *definition = find(conditional, name);
    bool is_known = definition && !word_is(definition->value, "PARAMETER");
    bool result = is_known && !word_is(definition->value, "OFF");

    take_if(&rest, "IS");
    bool negated = take_if(&rest, "NOT");
    bool understood = take_if(&rest, "DEFINED") || take_if(&rest, "SET");

    if (!understood && take_if(&rest, "=")) {
        struct span literal = take_word(&rest);

        understood = is_quote(byte_at(literal, 0)) || is_digit(byte_at(literal, 0));
        result = result && span_equal(plain(definition->value), plain(literal));
    }
    if (!understood || first_word(rest).size > 0)
        error_at(sources, place,
                 "only NAME DEFINED and NAME = literal can be tested\nkeep just the branch that "
                 "applies");
    else if (!is_known)
        warning_at(sources, place, "%.*s is taken as not defined\nif it is, put a >>DEFINE above",
                   SHOW_WORD(name));
    return result != negated;
}

/* Takes >>NAME, >> NAME or $NAME off the code, and gives NAME; for other code it is empty. */
static struct span take_directive(struct span *code)
{
    struct span word = take_word(code);

    if (word_is(word, ">>"))
        return take_word(code);
    if (word_is(span_slice(word, 0, 2), ">>"))
        return span_from(word, 2);
    return byte_at(word, 0) == '$' ? span_from(word, 1) : span_slice(word, 0, 0);
}

/* Ends a branch of the innermost IF, and says whether a later one may still be taken. */
static bool end_branch(struct conditional *conditional)
{
    if (conditional->skipped_from == 0) {
        conditional->skipped_from = conditional->depth;
        conditional->has_taken = true;
    }
    return conditional->skipped_from == conditional->depth && !conditional->has_taken;
}

bool conditional_takes(struct conditional *conditional, struct sources *sources, struct span code,
                       struct place place)
{
    static const char *const else_ifs[] = {"ELIF", "ELSE-IF", "ELSEIF", "ELSIF"};
    struct span word = take_directive(&code);
    bool is_else = word_is(word, "ELSE");
    bool is_end = word_is(word, "END-IF") || word_is(word, "END");

    if (word_is(word, "IF")) {
        if (conditional->depth++ == 0)
            conditional->opening = place;
        if (conditional->skipped_from == 0 && !holds(conditional, sources, code, place)) {
            conditional->skipped_from = conditional->depth;
            conditional->has_taken = false;
        }
    } else if (is_else || is_end || word_is_among(word, else_ifs, COUNT_OF(else_ifs))) {
        if (conditional->depth == 0 || (is_else && first_word(code).size > 0)) {
            error_at(sources, place, "this %.*s does not belong to an IF", SHOW_WORD(word));
        } else if (is_end) {
            if (conditional->skipped_from == conditional->depth)
                conditional->skipped_from = 0;
            conditional->depth--;
        } else if (end_branch(conditional) &&
                   (is_else || holds(conditional, sources, code, place))) {
            conditional->skipped_from = 0;
        }
    } else if (conditional->skipped_from > 0) {
        return true;
    } else if (word_is(word, "DEFINE")) {
        if (!define(conditional, code))
            error_at(sources, place, "only %d names can be defined, each as one literal",
                     MAX_DEFINITIONS);
    } else {
        return word_is(word, "SET") && word_is(first_word(code), "CONSTANT") &&
               define(conditional, code);
    }
    return true;
}

void conditional_finish(const struct conditional *conditional, struct sources *sources)
{
    if (conditional->depth > 0)
        error_at(sources, conditional->opening, "this IF is never ended");
}
