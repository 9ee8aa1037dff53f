/* Trying one coding on the sample, alone and in each context. */
#include "codec/methods/columns/coding_trial.h"

#include "codec/methods/columns/buckets.h"

/* What the parts of a coding add to the time of decoding a cell, in rough quarters of a nanosecond.
 * Any other base or guess, a factor and a context add one each. */
#define TIME_UNITS 4
#define TIME_OF_SLOTS 5
#define TIME_OF_HASHED_SLOTS 24
#define TIME_OF_VALUES 3 /* unless symbols lead straight to entries */
#define TIME_OF_PRODUCT 4
#define TIME_OF_LANES 3 /* unless all is plain bits */

#define WIDE_DICTIONARY_SHIFT 2 /* a sample shows too few pairs of so many symbols */
#define MOST_FIRST_SHIFT 4
/* Symbols that cost less than this for each cell leave too little for a context to gain. */
#define LEAST_CONTEXT_COST (ONE_BIT / 32)

const uint64_t *trial_bases(const struct coding_search *search, const struct coding *coding)
{
    struct column_sample *sample = search->sample;

    if (coding->base <= BASE_PREVIOUS)
        return search->previous;
    if (coding->base == BASE_KEYED) {
        sample_keyed(sample, search->target, &search->earlier[coding->key], sample->size,
                     search->bases);
        return search->bases;
    }
    sample_values(sample, &search->earlier[coding->first], sample->size, search->guesses);
    if (coding->base > BASE_BESIDE)
        sample_values(sample, &search->earlier[coding->second], sample->size, search->operands);
    coding_combine(coding, search->guesses, search->operands, search->bases, sample->size);
    return search->bases;
}

static const uint64_t *sample_guesses(const struct coding_search *search,
                                      const struct coding *coding)
{
    if (coding->guess != GUESS_KEYED)
        return coding->guess == GUESS_SUCCESSOR ? search->successors : search->previous;
    if (coding->base == BASE_KEYED)
        return search->bases;
    sample_keyed(search->sample, search->target, &search->earlier[coding->key],
                 search->sample->size, search->guesses);
    return search->guesses;
}

struct coding_trial trial_of(const struct coding_search *search, struct coding coding)
{
    struct predicted cells = {.values = search->values,
                              .specials = search->target->specials ? search->specials : NULL,
                              .bases = trial_bases(search, &coding),
                              .count = search->sample->size};
    struct bucket_totals totals = {0};

    cells.guesses = sample_guesses(search, &coding);
    for (;; buckets_coarsen(&coding)) {
        totals = (struct bucket_totals){0};
        buckets_encode(&coding, search->planner->cpu, &cells, search->symbols, NULL, &totals);
        if (totals.widest < SYMBOL_COUNT)
            break;
    }
    uint64_t plain_cost = totals.plain_bits * ONE_BIT;
    return (struct coding_trial){
        coding, plain_cost,
        plain_cost +
            estimate_plain(&search->planner->estimator, span_of(search->symbols, cells.count))};
}

static unsigned time_of_slots(const struct coding_search *search, const struct column *key)
{
    return key->range > search->sample->count ? TIME_OF_HASHED_SLOTS : TIME_OF_SLOTS;
}

static uint64_t price_of_time(const struct coding_search *search, unsigned time)
{
    return search->sample->size * time * search->planner->effort->time_price / TIME_UNITS;
}

bool trial_affords_key(const struct coding_search *search, const struct coding_trial *trial,
                       const struct column *key)
{
    return price_of_time(search, time_of_slots(search, key) + TIME_OF_VALUES) <
           trial_price(search, trial);
}

static unsigned decoding_time(const struct coding_search *search, const struct coding *coding)
{
    unsigned remembering =
        time_of_slots(search, coding_has_key(coding) ? &search->earlier[coding->key].column
                                                     : &search->target->column);
    bool is_direct =
        search->target->column.form != COLUMN_NUMBERS && !coding->guess && !coding->base;

    return (coding_has_key(coding) || coding->guess == GUESS_SUCCESSOR ? remembering : 0) +
           (is_direct ? 0 : TIME_OF_VALUES) + (coding->low ? 0 : TIME_OF_LANES) +
           (coding->base == BASE_PRODUCT ? TIME_OF_PRODUCT : coding->base != BASE_NONE) +
           (coding->guess != GUESS_NONE) + (coding->factor != 0) +
           (coding->context != CONTEXT_NONE);
}

uint64_t trial_price(const struct coding_search *search, const struct coding_trial *trial)
{
    return trial->cost + price_of_time(search, decoding_time(search, &trial->coding));
}

bool trial_take_if_better(const struct coding_search *search, struct coding_trial trial,
                          struct coding_trial *best)
{
    if (trial_price(search, &trial) >= trial_price(search, best))
        return false;
    *best = trial;
    return true;
}

void try_coding(const struct coding_search *search, struct coding coding, struct coding_trial *best)
{
    trial_take_if_better(search, trial_of(search, coding), best);
}

static struct span sample_contexts(const struct coding_search *search, const struct coding *coding)
{
    return span_of(coding->context == CONTEXT_BESIDE
                       ? search->earlier[coding->neighbour].sample_symbols
                       : search->symbols - 1,
                   search->sample->size);
}

/* A neighbour remembers it for the shift that it was first asked with. */
static uint64_t contexts_part(const struct coding_search *search, const struct coding *coding)
{
    struct column_source *source =
        coding->context == CONTEXT_BESIDE ? &search->earlier[coding->neighbour] : NULL;

    if (source && source->context_cost && source->context_shift == coding->shift)
        return source->context_cost;

    uint64_t part = estimate_contexts(&search->planner->estimator, sample_contexts(search, coding),
                                      coding->shift);
    if (source && !source->context_cost) {
        source->context_cost = part;
        source->context_shift = coding->shift;
    }
    return part;
}

uint64_t trial_cost_in_context(const struct coding_search *search, const struct coding_trial *trial)
{
    const struct coding *coding = &trial->coding;

    return trial->plain_cost + estimate_in_context(&search->planner->estimator,
                                                   span_of(search->symbols, search->sample->size),
                                                   sample_contexts(search, coding).data,
                                                   coding->shift, contexts_part(search, coding));
}

static bool try_context(const struct coding_search *search, enum context context,
                        uint32_t neighbour, unsigned shift, struct coding_trial *best)
{
    struct coding_trial trial = *best;

    trial.coding.context = context;
    trial.coding.neighbour = neighbour;
    trial.coding.shift = shift;
    trial.cost = trial_cost_in_context(search, &trial);
    return trial_take_if_better(search, trial, best);
}

/* Numbers are first tried by their octave, since a sample is too small to show more. */
static unsigned usual_shift(enum column_form form, const struct coding *coding, uint64_t range)
{
    if (form != COLUMN_NUMBERS && !coding->base)
        return range < SYMBOL_COUNT ? 0 : WIDE_DICTIONARY_SHIFT;
    return min_size(coding->mantissa + coding_family_bits(coding), MOST_FIRST_SHIFT);
}

void try_contexts(const struct coding_search *search, struct coding_trial *best)
{
    const struct column *own = &search->target->column;
    uint32_t list[MAX_CANDIDATES];
    size_t count = search_candidates(search, AS_CONTEXT, list);

    *best = trial_of(search, best->coding);
    search->symbols[-1] = 0;

    const uint64_t alone = best->cost;
    try_context(search, CONTEXT_PREVIOUS, 0, usual_shift(own->form, &best->coding, own->range),
                best);
    for (size_t i = 0;
         i < count && best->cost - best->plain_cost > search->sample->size * LEAST_CONTEXT_COST;
         i++) {
        const struct column *other = &search->earlier[list[i]].column;
        const struct coding coding = {.context = CONTEXT_BESIDE,
                                      .neighbour = list[i],
                                      .shift =
                                          usual_shift(other->form, &other->coding, other->range)};

        /* A context saves no more than its own entropy. */
        if (best->cost + (search->planner->estimator.whole_cost - contexts_part(search, &coding)) >
            alone)
            try_context(search, CONTEXT_BESIDE, list[i], coding.shift, best);
    }
    for (const struct coding *coding = &best->coding; coding->context && coding->shift > 0;)
        if (!try_context(search, coding->context, coding->neighbour, coding->shift - 1, best))
            break;
}
