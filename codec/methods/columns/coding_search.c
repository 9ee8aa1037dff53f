/* Other columns are ranked by hits, or by the lengths of distances, on a part of the sample. */
#include "codec/methods/columns/coding_search.h"

#define KEY_ROWS 256
#define PAIR_ROWS 48
#define MAX_OPERANDS 48

/* A column with few values is better as a context than as a key, if the target has few too. */
#define FEW_KEY_VALUES 16
#define FEW_TARGET_VALUES 64
#define LEAST_MATCH_SHARE 16    /* a key predicts nothing unless it returns in one row of so many */
#define COLUMNS_PER_CANDIDATE 8 /* are looked at, which bounds the time in a wide table */
#define LEADING_COLUMNS 2       /* are always candidates, as they often are the record's key */
#define RANKING_SHARE 4         /* of a large sample, since ranking needs less than costing */
/* A pair must save this share of the lengths, since one of many may fit by luck. */
#define PAIR_GAIN_SHARE 4

static bool suits(const struct coding_search *search, const struct column_source *source,
                  enum column_role role)
{
    if (source->column.form == COLUMN_COPIES)
        return false;
    if (role == AS_BASE)
        return source->column.form == COLUMN_NUMBERS;
    if (role == AS_CONTEXT)
        return true;
    if (source->column.range < FEW_KEY_VALUES && search->target->column.range < FEW_TARGET_VALUES)
        return false;
    return !source->has_matches || source->match_count * LEAST_MATCH_SHARE > search->sample->size;
}

size_t search_candidates(const struct coding_search *search, enum column_role role, uint32_t *list)
{
    const struct effort *effort = search->planner->effort;
    size_t near = role == AS_KEY    ? effort->keys
                  : role == AS_BASE ? effort->bases
                                    : effort->neighbours;
    size_t most = min_size(near + near / 2 + 1, role == AS_BASE ? MAX_OPERANDS : MAX_CANDIDATES);
    uint32_t end = search->earlier_count;
    size_t count = 0;

    for (uint32_t steps = 0;
         end > 0 && count < min_size(near, most) && steps < COLUMNS_PER_CANDIDATE * near; steps++)
        if (suits(search, &search->earlier[--end], role))
            list[count++] = end;
    for (uint32_t i = 0; i < min_size(end, COLUMNS_PER_CANDIDATE * near) && count < most; i++) {
        const struct column_source *source = &search->earlier[i];

        if ((source->uses > (role == AS_CONTEXT) || i < LEADING_COLUMNS) &&
            suits(search, source, role))
            list[count++] = i;
    }
    return count;
}

static ALWAYS_INLINE unsigned distance_length(uint64_t value, uint64_t base)
{
    return 63 ^ __builtin_clzll(2 * zigzag(value - base) + 1);
}

struct prediction_fit {
    size_t hits;
    size_t length;
};

static struct prediction_fit fit_of(const struct coding_search *search, const uint64_t *predictions,
                                    size_t size)
{
    struct prediction_fit fit = {0};

    for (size_t i = 0; i < size; i++) {
        size_t counts = (size_t)(search->specials[i] != 0) - 1;

        fit.hits += (search->values[i] == predictions[i]) & counts;
        fit.length += distance_length(search->values[i], predictions[i]) & counts;
    }
    return fit;
}

static size_t ranking_rows(const struct coding_search *search)
{
    return min_size(search->sample->size, max_size(KEY_ROWS, search->sample->size / RANKING_SHARE));
}

void search_keys(const struct coding_search *search, const uint32_t *list, size_t count,
                 uint32_t *for_guess, uint32_t *for_base)
{
    size_t size = ranking_rows(search);
    struct prediction_fit best = fit_of(search, search->previous, size);

    *for_guess = *for_base = NO_ITEM;
    for (size_t i = 0; i < count; i++) {
        sample_keyed(search->sample, search->target, &search->earlier[list[i]], size,
                     search->guesses);

        struct prediction_fit fit = fit_of(search, search->guesses, size);
        if (fit.hits > best.hits) {
            best.hits = fit.hits;
            *for_guess = list[i];
        }
        if (fit.length < best.length) {
            best.length = fit.length;
            *for_base = list[i];
        }
    }
}

static size_t length_alone(const struct coding_search *search, size_t size)
{
    memset(search->bases, 0, size * sizeof *search->bases);
    return fit_of(search, search->bases, size).length;
}

bool search_beside(const struct coding_search *search, struct coding *coding)
{
    uint32_t list[MAX_CANDIDATES];
    size_t count = search_candidates(search, AS_BASE, list);
    size_t size = ranking_rows(search);
    size_t best = length_alone(search, size);

    coding->base = BASE_NONE;
    for (size_t i = 0; i < count; i++) {
        sample_values(search->sample, &search->earlier[list[i]], size, search->bases);

        size_t length = fit_of(search, search->bases, size).length;
        if (length < best) {
            best = length;
            coding->base = BASE_BESIDE;
            coding->first = coding->second = list[i];
        }
    }
    return coding->base != BASE_NONE;
}

/* A few rows of the operands, and the best way found so far to combine two of them. */
struct operand_search {
    uint64_t values[PAIR_ROWS];
    uint64_t operands[MAX_OPERANDS][PAIR_ROWS];
    size_t size;
    size_t best;
    struct coding *coding;
};

static void try_pair(struct operand_search *pairing, const uint32_t *list, enum base base,
                     size_t first, size_t second, unsigned power)
{
    struct coding coding = *pairing->coding;
    uint64_t bases[PAIR_ROWS];
    size_t length = 0;

    coding.base = base;
    coding.first = list[first];
    coding.second = list[second];
    coding.power = power;
    coding_combine(&coding, pairing->operands[first], pairing->operands[second], bases,
                   pairing->size);
    for (size_t i = 0; i < pairing->size; i++)
        length += distance_length(pairing->values[i], bases[i]);
    if (length < pairing->best) {
        pairing->best = length;
        *pairing->coding = coding;
    }
}

/* Tries a product only if its ratio to the value is near one power of ten in most of a few rows. */
static void try_product(struct operand_search *pairing, const uint32_t *list, size_t first,
                        size_t second)
{
    unsigned votes[MAX_POWER + 1] = {0};

    for (size_t i = 0; i < pairing->size; i += 4) {
        int excess =
            (int)distance_length(pairing->operands[first][i] * pairing->operands[second][i], 0) -
            (int)distance_length(pairing->values[i], 0);
        /* A bit is about 0.3 digits. */
        unsigned power = (unsigned)(excess * 3 + 5) / 10;

        if (excess >= -1 && power <= MAX_POWER && pairing->values[i] != 0 &&
            ++votes[power] == pairing->size / 8 + 1)
            try_pair(pairing, list, BASE_PRODUCT, first, second, power);
    }
}

bool search_pair(const struct coding_search *search, struct coding *coding)
{
    uint32_t list[MAX_CANDIDATES];
    size_t count = search_candidates(search, AS_BASE, list);
    struct operand_search pairing;
    size_t stride = 1 + search->sample->size / PAIR_ROWS;

    pairing.size = pairing.best = 0;
    pairing.coding = coding;
    for (size_t i = 0; i < search->sample->size; i += stride, pairing.size++) {
        pairing.values[pairing.size] = search->values[i];
        pairing.best += distance_length(search->values[i], 0);
        for (size_t j = 0; j < count; j++)
            pairing.operands[j][pairing.size] =
                source_value(&search->earlier[list[j]], search->sample->rows[i]);
    }
    pairing.best -= pairing.best / PAIR_GAIN_SHARE;
    coding->base = BASE_NONE;
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j < i; j++) {
            try_pair(&pairing, list, BASE_SUM, i, j, 0);
            try_pair(&pairing, list, BASE_DIFFERENCE, i, j, 0);
            try_pair(&pairing, list, BASE_DIFFERENCE, j, i, 0);
            try_product(&pairing, list, i, j);
        }
    }
    return coding->base != BASE_NONE;
}
