/* Rows that are evidently of several views, though they agree in all type fields found so far.
 * One more field, or two together, may divide them. */
#include "codec/survey/types/type_search.h"

#define LEAST_MISFITS 3          /* fewer may be damaged records */
#define MISFITS_PER_STRAY 8      /* a type field leaves at most one in so many unexplained */
#define ROWS_PER_GROUP 3         /* smaller groups of rows agree by chance */
#define MISFITS_PER_PAIR_GROUP 2 /* pairs of fields are so many that they need more evidence */

bool fits_clearly_better(struct fit other, struct fit own)
{
    return (own.faults > 0 || own.points < 0) && other.faults == 0 && other.points > 0 &&
           other.points >= own.points + LEAST_MARGIN;
}

bool fits_other_view(const struct type_search *search, uint32_t view, struct span record)
{
    struct fit own = search_fit(search, view, record);

    for (size_t i = 0; i < search->view_count && (own.faults > 0 || own.points < 0); i++)
        if (search->views[i] != view && !view_is_plain(search->items, search->views[i]) &&
            fits_clearly_better(search_fit_until_fault(search, search->views[i], record), own))
            return true;
    return false;
}

/* Text fits so much that it takes numbers, valid in one view and not in the other, to be sure. */
static bool is_surely_better(struct fit other, struct fit own)
{
    return fits_clearly_better(other, own) && own.faults > 0 && other.numbers > 0;
}

/* For each row and view: whether the row is evidently of another. */
struct misfits {
    bool of[ROWS][MAX_VIEWS];
    size_t undivided; /* rows that the best one view leaves as misfits */
};

/* The misfits that remain if each group of rows has a view of its own. */
static size_t count_misfits(const struct type_search *search, const struct misfits *misfits,
                            const uint8_t *groups, size_t group_count)
{
    size_t total = 0;

    for (size_t group = 0; group < group_count; group++) {
        size_t fewest = ROWS;

        for (size_t view = 0; view < search->view_count && fewest > 0; view++) {
            size_t count = 0;

            for (size_t row = 0; row < search->row_count; row++)
                count += groups[row] == group && misfits->of[row][view];
            fewest = min_size(fewest, count);
        }
        total += fewest;
    }
    return total;
}

static void find_misfits(const struct type_search *search,
                         bool (*is_better)(struct fit, struct fit), struct misfits *misfits)
{
    static const uint8_t one_group[ROWS] = {0};

    for (size_t row = 0; row < search->row_count; row++) {
        const struct fit *fits = search->fits[row];
        struct fit best = fits[search_best_view(search, fits, false)];

        for (size_t view = 0; view < search->view_count; view++)
            misfits->of[row][view] =
                view_is_plain(search->items, search->views[view]) || is_better(best, fits[view]);
    }
    misfits->undivided = count_misfits(search, misfits, one_group, 1);
}

/* The rows as a field divides them. */
struct division {
    uint32_t field;
    size_t count;
    uint8_t groups[ROWS];
};

static struct division divide_further(const struct type_search *search,
                                      const struct division *first, const struct division *second)
{
    struct division both = {.field = first->field};

    for (size_t row = 0; row < search->row_count; row++) {
        size_t like = 0;

        while (first->groups[like] != first->groups[row] ||
               second->groups[like] != second->groups[row])
            like++;
        both.groups[row] = like == row ? (uint8_t)both.count++ : both.groups[like];
    }
    return both;
}

static void offer_division(const struct type_search *search, const struct misfits *misfits,
                           const struct division *division, struct division *best)
{
    if (division->count < best->count && division->count * ROWS_PER_GROUP <= search->row_count &&
        count_misfits(search, misfits, division->groups, division->count) * MISFITS_PER_STRAY <=
            misfits->undivided)
        *best = *division;
}

/* The field that explains the misfits with fewest values, or else the first of such a pair. */
static uint32_t dividing_field(const struct type_search *search, const struct misfits *misfits,
                               int least_signs)
{
    struct division divisions[MAX_CANDIDATES];
    struct division best = {.field = NO_ITEM, .count = ROWS};
    size_t count = 0;

    if (misfits->undivided < LEAST_MISFITS)
        return NO_ITEM;
    for (size_t i = 0; i < search->candidate_count; i++) {
        struct division *division = &divisions[count];

        division->field = search->candidates[i];
        division->count = search_group_rows(search, division->field, division->groups);
        if (division->count > 1 && division->count <= most_type_values(search, division->field) &&
            type_field_signs(&search->items[division->field]) >= least_signs)
            offer_division(search, misfits, &divisions[count++], &best);
    }
    if (best.field != NO_ITEM)
        return best.field;
    best.count = misfits->undivided / MISFITS_PER_PAIR_GROUP + 1;
    for (size_t i = 0; i < count; i++)
        for (size_t k = i + 1; k < count; k++) {
            struct division both = divide_further(search, &divisions[i], &divisions[k]);

            offer_division(search, misfits, &both, &best);
        }
    return best.field;
}

uint32_t field_dividing_mixed_rows(struct type_search *search)
{
    struct misfits misfits;

    find_misfits(search, fits_clearly_better, &misfits);
    if (misfits.undivided < LEAST_MISFITS)
        return NO_ITEM;
    uint32_t field = dividing_field(search, &misfits, 1);

    if (field != NO_ITEM)
        return field;
    find_misfits(search, is_surely_better, &misfits);
    return dividing_field(search, &misfits, 0);
}

/* How many rows are surely of one view rather than the other. */
static size_t rows_rather_of(const struct type_search *search, size_t one, size_t other)
{
    size_t count = 0;

    for (size_t row = 0; row < search->row_count; row++)
        count += is_surely_better(search->fits[row][one], search->fits[row][other]);
    return count;
}

void note_mixed_rows(struct type_search *search)
{
    struct type_doubt *doubt = &search->survey->type_doubt;

    for (size_t i = 0; i < search->view_count && doubt->kind == TYPE_DOUBT_NONE; i++)
        if (rows_rather_of(search, i, search->usual) >= LEAST_MISFITS &&
            rows_rather_of(search, search->usual, i) >= LEAST_MISFITS)
            *doubt = (struct type_doubt){.kind = TYPE_DOUBT_UNTOLD,
                                         .taken = search->views[search->usual],
                                         .other = search->views[i]};
}
