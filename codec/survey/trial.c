/* Finding the length of records that have neither descriptors nor line ends. */
#include "codec/survey/trial.h"

#include "codec/layout/splitter.h"
#include "codec/survey/period.h"

#define RECORDS_TRIED 12
#define LONGEST_PERIOD ((size_t)32 << 10)
#define TITLE_LINES_TRIED 8

struct trial try_framing(const struct inquiry *inquiry, struct framing framing)
{
    struct trial trial = {.framing = framing};
    struct record_cursor cursor = sample_start(inquiry, &trial.framing);
    struct span record;

    for (; trial.records < RECORDS_TRIED && next_sampled(&cursor, &record); trial.records++) {
        struct fit fit = fit_record(inquiry, record);
        bool whole = framing.kind != FRAMING_FIXED || record.size == framing.record_length;

        if (framing.kind == FRAMING_COMPUTED) {
            struct row_walk walk = splitter_walk(inquiry->layout, record, NULL);

            whole = walk.sound && walk.size == record.size;
        }
        trial.bad += fit.faults > 0 || !whole;
        fit_add(&trial.fit, fit);
    }
    return trial;
}

bool trial_is_sound(const struct trial *trial)
{
    return trial->records > 0 && trial->bad * 4 <= trial->records;
}

bool trial_scores_higher(const struct trial *a, const struct trial *b)
{
    return (int64_t)a->fit.points * b->records > (int64_t)b->fit.points * a->records;
}

static bool has_fewer_bad(const struct trial *a, const struct trial *b)
{
    return a->bad * b->records < b->bad * a->records;
}

/* Lengths follow from counts, or from the record types that the copybook or the user states. */
bool prepare_computed(struct inquiry *inquiry)
{
    cobz_error unused;

    inquiry->pick_count = 0;
    inquiry->survey->padded = false;
    find_record_types(inquiry);
    inquiry->layout = inquiry->failed ? NULL : layout_build(inquiry->survey, &unused);
    inquiry->failed |= !inquiry->layout;
    return inquiry->layout;
}

bool lengths_may_vary(const struct schema *schema)
{
    for (uint32_t i = 1; i < schema->item_count; i++) {
        const struct item *item = &schema->items[i];

        if (item->is_variable ||
            (item->redefines != NO_ITEM && item->size != schema->items[item->redefines].size &&
             item->offset + area_size(schema, item->redefines) == schema->record_length))
            return true;
    }
    return false;
}

static bool divides_file(const struct inquiry *inquiry, const struct framing *framing)
{
    struct span bytes = span_from(inquiry->sample.bytes, framing->title_size);
    size_t rest = bytes.size % max_size(framing->record_length, 1);

    return !inquiry->sample.last || rest == 0 ||
           (rest <= 2 && bytes.data[bytes.size - 1] <= END_OF_FILE_MARK);
}

/* Text fits at any length, so there the bytes must repeat at it too. */
bool trial_is_beyond_doubt(const struct inquiry *inquiry, const struct trial *trial)
{
    if (!trial_is_sound(trial) || !divides_file(inquiry, &trial->framing))
        return false;
    return (trial->bad == 0 && trial->fit.numbers >= 2 * trial->records) ||
           period_stands_out(inquiry->sample.bytes, trial->framing.record_length);
}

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

    if (!trial_is_sound(&trial) || trial.records < 2 || has_fewer_bad(best, &trial))
        return;
    if (repeats || (trial_scores_higher(&trial, best) && trial.fit.numbers >= trial.records &&
                    (!trial_is_sound(best) || length % whole != 0 ||
                     trial.fit.numbers * best->records >= 2 * best->fit.numbers * trial.records)))
        *best = trial;
}

static void offer_titles(const struct inquiry *inquiry, struct trial *best)
{
    struct span bytes = span_slice(inquiry->sample.bytes, 0, LONGEST_PLAIN_PERIOD);
    struct framing framing = best->framing;

    for (size_t at = 0, lines = 0; at < bytes.size && lines < TITLE_LINES_TRIED; at++) {
        uint8_t character = family_character(framing.family, bytes.data[at]);

        if (bytes.data[at] != '\n' && character != '\n' && character != 0x85)
            continue;
        lines++;
        framing.title_size = (uint32_t)at + 1;
        struct trial trial = try_framing(inquiry, framing);

        if (!trial_is_sound(best) && trial.records > 2 && trial_is_beyond_doubt(inquiry, &trial))
            *best = trial;
    }
}

static void offer_other_lengths(const struct inquiry *inquiry, struct trial *best)
{
    size_t whole = inquiry->schema->record_length;
    size_t most = min_size(max_size(2 * whole, LONGEST_PLAIN_PERIOD), LONGEST_PERIOD);
    size_t size = inquiry->sample.bytes.size;

    offer_titles(inquiry, best);
    offer_length(inquiry, period_find(inquiry->sample.bytes, whole + 1, most), best);
    /* A length that only divides the file counts for nothing against the period that the bytes
     * show. */
    bool has_period = period_find(inquiry->sample.bytes, whole / 4, most) > 0;
    for (size_t length = whole + 1; inquiry->sample.last && length <= most; length++)
        if (size % length == 0 &&
            (!has_period || period_stands_out(inquiry->sample.bytes, length)) &&
            !(trial_is_sound(best) && divides_file(inquiry, &best->framing)))
            offer_length(inquiry, length, best);
}

/* Fixed and computed lengths agree up to the first record that is not of the greatest size, so the
 * two are compared from there on. */
static bool computed_is_better(const struct inquiry *inquiry, struct framing fixed)
{
    struct framing computed = fixed;
    struct span record;

    computed.kind = FRAMING_COMPUTED;
    struct record_cursor cursor = sample_start(inquiry, &computed);
    bool divides = divides_file(inquiry, &fixed);

    do {
        fixed.title_size = computed.title_size = (uint32_t)cursor.at;
        if (!next_sampled(&cursor, &record))
            return false;
    } while (record.size == fixed.record_length);
    struct trial ours = try_framing(inquiry, computed);
    struct trial theirs = try_framing(inquiry, fixed);

    return trial_is_sound(&ours) &&
           (has_fewer_bad(&ours, &theirs) ||
            (ours.bad == 0 && (trial_scores_higher(&ours, &theirs) || !divides)));
}

struct trial try_unmarked(struct inquiry *inquiry, enum framing_kind kind, struct framing framing)
{
    struct trial best = try_framing(inquiry, framing);

    if (inquiry->options->record_length)
        return best;
    if (kind == FRAMING_KINDS && lengths_may_vary(inquiry->schema) && prepare_computed(inquiry) &&
        computed_is_better(inquiry, framing)) {
        framing.kind = FRAMING_COMPUTED;
        struct trial computed = try_framing(inquiry, framing);

        /* Padding with low-values passes for records with a count of 0. */
        offer_other_lengths(inquiry, &best);
        return best.framing.record_length > framing.record_length && best.bad == 0 &&
                       trial_scores_higher(&best, &computed)
                   ? best
                   : computed;
    }
    if (!trial_is_beyond_doubt(inquiry, &best))
        offer_other_lengths(inquiry, &best);
    return best;
}
