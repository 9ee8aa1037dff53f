/* The search is greedy: the base, the guess, the buckets, then the context. */
#include "codec/methods/columns/coding_trial.h"

#define NUMBER_MANTISSA 2
#define WORD_ARRAYS 6

/* Planning stays in proportion to the table, down to a share of the level's sample. */
#define ROWS_PER_SAMPLED 32
#define LEAST_SAMPLE_SHARE 2

/* Below these costs of a cell, a search cannot gain enough for its time. */
#define NEGLIGIBLE_COST (ONE_BIT / 16) /* for a key or another column */
#define PAIR_SEARCH_COST (3 * ONE_BIT) /* for two columns combined, which is the slowest */

/* A guess must hit in one row of so many to be tried, and plain bits must be such a share of the
 * cost for finer buckets to be tried. */
#define LEAST_HIT_SHARE 16
#define LEAST_PLAIN_SHARE 16
#define CYCLIC_SHARE 4 /* of the rows follow their predecessor again, and are no repeat */
/* With fewer values, the previous symbol as a context does what a successor or a base would. */
#define LEAST_RANGE_TO_PREDICT 32
/* Distances from a base are taken to need this share of the range. */
#define DISTANCE_SHARE 4
/* An estimate is above the real cost, the more so for a cheap column. So a kept coding may cost
 * more than it did by this share, and by this share of a bit for each cell. */
#define KEPT_MARGIN_SHARE 8

void column_planner_free(struct column_planner *planner)
{
    column_sample_free(&planner->sample);
    estimator_free(&planner->estimator);
    buffer_free(&planner->arrays);
}

bool column_planner_start(struct column_planner *planner, const struct effort *effort,
                          enum cpu_level cpu, size_t count)
{
    size_t most = min_size(max_size(count / ROWS_PER_SAMPLED, effort->sample / LEAST_SAMPLE_SHARE) /
                               SAMPLE_RUN * SAMPLE_RUN,
                           effort->sample);
    size_t size = min_size(most, count);

    planner->effort = effort;
    planner->cpu = cpu;
    return column_sample_start(&planner->sample, most, count) &&
           estimator_start(&planner->estimator, size, count) &&
           buffer_renew(&planner->arrays, size * (WORD_ARRAYS * sizeof(uint64_t) + 2) + 1);
}

static bool is_cheap(const struct coding_search *search, const struct coding_trial *trial,
                     uint64_t cell_cost)
{
    return trial->cost < search->sample->size * cell_cost;
}

/* The largest mantissa, up to `most`, with which distances up to `range` fit. */
static unsigned mantissa_for(uint64_t range, unsigned family_bits, unsigned most)
{
    for (unsigned mantissa = most; mantissa > 0; mantissa--) {
        unsigned width = bit_length(range | (uint64_t)1 << mantissa) - mantissa - 1;

        if (((width << mantissa) + (range >> width) + 1) << family_bits <=
            SYMBOL_COUNT - FIRST_BUCKET)
            return mantissa;
    }
    return 0;
}

static struct coding with_base(const struct coding_search *search, struct coding coding,
                               enum base base)
{
    coding.base = base;
    coding.origin = 0;
    coding.is_signed = true;
    coding.mantissa = mantissa_for(search->target->column.range, 1, NUMBER_MANTISSA);
    return coding;
}

static size_t count_hits(const struct coding_search *search, const uint64_t *guesses)
{
    size_t hits = 0;

    for (size_t i = 0; i < search->sample->size; i++)
        hits += (search->values[i] == guesses[i]) & !search->specials[i];
    return hits;
}

static void find_keys(const struct coding_search *search, const struct coding_trial *best,
                      uint32_t *for_guess, uint32_t *for_base)
{
    uint32_t list[MAX_CANDIDATES];
    size_t count = 0;

    for (size_t i = 0, all = search_candidates(search, AS_KEY, list); i < all; i++)
        if (trial_affords_key(search, best, &search->earlier[list[i]].column))
            list[count++] = list[i];
    if (count > 0)
        search_keys(search, list, count, for_guess, for_base);
}

/* Numbers that are near another column's follow that, and not each other. Where successors are too
 * slow for numbers, they may still show that a dictionary would pay. */
static bool may_have_successors(const struct coding_search *search, const struct coding_trial *best)
{
    const struct column *column = &search->target->column;

    return column->range >= LEAST_RANGE_TO_PREDICT && best->coding.base <= BASE_PREVIOUS &&
           (column->form == COLUMN_NUMBERS
                ? !is_cheap(search, best, search->planner->effort->dictionary_gain * ONE_BIT)
                : trial_affords_key(search, best, column));
}

static void try_guesses(const struct coding_search *search, uint32_t key, struct coding_trial *best)
{
    const struct coding start = best->coding;
    struct coding coding = start;
    size_t repeats = count_hits(search, search->previous);
    size_t enough = search->sample->size / LEAST_HIT_SHARE;

    coding.guess = GUESS_PREVIOUS;
    if (repeats > enough && start.base != BASE_PREVIOUS)
        try_coding(search, coding, best);
    if (may_have_successors(search, best) && repeats < search->sample->size - enough) {
        coding.guess = GUESS_SUCCESSOR;
        sample_successors(search->sample, search->target, search->successors);

        size_t hits = count_hits(search, search->successors);
        search->target->is_cyclic = hits > repeats + search->sample->size / CYCLIC_SHARE;
        if (hits > max_size(repeats, enough))
            try_coding(search, coding, best);
    }
    if (key != NO_ITEM && start.base != BASE_KEYED) {
        coding.guess = GUESS_KEYED;
        coding.key = key;
        try_coding(search, coding, best);
    }
}

static void try_buckets(const struct coding_search *search, struct coding_trial *best)
{
    if (best->plain_cost > best->cost / LEAST_PLAIN_SHARE)
        try_factors(search, best);
    if (best->plain_cost > best->cost / LEAST_PLAIN_SHARE) {
        struct coding coding = best->coding;

        coding.mantissa =
            mantissa_for(search->target->column.range / (coding.base ? DISTANCE_SHARE : 1),
                         coding_family_bits(&coding), MAX_MANTISSA);
        if (coding.mantissa > best->coding.mantissa)
            try_coding(search, coding, best);
    }
}

static void try_numbers(const struct coding_search *search, struct coding_trial *best)
{
    struct coding coding = with_base(search, best->coding, BASE_NONE);
    uint32_t for_guess = NO_ITEM;
    uint32_t for_base = NO_ITEM;

    if ((int64_t)search->target->column.least < 0)
        try_coding(search, coding, best);
    try_coding(search, with_base(search, coding, BASE_PREVIOUS), best);
    if (is_cheap(search, best, NEGLIGIBLE_COST))
        return;
    find_keys(search, best, &for_guess, &for_base);
    coding.key = for_base;
    if (for_base != NO_ITEM)
        try_coding(search, with_base(search, coding, BASE_KEYED), best);
    if (search_beside(search, &coding))
        try_coding(search, coding, best);
    if (!is_cheap(search, best, PAIR_SEARCH_COST) && search_pair(search, &coding))
        try_coding(search, coding, best);
    try_guesses(search, for_guess, best);
    try_buckets(search, best);
}

static void try_dictionary(const struct coding_search *search, struct coding_trial *best)
{
    uint32_t for_guess = NO_ITEM;
    uint32_t for_base = NO_ITEM;

    if (is_cheap(search, best, NEGLIGIBLE_COST))
        return;
    find_keys(search, best, &for_guess, &for_base);
    try_guesses(search, for_guess, best);
    if (search->target->column.range >= LEAST_RANGE_TO_PREDICT)
        try_coding(search, with_base(search, best->coding, BASE_PREVIOUS), best);
}

static void try_alternative(const struct coding_search *search, struct coding_trial alternative,
                            struct coding_trial *best)
{
    if (search->target->column.form == COLUMN_NUMBERS)
        try_buckets(search, &alternative);
    try_contexts(search, &alternative);
    trial_take_if_better(search, alternative, best);
}

/* Every value is just its bits, and so has the same symbol. */
static void try_bit_packing(const struct coding_search *search, struct coding_trial *best)
{
    const struct column *column = &search->target->column;
    struct coding coding = {.origin = column->least, .low = bit_length(column->range)};
    uint64_t cost = coding.low * ONE_BIT * search->sample->size;

    if (coding.low > 0 && coding.low <= MAX_LOW && !search->target->specials)
        trial_take_if_better(search, (struct coding_trial){coding, cost, cost}, best);
}

static struct coding_search start_search(struct column_planner *planner,
                                         struct column_source *earlier, uint32_t count,
                                         struct column_source *target)
{
    size_t size = planner->sample.size;
    uint64_t *words = (uint64_t *)planner->arrays.data;
    uint8_t *bytes = (uint8_t *)(words + WORD_ARRAYS * size);
    struct coding_search search = {.planner = planner,
                                   .sample = &planner->sample,
                                   .earlier = earlier,
                                   .earlier_count = count,
                                   .target = target,
                                   .values = words,
                                   .previous = words + size,
                                   .successors = words + 2 * size,
                                   .guesses = words + 3 * size,
                                   .bases = words + 4 * size,
                                   .operands = words + 5 * size,
                                   .specials = bytes,
                                   .symbols = bytes + size + 1};

    sample_values(search.sample, target, size, search.values);
    sample_previous(search.sample, target, search.values, search.previous);
    memset(search.specials, 0, size);
    for (size_t i = 0; target->specials && i < size; i++)
        search.specials[i] = target->specials[search.sample->rows[i]];
    return search;
}

uint64_t plan_coding(struct column_planner *planner, struct column_source *earlier, uint32_t count,
                     struct column_source *target)
{
    const struct coding_search search = start_search(planner, earlier, count, target);
    struct column *column = &target->column;
    bool is_number = column->form == COLUMN_NUMBERS;
    struct coding_trial plain = trial_of(
        &search,
        (struct coding){.origin = column->least,
                        .mantissa = mantissa_for(column->range, 0,
                                                 is_number ? NUMBER_MANTISSA : MAX_MANTISSA)});
    struct coding_trial best = plain;

    if (is_number)
        try_numbers(&search, &best);
    else
        try_dictionary(&search, &best);

    /* A context may do for the plain values what a prediction did, and more. */
    bool predicts = best.coding.base || best.coding.guess;
    try_contexts(&search, &best);
    if (predicts &&
        (is_number ? plain.cost < best.cost + best.cost / 2 : column->range < SYMBOL_COUNT))
        try_alternative(&search, plain, &best);
    if (is_number)
        try_bit_packing(&search, &best);
    column->coding = best.coding;
    return best.cost * planner->sample.count / planner->sample.size / ONE_BIT;
}

bool plan_again(struct column_planner *planner, struct column_source *earlier, uint32_t count,
                struct column_source *target, const struct kept_coding *kept)
{
    struct column *column = &target->column;
    struct coding coding = kept->coding;

    if (kept->form > COLUMN_OCCURRENCES ||
        (kept->form == COLUMN_NUMBERS) != (column->form == COLUMN_NUMBERS))
        return false;
    if (!coding.is_signed)
        coding.origin =
            column->least - (coding.factor ? (column->least - coding.origin) % coding.factor : 0);
    if (column->form != COLUMN_NUMBERS && !coding.base)
        coding.mantissa = mantissa_for(column->range, 0, MAX_MANTISSA);

    const struct coding_search search = start_search(planner, earlier, count, target);
    size_t size = planner->sample.size;
    if (coding.guess == GUESS_SUCCESSOR)
        sample_successors(search.sample, target, search.successors);

    struct coding_trial trial = trial_of(&search, coding);
    search.symbols[-1] = 0;
    if (coding.context)
        trial.cost = trial_cost_in_context(&search, &trial);
    column->coding = trial.coding;

    uint64_t before = kept->bits * ONE_BIT * size / kept->count;
    return trial.cost <= before + before / KEPT_MARGIN_SHARE + size * ONE_BIT / KEPT_MARGIN_SHARE;
}
