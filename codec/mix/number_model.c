/* A number is coded as its sign, its length and its decimal digits. Each decision halves a range of
 * numbers, so contexts can remember exact values and round ones, while spreads favour the half that
 * is nearer to a prediction. */
#include "codec/mix/model.h"
#include "codec/mix/spread.h"

#define MAX_NEAR 4
#define SYMBOLS 16
#define MAX_DIGITS 18

enum step {
    STEP_SIGN = MAX_DIGITS, /* lower ones are the places of digits */
    STEP_LENGTH,
    STEP_LONG_LENGTH,
    STEP_SMALL
};

struct adviser {
    int64_t centre;
    struct spread *parent; /* of all errors; new spreads start from it */
    struct spread *spreads[SPREAD_VIEWS];
    unsigned bins[2];               /* of the ends; once they are the same, it has no more to say */
    uint64_t ends[2][SPREAD_VIEWS]; /* the weight below each end of the range that is left */
    unsigned middle_bin;
    uint64_t middles[SPREAD_VIEWS]; /* likewise, below the bound of the current decision */
};

struct numeral {
    struct mix_model *model;
    unsigned question;
    bool is_taught; /* both sides know it */
    bool negative;
    int64_t target; /* these three are magnitudes, once the sign is known */
    int64_t least;
    int64_t greatest;
    int64_t limit;   /* no text has this number yet */
    uint64_t path;   /* a hash of the steps so far */
    unsigned digits; /* the last two, 4 bits each */
    unsigned adviser_count;
    struct adviser advisers[MAX_NEAR];
};

static const int64_t tens[MAX_DIGITS + 1] = {1,
                                             10,
                                             100,
                                             1000,
                                             10000,
                                             100000,
                                             1000000,
                                             10000000,
                                             100000000,
                                             1000000000,
                                             10000000000,
                                             100000000000,
                                             1000000000000,
                                             10000000000000,
                                             100000000000000,
                                             1000000000000000,
                                             10000000000000000,
                                             100000000000000000,
                                             1000000000000000000};

static struct spread *find_spread(struct mix_model *model, uint64_t name,
                                  const struct spread *parent)
{
    bool is_new;
    struct spread *spread = store_find(&model->spreads, name, &is_new);

    if (is_new)
        spread_start(spread, parent);
    return spread;
}

static void add_adviser(struct numeral *numeral, unsigned number)
{
    struct mix_model *model = numeral->model;
    const struct prediction *prediction = &model->predictions[number];
    struct adviser *adviser = &numeral->advisers[numeral->adviser_count++];
    uint64_t name = fold(fold(0, model->index), number);
    int64_t other =
        model->predictions[number > 0 ? number - 1 : model->column->predictor_count - 1].centre;
    int64_t apart = other - prediction->centre;
    const unsigned views[SPREAD_VIEWS] = {
        prediction->past.hits ? 1 + prediction->past.error / 16 : 0,
        model->outcomes & 0xFF,
        2 * bit_length(magnitude_of(apart ? apart : prediction->centre)) + (apart < 0) +
            (apart ? 0 : 128),
    };

    adviser->centre = prediction->centre;
    adviser->parent = find_spread(model, name, NULL);
    for (unsigned i = 0; i < SPREAD_VIEWS; i++)
        adviser->spreads[i] =
            find_spread(model, fold(name, views[i] * SPREAD_VIEWS + i), adviser->parent);
}

/* The weights below a bound, for each spread of an adviser. */
static ALWAYS_INLINE unsigned weigh(const struct numeral *numeral, const struct adviser *adviser,
                                    int64_t bound, uint64_t *weights)
{
    struct spread_place place =
        spread_place_of((numeral->negative ? 1 - bound : bound) - adviser->centre);

    for (unsigned i = 0; i < SPREAD_VIEWS; i++)
        weights[i] = spread_below(adviser->spreads[i], place);
    return place.bin;
}

static void weigh_ends(struct numeral *numeral)
{
    for (unsigned i = 0; i < numeral->adviser_count; i++) {
        numeral->advisers[i].bins[0] =
            weigh(numeral, &numeral->advisers[i], numeral->least, numeral->advisers[i].ends[0]);
        numeral->advisers[i].bins[1] =
            weigh(numeral, &numeral->advisers[i],
                  numeral->greatest < numeral->limit ? numeral->greatest + 1 : numeral->limit,
                  numeral->advisers[i].ends[1]);
    }
}

static int64_t signed_like(const struct numeral *numeral, int64_t number)
{
    return numeral->negative ? -number : number;
}

static ALWAYS_INLINE int odds_between(const struct logistic *tables, uint64_t start,
                                      uint64_t middle, uint64_t end)
{
    return clamp_odds(log_of(tables, magnitude_of((int64_t)(end - middle)) + 1) -
                      log_of(tables, magnitude_of((int64_t)(middle - start)) + 1));
}

static void take_advice(struct numeral *numeral, int64_t bound)
{
    struct network *network = &numeral->model->network;
    int even = clamp_odds(log_of(&network->tables, numeral->greatest + 1 - bound) -
                          log_of(&network->tables, bound - numeral->least));
    network->hint_count = numeral->adviser_count * SPREAD_VIEWS;
    for (unsigned i = 0; i < numeral->adviser_count; i++) {
        struct adviser *adviser = &numeral->advisers[i];
        int32_t *hints = network->hints + i * SPREAD_VIEWS;

        if (adviser->bins[0] == adviser->bins[1]) {
            for (unsigned j = 0; j < SPREAD_VIEWS; j++)
                hints[j] = even;
            continue;
        }
        adviser->middle_bin = weigh(numeral, adviser, bound, adviser->middles);
#pragma GCC unroll 4
        for (unsigned j = 0; j < SPREAD_VIEWS; j++)
            hints[j] = odds_between(&network->tables, adviser->ends[0][j], adviser->middles[j],
                                    adviser->ends[1][j]);
    }
}

/* Codes whether the number is `bound` or more, and narrows the range. */
static bool decide(struct numeral *numeral, enum step step, unsigned node, int64_t bound)
{
    struct network *network = &numeral->model->network;
    bool above = numeral->target >= bound;

    if (numeral->is_taught) {
        network_teach(network, node, above);
    } else {
        take_advice(numeral, bound);
        network->selectors[0] = step << 4 | node;
        above = network_code(network, node, above);
    }
    for (unsigned i = 0; i < numeral->adviser_count; i++) {
        struct adviser *adviser = &numeral->advisers[i];

        if (adviser->bins[0] == adviser->bins[1])
            continue;
        adviser->bins[!above] = adviser->middle_bin;
        memcpy(adviser->ends[!above], adviser->middles, sizeof adviser->middles);
    }
    *(above ? &numeral->least : &numeral->greatest) = bound - !above;
    return above;
}

/* The symbol that a predictor expects, or on which side it has been left, and its digit here. */
static unsigned expectation(const struct numeral *numeral, int64_t centre, enum step step,
                            const int64_t *bounds, unsigned count)
{
    unsigned symbol = 0;

    if (centre < numeral->least || centre > numeral->greatest)
        return (centre < numeral->least ? 16 : 32) +
               (step < MAX_DIGITS ? (unsigned)(magnitude_of(centre) / (uint64_t)tens[step] % 10)
                                  : 0);
    while (symbol + 1 < count && centre >= bounds[symbol + 1])
        symbol++;
    return symbol;
}

static void open_step(const struct numeral *numeral, enum step step, const int64_t *bounds,
                      unsigned count)
{
    struct mix_model *model = numeral->model;
    const struct mix_column *column = model->column;
    struct network *network = &model->network;
    uint64_t path = fold(numeral->path, step);
    uint32_t inside = 0;

    open_question(model, numeral->question + (step < MAX_DIGITS));
    network_add(network, TABLE_LARGE, path);
    for (unsigned i = 0; i < column->key_count; i++)
        network_add(network, TABLE_LARGE, fold(path, model->keys[i]));
    if (column->occurs > 1)
        network_add(network, TABLE_LARGE, fold(path, model->occurrence));
    if (!numeral->is_taught) {
        uint64_t place = step << 8 | numeral->digits;

        network_add(network, TABLE_SMALL,
                    step < MAX_DIGITS ? place : fold(path, model->outcomes & 0xFFFF));
        if (column->key_count > 0 && numeral->question == ASK_NUMBER && step < MAX_DIGITS)
            network_add(network, TABLE_LARGE,
                        fold(model->keys[0], step << 1 | (numeral->digits % 16 == 0)));
        for (unsigned i = 0; i < column->predictor_count; i++) {
            const struct prediction *prediction = &model->predictions[i];
            unsigned expected =
                expectation(numeral, signed_like(numeral, prediction->centre), step, bounds, count);

            network_add(
                network, TABLE_SMALL,
                (step << 8 | expected) << 8 |
                    (expected < SYMBOLS ? prediction->trust & 15 : numeral->digits % 16 == 0));
            inside = inside << 1 | (expected < SYMBOLS);
        }
    }
    network_look_up(network);
    network->selectors[1] = inside;
    network->selectors[2] = network->known & 15;
}

/* Codes which of `count` ranges holds the number; range i starts at `bounds[i]`. Decisions that the
 * range that is left settles are not coded. */
static unsigned code_step(struct numeral *numeral, enum step step, const int64_t *bounds,
                          unsigned count)
{
    unsigned low = 0;
    unsigned node = 1;
    bool is_open = false;

    for (unsigned high = count; high - low > 1;) {
        unsigned middle = (low + high) / 2;
        bool above = bounds[middle] <= numeral->least;

        if (!above && bounds[middle] <= numeral->greatest) {
            if (!is_open)
                open_step(numeral, step, bounds, count);
            if (bounds[middle] < numeral->limit)
                above = decide(numeral, step, node, bounds[middle]);
            else
                numeral->greatest = bounds[middle] - 1;
            node = 2 * node + above;
            is_open = true;
        }
        *(above ? &low : &high) = middle;
    }
    numeral->path = fold(numeral->path, low);
    return low;
}

static void code_sign(struct numeral *numeral)
{
    const int64_t bounds[] = {-MAX_NUMBER, 0};

    weigh_ends(numeral);
    if (code_step(numeral, STEP_SIGN, bounds, 2) == 1)
        return;

    int64_t least = numeral->least;
    numeral->negative = true;
    numeral->target = -numeral->target;
    numeral->least = -numeral->greatest;
    numeral->greatest = -least;
    weigh_ends(numeral);
}

/* 0 has no digits. */
static unsigned code_length(struct numeral *numeral)
{
    int64_t bounds[MAX_DIGITS + 1] = {0};

    memcpy(bounds + 1, tens, MAX_DIGITS * sizeof *tens);

    unsigned length = code_step(numeral, STEP_LENGTH, bounds, SYMBOLS);
    if (length == SYMBOLS - 1)
        length += code_step(numeral, STEP_LONG_LENGTH, bounds + length, MAX_DIGITS + 1 - length);
    return length;
}

static int64_t code_numeral(struct numeral *numeral, bool is_small)
{
    int64_t bounds[SYMBOLS];
    int64_t start = 0;

    code_sign(numeral);
    if (is_small) {
        for (unsigned i = 0; i < SYMBOLS; i++)
            bounds[i] = i;
        return signed_like(numeral, code_step(numeral, STEP_SMALL, bounds, SYMBOLS));
    }
    for (unsigned place = code_length(numeral); place-- > 0;) {
        for (unsigned i = 0; i < 10; i++)
            bounds[i] = start + i * tens[place];

        unsigned digit = code_step(numeral, place, bounds, 10);
        numeral->digits = (numeral->digits << 4 | digit) & 0xFF;
        start = bounds[digit];
    }
    return signed_like(numeral, start);
}

static int64_t code_advised(struct numeral *numeral, bool is_advised, bool is_small)
{
    const struct mix_column *column = numeral->model->column;

    for (unsigned i = 0; is_advised && i < column->predictor_count; i++)
        if (column->predictors[i].is_near && numeral->adviser_count < MAX_NEAR)
            add_adviser(numeral, i);

    int64_t number = code_numeral(numeral, is_small);
    for (unsigned i = 0; i < numeral->adviser_count; i++) {
        const struct adviser *adviser = &numeral->advisers[i];
        unsigned bin = spread_place_of(number - adviser->centre).bin;

        spread_count(adviser->parent, bin);
        for (unsigned j = 0; j < SPREAD_VIEWS; j++)
            spread_count(adviser->spreads[j], bin);
    }
    return number;
}

/* The advisers are left unset, since they are large. */
static void start_numeral(struct numeral *numeral, struct mix_model *model, unsigned question,
                          int64_t target)
{
    bool is_number = question == ASK_NUMBER;

    numeral->model = model;
    numeral->question = question;
    numeral->is_taught = numeral->negative = false;
    numeral->target = target;
    numeral->least = is_number ? model->column->least : 0;
    numeral->greatest = is_number ? model->column->greatest : model->column->entry_count - 1;
    numeral->limit = INT64_MAX;
    numeral->path = 0;
    numeral->digits = 0xFF;
    numeral->adviser_count = 0;
}

int64_t code_number(struct mix_model *model, int64_t number)
{
    struct numeral numeral;

    start_numeral(&numeral, model, ASK_NUMBER, number);
    return code_advised(&numeral, true, numeral.least > -SYMBOLS && numeral.greatest < SYMBOLS);
}

/* The range is that of all the column's texts, so that nodes keep their meaning as texts are added.
 */
uint32_t code_entry_number(struct mix_model *model, uint32_t number)
{
    struct numeral numeral;

    start_numeral(&numeral, model, ASK_ENTRY, number);
    numeral.limit = model->state->entry_count;
    return (uint32_t)code_advised(&numeral, !model->column->has_numbers,
                                  numeral.greatest < SYMBOLS);
}

void teach_entry_number(struct mix_model *model, uint32_t number)
{
    struct numeral numeral;

    start_numeral(&numeral, model, ASK_ENTRY, number);
    numeral.is_taught = true;
    code_advised(&numeral, false, numeral.greatest < SYMBOLS);
}
