/* A file's header and trailer come once each, which is too seldom for fit alone to show their type.
 * Their place in the file and the names of their views do. */
#include "codec/survey/types/type_search.h"

#define END_WEIGHT 4        /* an end that stands apart outweighs all signs in the copybook */
#define FEW_ROWS (ROWS / 4) /* among fewer, any field has few values */

static bool fits_cleanly(const struct type_search *search, uint32_t view, struct span record)
{
    return search_fit_until_fault(search, view, record).faults == 0;
}

uint32_t view_named_for_end(const struct type_search *search, enum file_end end, struct span record)
{
    uint32_t found = NO_ITEM;

    for (size_t i = 0; i < search->view_count && (end == FILE_TRAILER || found == NO_ITEM); i++)
        if (name_suggests_end(search->items[search->views[i]].name) == end &&
            fits_cleanly(search, search->views[i], record))
            found = search->views[i];
    return found;
}

static struct span end_record(const struct type_search *search, enum file_end end)
{
    return search->sample->records[end == FILE_HEADER ? 0 : search->sample->count - 1];
}

size_t search_end_row(const struct type_search *search, enum file_end end)
{
    if (search->row_count > 1 &&
        (end == FILE_HEADER ? search->sample->starts_file : search->sample->ends_file))
        for (size_t row = 0; row < search->row_count; row++)
            if (search->rows[row].data == end_record(search, end).data)
                return row;
    return ROWS;
}

/* An area inside a view may be in neither the file's first record nor its last. Its own first and
 * last then stand for them, as in a batch between a file's header and trailer. */
static size_t outermost_row(const struct type_search *search, enum file_end end)
{
    size_t row = search_end_row(search, end);

    if (row < ROWS || search->row_count < 2 ||
        !(end == FILE_HEADER ? search->sample->starts_file : search->sample->ends_file))
        return row;
    return end == FILE_HEADER ? 0 : search->row_count - 1;
}

/* Whether the record at this end has a value of its own, and a view of its own that it fits. */
static bool stands_apart(struct type_search *search, enum file_end end)
{
    size_t at = outermost_row(search, end);
    size_t alike = 0;

    if (at == ROWS)
        return false;
    const struct type_value *value = search_value_in(search, search->rows[at]);

    for (size_t row = 0; row < search->row_count; row++)
        alike += search_value_in(search, search->rows[row]) == value;
    if (alike > 1)
        return false;
    if (view_named_for_end(search, end, search->rows[at]) != NO_ITEM)
        return true;
    for (size_t i = 0; i < search->view_count; i++)
        if (search->fits[at][i].faults == 0 && search->fits[at][i].numbers > 0 &&
            search->fits[at][i].points > search->fits[at][search->usual].points)
            return true;
    return false;
}

static size_t values_between_ends(struct type_search *search, uint32_t field)
{
    const struct type_value *seen[ROWS];
    size_t count = 0;

    search_state_table(search, field);
    for (size_t row = 1; row + 1 < search->row_count; row++) {
        size_t i = 0;

        seen[count] = search_value_in(search, search->rows[row]);
        while (seen[i] != seen[count])
            i++;
        count += i == count;
    }
    return count;
}

static bool awaits_trailer(const struct type_search *search)
{
    return !search->sample->ends_file &&
           view_named_for_end(search, FILE_TRAILER, span_of("", 0)) != NO_ITEM;
}

uint32_t field_marking_ends(struct type_search *search)
{
    uint32_t best = NO_ITEM;
    int best_score = 0;

    for (size_t i = 0; i < search->candidate_count && search->row_count > 2; i++) {
        const struct item *item = &search->items[search->candidates[i]];
        int signs =
            name_suggests_type(item->name) + (item->offset == 0 && item->size <= SHORT_CODE);
        size_t values = values_between_ends(search, search->candidates[i]);

        if ((signs == 0 && (item->size > SHORT_CODE || values > 1)) ||
            values > (search->row_count < FEW_ROWS ? 1 : search->view_count - 1))
            continue;
        int ends = stands_apart(search, FILE_HEADER) + stands_apart(search, FILE_TRAILER);
        int score = END_WEIGHT * ends + signs;
        bool is_shown =
            signs == 0 ? ends == 2 : ends > 0 || (values == 1 && awaits_trailer(search));

        if (is_shown && score > best_score) {
            best = search->candidates[i];
            best_score = score;
        }
    }
    return best;
}

void assign_end_views(struct type_search *search)
{
    for (enum file_end end = FILE_HEADER; end <= FILE_TRAILER; end++) {
        size_t row = outermost_row(search, end);
        struct type_value *value = row < ROWS ? search_value_in(search, search->rows[row]) : NULL;

        if (value && value->view == NO_ITEM && search->counts[value - search->table.values] == 1)
            value->view = view_named_for_end(search, end, search->rows[row]);
    }
}
