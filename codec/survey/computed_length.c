/* The candidate in which the length of a record follows from its type and its counts. */
#include "codec/survey/search.h"

#include "codec/records/cursor.h"
#include "codec/records/layout.h"
#include "codec/records/shard.h"

#define LAST_RECORDS_JUDGED 16

bool prepare_computed(struct search *search)
{
    struct survey *survey = search->survey;
    cobz_error unused;

    layout_free(search->layout);
    survey->padded = false;
    survey->framing = search->plain;
    if (search->options->header.is_set)
        survey->framing.title_size = search->options->header.value;
    search->failed |= !search_reset_types(search, &unused) ||
                      !find_record_types(survey, &(struct sampled_records){0}) ||
                      !find_chained_types(survey, search->sample->head);
    search->layout = search->failed ? NULL : layout_build(survey, &unused);
    search->failed |= !search->layout;
    return search->layout;
}

/* The start of the first record that is not as long as fixed ones are; SIZE_MAX if there is none.
 */
static size_t first_difference(const struct search *search, const struct framing *computed,
                               size_t length)
{
    struct record_cursor cursor = cursor_start(computed, search->layout, search->sample->head);
    struct record_place place;

    for (size_t at = cursor.at;
         cursor_next(&cursor, &place) && (cursor.last || cursor.at < cursor.bytes.size);
         at = cursor.at)
        if (place.size != length)
            return at;
    return SIZE_MAX;
}

static bool fails_at_the_end(struct search *search, const struct framing *fixed)
{
    struct span tail = sample_tail(search->sample);
    size_t length = fixed->record_length;
    size_t records = 0;
    size_t failing = 0;
    size_t at;

    if (search->sample->stretch_count == 0 ||
        !framing_find_start(fixed, tail, search->sample->file_size - tail.size, &at))
        return false;
    for (; at + length <= tail.size && records < LAST_RECORDS_JUDGED; at += length, records++)
        failing += fit_fails(fit_record(&search->scorer, span_slice(tail, at, length)));
    return failing * 2 > records;
}

/* Where it agrees with fixed records throughout the window, the two are compared further on. */
static bool score_computed(struct search *search, struct candidate *candidate)
{
    const struct candidate *best = &search->best;
    bool is_alike = best->framing.kind == FRAMING_FIXED && best->schema == candidate->schema &&
                    best->framing.title_size == candidate->framing.title_size;
    size_t from =
        is_alike ? first_difference(search, &candidate->framing, best->framing.record_length) : 0;

    if (from == SIZE_MAX) {
        candidate->score = best->score;
        candidate->score.cost--;
        return fails_at_the_end(search, &best->framing);
    }
    if (from < search->window / 2)
        from = 0;
    candidate->score = search_score(search, &candidate->framing, from);
    candidate->score.cost += (int64_t)PRIOR_COMPUTED * BIT;
    if (from > 0)
        candidate->score.cost += best->score.cost - search_score(search, &best->framing, from).cost;
    return score_is_sound(&candidate->score);
}

static bool has_binary_count(const struct schema *schema, bool native)
{
    for (const struct item *item = schema->items; item < schema->items + schema->item_count; item++)
        if (item->depending_on != NO_ITEM) {
            const struct field_type *type = &schema->items[item->depending_on].type;

            if (type->size > 1 && (native ? type->native : field_is_comp(type)))
                return true;
        }
    return false;
}

static bool wins(struct search *search)
{
    struct candidate candidate = {search->plain, search->survey->schema, {0}};

    candidate.framing.kind = FRAMING_COMPUTED;
    if (!stated_framing_admits(&search->stated, search->survey, &candidate.framing) ||
        !prepare_computed(search) || !score_computed(search, &candidate))
        return false;
    search_keep(search, &candidate);
    return search->best.framing.kind == FRAMING_COMPUTED;
}

/* The lengths rest on the byte order of the counts, so the one that wins counts as stated. */
static bool wins_in_other_order(struct search *search, bool native)
{
    struct encoding *encoding = &search->survey->encoding;
    bool *is_little = native ? &encoding->little_endian : &encoding->comp_little_endian;

    if (!has_binary_count(search->given, native) ||
        convention_is_stated(search->options, native ? "comp5" : "comp"))
        return false;
    *is_little = true;
    *is_little = wins(search);
    if (*is_little)
        *(native ? &search->options->comp5 : &search->options->comp) = "little";
    return *is_little;
}

void offer_computed(struct search *search)
{
    cobz_error unused;

    if (!search->given || !lengths_may_vary(search->given) || search->options->record_length ||
        (search->stated.has_kind && search->stated.framing.kind != FRAMING_COMPUTED))
        return;
    if (!wins(search) && !wins_in_other_order(search, true) && !wins_in_other_order(search, false))
        search->failed |= !search_reset_types(search, &unused);
}
