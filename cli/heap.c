/* On a file of a few megabytes, the first touches of small pages can take a third of the time. So
 * the heap starts on huge pages, all threads share it, and freed memory stays in it to be used
 * again. */
#include "cli/heap.h"

#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

#if defined(__GLIBC__) && defined(MADV_HUGEPAGE)
#include <malloc.h>

#define HUGE_PAGE (2 << 20)
#define HUGE_PART (24 * HUGE_PAGE) /* only what is touched takes memory */

static void ask_for_huge_pages(void)
{
    static void *volatile small_pages; /* those before the first huge one, kept out of use */
    char *memory = malloc(HUGE_PAGE + HUGE_PART);

    if (!memory)
        return;

    size_t gap = HUGE_PAGE - (uintptr_t)memory % HUGE_PAGE;
    (void)madvise(memory + gap, HUGE_PART, MADV_HUGEPAGE);
    small_pages = realloc(memory, gap);
    (void)small_pages;
}

void heap_start(void)
{
    /* The first threshold makes one large piece come from the heap. Later ones have their own
     * mappings, which go back to the system when they are freed. */
    if (mallopt(M_MMAP_THRESHOLD, HUGE_PART + 2 * HUGE_PAGE) &&
        mallopt(M_TRIM_THRESHOLD, 2 * HUGE_PART))
        ask_for_huge_pages();
    (void)mallopt(M_MMAP_THRESHOLD, HUGE_PAGE);
    (void)mallopt(M_ARENA_MAX, 1);
}
#else
void heap_start(void)
{
}
#endif
