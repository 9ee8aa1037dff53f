/* The table of conventions, and the weighing of values under each choice. */
#include "codec/survey/conventions.h"

#include "codec/check/cost.h"
#include "codec/survey/stated.h"
#include "schema/number.h"

#include <limits.h>
#include <stdlib.h>

/* The values of a file resemble each other, so only so many count as independent; and a choice
 * that merely makes them likelier gains at most so many bits. One with a longer head start than
 * that is only ever overruled by invalid values. */
#define INDEPENDENT_VALUES 8
#define MOST_BITS_BY_LIKELIHOOD 24
#define BY_INVALID_VALUES_ONLY (MOST_BITS_BY_LIKELIHOOD + TOSS_UP_BITS)
#define NEVER_UNASKED (MOST_BITS_BY_LIKELIHOOD + TOSS_UP_BITS / 2)

#define INVALID_VALUE_BITS 8
#define MOST_BITS_BY_INVALID_VALUES 1024
#define INVALID_RATIO 8 /* a choice is blamed only for far more invalid values than another has */

/* IBM's fraction never starts with a zero digit, and one start in 16 of an IEEE number does. */
#define FLOAT_STARTS_ENOUGH 16

#define VALUES_PER_RECORD 24
#define SIGNS_PER_RECORD \
    6 /* a sign shows its convention outright, and a magnitude only by likelihood */

#define VALUES_ENOUGH 96 /* that tell the choices apart, in a sample */

struct choice_row {
    const char *name;
    const char *flags[2][2]; /* each an option and its value */
    uint8_t prior_bits[2];   /* in ASCII and in EBCDIC; IBM's ways have a head start */
};

static const struct choice_row rows[CONVENTIONS][MAX_CHOICES] = {
    [CONVENTION_COMP] = {{"big-endian", {{"comp", "big"}}, {0, 0}},
                         {"little-endian",
                          {{"comp", "little"}},
                          {NEVER_UNASKED, BY_INVALID_VALUES_ONLY}}},
    [CONVENTION_NATIVE] =
        {{"big-endian with IBM's floating point", {{"comp5", "big"}, {"float", "ibm"}}, {0, 0}},
         {"little-endian with IBM's floating point",
          {{"comp5", "little"}, {"float", "ibm"}},
          {1, 10}},
         {"big-endian with IEEE floating point", {{"comp5", "big"}, {"float", "ieee"}}, {2, 4}},
         {"little-endian with IEEE floating point",
          {{"comp5", "little"}, {"float", "ieee"}},
          {1, 10}}},
    [CONVENTION_NATIONAL] = {{"big-endian", {{"national", "big"}}, {0, 0}},
                             {"little-endian", {{"national", "little"}}, {4, NEVER_UNASKED}}},
    [CONVENTION_OVERPUNCH] = {{"signed with {, A-I and }, J-R", {{"overpunch", "ibm"}}, {0, 0}},
                              {"signed with p-y for minus", {{"overpunch", "ascii"}}, {0, 0}},
                              {"signed with @, A-I and P-Y", {{"overpunch", "at"}}, {10, 10}}},
    [CONVENTION_PACKED_B] = {{"signed with B for minus", {{"packed-b", "minus"}}, {0, 0}},
                             {"signed with B for plus",
                              {{"packed-b", "plus"}},
                              {12, NEVER_UNASKED}}},
};

static const enum convention convention_of[VALUE_CLASSES] = {
    [VALUES_COMP] = CONVENTION_COMP,
    [VALUES_COMP5] = CONVENTION_NATIVE,
    [VALUES_FLOAT] = CONVENTION_NATIVE,
    [VALUES_NATIONAL] = CONVENTION_NATIONAL,
    [VALUES_OVERPUNCHED] = CONVENTION_OVERPUNCH,
    [VALUES_PACKED] = CONVENTION_PACKED_B,
};

static enum value_class class_of(const struct field_type *type, enum family family)
{
    if (type->national)
        return VALUES_NATIONAL;
    if (type->kind == FIELD_FLOAT)
        return VALUES_FLOAT;
    if (type->kind == FIELD_BINARY && type->size > 1 && (type->native || field_is_comp(type)))
        return type->native ? VALUES_COMP5 : VALUES_COMP;
    if (type->kind == FIELD_PACKED && type->sign != SIGN_NONE && !type->no_sign_nibble)
        return VALUES_PACKED;
    if (type->kind == FIELD_ZONED && family == FAMILY_ASCII &&
        (type->sign == SIGN_TRAILING || type->sign == SIGN_LEADING))
        return VALUES_OVERPUNCHED;
    return VALUE_CLASSES;
}

void convention_choose(enum convention convention, unsigned choice, struct encoding *encoding)
{
    const struct choice_row *row = &rows[convention][choice];

    for (size_t i = 0; i < COUNT_OF(row->flags) && row->flags[i][0]; i++)
        convention_set(encoding, row->flags[i][0], row->flags[i][1]);
}

const char *convention_choice_name(const struct convention_plan *plan, enum convention convention,
                                   unsigned choice)
{
    /* Without floating point, the choices are those of COMP's byte order. */
    if (convention == CONVENTION_NATIVE && plan->walk->schema->features.floats == 0)
        return rows[CONVENTION_COMP][choice % 2].name;
    return rows[convention][choice].name;
}

void convention_put_flags(enum convention convention, unsigned choice, struct buffer *text)
{
    const struct choice_row *row = &rows[convention][choice];

    for (size_t i = 0; i < COUNT_OF(row->flags) && row->flags[i][0]; i++)
        buffer_printf(text, "%s--%s %s", i ? " " : "", row->flags[i][0], row->flags[i][1]);
}

/* A choice is open if it differs from the one taken only in options that are not stated, and that
 * some field is read by. */
static void place_choice(struct convention_plan *plan, enum convention convention, unsigned choice,
                         const struct options *options)
{
    const struct choice_row *row = &rows[convention][choice];
    const struct encoding *taken = plan->walk->encoding;
    struct encoding *encoding = &plan->choices[convention][choice];
    bool differs = false;
    bool is_allowed = true;

    *encoding = *taken;
    convention_choose(convention, choice, encoding);
    for (size_t i = 0; i < COUNT_OF(row->flags) && row->flags[i][0]; i++)
        if (strcmp(convention_value(taken, row->flags[i][0]), row->flags[i][1]) != 0) {
            differs = true;
            is_allowed &= !convention_is_stated(options, row->flags[i][0]);
        }
    if (!differs)
        plan->taken[convention] = choice;
    plan->is_open[convention][choice] =
        differs && is_allowed &&
        (encoding->ieee_float == taken->ieee_float || plan->walk->schema->features.floats > 0);
}

bool convention_plan_build(struct convention_plan *plan, const struct checklist *list,
                           const struct options *options, cobz_error *error)
{
    const struct walk_plan *walk = &list->plan;
    const struct schema *schema = walk->schema;
    bool has_open[CONVENTIONS] = {0};

    plan->walk = walk;
    plan->classes = 0;
    memset(plan->is_open, 0, sizeof plan->is_open);
    plan->class_of = malloc(schema->item_count);
    plan->next_field = malloc((walk->field_count + 1) * sizeof *plan->next_field);
    plan->most = calloc(schema->item_count, sizeof *plan->most);
    if (!plan->class_of || !plan->next_field || !plan->most)
        return fail_memory(error);
    for (enum convention convention = 0; convention < CONVENTIONS; convention++)
        for (unsigned i = 0; i < MAX_CHOICES && rows[convention][i].name; i++) {
            place_choice(plan, convention, i, options);
            has_open[convention] |= plan->is_open[convention][i];
        }
    for (uint32_t i = 0; i < schema->item_count; i++) {
        const struct item *item = &schema->items[i];
        enum value_class class = class_of(&item->type, walk->encoding->family);

        if (class != VALUE_CLASSES &&
            (item->is_group || item->is_filler || list->items[i].is_guessed ||
             !has_open[convention_of[class]]))
            class = VALUE_CLASSES;
        plan->class_of[i] = class;
        if (item->depending_on != NO_ITEM)
            plan->most[item->depending_on] =
                (uint32_t)max_size(plan->most[item->depending_on], item->max_occurs);
        if (item->length_item != NO_ITEM)
            plan->most[item->length_item] = item->size;
        plan->classes |= class == VALUE_CLASSES ? 0 : 1U << class;
    }
    plan->next_field[walk->field_count] = walk->field_count;
    for (uint32_t i = walk->field_count; i-- > 0;)
        plan->next_field[i] =
            plan->class_of[walk->fields[i].item] == VALUE_CLASSES ? plan->next_field[i + 1] : i;
    return true;
}

void convention_plan_free(struct convention_plan *plan)
{
    free(plan->class_of);
    free(plan->next_field);
    free(plan->most);
    plan->most = NULL;
    plan->class_of = NULL;
    plan->next_field = NULL;
}

/* For bytes that are not empty. */
static bool values_differ(const struct field_type *type, const struct encoding *one,
                          const struct encoding *other, const struct value_cost *first,
                          const struct value_cost *second)
{
    if (type->kind == FIELD_FLOAT || type->national)
        return field_is_little_endian(type, one) != field_is_little_endian(type, other) ||
               (type->kind == FIELD_FLOAT && one->ieee_float != other->ieee_float);
    return first->has_number != second->has_number ||
           (first->has_number && number_compare(first->number, second->number) != 0);
}

static struct value_cost cost_in_plan(const struct convention_plan *plan, uint32_t index,
                                      const struct encoding *encoding, const uint8_t *bytes)
{
    const struct item *item = &plan->walk->schema->items[index];
    struct value_cost result = cost_of_value(item, encoding, bytes);

    result.is_invalid |=
        plan->most[index] > 0 && result.has_number && result.number.magnitude > plan->most[index];
    return result;
}

static bool weigh_value(const struct convention_plan *plan, uint32_t index, const uint8_t *bytes,
                        uint64_t record, struct convention_evidence *evidence)
{
    const struct item *item = &plan->walk->schema->items[index];
    enum value_class class = plan->class_of[index];
    enum convention convention = convention_of[class];
    struct value_cost taken = cost_in_plan(plan, index, plan->walk->encoding, bytes);
    bool tells = false;

    if (class == VALUES_FLOAT) {
        unsigned start = (bytes[0] & 0x7FU) << 4 | bytes[1] >> 4;

        evidence->float_starts[start / 64] |= (uint64_t)1 << start % 64;
    }
    for (unsigned i = 0; i < MAX_CHOICES; i++) {
        if (!plan->is_open[convention][i])
            continue;
        const struct encoding *encoding = &plan->choices[convention][i];
        struct comparison *sum = &evidence->comparisons[class][i];
        struct value_cost other = cost_in_plan(plan, index, encoding, bytes);
        bool differ = values_differ(&item->type, plan->walk->encoding, encoding, &taken, &other);

        if (!differ && other.cost == taken.cost && other.is_invalid == taken.is_invalid)
            continue;
        tells = true;
        sum->values++;
        sum->extra_cost += other.cost - taken.cost;
        sum->invalid += other.is_invalid;
        sum->invalid_taken += taken.is_invalid;
        if (differ && (sum->first_record == 0 || record < sum->first_record)) {
            sum->first_record = record;
            sum->first_item = index;
        }
    }
    return tells;
}

unsigned conventions_weigh(const struct convention_plan *plan, const struct walk *walk,
                           unsigned classes, uint64_t record, struct convention_evidence *evidence)
{
    const struct walk_plan *fields = plan->walk;
    unsigned weighed[VALUE_CLASSES] = {0};
    unsigned told = 0;

    for (const struct walk_run *run = walk->runs; run < walk->runs + walk->run_count; run++)
        for (uint32_t i = plan->next_field[run->first]; classes && i < run->first + run->count;
             i = plan->next_field[i + 1]) {
            uint32_t item = fields->fields[i].item;
            unsigned class = plan->class_of[item];
            size_t size = fields->schema->items[item].type.size;
            struct span bytes =
                span_slice(walk->record, fields->fields[i].offset - run->shift, size);

            if (!(classes >> class & 1) || bytes.size < size ||
                bytes_are_empty(fields->encoding->family, bytes))
                continue;
            bool tells = weigh_value(plan, item, bytes.data, record, evidence);

            told |= (unsigned)tells << class;
            weighed[class] +=
                tells && class >= VALUES_OVERPUNCHED ? VALUES_PER_RECORD / SIGNS_PER_RECORD : 1;
            if (weighed[class] >= VALUES_PER_RECORD)
                classes &= ~(1U << class);
        }
    return told;
}

unsigned conventions_unshown(const struct convention_plan *plan,
                             const struct convention_evidence *evidence)
{
    unsigned classes = 0;

    for (enum value_class class = 0; class < VALUE_CLASSES; class ++) {
        uint64_t most = 0;

        for (unsigned i = 0; i < MAX_CHOICES; i++)
            most = max_size(most, evidence->comparisons[class][i].values);
        classes |= (unsigned)(most < VALUES_ENOUGH) << class;
    }
    return classes & plan->classes;
}

void convention_evidence_add(struct convention_evidence *sum,
                             const struct convention_evidence *more, uint64_t records_before)
{
    for (size_t i = 0; i < COUNT_OF(sum->float_starts); i++)
        sum->float_starts[i] |= more->float_starts[i];
    for (enum value_class class = 0; class < VALUE_CLASSES; class ++)
        for (unsigned i = 0; i < MAX_CHOICES; i++) {
            struct comparison *to = &sum->comparisons[class][i];
            const struct comparison *from = &more->comparisons[class][i];

            to->extra_cost += from->extra_cost;
            to->values += from->values;
            to->invalid += from->invalid;
            to->invalid_taken += from->invalid_taken;
            if (from->first_record != 0 &&
                (to->first_record == 0 || records_before + from->first_record < to->first_record)) {
                to->first_record = records_before + from->first_record;
                to->first_item = from->first_item;
            }
        }
}

static int64_t clamp(int64_t value, int64_t limit)
{
    return value > limit ? limit : value < -limit ? -limit : value;
}

static int64_t extra_cost_of(const struct comparison *comparison)
{
    int64_t values = (int64_t)comparison->values;
    int64_t invalid = (int64_t)comparison->invalid;
    int64_t invalid_taken = (int64_t)comparison->invalid_taken;
    int64_t cost = values <= INDEPENDENT_VALUES
                       ? comparison->extra_cost
                       : comparison->extra_cost * INDEPENDENT_VALUES / values;

    cost = clamp(cost, MOST_BITS_BY_LIKELIHOOD * BIT);
    if (invalid >= INVALID_RATIO * invalid_taken || invalid_taken >= INVALID_RATIO * invalid)
        cost += BIT *
                clamp(INVALID_VALUE_BITS * (invalid - invalid_taken), MOST_BITS_BY_INVALID_VALUES);
    return cost;
}

static bool floats_are_surely_ibm(const struct convention_plan *plan,
                                  const struct convention_evidence *evidence, unsigned choice)
{
    int starts = 0;

    for (size_t i = 0; i < COUNT_OF(evidence->float_starts); i++)
        starts += __builtin_popcountll(evidence->float_starts[i]);
    return !plan->walk->encoding->ieee_float && starts >= FLOAT_STARTS_ENOUGH &&
           evidence->comparisons[VALUES_FLOAT][choice].invalid_taken == 0;
}

static struct rival rival_of(const struct convention_plan *plan,
                             const struct convention_evidence *evidence, enum convention convention,
                             unsigned choice)
{
    enum family family = plan->walk->encoding->family;
    struct rival rival = {.choice = choice};
    uint64_t values = 0;
    int64_t cost = BIT * (rows[convention][choice].prior_bits[family] -
                          rows[convention][plan->taken[convention]].prior_bits[family]);

    for (enum value_class class = 0; class < VALUE_CLASSES; class ++) {
        const struct comparison *comparison = &evidence->comparisons[class][choice];

        if (convention_of[class] != convention || comparison->values == 0)
            continue;
        values += comparison->values;
        cost += extra_cost_of(comparison);
        if (class == VALUES_FLOAT && floats_are_surely_ibm(plan, evidence, choice))
            cost += TOSS_UP_BITS * BIT;
        if (comparison->first_record &&
            (rival.first_record == 0 || comparison->first_record < rival.first_record)) {
            rival.first_record = comparison->first_record;
            rival.first_item = comparison->first_item;
        }
    }
    /* Rounded down, so that the least gain counts as one. */
    rival.margin = values == 0 ? INT_MAX : (int)((cost - (cost < 0 ? BIT - 1 : 0)) / BIT);
    return rival;
}

struct rival convention_rival(const struct convention_plan *plan,
                              const struct convention_evidence *evidence,
                              enum convention convention)
{
    struct rival best = {.margin = INT_MAX};

    for (unsigned i = 0; i < MAX_CHOICES; i++) {
        if (!plan->is_open[convention][i])
            continue;
        struct rival rival = rival_of(plan, evidence, convention, i);

        /* One that gives the same values matters only if it is to be taken. */
        if (rival.margin < best.margin && (rival.margin < 0 || rival.first_record))
            best = rival;
    }
    return best;
}
