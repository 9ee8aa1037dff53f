/* The state of the search for one column's coding, and its quick rankings of other columns. */
#ifndef COBZ_CODEC_METHODS_COLUMNS_CODING_SEARCH_H
#define COBZ_CODEC_METHODS_COLUMNS_CODING_SEARCH_H

#include "codec/methods/columns/column_planner.h"

#define MAX_CANDIDATES 1024

/* The arrays have an element for each row of the sample. */
struct coding_search {
    struct column_planner *planner;
    struct column_sample *sample;
    struct column_source *earlier;
    uint32_t earlier_count;
    struct column_source *target;
    uint64_t *values;
    uint64_t *previous;
    uint64_t *successors;
    uint64_t *guesses;
    uint64_t *bases;
    uint64_t *operands;
    uint8_t *specials;
    uint8_t *symbols; /* the byte before them may be written */
};

enum column_role {
    AS_KEY,
    AS_BASE,
    AS_CONTEXT
};

/* Lists the nearest earlier columns, and some that others have found useful. */
size_t search_candidates(const struct coding_search *search, enum column_role role, uint32_t *list);

/* Of some keys, those that give the most hits, and the least distances. NO_ITEM where no key beats
 * the previous row. */
void search_keys(const struct coding_search *search, const uint32_t *list, size_t count,
                 uint32_t *for_guess, uint32_t *for_base);

/* Each sets the base that is nearest to the values: another column, or two combined. False if none
 * promises anything. */
bool search_beside(const struct coding_search *search, struct coding *coding);
bool search_pair(const struct coding_search *search, struct coding *coding);

#endif
