/* Builds the list of entries for the grammar's actions. */
#include "parser/parser.h"
#include "parser/words.h"

#include <inttypes.h>
#include <stdio.h>

#define MAX_CONSTANTS 1000
#define MAX_OPERANDS 200000                 /* values and names in clauses */
#define MAX_JOINED_BYTES ((size_t)16 << 20) /* copied for all the & operators together */

struct constant {
    const char *name;
    struct literal literal;
    struct constant *older;
};

const char *clause_name(enum clause clause)
{
    static const char *const names[CLAUSES] = {
        "PICTURE", "USAGE", "VALUE", "OCCURS",    "REDEFINES",
        "RENAMES", "SIGN",  "SYNC",  "JUSTIFIED", "BLANK WHEN ZERO",
    };

    return names[clause];
}

bool entry_begin(struct parser *parser, uint32_t level, struct place place)
{
    struct entry *entry = arena_allocate(&parser->sources->arena, sizeof *entry);

    if (parser->syntax.entry_count == MAX_ENTRIES)
        error_at(parser->sources, place, "the copybook has more than %d entries", MAX_ENTRIES);
    if (!entry || parser->syntax.entry_count == MAX_ENTRIES || too_many_errors(parser->sources))
        return false;
    entry->place = place;
    entry->level = level;
    if (!is_level(level)) {
        error_at(parser->sources, place, "a level number is 01 to 49, 66, 77, 78 or 88");
        entry->level = parser->entry && entry_is_item(parser->entry) ? parser->entry->level : 49;
        entry->is_broken = true;
    }
    *(parser->entry ? &parser->entry->next : &parser->syntax.entries) = entry;
    parser->entry = entry;
    parser->syntax.entry_count++;
    return true;
}

bool entry_finish(struct parser *parser)
{
    const struct entry *entry = parser->entry;
    struct constant *constant;

    if ((entry->sql_type.size > 0 || entry->is_varying) && entry_is_item(entry))
        return sql_type_write_out(parser);
    if (entry->level != 78 || !entry->name || !entry->values)
        return true;
    if (parser->constant_count++ == MAX_CONSTANTS) {
        error_at(parser->sources, entry->place, "the copybook has more than %d constants",
                 MAX_CONSTANTS);
        return false;
    }
    constant = arena_allocate(&parser->sources->arena, sizeof *constant);
    if (constant) {
        *constant = (struct constant){entry->name, entry->values->range.low, parser->constants};
        parser->constants = constant;
    }
    return constant != NULL;
}

const struct literal *constant_find(const struct parser *parser, struct span name)
{
    for (const struct constant *constant = parser->constants; constant; constant = constant->older)
        if (word_is(name, constant->name))
            return &constant->literal;
    return NULL;
}

void entry_add_clause(struct parser *parser, enum clause clause, struct place place)
{
    struct entry *entry = parser->entry;

    if (entry_has(entry, clause))
        error_at(parser->sources, place, "%s has a second %s clause",
                 entry->name ? entry->name : "FILLER", clause_name(clause));
    entry->clauses |= 1U << clause;
    entry->clause_places[clause] = place;
}

void entry_set_usage(struct parser *parser, enum usage usage, struct place place)
{
    if (parser->entry->usage != usage)
        entry_add_clause(parser, CLAUSE_USAGE, place);
    parser->entry->usage = usage;
}

void entry_set_sign(struct parser *parser, bool leading, struct place place)
{
    struct entry *entry = parser->entry;

    if (!entry_has(entry, CLAUSE_SIGN) || entry->sign_leading || entry->sign_trailing)
        entry_add_clause(parser, CLAUSE_SIGN, place);
    entry->sign_leading = leading;
    entry->sign_trailing = !leading;
}

void entry_imply_picture(struct parser *parser, char symbol, uint64_t count, struct place place)
{
    char picture[32];

    (void)snprintf(picture, sizeof picture, "%s%c(%" PRIu64 ")", symbol == 'S' ? "S" : "",
                   symbol == 'S' ? '9' : symbol, count);
    entry_add_clause(parser, CLAUSE_PICTURE, place);
    parser->entry->picture = arena_copy(parser->lasting, span_of_string(picture));
}

/* A level 88 entry is then left as a level 78 one with no value is: it has no effect. */
void entry_skip_value(struct parser *parser, struct place place)
{
    warning_at(parser->sources, place, "this VALUE is no literal, and is ignored");
    if (parser->entry->level == 88)
        parser->entry->level = 78;
}

static void *new_operand(struct parser *parser, size_t size, struct place place)
{
    if (parser->operand_count++ < MAX_OPERANDS)
        return arena_allocate(&parser->sources->arena, size);
    error_at(parser->sources, place, "the copybook has more than %d values and references",
             MAX_OPERANDS);
    parser->entry->is_broken = true;
    return NULL;
}

bool entry_add_value(struct parser *parser, struct value_range range, struct place place)
{
    struct value *value = new_operand(parser, sizeof *value, place);

    if (!value)
        return false;
    *value = (struct value){range, place, NULL};
    *(parser->entry->values ? &parser->last_value->next : &parser->entry->values) = value;
    parser->last_value = value;
    return true;
}

struct reference *reference_new(struct parser *parser, const char *name, struct place place,
                                struct reference *qualifier)
{
    struct reference *reference = new_operand(parser, sizeof *reference, place);

    if (reference)
        *reference = (struct reference){name, place, qualifier};
    return reference;
}

struct literal literal_join(struct parser *parser, struct literal left, struct literal right,
                            struct place place)
{
    size_t size = left.text.size + right.text.size;
    uint8_t *bytes;

    parser->joined_bytes += size;
    if (left.kind != right.kind || parser->joined_bytes > MAX_JOINED_BYTES) {
        error_at(parser->sources, place, "%s",
                 left.kind != right.kind ? "& joins only literals of one kind"
                                         : "too much is joined with &");
        return left;
    }
    if (left.text.size == 0 || right.text.size == 0)
        return left.text.size == 0 ? right : left;
    bytes = arena_allocate(parser->lasting, size + 1);
    if (bytes) {
        memcpy(bytes, left.text.data, left.text.size);
        memcpy(bytes + left.text.size, right.text.data, right.text.size);
        left.text = span_of(bytes, size);
    }
    return left;
}

uint32_t literal_count(struct parser *parser, struct literal literal, struct place place)
{
    struct span digits = span_from(literal.text, byte_at(literal.text, 0) == '+');
    bool whole = literal.kind == LITERAL_NUMBER;

    for (size_t i = 0; i < digits.size; i++)
        whole &= is_digit(digits.data[i]);
    if (!whole)
        error_at(parser->sources, place, "a whole number is needed here");
    return whole ? token_integer(digits) : 1;
}
