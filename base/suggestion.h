/* Finds the name that a misspelt word was meant to be. */
#ifndef COBZ_BASE_SUGGESTION_H
#define COBZ_BASE_SUGGESTION_H

#include "base/span.h"

struct suggestion {
    struct span word;
    const char *best; /* NULL while no name offered is near enough */
    size_t distance;  /* a better name needs fewer edits than this */
};

/* Borrows `word`. */
struct suggestion suggestion_for(struct span word);

/* Keeps `name` if it is the nearest so far, without regard to case. */
void suggestion_offer(struct suggestion *suggestion, const char *name);

#endif
