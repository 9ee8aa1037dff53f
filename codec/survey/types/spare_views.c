/* A view that no value has, beside a value that seems misplaced: it shares its view with records of
 * another layout, or its view leaves out most of its bytes. */
#include "codec/survey/types/type_search.h"

#define LEAST_RECORDS 2        /* one record may be damaged */
#define BYTES_PER_POINT 2      /* of those that a view leaves out */
#define MOST_LEFT_OUT_POINTS 8 /* for each example; as much as a fault */
#define END_POINTS 8           /* against a header or trailer as the view of ordinary records */
#define INITIAL_POINTS 4       /* for each example, where a code is the first letter of a view */

/* Why a value may not belong to its view. */
struct misplacement {
    bool shares;    /* another value has it too, */
    bool is_unlike; /* whose records have another layout */
    bool is_left_out;
    bool is_at_end; /* it is a header or trailer, yet the value has most of the records */
};

struct move {
    size_t value;
    uint32_t view; /* NO_ITEM for none */
    int gain;      /* for EXAMPLES examples */
};

bool is_initial_of(const struct type_search *search, size_t value, uint32_t view)
{
    return search->items[search->table.field].size == 1 &&
           family_character(search->survey->encoding.family,
                            search->table.values[value].bytes[0]) ==
               (uint8_t)search->items[view].name[0];
}

static int worth_of(const struct type_search *search, size_t value, uint32_t view)
{
    size_t examples = search_example_count(search, value);
    size_t cost = min_size(bytes_left_out(search, value, view) / BYTES_PER_POINT,
                           examples * MOST_LEFT_OUT_POINTS);

    return (fit_examples(search, value, view).points - (int)cost) * EXAMPLES / (int)examples +
           (is_initial_of(search, value, view) ? INITIAL_POINTS * EXAMPLES : 0);
}

static bool is_end_view(const struct type_search *search, uint32_t view)
{
    return name_suggests_end(search->items[view].name) != FILE_BODY;
}

static bool is_spare(const struct type_search *search, uint32_t view)
{
    return is_record_view(search, view) && !view_is_claimed(search, view, false) &&
           !is_end_view(search, view);
}

/* Whether the value has its view by fit alone. */
static bool is_guessed(const struct type_search *search, size_t index)
{
    const struct type_value *value = &search->table.values[index];

    return !value->listed && !value->is_ruled && value->view != NO_ITEM &&
           search->counts[index] >= LEAST_RECORDS && !examples_are_blank(search, index) &&
           view_named_by_value(&search->table, search->survey->schema, &search->survey->encoding,
                               value->bytes) != value->view;
}

static struct misplacement misplacement_of(const struct type_search *search, size_t value)
{
    uint32_t view = search->table.values[value].view;
    struct misplacement misplacement = {.is_left_out = is_mostly_left_out(search, value, view)};
    size_t total = 0;

    for (size_t i = 0; i < search->table.count; i++) {
        total += search->counts[i];
        if (i == value || search->counts[i] == 0 || search->table.values[i].view != view)
            continue;
        misplacement.shares = true;
        misplacement.is_unlike =
            misplacement.is_unlike ||
            (search->counts[i] >= LEAST_RECORDS && differ_in_layout(search, value, i, view));
        misplacement.is_at_end |= search->counts[i] == 1;
    }
    misplacement.is_at_end =
        is_end_view(search, view) && (misplacement.is_at_end || search->counts[value] * 2 > total);
    return misplacement;
}

static void offer(struct move *best, struct move move)
{
    if (best->view == NO_ITEM || move.gain > best->gain)
        *best = move;
}

/* The best moves to a spare view: one that is better than staying, one to a view that fits, and
 * one to a view that does not. */
struct moves {
    struct move sure, possible, outdated;
};

static void weigh_moves(const struct type_search *search, size_t value, struct moves *moves)
{
    const struct type_value *entry = &search->table.values[value];
    struct misplacement misplacement = misplacement_of(search, value);

    size_t left_out = bytes_left_out(search, value, entry->view);
    int worth =
        worth_of(search, value, entry->view) - (misplacement.is_at_end ? END_POINTS * EXAMPLES : 0);

    for (const uint32_t *view = search->views; view < search->views + search->view_count; view++) {
        if (!is_spare(search, *view))
            continue;
        struct fit fit = fit_examples(search, value, *view);
        struct move move = {value, *view, worth_of(search, value, *view) - worth};
        bool keeps_more = view_is_plain(search->items, entry->view) ||
                          bytes_left_out(search, value, *view) * 2 < left_out;
        bool has_cause = misplacement.is_unlike || misplacement.is_at_end ||
                         (misplacement.is_left_out && keeps_more);

        if (fit.faults > 0) {
            if (has_cause && (misplacement.shares || misplacement.is_at_end || fit.numbers > 0))
                offer(&moves->outdated, move);
        } else if (is_initial_of(search, value, *view)
                       ? move.gain >= 0 || misplacement.shares
                       : move.gain >= 0 && (misplacement.shares || has_cause)) {
            offer(&moves->sure, move);
        } else if (has_cause || (misplacement.shares && entry->runner_up != NO_ITEM)) {
            offer(&moves->possible, move);
        }
    }
}

static struct moves find_moves(const struct type_search *search)
{
    struct moves moves = {{.view = NO_ITEM}, {.view = NO_ITEM}, {.view = NO_ITEM}};
    bool has_spare = false;

    for (size_t i = 0; i < search->view_count; i++)
        has_spare = has_spare || is_spare(search, search->views[i]);
    for (size_t i = 0; i < search->table.count && has_spare; i++)
        if (is_guessed(search, i))
            weigh_moves(search, i, &moves);
    return moves;
}

void assign_spare_views(struct type_search *search)
{
    struct type_value *values = search->table.values;
    struct moves moves = find_moves(search);

    for (size_t i = 0; i < search->view_count && moves.sure.view != NO_ITEM; i++) {
        struct type_value *value = &values[moves.sure.value];

        value->runner_up = moves.sure.gain < LEAST_MARGIN * EXAMPLES ? value->view : NO_ITEM;
        value->view = moves.sure.view;
        moves = find_moves(search);
    }
    if (moves.possible.view != NO_ITEM)
        values[moves.possible.value].runner_up = moves.possible.view;
    else if (moves.outdated.view != NO_ITEM)
        note_outdated_view(search, moves.outdated.value, moves.outdated.view);
}
