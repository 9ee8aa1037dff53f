/* Many small allocations that are freed together. */
#ifndef COBZ_BASE_ARENA_H
#define COBZ_BASE_ARENA_H

#include "base/span.h"

/* All zeros is an empty arena. Running out of memory is remembered in `failed`. */
struct arena {
    struct arena_page *page;
    size_t used;
    bool failed;
};

/* Zeroed and aligned for any type but a vector; or NULL. */
void *arena_allocate(struct arena *arena, size_t size);

/* A copy followed by a NUL; or NULL. */
char *arena_copy(struct arena *arena, struct span bytes);

/* The arena itself may lie in memory that it gave out. */
void arena_free(struct arena *arena);

#endif
