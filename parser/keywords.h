/* The keywords of a data description, and what can be said of each without parsing. */
#ifndef COBZ_PARSER_KEYWORDS_H
#define COBZ_PARSER_KEYWORDS_H

#include "base/span.h"

enum keyword_trait {
    STARTS_CLAUSE = 1,
    NEEDS_OPERAND = 2,
    FOLLOWS_NUMBER = 4, /* so a number before it is no level number */
    HAS_NO_SIGN = 8,
};

struct keyword {
    const char *word;
    int token;
    int value; /* an enum usage or enum literal_kind, for the tokens that stand for several */
    unsigned traits;
};

/* In any case. NULL if the word is none. */
const struct keyword *keyword_find(struct span word);

/* The keyword that a misspelt word may stand for, or NULL. */
const char *keyword_near(struct span word);

#endif
