/* USAGE SQL TYPE IS, which DCLGEN writes, as the entries that Db2's precompiler makes of it. */
#include "parser/parser.h"
#include "parser/words.h"

#include <inttypes.h>
#include <stdio.h>

#define PART_LEVEL 49
#define ROWID_BYTES 40

static const struct sql_type {
    const char *word;
    char symbol;         /* of the data's picture; 0 for a locator, which is only a number */
    const char *count;   /* the picture of the length before the data, or NULL */
    const char *ends[2]; /* of the names of those two */
} sql_types[] = {
    {"BINARY", 'X', NULL, {0}},
    {"VARBINARY", 'X', "S9(4)", {"-LEN", "-TEXT"}},
    {"ROWID", 'X', "S9(4)", {"-LEN", "-TEXT"}},
    {"BLOB", 'X', "S9(9)", {"-LENGTH", "-DATA"}},
    {"CLOB", 'X', "S9(9)", {"-LENGTH", "-DATA"}},
    {"DBCLOB", 'G', "S9(9)", {"-LENGTH", "-DATA"}},
    {"BLOB-LOCATOR", 0, NULL, {0}},
    {"CLOB-LOCATOR", 0, NULL, {0}},
    {"DBCLOB-LOCATOR", 0, NULL, {0}},
    {"RESULT-SET-LOCATOR", 0, NULL, {0}},
};

static const struct sql_type *take_type(struct span *text)
{
    take_if(text, "SQL");
    take_if(text, "TYPE");
    take_if(text, "IS");
    if (take_if(text, "XML"))
        take_if(text, "AS");
    for (size_t i = 0; i < COUNT_OF(sql_types); i++)
        if (take_if(text, sql_types[i].word))
            return &sql_types[i];
    return NULL;
}

/* Such as (100) or (32K); 0 if there is none. */
static uint64_t length_in(struct span text)
{
    uint64_t length = 0;

    for (size_t i = 0; i < text.size && length <= UINT32_MAX; i++) {
        uint8_t character = upper_case(text.data[i]);

        if (is_digit(character))
            length = length * 10 + (character - '0');
        else
            length <<= character == 'K' ? 10 : character == 'M' ? 20 : character == 'G' ? 30 : 0;
    }
    return length;
}

static void describe(struct parser *parser, const char *picture, struct place place)
{
    entry_add_clause(parser, CLAUSE_PICTURE, place);
    parser->entry->picture = arena_copy(parser->lasting, span_of_string(picture));
    if (picture[0] == 'S') {
        entry_add_clause(parser, CLAUSE_USAGE, place);
        parser->entry->usage = USAGE_COMP_5;
    }
}

static bool add_part(struct parser *parser, const char *group, const char *end, const char *picture,
                     struct place place)
{
    size_t size = strlen(group) + strlen(end) + 1;
    char *name = arena_allocate(parser->lasting, size);

    if (!name || !entry_begin(parser, PART_LEVEL, place))
        return false;
    (void)snprintf(name, size, "%s%s", group, end);
    parser->entry->name = name;
    describe(parser, picture, place);
    return true;
}

bool sql_type_write_out(struct parser *parser)
{
    struct entry *entry = parser->entry;
    struct span text = entry->sql_type;
    struct place place = passage_place(parser->code, text);
    const struct sql_type *type = take_type(&text);
    uint64_t length = type && strcmp(type->word, "ROWID") == 0 ? ROWID_BYTES : length_in(text);
    const char *group = entry->name ? entry->name : "FILLER";
    char picture[32];

    if (!type || (type->symbol && length == 0) || (type->count && entry->level >= PART_LEVEL)) {
        error_at(parser->sources, place, "this SQL TYPE has no fixed place in a record");
        entry->is_broken = true;
        return true;
    }
    (void)snprintf(picture, sizeof picture, "%c(%" PRIu64 ")", type->symbol, length);
    if (type->count)
        return add_part(parser, group, type->ends[0], type->count, place) &&
               add_part(parser, group, type->ends[1], picture, place);
    describe(parser, type->symbol ? picture : "S9(9)", place);
    return true;
}
