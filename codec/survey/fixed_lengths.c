/* The candidates with records of one length and nothing between them. */
#include "codec/survey/search.h"

#include "codec/records/cursor.h"
#include "codec/survey/period.h"
#include "schema/number.h"

#define LONGEST_PREFIX 64
#define MARKS_JUDGED 8
#define DIVISORS_TRIED 24
#define PREFIXES_JUDGED 8
#define MOST_PARTS 8        /* records that a copybook may be as long as */
#define LEAST_PART_FIELDS 3 /* two may just be alike, such as a code and a name */

static struct span record_bytes(const struct search *search)
{
    const struct stated_count header = search->options->header;

    return span_from(search->sample->head.bytes,
                     header.is_set ? header.value : search->plain.title_size);
}

static struct framing fixed_at(const struct search *search, size_t length)
{
    struct framing framing = search->plain;

    framing.record_length = (uint32_t)length;
    return framing;
}

static size_t longest_tried(const struct search *search)
{
    return min_size(
        max_size(2 * (size_t)search->plain.record_length + LONGEST_PREFIX, LONGEST_PLAIN_PERIOD),
        LONGEST_PERIOD);
}

/* Whether each record of this length has something where the copybook is, and nothing after it. */
static bool is_padded_to(const struct search *search, size_t length)
{
    struct span bytes = record_bytes(search);
    enum family family = search->plain.family;
    size_t whole = search->plain.record_length;
    size_t at = 0;

    for (; at + length <= bytes.size; at += length)
        if (!bytes_are_empty(family, span_slice(bytes, at + whole, length - whole)) ||
            bytes_are_empty(family, span_slice(bytes, at, whole)))
            return false;
    return !search->sample->head.last || bytes_are_file_ending(family, span_from(bytes, at));
}

/* The least length to which every record is padded, in a multiple of `step` bytes; or 0. One record
 * and then blanks that would make whole records are left as just that. */
static size_t padded_length(const struct search *search, size_t step)
{
    struct span bytes = record_bytes(search);
    size_t whole = search->plain.record_length;

    if (whole == 0 || bytes.size == 0 || search->options->record_length ||
        search->options->prefix.is_set)
        return 0;
    size_t most = min_size(bytes.size - (bytes.size % whole == 0), longest_tried(search));

    for (size_t length = whole + step;
         length <= most &&
         bytes_are_empty(search->plain.family, span_slice(bytes, whole, length - whole));
         length += step)
        if (is_padded_to(search, length))
            return length;
    return 0;
}

/* Whether the marks of the best candidate are no chance, and records of this length would be cut
 * elsewhere than at them. Text may hold line ends, so lines must be even or have valid numbers. */
static bool is_ruled_out_by_marks(struct search *search, size_t length)
{
    const struct candidate *best = &search->best;
    size_t even = 0;

    if (!search_has_sure_marks(search) || search->options->prefix.is_set)
        return false;
    const struct chunk_records *list = search_list(search, &best->framing, MARKS_JUDGED);

    for (size_t i = 0; i < list->count; i++) {
        struct record_place place = list->places[i];

        if ((size_t)place.start + place.size + place.tail == search->plain.title_size + length)
            return false;
        even += place.size == length;
    }
    return list->count == MARKS_JUDGED &&
           (framing_has_rdws(&best->framing) || even == list->count ||
            (score_is_exact(&best->score, &best->framing) &&
             best->score.fit.numbers >= best->score.records));
}

/* Padding as long as the copybook would pass for empty records, so it takes their place. */
void offer_fixed(struct search *search)
{
    size_t padded = padded_length(search, search->plain.record_length);
    struct framing framing = fixed_at(search, padded ? padded : search->plain.record_length);

    search->plain_explains_all = false;
    if (framing.record_length == 0 || is_ruled_out_by_marks(search, framing.record_length))
        return;
    struct score score = search_offer(search, &framing, PRIOR_FIXED);

    search->plain_explains_all = !padded && score_explains_all(&score, &framing);
}

/* Whether a copybook that starts with characters meets control bytes in every record. Other bytes
 * before its fields are as likely a first field that has grown. */
static bool starts_with_controls(const struct search *search, size_t length, size_t prefix)
{
    const struct item *first = search->survey->schema->items;
    struct span bytes = span_slice(record_bytes(search), 0, PREFIXES_JUDGED * length);

    for (size_t at = 0; at + prefix <= bytes.size; at += length) {
        bool has_control = false;

        for (size_t i = at; i < at + prefix; i++)
            has_control |= bytes.data[i] < family_blank(search->plain.family);
        if (!has_control)
            return false;
    }
    while (first->is_group)
        first++;
    return field_is_characters(&first->type) && !first->is_filler;
}

/* Where records of the copybook's length are sound, a multiple of it is a cycle of them, and a part
 * of it is for split_multiples to judge. */
static bool is_settled_by_parts(const struct search *search, size_t length)
{
    size_t whole = search->plain.record_length;

    return search->plain_explains_all && (length % whole == 0 || whole % length == 0);
}

/* `stride` is the distance from one record to the next. */
static void offer_stride(struct search *search, size_t stride)
{
    size_t whole = search->plain.record_length;
    size_t stated = search->options->prefix.value;
    struct framing framing = fixed_at(search, stride - stated);

    if (stride <= stated || stride - stated == whole ||
        is_settled_by_parts(search, stride - stated))
        return;
    search_offer(search, &framing, PRIOR_OTHER_LENGTH);
    offer_lines_of(search, stride);
    if (search->given && stride > whole && stride - whole <= min_size(LONGEST_PREFIX, whole - 1) &&
        starts_with_controls(search, stride, stride - whole)) {
        framing = search->plain;
        framing.prefix_size = (uint32_t)(stride - whole);
        search_offer_if_fit(search, &framing, PRIOR_OTHER_LENGTH + 1);
    }
}

static bool has_sound_numbers(struct search *search, size_t length)
{
    struct framing framing = fixed_at(search, length);

    if (!stated_framing_admits(&search->stated, search->survey, &framing))
        return false;
    struct score score = search_score(search, &framing, 0);

    return score.fit.numbers >= score.records && score.fit.numbers > score.fit.bad_numbers;
}

/* The lengths that divide the file, the nearest to the copybook's first. They count for nothing
 * against a period that the bytes show, and without one only numbers can speak for them. */
static void offer_divisors(struct search *search, bool has_period)
{
    struct span bytes = record_bytes(search);
    size_t whole = search->plain.record_length;
    uint64_t size = search->sample->file_size - (search->sample->head.bytes.size - bytes.size);
    unsigned tried = 0;

    for (size_t step = 2; step < 2 * longest_tried(search) && tried < DIVISORS_TRIED; step++) {
        size_t length = step & 1 ? whole - min_size(step / 2, whole) : whole + step / 2;

        if (length * 2 > whole && length * 2 <= size && size % length == 0 &&
            (!has_period || period_stands_out(bytes, length))) {
            if (has_period || has_sound_numbers(search, length))
                offer_stride(search, length);
            tried++;
        }
    }
}

void offer_other_lengths(struct search *search)
{
    struct span bytes = record_bytes(search);
    size_t whole = search->plain.record_length;
    size_t padded = padded_length(search, 1);
    struct framing framing = fixed_at(search, padded);

    if (search->options->record_length) {
        offer_header_before_fixed(search, whole);
        return;
    }
    struct periods periods =
        periods_find(bytes, whole / 4, search->given ? whole : 0, longest_tried(search));
    size_t period = periods.best;

    if (padded > 0)
        search_offer(search, &framing, PRIOR_FIXED + PRIOR_BLANK_PADDING);
    offer_stride(search, period);
    offer_stride(search, periods.longer);
    if (!search->given)
        return;
    if (search->sample->file_size != UNKNOWN_SIZE)
        offer_divisors(search, period > 0);
    offer_header_before_fixed(search, whole);
    if (period > whole && period % whole != 0)
        offer_header_before_fixed(search, period);
}

/* Whether the copybook could take records of `length` bytes for a part of its own without a fault
 * to show it, and yet does not say itself that the part repeats: it has just text after it, and in
 * fewer pieces. */
static bool may_hide_records(const struct schema *schema, size_t length)
{
    size_t in_first = 0;
    size_t in_second = 0;
    bool has_number = false;

    for (const struct item *item = schema->items; item < schema->items + schema->item_count;
         item++) {
        bool reaches_past = item->offset + (size_t)item->size * item->max_occurs > length;

        if (reaches_past && (item->is_table || item->type.kind != FIELD_TEXT))
            return false;
        if (item->is_group)
            continue;
        in_first += item->offset < length;
        in_second += item->offset >= length && item->offset < 2 * length;
        has_number |= item->type.kind != FIELD_TEXT;
    }
    return in_first + has_number >= LEAST_PART_FIELDS && (has_number || in_second < in_first);
}

static bool repeats_as_often(struct span bytes, size_t part, size_t length)
{
    return period_stands_out(bytes, part) &&
           period_misses(bytes, part) <= period_misses(bytes, length) * 5 / 4 + PERIOD_SCALE / 32;
}

static bool may_be_record(const struct search *search, size_t part, size_t length)
{
    const struct schema *schema = search->survey->schema;
    struct span bytes = span_from(search->sample->head.bytes, search->best.framing.title_size);

    if (length > schema->record_length)
        return search->best.score.unexplained > 0 &&
               (part == schema->record_length ||
                (part * 2 > schema->record_length && period_stands_out(bytes, part)));
    return may_hide_records(schema, part) && repeats_as_often(bytes, part, length);
}

/* A cycle of record types makes a multiple of the length cheaper than the length itself. So cost
 * does not decide here: a part is a record if the copybook fits it as well as it fits the whole. */
void split_multiples(struct search *search)
{
    struct candidate part = search->best;
    const struct score whole = part.score;
    size_t length = part.framing.record_length;

    if (!search->given || !framing_has_stride(&part.framing) || part.framing.prefix_size > 0 ||
        search->options->record_length)
        return;
    for (size_t parts = max_size(2 * length / part.schema->record_length, MOST_PARTS); parts > 1;
         parts--) {
        if (length % parts != 0 || !may_be_record(search, length / parts, length))
            continue;
        part.framing.record_length = (uint32_t)(length / parts);
        part.score = search_score(search, &part.framing, 0);
        if (part.score.faulty * whole.records * 8 <=
                (whole.faulty * 8 + whole.records) * part.score.records &&
            part.score.fit.numbers * whole.records * 2 >= whole.fit.numbers * part.score.records) {
            bool is_padded = part.score.unexplained == 0 &&
                             part.framing.record_length >= part.schema->record_length;

            part.score.cost +=
                (int64_t)(is_padded ? PRIOR_FIXED + PRIOR_BLANK_PADDING : PRIOR_OTHER_LENGTH) * BIT;
            search->best = part;
            search->second.score.cost = INT64_MAX;
            return;
        }
    }
}

static bool reaches_table(const struct schema *schema, size_t offset)
{
    for (const struct item *item = schema->items; item < schema->items + schema->item_count; item++)
        if (item->is_table && item->offset + (size_t)item->size * item->max_occurs > offset)
            return true;
    return false;
}

size_t length_within_records(const struct search *search)
{
    const struct candidate *best = &search->best;
    struct span bytes = span_from(search->sample->head.bytes, best->framing.title_size);
    size_t length = best->framing.record_length;

    if (!framing_has_stride(&best->framing) || best->framing.prefix_size > 0 ||
        search->options->record_length || best->score.faulty * 2 <= best->score.records ||
        best->score.failing * 2 > best->score.records)
        return 0;
    for (size_t parts = 2; parts <= MOST_PARTS; parts++)
        if (length % parts == 0 && !reaches_table(best->schema, length / parts) &&
            repeats_as_often(bytes, length / parts, length))
            return length / parts;
    return 0;
}
