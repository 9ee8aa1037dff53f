/* The search is greedy: the base, the guess, the buckets, then the context. */
#include "codec/columns/buckets.h"
#include "codec/columns/search.h"

#define NUMBER_MANTISSA 2
#define WORD_ARRAYS 6
#define FACTOR_ROWS 128

struct trial {
    struct coding coding;
    uint64_t plain_cost;
    uint64_t cost; /* with that of the plain bits */
};

void column_planner_free(struct column_planner *planner)
{
    row_sample_free(&planner->sample);
    estimator_free(&planner->estimator);
    buffer_free(&planner->arrays);
}

bool column_planner_start(struct column_planner *planner, const struct effort *effort,
                          enum cpu_level cpu, size_t count)
{
    size_t size = min_size(effort->sample, count);

    planner->effort = effort;
    planner->cpu = cpu;
    return row_sample_start(&planner->sample, effort->sample, count) &&
           estimator_start(&planner->estimator, size, count) &&
           buffer_renew(&planner->arrays, size * (WORD_ARRAYS * sizeof(uint64_t) + 2) + 1);
}

static const uint64_t *sample_bases(const struct search *search, const struct coding *coding)
{
    struct row_sample *sample = search->sample;

    if (coding->base <= BASE_PREVIOUS)
        return search->previous;
    if (coding->base == BASE_KEYED) {
        sample_keyed(sample, search->subject, &search->earlier[coding->key], sample->size,
                     search->bases);
        return search->bases;
    }
    sample_values(sample, &search->earlier[coding->first], sample->size, search->guesses);
    if (coding->base > BASE_BESIDE)
        sample_values(sample, &search->earlier[coding->second], sample->size, search->operands);
    coding_combine(coding, search->guesses, search->operands, search->bases, sample->size);
    return search->bases;
}

static const uint64_t *sample_guesses(const struct search *search, const struct coding *coding)
{
    if (coding->guess != GUESS_KEYED)
        return coding->guess == GUESS_SUCCESSOR ? search->successors : search->previous;
    if (coding->base == BASE_KEYED)
        return search->bases;
    sample_keyed(search->sample, search->subject, &search->earlier[coding->key],
                 search->sample->size, search->guesses);
    return search->guesses;
}

/* Leaves the sample's symbols in the search. */
static struct trial try_coding(const struct search *search, struct coding coding)
{
    struct predicted cells = {.values = search->values,
                              .specials = search->subject->specials ? search->specials : NULL,
                              .bases = sample_bases(search, &coding),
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
    return (struct trial){coding, plain_cost,
                          plain_cost + estimate_plain(&search->planner->estimator,
                                                      span_of(search->symbols, cells.count))};
}

/* What a coding adds to the time of each cell, in rough nanoseconds times 4. */
static unsigned slowness(const struct search *search, const struct coding *coding)
{
    const struct column *key =
        coding_has_key(coding) ? &search->earlier[coding->key].column : &search->subject->column;
    unsigned remembering = key->range > search->sample->count ? 12 : 5;
    bool is_direct =
        search->subject->column.form != COLUMN_NUMBERS && !coding->guess && !coding->base;

    return (coding_has_key(coding) || coding->guess == GUESS_SUCCESSOR ? remembering : 0) +
           (is_direct ? 0 : 3) + (coding->base == BASE_PRODUCT ? 4 : coding->base != BASE_NONE) +
           (coding->guess != GUESS_NONE) + (coding->factor != 0) +
           (coding->context != CONTEXT_NONE);
}

static uint64_t price_of(const struct search *search, const struct trial *trial)
{
    return trial->cost + search->sample->size * slowness(search, &trial->coding) *
                             search->planner->effort->time_price / 4;
}

static bool take_if_better(const struct search *search, struct trial trial, struct trial *best)
{
    if (price_of(search, &trial) >= price_of(search, best))
        return false;
    *best = trial;
    return true;
}

static void offer(const struct search *search, struct coding coding, struct trial *best)
{
    take_if_better(search, try_coding(search, coding), best);
}

static bool is_cheap(const struct search *search, const struct trial *trial, unsigned sixteenths)
{
    return trial->cost < search->sample->size * ONE_BIT * sixteenths / 16;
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

static struct coding with_base(const struct search *search, struct coding coding, enum base base)
{
    coding.base = base;
    coding.origin = 0;
    coding.is_signed = true;
    coding.mantissa = mantissa_for(search->subject->column.range, 1, NUMBER_MANTISSA);
    return coding;
}

static size_t count_hits(const struct search *search, const uint64_t *guesses)
{
    size_t hits = 0;

    for (size_t i = 0; i < search->sample->size; i++)
        hits += (search->values[i] == guesses[i]) & !search->specials[i];
    return hits;
}

static void offer_guesses(const struct search *search, uint32_t key, struct trial *best)
{
    const struct coding start = best->coding;
    struct coding coding = start;
    size_t repeats = count_hits(search, search->previous);
    size_t enough = search->sample->size / 16;

    coding.guess = GUESS_PREVIOUS;
    if (repeats > enough && start.base != BASE_PREVIOUS)
        offer(search, coding, best);
    if (search->subject->column.range >= 32 && start.base != BASE_KEYED &&
        (search->subject->column.form != COLUMN_NUMBERS || search->planner->effort->both_forms) &&
        repeats < search->sample->size - enough) {
        coding.guess = GUESS_SUCCESSOR;
        sample_successors(search->sample, search->subject, search->successors);
        if (count_hits(search, search->successors) > max_size(repeats, enough))
            offer(search, coding, best);
    }
    if (key != NO_ITEM && start.base != BASE_KEYED) {
        coding.guess = GUESS_KEYED;
        coding.key = key;
        offer(search, coding, best);
    }
}

static uint64_t common_factor(uint64_t a, uint64_t b)
{
    while (b != 0) {
        uint64_t rest = a % b;

        a = b;
        b = rest;
    }
    return a;
}

/* Tries a factor of all the distances, and the power of ten that saves most. */
static void offer_factors(const struct search *search, struct trial *best)
{
    static const uint32_t tens[] = {10, 100, 1000, 10000, 1000000};
    struct coding coding = best->coding;
    const uint64_t *bases = sample_bases(search, &coding);
    size_t multiples[COUNT_OF(tens)] = {0};
    uint64_t common = 0;
    size_t rows = 0;

    if (!coding.base && (int64_t)coding.origin > 0)
        coding.origin -= coding.origin % 1000000;
    for (size_t i = 0; i < search->sample->size; i += 1 + search->sample->size / FACTOR_ROWS) {
        uint64_t distance = search->values[i] - coding.origin - (coding.base ? bases[i] : 0);
        uint64_t magnitude = (int64_t)distance < 0 ? 0 - distance : distance;

        if (magnitude == 0 || search->specials[i])
            continue;
        rows++;
        common = common == 1 ? 1 : common_factor(magnitude, common);
        for (size_t j = 0; j < COUNT_OF(tens) && magnitude % tens[j] == 0; j++)
            multiples[j]++;
    }
    size_t saving = 0;
    for (size_t j = 0; j < COUNT_OF(tens); j++) {
        if (multiples[j] * 4 > rows && multiples[j] * bit_length(tens[j] / 2) > saving) {
            saving = multiples[j] * bit_length(tens[j] / 2);
            coding.factor = tens[j];
        }
    }
    if (common > 1 && common <= UINT32_MAX && rows * bit_length(common / 2) > saving)
        coding.factor = (uint32_t)common;
    if (coding.factor)
        offer(search, coding, best);
}

/* Keeps two: the cheapest as it is, and the one that gains most if a context tells its symbols. */
static void offer_base(const struct search *search, struct coding coding, struct trial *best,
                       struct trial *leanest)
{
    struct trial trial = try_coding(search, coding);

    take_if_better(search, trial, best);
    if (price_of(search, &trial) + trial.plain_cost <
        price_of(search, leanest) + leanest->plain_cost)
        *leanest = trial;
}

static void offer_buckets(const struct search *search, struct trial *best)
{
    if (best->plain_cost > best->cost / 16)
        offer_factors(search, best);
    if (best->plain_cost > best->cost / 16) {
        struct coding coding = best->coding;

        coding.mantissa = mantissa_for(search->subject->column.range / (coding.base ? 4 : 1),
                                       coding_family_bits(&coding), MAX_MANTISSA);
        if (coding.mantissa > best->coding.mantissa)
            offer(search, coding, best);
    }
}

/* Returns whether `leanest` has a base of its own. */
static bool offer_numbers(const struct search *search, struct trial *best, struct trial *leanest)
{
    struct coding coding = with_base(search, best->coding, BASE_NONE);
    uint32_t for_guess = NO_ITEM;
    uint32_t for_base = NO_ITEM;

    if ((int64_t)search->subject->column.least < 0)
        offer_base(search, coding, best, leanest);
    offer_base(search, with_base(search, coding, BASE_PREVIOUS), best, leanest);
    if (is_cheap(search, best, 1))
        return false;
    search_keys(search, &for_guess, &for_base);
    coding.key = for_base;
    if (for_base != NO_ITEM)
        offer_base(search, with_base(search, coding, BASE_KEYED), best, leanest);
    if (search_beside(search, &coding))
        offer_base(search, coding, best, leanest);
    if (!is_cheap(search, best, 48) && search_pair(search, &coding))
        offer_base(search, coding, best, leanest);

    bool differs = leanest->coding.base != best->coding.base;
    offer_guesses(search, for_guess, best);
    offer_buckets(search, best);
    return differs;
}

static void offer_dictionary(const struct search *search, struct trial *best)
{
    uint32_t for_guess = NO_ITEM;
    uint32_t for_base = NO_ITEM;

    if (is_cheap(search, best, 1))
        return;
    search_keys(search, &for_guess, &for_base);
    offer_guesses(search, for_guess, best);
    if (search->subject->column.range >= 32)
        offer(search, with_base(search, best->coding, BASE_PREVIOUS), best);
}

/* For the symbols that the trial left in the search. */
static uint64_t cost_in_context(const struct search *search, const struct trial *trial)
{
    const struct coding *coding = &trial->coding;
    const uint8_t *contexts = coding->context == CONTEXT_PREVIOUS
                                  ? search->symbols - 1
                                  : search->earlier[coding->neighbour].sample_symbols;

    return trial->plain_cost + estimate_in_context(&search->planner->estimator,
                                                   span_of(search->symbols, search->sample->size),
                                                   contexts, coding->shift);
}

static bool offer_context(const struct search *search, enum context context, uint32_t neighbour,
                          unsigned shift, struct trial *best)
{
    struct trial trial = *best;

    trial.coding.context = context;
    trial.coding.neighbour = neighbour;
    trial.coding.shift = shift;
    trial.cost = cost_in_context(search, &trial);
    return take_if_better(search, trial, best);
}

/* Numbers are first tried by their octave, since a sample is too small to show more. */
static unsigned usual_shift(enum column_form form, const struct coding *coding, uint64_t range)
{
    if (form != COLUMN_NUMBERS && !coding->base)
        return range < SYMBOL_COUNT ? 0 : 2;
    return min_size(coding->mantissa + coding_family_bits(coding), 4);
}

static void offer_contexts(const struct search *search, struct trial *best)
{
    const struct column *own = &search->subject->column;
    uint32_t list[MAX_CANDIDATES];
    size_t count = search_candidates(search, AS_CONTEXT, list);

    *best = try_coding(search, best->coding);
    search->symbols[-1] = 0;
    offer_context(search, CONTEXT_PREVIOUS, 0, usual_shift(own->form, &best->coding, own->range),
                  best);
    for (size_t i = 0; i < count && best->cost - best->plain_cost > search->sample->size * 8; i++) {
        const struct column *other = &search->earlier[list[i]].column;

        offer_context(search, CONTEXT_BESIDE, list[i],
                      usual_shift(other->form, &other->coding, other->range), best);
    }
    for (const struct coding *coding = &best->coding; coding->context && coding->shift > 0;)
        if (!offer_context(search, coding->context, coding->neighbour, coding->shift - 1, best))
            break;
}

static void offer_rival(const struct search *search, struct trial rival, struct trial *best)
{
    if (search->subject->column.form == COLUMN_NUMBERS)
        offer_buckets(search, &rival);
    offer_contexts(search, &rival);
    take_if_better(search, rival, best);
}

static struct search start_search(struct column_planner *planner, struct source *earlier,
                                  uint32_t count, struct source *subject)
{
    size_t size = planner->sample.size;
    uint64_t *words = (uint64_t *)planner->arrays.data;
    uint8_t *bytes = (uint8_t *)(words + WORD_ARRAYS * size);
    struct search search = {.planner = planner,
                            .sample = &planner->sample,
                            .earlier = earlier,
                            .earlier_count = count,
                            .subject = subject,
                            .values = words,
                            .previous = words + size,
                            .successors = words + 2 * size,
                            .guesses = words + 3 * size,
                            .bases = words + 4 * size,
                            .operands = words + 5 * size,
                            .specials = bytes,
                            .symbols = bytes + size + 1};

    sample_values(search.sample, subject, size, search.values);
    sample_previous(search.sample, subject, search.previous);
    for (size_t i = 0; i < size; i++)
        search.specials[i] = subject->specials ? subject->specials[search.sample->rows[i]] : 0;
    return search;
}

uint64_t plan_coding(struct column_planner *planner, struct source *earlier, uint32_t count,
                     struct source *subject)
{
    const struct search search = start_search(planner, earlier, count, subject);
    struct column *column = &subject->column;
    bool is_number = column->form == COLUMN_NUMBERS;
    struct trial plain = try_coding(
        &search,
        (struct coding){.origin = column->least,
                        .mantissa = mantissa_for(column->range, 0,
                                                 is_number ? NUMBER_MANTISSA : MAX_MANTISSA)});
    struct trial best = plain;
    struct trial leanest = plain;
    bool has_rival = is_number && offer_numbers(&search, &best, &leanest);

    if (!is_number)
        offer_dictionary(&search, &best);

    /* A context may do for the plain values what a prediction did, and more. */
    bool predicts = best.coding.base || best.coding.guess;
    offer_contexts(&search, &best);
    if (has_rival && leanest.coding.base)
        offer_rival(&search, leanest, &best);
    if (predicts &&
        (is_number ? plain.cost < best.cost + best.cost / 2 : column->range < SYMBOL_COUNT))
        offer_rival(&search, plain, &best);
    column->coding = best.coding;
    return best.cost * planner->sample.count / planner->sample.size / ONE_BIT;
}

bool plan_again(struct column_planner *planner, struct source *earlier, uint32_t count,
                struct source *subject, const struct kept_coding *kept)
{
    struct column *column = &subject->column;
    struct coding coding = kept->coding;

    if ((kept->form == COLUMN_NUMBERS) != (column->form == COLUMN_NUMBERS))
        return false;
    if (!coding.is_signed)
        coding.origin =
            column->least - (coding.factor ? (column->least - coding.origin) % coding.factor : 0);
    if (column->form != COLUMN_NUMBERS && !coding.base)
        coding.mantissa = mantissa_for(column->range, 0, MAX_MANTISSA);

    const struct search search = start_search(planner, earlier, count, subject);
    size_t size = planner->sample.size;
    if (coding.guess == GUESS_SUCCESSOR)
        sample_successors(search.sample, subject, search.successors);

    struct trial trial = try_coding(&search, coding);
    search.symbols[-1] = 0;
    if (coding.context)
        trial.cost = cost_in_context(&search, &trial);
    column->coding = trial.coding;

    /* An estimate is above the real cost, the more so for a cheap column. */
    uint64_t before = kept->bits * ONE_BIT * size / kept->count;
    return trial.cost <= before + before / 8 + size * ONE_BIT / 8;
}
