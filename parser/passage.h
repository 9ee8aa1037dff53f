/* Code without margins or comments, which remembers where each of its bytes came from. */
#ifndef COBZ_PARSER_PASSAGE_H
#define COBZ_PARSER_PASSAGE_H

#include "parser/sources.h"

/* All zeros is an empty passage. */
struct passage {
    struct buffer text;
    struct buffer pieces;
};

/* Appends text whose first byte has the number `origin` in the sources. */
void passage_put(struct passage *passage, struct span text, uint32_t origin);

/* Appends a part of another passage's text. */
void passage_copy(struct passage *passage, const struct passage *from, struct span part);

/* Where a part of the passage's text stands in the sources. */
struct place passage_place(const struct passage *passage, struct span part);

/* Frees the passage, and tells `sources` if memory ever ran out for it. */
void passage_free(struct passage *passage, struct sources *sources);

#endif
