/* Conditional compilation within one file: >>DEFINE and >>IF, and Micro Focus's $IF. */
#ifndef COBZ_PARSER_CONDITIONAL_H
#define COBZ_PARSER_CONDITIONAL_H

#include "parser/sources.h"

#define MAX_DEFINITIONS 64

struct definition {
    struct span name;
    struct span value;
};

/* All zeros is the start of a file. It borrows from the file's text. */
struct conditional {
    struct definition definitions[MAX_DEFINITIONS];
    size_t definition_count;
    size_t depth;
    size_t skipped_from;  /* the depth of the branch that is being left out, or 0 */
    bool has_taken;       /* an earlier branch of the IF at that depth was read */
    struct place opening; /* of the outermost open IF */
};

/* Whether the line is such a directive, or is left out by one. */
bool conditional_takes(struct conditional *conditional, struct sources *sources, struct span code,
                       struct place place);

void conditional_finish(const struct conditional *conditional, struct sources *sources);

#endif
