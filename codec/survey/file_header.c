/* The candidates in which bytes that are no record come before the records, and after them. */
#include "codec/survey/search.h"

#include "codec/records/cursor.h"
#include "codec/records/shard.h"
#include "schema/number.h"

#include <limits.h>

#define RECORDS_FITTED 4 /* at each place where they might start */
#define MOST_TEXT_PARTS 3
#define LONGEST_HEADER ((size_t)16 << 10)

static bool follows_line_end(const struct search *search, size_t offset)
{
    return bytes_are_file_ending(search->plain.family,
                                 span_slice(search->sample->head.bytes, offset - 1, 1));
}

/* The points of a few records from `start` on; INT_MIN unless they have numbers and no fault. */
static int points_at(const struct search *search, size_t start, size_t length, size_t count)
{
    struct fit sum = {0};

    for (size_t i = 0; i < count && sum.faults == 0; i++)
        fit_add(&sum, fit_record(&search->scorer, span_slice(search->sample->head.bytes,
                                                             start + i * length, length)));
    return sum.faults == 0 && sum.numbers >= count ? sum.points : INT_MIN;
}

/* Where the numbers of the copybook show a record to start, as an offset below `length`. */
static size_t find_phase(const struct search *search, size_t length)
{
    size_t size = search->sample->head.bytes.size;
    size_t count = min_size(RECORDS_FITTED, size / length / 2);
    size_t from = min_size(LONGEST_HEADER, size / 4) / length * length;
    size_t best = 0;
    int most = INT_MIN;

    for (size_t phase = 0; count > 0 && phase < length; phase++) {
        int points = points_at(search, from + phase, length, count);

        if (points > most) {
            most = points;
            best = phase;
        }
    }
    return best;
}

/* The header takes in what follows it and is blank or cannot be a record, and any mere text between
 * such parts. It ends at a line end. */
static size_t whole_header(const struct search *search, size_t size, size_t length)
{
    struct span bytes = search->sample->head.bytes;
    size_t most = min_size(LONGEST_HEADER, bytes.size / 4 * 3);

    for (size_t at = size; !follows_line_end(search, size) && at + length <= most &&
                           at < size + MOST_TEXT_PARTS * length;
         at += length) {
        struct span part = span_slice(bytes, at, length);
        struct fit fit = fit_record(&search->scorer, part);

        if (fit_is_foreign(fit) || bytes_are_empty(search->plain.family, part))
            size = at + length;
        else if (fit.numbers > 0 && fit.faults == 0)
            break;
    }
    return size;
}

/* A record that was cut short has no fault in what is left of it. */
static bool is_trailer(const struct search *search, const struct framing *framing,
                       struct span bytes)
{
    return !bytes_are_file_ending(framing->family, bytes) &&
           fit_record(&search->scorer, bytes).faults > 0 &&
           fit_record(&search->scorer, span_from(bytes, framing_head_size(framing))).faults > 0;
}

static struct span stray_end(struct search *search, const struct framing *framing)
{
    struct chunk chunk = {sample_tail(search->sample), search->sample->head.last, true};
    struct record_place place;
    size_t start = 0;

    if (!chunk.first && !framing_find_start(framing, chunk.bytes,
                                            search->sample->file_size - chunk.bytes.size, &start))
        return span_slice(chunk.bytes, 0, 0);
    chunk.bytes = span_from(chunk.bytes, start);
    struct record_cursor cursor = cursor_start(framing, NULL, chunk);

    for (size_t end = cursor.at; cursor_next(&cursor, &place); end = cursor.at)
        if (cursor.at == chunk.bytes.size &&
            (place.state == PLACE_STRAY ||
             (framing_has_stride(framing) && place.size < framing->record_length)))
            return span_from(chunk.bytes, end);
    return span_slice(chunk.bytes, 0, 0);
}

void find_trailer(struct search *search, struct framing *framing)
{
    struct span rest =
        search->options->trailer.is_set ? (struct span){0} : stray_end(search, framing);

    if (rest.size > 0 && is_trailer(search, framing, rest))
        framing->trailer_size = (uint32_t)rest.size;
}

static void offer_phase(struct search *search, size_t phase, size_t length)
{
    struct framing framing = search->plain;

    if (phase == search->plain.title_size % length || phase == 0)
        return;
    framing.record_length = (uint32_t)length;
    framing.title_size = (uint32_t)whole_header(search, phase, length);
    find_trailer(search, &framing);
    /* Whole records whose fields have all moved are likelier than a header and a cut record. */
    if (framing.trailer_size == 0 && search->sample->file_size != UNKNOWN_SIZE &&
        search->sample->file_size % length == 0)
        return;
    search_offer_if_fit(search, &framing,
                        PRIOR_HEADER +
                            (length == search->plain.record_length ? 0 : PRIOR_OTHER_LENGTH));
}

void offer_header_before_fixed(struct search *search, size_t length)
{
    uint64_t size = search->sample->file_size;

    if (!search->given || search->options->header.is_set || search->options->prefix.is_set ||
        search->sample->head.bytes.size < 2 * length)
        return;
    if (size != UNKNOWN_SIZE)
        offer_phase(search, size % length, length);
    if (!score_is_exact(&search->best.score, &search->best.framing))
        offer_phase(search, find_phase(search, length), length);
}
