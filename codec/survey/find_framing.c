/* Choosing a framing: descriptors and regular line ends prove themselves, and the other kinds
 * compete by how well their records suit the copybook. */
#include "codec/layout/splitter.h"
#include "codec/survey/fit.h"
#include "codec/survey/lines.h"
#include "codec/survey/period.h"

#define RECORDS_TRIED 12
#define DESCRIPTORS_TRIED 32
#define DESCRIPTORS_ENOUGH 6
#define LONGEST_PLAIN_PERIOD 2048
#define LONGEST_PERIOD ((size_t)32 << 10)
#define TITLE_LINES_TRIED 8

/* How the first records fare under one framing. */
struct trial {
    struct framing framing;
    unsigned records;
    unsigned bad; /* records with a fault, or cut short by the end of the file */
    struct fit fit;
};

static struct trial try_framing(const struct inquiry *inquiry, struct framing framing)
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

static bool is_sound(const struct trial *trial)
{
    return trial->records > 0 && trial->bad * 4 <= trial->records;
}

static bool scores_higher(const struct trial *a, const struct trial *b)
{
    return (int64_t)a->fit.points * b->records > (int64_t)b->fit.points * a->records;
}

static bool has_fewer_bad(const struct trial *a, const struct trial *b)
{
    return a->bad * b->records < b->bad * a->records;
}

/* The number of descriptors that follow each other; reaching the end of the file is proof enough.
 */
static size_t chain_length(const struct inquiry *inquiry, const struct framing *framing)
{
    struct record_cursor cursor = sample_start(inquiry, framing);
    size_t whole = inquiry->schema ? inquiry->schema->record_length : 0;
    struct record_place place;
    size_t count = 0;
    size_t empty = 0;
    /* The descriptor may be the copybook's own first field. */
    bool in_copybook = !inquiry->options->framing && !inquiry->display_only;

    while (count < DESCRIPTORS_TRIED && cursor_at_descriptor(cursor) &&
           cursor_next(&cursor, &place)) {
        count++;
        empty += place.size == 0;
        in_copybook &= place.size + place.head == whole;
    }
    if (count == 0 || empty * 2 > count || in_copybook)
        return 0;
    if (cursor.last && cursor.bytes.size - cursor.at <= 2)
        return DESCRIPTORS_TRIED;
    return count;
}

/* Blocks come first, since they would also pass for records. */
static bool find_descriptors(const struct inquiry *inquiry, enum framing_kind kind,
                             struct framing *best)
{
    struct framing framing = *best;
    size_t longest = kind == FRAMING_KINDS ? DESCRIPTORS_ENOUGH - 1 : 0;
    bool found = false;

    for (unsigned form = 0; form < 16; form++) {
        framing.kind = form < 8 ? FRAMING_BDW : FRAMING_RDW;
        framing.excludes_header = form & 1;
        framing.little_endian = form & 2;
        framing.length_last = form & 4;
        size_t length =
            kind == FRAMING_KINDS || kind == framing.kind ? chain_length(inquiry, &framing) : 0;

        if (length > longest) {
            *best = framing;
            longest = length;
            found = true;
        }
    }
    return found;
}

/* Sets the record length to that of nearly all records, or else to the greatest. */
static void measure_records(struct inquiry *inquiry)
{
    struct survey *survey = inquiry->survey;
    size_t usual = 0;
    size_t lead = 0;
    size_t longest = 0;
    size_t count = 0;

    pick_records(inquiry, PICK_RUNS);
    for (size_t i = 0; i < inquiry->pick_count; i++) {
        size_t size = inquiry->picks[i].size;

        usual = lead == 0 ? size : usual;
        lead = size == usual ? lead + 1 : lead - 1;
        longest = max_size(longest, size);
    }
    for (size_t i = 0; i < inquiry->pick_count; i++)
        count += inquiry->picks[i].size == usual;
    survey->padded = count > 1 && count * 8 >= inquiry->pick_count * 7;
    if (inquiry->schema && usual < inquiry->schema->record_length && count < inquiry->pick_count &&
        longest > usual && longest <= inquiry->schema->record_length)
        survey->padded = false;
    if (inquiry->options->record_length)
        survey->framing.record_length = inquiry->options->record_length;
    else if (!survey->framing.rigid)
        survey->framing.record_length =
            (uint32_t)min_size(survey->padded ? usual : longest, SCHEMA_MAX_RECORD);
    survey->padded &= survey->framing.record_length == usual;
}

static void adopt_lines(struct inquiry *inquiry, struct framing framing)
{
    struct survey *survey = inquiry->survey;

    framing.rigid = framing.record_length > 0 && inquiry->schema && !inquiry->display_only;
    survey->framing = framing;
    measure_records(inquiry);
    survey->framing.title_size = lines_title_size(inquiry);
    if (survey->framing.title_size != framing.title_size)
        measure_records(inquiry);
}

/* Lengths follow from counts, or from the record types that the copybook or the user states. */
static bool prepare_computed(struct inquiry *inquiry)
{
    cobz_error unused;

    inquiry->pick_count = 0;
    inquiry->survey->padded = false;
    find_record_types(inquiry);
    inquiry->layout = inquiry->failed ? NULL : layout_build(inquiry->survey, &unused);
    inquiry->failed |= !inquiry->layout;
    return inquiry->layout;
}

static bool lengths_may_vary(const struct schema *schema)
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
static bool is_beyond_doubt(const struct inquiry *inquiry, const struct trial *trial)
{
    struct span bytes = inquiry->sample.bytes;
    size_t length = trial->framing.record_length;

    if (!is_sound(trial) || !divides_file(inquiry, &trial->framing))
        return false;
    return (trial->bad == 0 && trial->fit.numbers >= 2 * trial->records) ||
           period_misses(bytes, length) + PERIOD_SCALE / 32 <
               min_size(period_misses(bytes, length - 1), period_misses(bytes, length + 1));
}

/* Records shorter than the copybook are a misfit to report, unless it allows for them. */
static void offer_length(const struct inquiry *inquiry, size_t length, struct trial *best)
{
    struct span bytes = inquiry->sample.bytes;
    size_t whole = inquiry->schema->record_length;
    struct framing framing = best->framing;

    if (length == 0 || length == whole || (length < whole && !lengths_may_vary(inquiry->schema)))
        return;
    framing.kind = FRAMING_FIXED;
    framing.record_length = (uint32_t)length;
    struct trial trial = try_framing(inquiry, framing);
    bool repeats = length % whole != 0 && period_misses(bytes, length) * 4 <
                                              period_misses(bytes, best->framing.record_length) * 3;

    if (!is_sound(&trial) || trial.records < 2 || has_fewer_bad(best, &trial))
        return;
    if (repeats || (scores_higher(&trial, best) && trial.fit.numbers >= trial.records &&
                    (!is_sound(best) || length % whole != 0 ||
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

        if (!is_sound(best) && trial.records > 2 && is_beyond_doubt(inquiry, &trial))
            *best = trial;
    }
}

static void offer_other_lengths(const struct inquiry *inquiry, struct trial *best)
{
    size_t whole = inquiry->schema->record_length;
    size_t most = min_size(max_size(2 * whole, LONGEST_PLAIN_PERIOD), LONGEST_PERIOD);
    size_t size = inquiry->sample.bytes.size;

    offer_titles(inquiry, best);
    offer_length(inquiry, period_find(inquiry->sample.bytes, most), best);
    for (size_t length = whole + 1; inquiry->sample.last && length <= most; length++)
        if (size % length == 0 && !is_sound(best))
            offer_length(inquiry, length, best);
}

static struct trial try_unmarked(struct inquiry *inquiry, enum framing_kind kind,
                                 struct framing framing)
{
    struct trial best = try_framing(inquiry, framing);

    if (inquiry->options->record_length)
        return best;
    if (kind == FRAMING_KINDS && lengths_may_vary(inquiry->schema) && prepare_computed(inquiry)) {
        framing.kind = FRAMING_COMPUTED;
        struct trial computed = try_framing(inquiry, framing);

        if (is_sound(&computed) && (has_fewer_bad(&computed, &best) ||
                                    (computed.bad == 0 && (scores_higher(&computed, &best) ||
                                                           !divides_file(inquiry, &best.framing)))))
            return computed;
    }
    if (!is_beyond_doubt(inquiry, &best))
        offer_other_lengths(inquiry, &best);
    return best;
}

/* Without a copybook the data alone shows the length, if any. */
static void find_unmarked(struct inquiry *inquiry, enum framing_kind kind, struct framing fixed,
                          const struct framing *lines)
{
    struct survey *survey = inquiry->survey;
    size_t expected = fixed.record_length;

    if (inquiry->schema) {
        struct trial best = try_unmarked(inquiry, kind, fixed);

        if (lines) {
            struct trial other = try_framing(inquiry, *lines);

            if (scores_higher(&other, &best) && (is_sound(&other) || inquiry->display_only)) {
                adopt_lines(inquiry, *lines);
                return;
            }
        }
        fixed = best.framing;
    } else if (expected == 0) {
        fixed.record_length = (uint32_t)period_find(inquiry->sample.bytes, LONGEST_PLAIN_PERIOD);
    }
    for (size_t tail = 2; kind == FRAMING_KINDS && fixed.record_length > expected + 2 && tail > 0;
         tail--)
        if (lines_have_length(inquiry, kind, fixed.record_length - tail, &fixed) &&
            framing_line_end_size(&fixed) == tail) {
            adopt_lines(inquiry, fixed);
            return;
        }
    survey->framing = fixed;
    survey->padded = fixed.kind == FRAMING_FIXED && fixed.record_length > 0;
}

static bool find_lines(struct inquiry *inquiry, enum framing_kind kind, struct framing fixed)
{
    struct framing lines = fixed;

    if (!lines_have_length(inquiry, kind, fixed.record_length, &lines)) {
        bool likely = lines_are_likely(inquiry, kind, &lines);

        if (kind == FRAMING_KINDS && !likely)
            return false;
        if (kind == FRAMING_KINDS && inquiry->schema) {
            struct trial unmarked = try_framing(inquiry, fixed);

            if (!inquiry->display_only ||
                (unmarked.fit.numbers > 0 && unmarked.records > 2 && unmarked.bad == 0 &&
                 is_beyond_doubt(inquiry, &unmarked) &&
                 inquiry->sample.bytes.data[fixed.record_length - 1] != lines.line_end)) {
                lines.rigid = !inquiry->display_only;
                find_unmarked(inquiry, kind, fixed, &lines);
                return true;
            }
        }
    }
    adopt_lines(inquiry, lines);
    return true;
}

void find_framing(struct inquiry *inquiry, enum framing_kind kind)
{
    struct survey *survey = inquiry->survey;
    struct framing fixed = survey->framing;
    bool any = kind == FRAMING_KINDS;

    if (span_equal(span_slice(inquiry->sample.bytes, 0, 3), span_of_string("\xEF\xBB\xBF")) &&
        fixed.family == FAMILY_ASCII)
        fixed.title_size = 3;
    if (!any)
        survey->framing.kind = kind;
    if (kind == FRAMING_COMPUTED) {
        (void)prepare_computed(inquiry);
    } else if (framing_has_headers(&survey->framing) || any) {
        if (find_descriptors(inquiry, kind, &survey->framing) || !any)
            measure_records(inquiry);
        else if (!find_lines(inquiry, kind, fixed))
            find_unmarked(inquiry, kind, fixed, NULL);
    } else if (kind == FRAMING_FIXED) {
        find_unmarked(inquiry, kind, fixed, NULL);
    } else {
        (void)find_lines(inquiry, kind, fixed);
    }
}
