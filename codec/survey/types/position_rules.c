/* A header and a trailer that no field marks, and that are known by their place in the file. */
#include "codec/survey/types/type_search.h"

#include "schema/number.h"

static size_t end_of_view(const struct type_search *search, size_t view)
{
    const struct item *item = &search->items[search->views[view]];

    return item->offset + (size_t)item->size * item->max_occurs;
}

static bool is_between_ends(const struct type_search *search, size_t row)
{
    return row != search_end_row(search, FILE_HEADER) &&
           row != search_end_row(search, FILE_TRAILER);
}

static bool has_rule(const struct type_search *search, uint32_t view)
{
    for (size_t i = 0; i < search->survey->types.count; i++)
        if (search->survey->types.rules[i].view == view)
            return true;
    return false;
}

/* The place in `views` of the one for the rows between the ends. Those that are named for an end,
 * or have a rule, come last; a plain one is taken only if no other fits. */
static size_t body_view(const struct type_search *search)
{
    size_t best = 0;
    int best_rank = -1;
    int best_points = 0;

    for (size_t i = 0; i < search->view_count; i++) {
        uint32_t view = search->views[i];
        bool fits = search_faulty_rows(search, i) * 2 <= search->row_count;
        bool is_free =
            name_suggests_end(search->items[view].name) == FILE_BODY && !has_rule(search, view);
        int rank = is_free << 2 | fits << 1 | !view_is_plain(search->items, view);
        int points = 0;

        for (size_t row = 0; row < search->row_count; row++)
            points += is_between_ends(search, row) ? search->fits[row][i].points : 0;
        if (rank > best_rank || (rank == best_rank && points > best_points)) {
            best = i;
            best_rank = rank;
            best_points = points;
        }
    }
    return best;
}

/* How the rows between the ends compare with one at an end. */
struct body {
    size_t rows;
    size_t faulty;
    size_t with_numbers;
    size_t as_long; /* as that one */
    size_t full;    /* as long as their view */
};

static struct body compare_body(const struct type_search *search, size_t view, size_t length)
{
    struct body body = {0};

    for (size_t row = 0; row < search->row_count; row++)
        if (is_between_ends(search, row)) {
            body.rows++;
            body.faulty += search->fits[row][view].faults > 0;
            body.with_numbers += search->fits[row][view].numbers > 0;
            body.as_long += search->rows[row].size == length;
            body.full += search->rows[row].size == end_of_view(search, view);
        }
    return body;
}

/* The view that the record at this end evidently has, or NO_ITEM: it alone has that view's length,
 * or it alone cannot be of the body's view, or has blanks for all its numbers. A view with no
 * telling name must be a whole record. */
static uint32_t evident_view(const struct type_search *search, size_t usual, enum file_end end)
{
    size_t row = search_end_row(search, end);
    uint32_t best = NO_ITEM;
    int best_rank = 0;

    if (row == ROWS)
        return NO_ITEM;
    const struct fit *fits = search->fits[row];
    struct body body = compare_body(search, usual, search->rows[row].size);
    bool lacks_numbers = fits[usual].numbers == 0 && body.with_numbers == body.rows &&
                         !bytes_are_empty(search->survey->encoding.family, search->rows[row]);

    for (size_t i = 0; i < search->view_count && body.rows > 0; i++) {
        const struct item *item = &search->items[search->views[i]];
        enum file_end named = name_suggests_end(item->name);
        bool is_named = named == end;

        if (i == usual || fits[i].faults > 0 ||
            (!is_named && (named != FILE_BODY || item->parent != ROOT_ITEM)))
            continue;
        bool by_length = search->rows[row].size == end_of_view(search, i) && body.as_long == 0 &&
                         (is_named || body.full == body.rows);
        bool by_fit =
            fits[usual].faults > 0 && body.faulty == 0 && (is_named || fits[i].numbers > 0);
        int rank = by_length || by_fit || (is_named && lacks_numbers)
                       ? is_named << 2 | by_length << 1 | 1
                       : 0;

        if (rank > best_rank) {
            best = search->views[i];
            best_rank = rank;
        }
    }
    return best;
}

static size_t add_position_rule(struct type_search *search, enum record_position position,
                                uint32_t view)
{
    return search_add_rule(search, &(struct type_rule){.view = view, .position = position});
}

/* Where one end is evident, a view that is named for the other is likely too. If the record there
 * fits that view and the body's alike, it is a toss-up. */
static void add_likely_end(struct type_search *search, size_t usual, enum file_end end,
                           enum record_position position)
{
    size_t row = search_end_row(search, end);
    uint32_t view = row < ROWS ? view_named_for_end(search, end, search->rows[row]) : NO_ITEM;
    struct type_doubt *doubt = &search->survey->type_doubt;

    if (view == NO_ITEM || view == search->views[usual])
        return;
    int margin =
        search_fit(search, view, search->rows[row]).points - search->fits[row][usual].points;

    if (margin <= -LEAST_MARGIN)
        return;
    uint32_t taken = margin >= 0 ? view : search->views[usual];
    size_t rule = add_position_rule(search, position, taken);

    if (margin < LEAST_MARGIN && doubt->kind == TYPE_DOUBT_NONE && !search->failed)
        *doubt = (struct type_doubt){.kind = TYPE_DOUBT_TOSS_UP,
                                     .rule = rule,
                                     .swapped_rule = NO_RULE,
                                     .taken = taken,
                                     .other = taken == view ? search->views[usual] : view};
}

bool add_position_rules(struct type_search *search)
{
    size_t usual = body_view(search);
    uint32_t header = evident_view(search, usual, FILE_HEADER);
    uint32_t trailer = evident_view(search, usual, FILE_TRAILER);

    if (header == NO_ITEM && trailer == NO_ITEM)
        return false;
    if (header == NO_ITEM)
        add_likely_end(search, usual, FILE_HEADER, RECORD_FIRST);
    else
        (void)add_position_rule(search, RECORD_FIRST, header);
    if (trailer == NO_ITEM)
        add_likely_end(search, usual, FILE_TRAILER, RECORD_LAST);
    else
        (void)add_position_rule(search, RECORD_LAST, trailer);
    search->survey->views[search->area] = search->views[usual];
    (void)add_position_rule(search, RECORD_BETWEEN, search->views[usual]);
    return true;
}

/* The number of the area's rule for this position, or NO_RULE. */
static size_t rule_at(const struct type_search *search, enum record_position position)
{
    const struct survey *survey = search->survey;

    for (size_t i = 0; i < survey->types.count; i++)
        if (area_of(survey->schema, survey->types.rules[i].view) == search->area &&
            survey->types.rules[i].position == position)
            return i;
    return NO_RULE;
}

void complete_position_rules(struct type_search *search, bool extends)
{
    struct survey *survey = search->survey;
    struct type_doubt *doubt = &survey->type_doubt;
    size_t other = rule_at(search, RECORD_BETWEEN);
    size_t usual = 0;

    search_fit_rows(search);
    if (other == NO_RULE) {
        (void)add_position_rule(search, RECORD_BETWEEN, search->views[body_view(search)]);
        return;
    }
    while (usual + 1 < search->view_count &&
           search->views[usual] != survey->types.rules[other].view)
        usual++;
    uint32_t trailer = evident_view(search, usual, FILE_TRAILER);

    if (!extends || trailer == NO_ITEM || rule_at(search, RECORD_LAST) != NO_RULE)
        return;
    /* The new rule takes the number of `other:`, and later ones move up. */
    (void)add_position_rule(search, RECORD_LAST, trailer);
    doubt->rule += doubt->rule >= other;
    doubt->swapped_rule += doubt->swapped_rule != NO_RULE && doubt->swapped_rule >= other;
}
