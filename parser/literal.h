/* The literals of VALUE clauses. */
#ifndef COBZ_PARSER_LITERAL_H
#define COBZ_PARSER_LITERAL_H

#include "base/span.h"

enum literal_kind {
    LITERAL_TEXT,   /* `text` is UTF-8, without its quotes */
    LITERAL_BYTES,  /* X'..': `text` is the bytes themselves */
    LITERAL_NUMBER, /* `text` is a sign if any, digits, and '.' for the decimal point */
    LITERAL_ZERO,
    LITERAL_SPACE,
    LITERAL_LOW_VALUE, /* and NULL */
    LITERAL_HIGH_VALUE,
    LITERAL_QUOTE,
};

struct literal {
    enum literal_kind kind;
    bool all; /* ALL: repeated to fill the field */
    struct span text;
};

struct value_range {
    struct literal low;
    struct literal high; /* the same as `low` without THRU */
    bool thru;
};

#endif
