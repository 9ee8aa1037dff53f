/* The candidates in which each record or block states its length. */
#include "codec/survey/search.h"

#include "codec/records/cursor.h"
#include "codec/records/framing_text.h"
#include "codec/records/spanned.h"

/* Lengths that lead from one to the next. A copybook can judge a shorter chain. */
#define CHAIN_ENOUGH 6
#define CHAIN_TO_SCORE 2

#define MOST_SKIPPED 4096 /* deleted records in a row */
#define LONGEST_HEADER 4096
#define LENGTH_FIELDS_TRIED 8
#define MOST_ADDED 512
#define MOST_SUBTRACTED 8

struct chain {
    size_t count; /* CHAIN_ENOUGH if it reaches the end of the file, or a spanned record */
    bool varies;
};

/* Any bytes are a length if nothing else marks them, so those must suit the copybook. */
static size_t longest_likely(const struct search *search, const struct framing *framing)
{
    const struct schema *schema = search->survey->schema;

    return framing->kind == FRAMING_LENGTH && schema && !search->stated.has_kind
               ? 2 * (size_t)max_size(schema->record_length, framing->record_length)
               : SIZE_MAX;
}

/* As cursor_next, but it stops at damage, whose end would take long to find. */
static bool next_in_chain(struct record_cursor *cursor, struct record_place *place)
{
    enum cursor_step step = CURSOR_SKIPPED;

    for (unsigned i = 0;
         step == CURSOR_SKIPPED && i < MOST_SKIPPED && cursor_at_descriptor(*cursor); i++)
        step = cursor_step(cursor, place);
    return step == CURSOR_RECORD;
}

static struct chain follow_chain(struct record_cursor cursor, size_t longest)
{
    struct chain chain = {0};
    struct record_place place;
    size_t empty = 0;
    size_t size = 0;

    if (cursor.framing->kind == FRAMING_BDW && cursor.bytes.size >= cursor.at + DESCRIPTOR_SIZE &&
        spanned_starts_at(cursor.bytes.data + cursor.at))
        return chain;
    while (chain.count < CHAIN_ENOUGH && next_in_chain(&cursor, &place)) {
        if (place.state != PLACE_SOUND)
            return (struct chain){place.state == PLACE_SEGMENTED ? CHAIN_ENOUGH : chain.count,
                                  true};
        if (place.size > longest)
            return (struct chain){0};
        chain.varies |= chain.count++ > 0 && place.size != size;
        size = place.size;
        empty += size == 0;
    }
    if (empty * 2 > chain.count)
        return (struct chain){0};
    if (chain.count > 0 && cursor.last &&
        bytes_are_file_ending(cursor.framing->family, span_from(cursor.bytes, cursor.at)))
        chain.count = CHAIN_ENOUGH;
    return chain;
}

static struct chain chain_of(const struct search *search, struct framing *framing)
{
    if (!stated_framing_admits(&search->stated, search->survey, framing))
        return (struct chain){0};
    return follow_chain(cursor_start(framing, NULL, search->sample->head),
                        longest_likely(search, framing));
}

/* Offers the records as they are, and with their VARCHARs padded. */
static void offer_with_forms(struct search *search, struct framing *framing, int prior,
                             bool is_usual)
{
    const struct schema *schema = search->survey->schema;

    (is_usual ? search_offer : search_offer_if_fit)(search, framing, prior);
    for (int little = 0;
         schema && schema->features.varchars > 0 && little <= (framing->family == FAMILY_ASCII);
         little++)
        if (framing_take_varchars(framing, schema, little))
            search_offer_if_fit(search, framing, prior + PRIOR_FORM);
}

static void offer_if_chained(struct search *search, struct framing *framing, int prior,
                             bool is_usual)
{
    size_t least = search->stated.has_kind                                       ? 1
                   : search->given && is_usual && !search_has_sure_marks(search) ? CHAIN_TO_SCORE
                                                                                 : CHAIN_ENOUGH;

    if (chain_of(search, framing).count >= least)
        offer_with_forms(search, framing, prior, is_usual);
}

void offer_descriptors(struct search *search)
{
    static const enum framing_kind kinds[] = {FRAMING_BDW, FRAMING_RDW};

    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        struct framing framing = search->plain;

        framing.kind = kinds[i];
        offer_if_chained(search, &framing, PRIOR_DESCRIPTORS, true);
    }
}

/* The next row of the table that has lengths. Only a copybook can vouch for those that format 1
 * lacks, and only one with binary fields can declare an RDW. */
static bool next_row(const struct search *search, size_t *index, struct framing *framing)
{
    *framing = search->plain;
    while (framing_row((*index)++, framing))
        if ((framing_has_headers(framing) || framing_has_blocks(framing)) &&
            (search->given || !framing_is_extended(framing)) &&
            !(framing->keeps_descriptor && search->is_display_only)) {
            framing->title_size = search->plain.title_size;
            return true;
        }
    return false;
}

static bool is_as_on_zos(const struct framing *framing)
{
    return framing_has_rdws(framing) && !framing->length_last && !framing->little_endian &&
           !framing->excludes_header && !framing->keeps_descriptor;
}

/* Half of an RDW is a length too, and its zeros then start the record. Only a binary number, a
 * filler or a field of their own starts so. */
static bool takes_zeros_for_value(const struct search *search, const struct framing *framing)
{
    if (!search->given || framing->kind != FRAMING_LENGTH ||
        framing->prefix_size >= DESCRIPTOR_SIZE || !framing_has_rdws(&search->best.framing) ||
        !search_has_sure_marks(search))
        return false;
    const struct item *first = search->given->items;

    while (first->is_group)
        first++;
    return !first->is_filler &&
           (first->type.kind == FIELD_TEXT
                ? first->size > DESCRIPTOR_SIZE - framing->prefix_size && !first->type.national
                : first->type.kind != FIELD_BINARY && first->type.kind != FIELD_FLOAT);
}

void offer_other_rows(struct search *search)
{
    struct framing framing;

    for (size_t i = 0; next_row(search, &i, &framing);)
        if (!is_as_on_zos(&framing) && !takes_zeros_for_value(search, &framing))
            offer_if_chained(search, &framing, PRIOR_OTHER_ROW, !framing_is_extended(&framing));
}

static void offer_length_field(struct search *search, const struct item *item, bool little_endian)
{
    struct framing framing = search->plain;
    size_t whole = search->survey->schema->record_length;

    if (!framing_take_length(&framing, item))
        return;
    framing.length.little_endian = little_endian;
    if (!stated_framing_admits(&search->stated, search->survey, &framing))
        return;
    for (int32_t add = -MOST_SUBTRACTED; add <= (int32_t)min_size(whole, MOST_ADDED); add++) {
        framing.length.add = add;
        struct chain chain =
            follow_chain(cursor_start(&framing, NULL, search->sample->head), whole);

        if (chain.count >= CHAIN_ENOUGH && chain.varies)
            search_offer_if_fit(search, &framing, PRIOR_LENGTH_FIELD);
    }
}

void offer_length_fields(struct search *search)
{
    const struct schema *schema = search->survey->schema;
    unsigned tried = 0;

    for (uint32_t i = ROOT_ITEM + 1; i < schema->item_count && tried < LENGTH_FIELDS_TRIED; i++) {
        const struct item *item = &schema->items[i];

        if (item->is_group || !field_is_exact_number(&item->type) || !item_has_one_place(schema, i))
            continue;
        tried++;
        offer_length_field(search, item, false);
        if (item->type.kind == FIELD_BINARY && item->size > 1)
            offer_length_field(search, item, true);
    }
}

void offer_headers_before_marks(struct search *search)
{
    struct chunk head = search->sample->head;
    size_t last = min_size(LONGEST_HEADER, head.bytes.size / 2);
    struct framing framing;

    for (size_t i = 0; !search->options->header.is_set && next_row(search, &i, &framing);) {
        if (!stated_framing_admits(&search->stated, search->survey, &framing))
            continue;
        struct record_cursor cursor = cursor_start(&framing, NULL, head);
        size_t longest = longest_likely(search, &framing);

        if (follow_chain(cursor, longest).count >= CHAIN_ENOUGH)
            continue;
        while (++cursor.at <= last && follow_chain(cursor, longest).count < CHAIN_ENOUGH)
            continue;
        if (cursor.at > last)
            continue;
        framing.title_size = (uint32_t)cursor.at;
        find_trailer(search, &framing);
        offer_with_forms(search, &framing,
                         PRIOR_HEADER +
                             (framing_has_rdws(&framing) ? PRIOR_DESCRIPTORS : PRIOR_OTHER_ROW),
                         false);
    }
}
