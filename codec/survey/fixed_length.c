/* Finding the length of fixed records where it is not the copybook's. */
#include "codec/survey/period.h"
#include "codec/survey/trial.h"
#include "schema/number.h"

#define TITLE_LINES_TRIED 8
#define MOST_PARTS 8        /* records that a copybook may be as long as */
#define LEAST_PART_FIELDS 3 /* two may just be alike, such as a code and a name */

/* Several records in a row fit the copybook as well as one with padding does. */
static size_t single_length(const struct inquiry *inquiry, struct framing framing, size_t length)
{
    size_t least = inquiry->schema->record_length / 2 + 1;

    for (size_t records = length / least; records > 1; records--) {
        framing.record_length = (uint32_t)(length / records);
        if (length % records != 0 || !period_stands_out(inquiry->sample.bytes, length / records))
            continue;
        struct trial trial = try_framing(inquiry, framing);

        if (trial_is_sound(&trial) && trial.fit.numbers >= trial.records)
            return framing.record_length;
    }
    return length;
}

/* Records shorter than the copybook are a misfit to report, unless it allows for them. */
static void offer_length(const struct inquiry *inquiry, size_t length, struct trial *best)
{
    struct span bytes = inquiry->sample.bytes;
    size_t whole = inquiry->schema->record_length;
    struct framing framing = best->framing;

    framing.kind = FRAMING_FIXED;
    length = single_length(inquiry, framing, length);
    if (length == 0 || length == whole || (length < whole && !lengths_may_vary(inquiry->schema)))
        return;
    framing.record_length = (uint32_t)length;
    struct trial trial = try_framing(inquiry, framing);
    bool repeats = length % whole != 0 && period_misses(bytes, length) * 4 <
                                              period_misses(bytes, best->framing.record_length) * 3;

    if (!trial_is_sound(&trial) || trial.records < 2 || trial_has_fewer_bad(best, &trial))
        return;
    if (repeats || (trial_scores_higher(&trial, best) && trial.fit.numbers >= trial.records &&
                    (!trial_is_sound(best) || length % whole != 0 ||
                     trial.fit.numbers * best->records >= 2 * best->fit.numbers * trial.records)))
        *best = trial;
}

/* Whole records in a title would move nothing, so it ends at the first of `ends` that is in step
 * with the last. The bytes after that are records, however bad. */
static uint32_t shortest_title(const uint32_t *ends, size_t last, uint32_t length)
{
    size_t first = 0;

    while ((ends[last] - ends[first]) % length != 0)
        first++;
    return ends[first];
}

static void offer_titles(const struct inquiry *inquiry, struct trial *best)
{
    struct span bytes = span_slice(inquiry->sample.bytes, 0, LONGEST_PLAIN_PERIOD);
    struct framing framing = best->framing;
    uint32_t ends[TITLE_LINES_TRIED + 1] = {framing.title_size};

    if (trial_is_sound(best))
        return;
    for (size_t at = ends[0], lines = 0; at < bytes.size && lines < TITLE_LINES_TRIED; at++) {
        uint8_t character = family_character(framing.family, bytes.data[at]);

        if (bytes.data[at] != '\n' && character != '\n' && character != 0x85)
            continue;
        framing.title_size = ends[++lines] = (uint32_t)at + 1;
        struct trial trial = try_framing(inquiry, framing);

        if (trial.records > 2 && trial_is_beyond_doubt(inquiry, &trial)) {
            framing.title_size = shortest_title(ends, lines, framing.record_length);
            *best = try_framing(inquiry, framing);
            return;
        }
    }
}

/* Whether each record of this length has something where the copybook is, and nothing after it. */
static bool is_padded_to(const struct inquiry *inquiry, struct framing framing)
{
    struct record_cursor cursor = sample_start(inquiry, &framing);
    size_t whole = inquiry->schema->record_length;
    struct span record;

    while (next_sampled(&cursor, &record))
        if (record.size < framing.record_length ||
            !bytes_are_empty(framing.family, span_from(record, whole)) ||
            bytes_are_empty(framing.family, span_slice(record, 0, whole)))
            return false;
    return true;
}

static size_t longest_tried(const struct schema *schema)
{
    return min_size(max_size(2 * (size_t)schema->record_length, LONGEST_PLAIN_PERIOD),
                    LONGEST_PERIOD);
}

/* One record and then blanks that would make whole records are left as just that. */
bool offer_padding(const struct inquiry *inquiry, size_t step, struct trial *best)
{
    struct framing framing = best->framing;
    struct span bytes = span_from(inquiry->sample.bytes, framing.title_size);
    size_t whole = inquiry->schema->record_length;
    size_t most = min_size(bytes.size - (bytes.size % whole == 0), longest_tried(inquiry->schema));

    for (size_t length = whole + step;
         length <= most &&
         bytes_are_empty(framing.family, span_slice(bytes, whole, length - whole));
         length += step) {
        framing.record_length = (uint32_t)length;
        if (!length_divides_file(inquiry, &framing) || !is_padded_to(inquiry, framing))
            continue;
        struct trial trial = try_framing(inquiry, framing);

        if (trial_is_sound(&trial) || trial_has_fewer_bad(&trial, best)) {
            *best = trial;
            return true;
        }
    }
    return false;
}

void offer_longer_records(const struct inquiry *inquiry, struct trial *best)
{
    struct span bytes = inquiry->sample.bytes;
    size_t whole = inquiry->schema->record_length;
    size_t most = longest_tried(inquiry->schema);

    if (offer_padding(inquiry, 1, best))
        return;
    offer_titles(inquiry, best);
    offer_length(inquiry, period_find(bytes, whole + 1, most), best);
    /* A length that only divides the file counts for nothing against the period that the bytes
     * show. */
    bool has_period = period_find(bytes, whole / 4, most) > 0;

    for (size_t length = whole + 1; inquiry->sample.last && length <= most; length++)
        if (bytes.size % length == 0 && (!has_period || period_stands_out(bytes, length)) &&
            !(trial_is_sound(best) && length_divides_file(inquiry, &best->framing)))
            offer_length(inquiry, length, best);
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

void offer_shorter_records(const struct inquiry *inquiry, struct trial *best)
{
    struct span bytes = inquiry->sample.bytes;
    struct framing framing = best->framing;
    size_t whole = inquiry->schema->record_length;

    for (size_t parts = MOST_PARTS; parts > 1; parts--) {
        size_t length = whole / parts;

        if (whole % parts != 0 || !may_hide_records(inquiry->schema, length) ||
            !period_stands_out(bytes, length) ||
            period_misses(bytes, length) > period_misses(bytes, whole) * 5 / 4 + PERIOD_SCALE / 32)
            continue;
        framing.record_length = (uint32_t)length;
        struct trial trial = try_framing(inquiry, framing);

        if (trial_is_sound(&trial) && !trial_has_fewer_bad(best, &trial) &&
            trial.fit.numbers * best->records * 8 >= best->fit.numbers * trial.records * 7) {
            *best = trial;
            return;
        }
    }
}
