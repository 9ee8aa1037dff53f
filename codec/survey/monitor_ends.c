/* Telling a header, a trailer and empty lines from the records between them. */
#include "codec/records/cursor.h"
#include "codec/survey/monitor.h"
#include "schema/number.h"

#define LEAST_NEIGHBOURS 8
#define MOST_NEIGHBOURS 32
#define COLUMNS_JUDGED 256
#define LEAST_LACKING 2  /* numbers */
#define CHANCE_NUMBERS 1 /* as a date or a count in a label may be */
#define LEAST_BROKEN 6   /* columns; a record may lack one short value that all others have */

enum filling {
    BLANK,
    FILLED,
    DIGIT
};

static enum filling filling_at(enum family family, struct span record, size_t at)
{
    if (at >= record.size || bytes_are_empty(family, span_slice(record, at, 1)))
        return BLANK;
    return (uint8_t)(record.data[at] - family_zero(family)) <= 9 ? DIGIT : FILLED;
}

/* Records near one at an end of the list, but past any header or trailer. */
struct neighbours {
    const struct span *records;
    size_t count; /* 0 if they are too few to tell */
};

static struct neighbours neighbours_of(const struct chunk_records *list, size_t index)
{
    size_t margin = min_size(LONGEST_END, list->count / 8 + 1);
    size_t count = min_size(list->count - min_size(2 * margin, list->count), MOST_NEIGHBOURS);
    size_t first = index * 2 < list->count ? margin : list->count - margin - count;

    if (count < LEAST_NEIGHBOURS || (index >= first && index < first + count))
        return (struct neighbours){0};
    return (struct neighbours){list->records + first, count};
}

/* Blanks fit any number, but a record does not lack several that all its neighbours have. */
static bool lacks_their_numbers(const struct scorer *scorer, struct neighbours near,
                                unsigned numbers)
{
    for (size_t i = 0; i < near.count; i++)
        if (fit_record(scorer, near.records[i]).numbers < numbers + LEAST_LACKING)
            return false;
    return near.count > 0;
}

/* Text fits any field of text. So this looks at the columns in which all the neighbours have a
 * digit, or at least no padding: a record breaks with few of them. */
static bool breaks_their_columns(enum family family, struct neighbours near, struct span record)
{
    size_t size = near.count > 0 ? min_size(near.records[0].size, COLUMNS_JUDGED) : 0;
    size_t most_broken = 0;
    size_t steady = 0;
    size_t broken = 0;

    for (size_t at = 0; at < size; at++)
        most_broken += filling_at(family, record, at) < filling_at(family, near.records[0], at);
    for (size_t at = 0; at < size && most_broken >= LEAST_BROKEN; at++) {
        enum filling least = DIGIT;

        for (size_t i = 0; i < near.count && least != BLANK; i++)
            least = min_size(least, filling_at(family, near.records[i], at));
        steady += least != BLANK;
        broken += filling_at(family, record, at) < least;
    }
    return broken >= LEAST_BROKEN && broken * 3 >= steady * 2;
}

static bool is_empty_line(const struct framing *framing, struct span record)
{
    return framing_has_lines(framing) && record.size < max_size(framing->record_length, 1) &&
           span_is_all(record, family_blank(framing->family));
}

static bool is_no_record(const struct monitor *monitor, const struct chunk_records *list,
                         size_t index)
{
    const struct survey *survey = monitor->plan->list.survey;

    if (list->places[index].state != PLACE_SOUND || record_types_use_position(&survey->types))
        return false;
    struct fit fit = fit_record(&monitor->scorer, list->records[index]);

    if (survey->padded && list->records[index].size != survey->framing.record_length &&
        fit.numbers == 0 && !monitor->plan->list.lengths.trimmed)
        return true;
    if (fit_is_foreign(fit) && fit.bad_numbers + fit.too_large > 0)
        return true;
    struct neighbours near =
        survey->types.count == 0 ? neighbours_of(list, index) : (struct neighbours){0};

    return (fit.numbers <= CHANCE_NUMBERS &&
            lacks_their_numbers(&monitor->scorer, near, fit.numbers)) ||
           (fit.numbers == 0 &&
            breaks_their_columns(survey->encoding.family, near, list->records[index]));
}

void monitor_take_ends(struct monitor *monitor, const struct chunk_records *list, unsigned ends)
{
    const struct framing *framing = &monitor->plan->list.survey->framing;
    struct evidence *evidence = &monitor->evidence;
    size_t first = 0;
    size_t end = list->count;

    while (ends & RECORD_FIRST && first < min_size(end, LONGEST_END + 1) &&
           is_no_record(monitor, list, first))
        first++;
    if (ends & RECORD_FIRST && first <= LONGEST_END && first < end)
        evidence->leading = (uint32_t)first;
    if (!(ends & RECORD_LAST))
        return;
    while (end > first && is_empty_line(framing, list->records[end - 1]))
        end--;
    evidence->trailing_blanks = (uint32_t)(list->count - end);
    size_t others = 0;

    while (others < min_size(end - first, LONGEST_END + 1) &&
           is_no_record(monitor, list, end - 1 - others))
        others++;
    /* Fixed records that end in a part of one may be cut in the wrong places, or just cut short. */
    if (framing_has_stride(framing) && end > 0 &&
        list->records[end - 1].size < framing->record_length) {
        others = others > 1 && first == 0 ? others : 0;
        evidence->leading = 0;
    }
    evidence->trailing = evidence->trailing_blanks +
                         (others <= LONGEST_END && others < end - first ? (uint32_t)others : 0);
}
