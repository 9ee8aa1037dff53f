/* Finding a type field by a type so rare that none of the rows has it. */
#include "codec/survey/types/type_search.h"

/* Each scan reads a field of every sampled record, so only the likeliest fields get one. */
#define SCANS_FOR_AN_AREA 3
#define MAX_SCANS 12

/* Without a sign from the copybook, only faults show that records are of another view. Numbers pass
 * for text now and then, so it is enough that half the examples have one. */
static bool is_of_other_view(const struct type_search *search, size_t value, bool has_signs)
{
    uint32_t usual = search->views[search->usual];
    size_t examples = search_example_count(search, value);
    size_t faulty = 0;

    for (size_t i = 0; i < examples; i++) {
        struct span record = search->examples[value][i];

        if (!fits_other_view(search, usual, record))
            return false;
        faulty += search_fit_until_fault(search, usual, record).faults > 0;
    }
    return examples > 0 && (has_signs || faulty * 2 >= examples);
}

static bool marks_rare_type(struct type_search *search, uint32_t field)
{
    bool has_signs = type_field_signs(&search->items[field]) > 0;

    search->scans++;
    search_state_table(search, field);
    if (!search_collect_examples(search, most_type_values(search, field)))
        return false;
    for (size_t i = 0; i < search->table.count; i++)
        if (search->counts[i] * 2 < search->sample->count && is_of_other_view(search, i, has_signs))
            return true;
    return false;
}

uint32_t field_marking_rare_types(struct type_search *search)
{
    size_t most_scans = min_size(search->scans + SCANS_FOR_AN_AREA, MAX_SCANS);
    size_t groups_of_fields = 0;

    for (size_t i = 0; i < search->view_count; i++)
        groups_of_fields += search->items[search->views[i]].is_group;
    if (groups_of_fields < 2 || search->sample->count <= search->row_count ||
        search_faulty_rows(search, search->usual) * 2 > search->row_count)
        return NO_ITEM;
    for (int likely = 1; likely >= 0; likely--)
        for (size_t i = 0; i < search->candidate_count && search->scans < most_scans; i++) {
            uint32_t field = search->candidates[i];
            const struct item *item = &search->items[field];
            bool is_short = item->size <= SHORT_CODE;
            bool is_likely =
                type_field_signs(item) || (is_short && stands_before_area(search, field));
            uint8_t groups[ROWS];

            if (is_likely == likely && (is_likely || is_short) &&
                search_group_rows(search, field, groups) <= search->view_count &&
                marks_rare_type(search, field))
                return field;
        }
    return NO_ITEM;
}
