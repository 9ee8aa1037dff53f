/* The order of the search: the usual candidates, and the others only if those leave a doubt. */
#include "codec/survey/search.h"

#include "codec/records/layout.h"
#include "codec/survey/code_page.h"
#include "codec/survey/period.h"

#include <stdlib.h>

#define RECORDS_IN_WINDOW 12
#define LEAST_WINDOW ((size_t)4 << 10)
#define LEAST_THOROUGH_WINDOW ((size_t)32 << 10)
#define GREATEST_WINDOW ((size_t)512 << 10)
#define RECORDS_THAT_VOTE 64
#define CONVINCING_NUMBERS 2 /* in each record */
#define CONVINCING_MARKS 6

bool search_reset_types(struct search *search, cobz_error *error)
{
    struct survey *survey = search->survey;

    record_types_free(&survey->types);
    survey->type_doubt = (struct type_doubt){0};
    for (uint32_t i = 0; survey->schema && i < survey->schema->item_count; i++)
        survey->views[i] = i;
    return state_types(survey, search->options, error);
}

static void offer_usual(struct search *search)
{
    if (search->stated.has_kind && search->stated.framing.kind != FRAMING_COMPUTED) {
        struct framing stated = search->stated.framing;

        stated.record_length = search->plain.record_length;
        stated.title_size = search->plain.title_size;
        /* It is taken unless a candidate of its kind is known to do as well. */
        search_offer(search, &stated, PRIOR_HEADER);
        if (search->stated.is_exact)
            return;
    }
    offer_descriptors(search);
    /* The likelier comes first, since it may spare the other its score. */
    if (search->starts_as_text)
        offer_lines(search);
    offer_fixed(search);
    if (!search->starts_as_text)
        offer_lines(search);
    if (!framing_has_lines(&search->best.framing) || !search_has_sure_marks(search) ||
        !search_is_convinced(search))
        offer_other_rows(search);
}

/* Text fits at any length, so there the bytes must repeat at it too. */
bool search_is_convinced(const struct search *search)
{
    const struct candidate *best = &search->best;

    return best->score.cost < INT64_MAX && score_is_exact(&best->score, &best->framing) &&
           (best->framing.kind != FRAMING_FIXED ||
            best->score.fit.numbers >= CONVINCING_NUMBERS * best->score.records ||
            period_stands_out(search->sample->head.bytes, best->framing.record_length));
}

bool search_has_sure_marks(const struct search *search)
{
    const struct candidate *best = &search->best;
    const struct framing *framing = &best->framing;
    /* However few they are, descriptors do not by chance have their zeros and end with the file. */
    bool fill_file = framing_has_rdws(framing) && search->sample->head.last &&
                     search->sample->head.bytes.size <= search->window;

    return best->score.cost < INT64_MAX && (best->score.framed >= CONVINCING_MARKS || fill_file) &&
           best->score.strays == 0 && best->score.unexplained * 2 < search->window &&
           (framing_has_headers(framing) ||
            (framing_has_lines(framing) && !framing->rigid && search->starts_as_text));
}

static void start_round(struct search *search, size_t least_window)
{
    search->window =
        min_size(max_size(least_window, RECORDS_IN_WINDOW * (size_t)search->plain.record_length),
                 GREATEST_WINDOW);
    search->best = search->second = (struct candidate){.score.cost = INT64_MAX};
}

static bool window_has_utf8(const struct search *search)
{
    struct page_evidence evidence = {0};

    page_evidence_take_bytes(
        &evidence, span_slice(span_from(search->sample->head.bytes, search->plain.title_size), 0,
                              search->window));
    return evidence.signs[SIGN_OF_UTF8].count > 0;
}

static void offer_unusual_framings(struct search *search)
{
    offer_other_lengths(search);
    const struct candidate *best = &search->best;

    if (!search->given || search_is_convinced(search) ||
        (score_explains_all(&best->score, &best->framing) &&
         best->score.fit.numbers >= best->score.records))
        return;
    if (search->plain.family == FAMILY_ASCII && search->is_display_only &&
        window_has_utf8(search)) {
        struct framing characters = search->plain;

        characters.form = RECORD_CHARACTERS;
        search_offer_if_fit(search, &characters, PRIOR_FORM);
    }
    offer_length_fields(search);
    offer_headers_before_marks(search);
}

static void offer_same_framing(struct search *search)
{
    struct framing framing = search->best.framing;

    framing.record_length = search->plain.record_length;
    search_offer(search, &framing, framing_has_lines(&framing) ? PRIOR_LINES : PRIOR_DESCRIPTORS);
}

/* Where views differ in size, a record that ends early is no sign of it. The compilers of PCs,
 * whose sizes differ most, are tried all the same. */
static bool fields_may_lie_elsewhere(const struct search *search)
{
    const struct candidate *best = &search->best;

    if (search->plain.family == FAMILY_EBCDIC && search_has_sure_marks(search) &&
        area_that_varies(search->given) != NO_ITEM && best->score.fit.numbers > 0 &&
        best->score.fit.bad_numbers + best->score.fit.too_large + best->score.unexplained == 0)
        return false;
    return !score_is_exact(&best->score, &best->framing) ||
           best->framing.record_length != search->given->record_length;
}

static void search_thoroughly(struct search *search)
{
    if (search->window < LEAST_THOROUGH_WINDOW &&
        search->window < search->sample->head.bytes.size) {
        start_round(search, LEAST_THOROUGH_WINDOW);
        offer_usual(search);
    }
    if (!search_has_sure_marks(search) && !search->stated.is_exact)
        offer_unusual_framings(search);
    if (!search->given || search->best.score.cost == INT64_MAX)
        return;
    split_multiples(search);
    if (fields_may_lie_elsewhere(search)) {
        offer_null_indicators(search, offer_usual);
        offer_other_compilers(search, search_has_sure_marks(search) &&
                                              search->best.framing.form == RECORD_PLAIN &&
                                              search->given->features.varchars == 0
                                          ? offer_same_framing
                                          : offer_usual);
    }
}

static bool search_family(struct search *search, enum family family, cobz_error *error)
{
    struct survey *survey = search->survey;

    survey->schema = search->given;
    if (!search->options->encoding &&
        !encoding_open(&survey->encoding, family == FAMILY_EBCDIC ? "cp037" : "ascii", error))
        return false;
    if (!state_conventions(search->options, &survey->encoding, error) ||
        !state_framing(&search->stated, search->options, search->given, family, error) ||
        !search_reset_types(search, error))
        return false;
    search->plain =
        (struct framing){.family = family, .record_length = search->options->record_length};
    if (family == FAMILY_ASCII && sample_has_mark(search->sample))
        search->plain.title_size = BYTE_ORDER_MARK_SIZE;
    search->starts_as_text = starts_as_text(search);
    byte_model_free(&search->model);
    search_use_schema(search, search->given, 0);
    start_round(search, LEAST_WINDOW);
    offer_usual(search);
    if (!search_is_convinced(search))
        search_thoroughly(search);
    if (!search_has_sure_marks(search))
        offer_computed(search);
    return !search->failed || fail_memory(error);
}

/* What the options state stands, even if nothing speaks for it. */
static void fall_back(struct search *search)
{
    struct framing *framing = &search->best.framing;

    search->best.schema = search->given;
    *framing = search->stated.framing;
    if (!search->options->header.is_set)
        framing->title_size = search->plain.title_size;
    if (framing->kind == FRAMING_COMPUTED)
        (void)prepare_computed(search);
}

static enum family family_of_records(struct search *search, const struct framing *framing)
{
    const struct chunk_records *list = search_list(search, framing, RECORDS_THAT_VOTE);

    return list->count > 0 ? family_of_fields(search->given, list->records, list->count)
                           : framing->family;
}

/* Where characters lie among binary fields, the encoding and the framing each help to find the
 * other, so a first guess at the family is checked once the records are known. */
static bool search_families(struct search *search, cobz_error *error)
{
    const struct options stated = *search->options;
    bool is_mixed = search->given && !search->is_display_only;
    enum family family = search->survey->encoding.family;

    if (stated.encoding)
        return search_family(search, family, error);
    family = !is_mixed
                 ? family_of_bytes(search->sample->head.bytes)
                 : family_of_records(
                       search, &(struct framing){.family = FAMILY_EBCDIC,
                                                 .record_length = search->given->record_length});
    if (!search_family(search, family, error))
        return false;
    if (!is_mixed || search->best.score.cost == INT64_MAX ||
        family_of_records(search, &search->best.framing) == family)
        return true;
    *search->options = stated;
    return search_family(search, family == FAMILY_ASCII ? FAMILY_EBCDIC : FAMILY_ASCII, error);
}

bool search_run(struct search *search, cobz_error *error)
{
    struct survey *survey = search->survey;

    search->scorer = (struct scorer){
        survey, calloc(search->given ? search->given->item_count : 1, sizeof(uint32_t)), true};
    if (!search->scorer.places)
        return fail_memory(error);
    if (!search_families(search, error))
        return false;
    if (search->best.score.cost == INT64_MAX)
        fall_back(search);
    search_use_schema(search, search->best.schema, 0);
    split_multiples(search);
    survey->framing = search->best.framing;
    for (size_t i = 0; i < search->variants.size / sizeof(struct schema *); i++) {
        struct schema **variant = (struct schema **)search->variants.data + i;

        if (*variant == survey->schema) {
            struct schema *stated = survey->own_schema;

            survey->own_schema = *variant;
            *variant = stated;
        }
    }
    return !search->failed || fail_memory(error);
}

void search_free(struct search *search)
{
    for (size_t i = 0; i < search->variants.size / sizeof(struct schema *); i++)
        schema_free(((struct schema **)search->variants.data)[i]);
    buffer_free(&search->variants);
    chunk_records_free(&search->list);
    byte_model_free(&search->model);
    layout_free(search->layout);
    free(search->scorer.places);
}
