/* An arena is a list of pages, of which only the newest is still being filled. */
#include "base/arena.h"

#include <stdlib.h>

#define PAGE_CAPACITY ((size_t)32 << 10)

struct arena_page {
    struct arena_page *older;
    size_t capacity;
    max_align_t data[];
};

static bool add_page(struct arena *arena, size_t capacity)
{
    struct arena_page *page = malloc(sizeof *page + capacity);

    if (!page)
        return false;
    page->older = arena->page;
    page->capacity = capacity;
    arena->page = page;
    arena->used = 0;
    return true;
}

void *arena_allocate(struct arena *arena, size_t size)
{
    size_t step = (size + _Alignof(max_align_t) - 1) & ~(_Alignof(max_align_t) - 1);
    bool fits = arena->page && step <= arena->page->capacity - arena->used;

    if (size > SIZE_MAX / 2 || !(fits || add_page(arena, max_size(step, PAGE_CAPACITY)))) {
        arena->failed = true;
        return NULL;
    }
    arena->used += step;
    return memset((uint8_t *)arena->page->data + arena->used - step, 0, size);
}

char *arena_copy(struct arena *arena, struct span bytes)
{
    char *copy = arena_allocate(arena, bytes.size + 1);

    if (copy && bytes.size > 0)
        memcpy(copy, bytes.data, bytes.size);
    return copy;
}

void arena_free(struct arena *arena)
{
    struct arena_page *page = arena->page;

    *arena = (struct arena){0};
    while (page) {
        struct arena_page *older = page->older;

        free(page);
        page = older;
    }
}
