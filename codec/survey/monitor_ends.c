/* Telling a header, a trailer and empty lines from the records between them. */
#include "codec/records/cursor.h"
#include "codec/survey/monitor.h"
#include "schema/number.h"

#define LEAST_NEIGHBOURS 3
#define NEIGHBOURS_FOR_COLUMNS 8 /* fewer agree in many columns by chance */
#define MOST_NEIGHBOURS 32
#define COLUMNS_JUDGED 256
#define LONGEST_KEY 32
#define LEAST_LACKING 2  /* numbers */
#define LEAST_LACKED 16  /* numbers of all the neighbours together */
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
    size_t lacked = 0;

    for (size_t i = 0; i < near.count; i++) {
        unsigned theirs = fit_record(scorer, near.records[i]).numbers;

        if (theirs < numbers + LEAST_LACKING)
            return false;
        lacked += theirs - numbers;
    }
    return lacked >= LEAST_LACKED;
}

/* Text fits any field of text. So this looks at the columns in which all the neighbours have a
 * digit, or at least no padding: a record breaks with few of them. */
static bool breaks_their_columns(enum family family, struct neighbours near, struct span record)
{
    size_t size =
        near.count >= NEIGHBOURS_FOR_COLUMNS ? min_size(near.records[0].size, COLUMNS_JUDGED) : 0;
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

/* What a field holds, taken as a key: a number, or a text of digits and letters such as A099. */
struct key {
    bool is_valid;
    double value;
    uint64_t letters; /* a hash */
};

static struct key key_in(const struct encoding *encoding, const struct item *field,
                         struct span record)
{
    struct span bytes = span_slice(record, field->offset, field->size);
    struct key key = {0};
    struct number number;

    if (field_is_exact_number(&field->type)) {
        if (bytes.size < field->type.size ||
            !number_has_value(number_read(&field->type, encoding, bytes.data, &number)))
            return key;
        return (struct key){true, (double)number.magnitude, 0};
    }
    for (size_t at = 0; at < min_size(bytes.size, LONGEST_KEY); at++) {
        enum filling filling = filling_at(encoding->family, bytes, at);

        key.is_valid |= filling == DIGIT;
        if (filling == DIGIT)
            key.value = key.value * 10 + (bytes.data[at] - family_zero(encoding->family));
        else if (filling == FILLED)
            key.letters = key.letters * 257 + bytes.data[at];
    }
    return key;
}

/* Whether a record goes on with its neighbours' ascending keys, or starts with a key like theirs.
 * Labels have zeros or nines there, or a count that repeats the last key, or nothing else. */
static bool has_their_key(const struct encoding *encoding, const struct item *field,
                          struct neighbours near, struct span record, struct span next)
{
    struct span bytes = span_slice(record, field->offset, field->size);
    struct key own = key_in(encoding, field, record);
    double least = 0;
    double most = 0;
    bool ascends = true;

    if (!own.is_valid || (own.value == 0 && own.letters == 0) ||
        span_is_all(bytes, family_zero(encoding->family) + 9) ||
        count_non_blank(encoding->family, bytes) == count_non_blank(encoding->family, record))
        return false;
    for (size_t i = 0; i < near.count; i++) {
        struct key key = key_in(encoding, field, near.records[i]);

        if (!key.is_valid || key.letters != own.letters)
            return false;
        ascends &= i == 0 || key.value > most;
        least = i == 0 || key.value < least ? key.value : least;
        most = key.value > most ? key.value : most;
    }
    double spread = most - least;

    if (spread == 0 || own.value < least - spread || own.value > most + spread)
        return false;
    if (!ascends)
        return field->offset == 0;
    return (own.value < least || own.value > most) &&
           own.value != key_in(encoding, field, next).value;
}

/* `next` is the record beside it, towards the middle of the file. */
static bool has_a_key(const struct survey *survey, struct neighbours near, struct span record,
                      struct span next)
{
    const struct schema *schema = survey->schema;

    for (uint32_t i = ROOT_ITEM + 1; i < schema->item_count; i++) {
        const struct item *item = &schema->items[i];

        if (!item->is_group && !item->is_filler && item->offset < COLUMNS_JUDGED &&
            item_has_one_place(schema, i) &&
            has_their_key(&survey->encoding, item, near, record, next))
            return true;
    }
    return false;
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

    bool is_unlike = (fit.numbers <= CHANCE_NUMBERS &&
                      lacks_their_numbers(&monitor->scorer, near, fit.numbers)) ||
                     (fit.numbers == 0 &&
                      breaks_their_columns(survey->encoding.family, near, list->records[index]));

    return is_unlike && !has_a_key(survey, near, list->records[index],
                                   list->records[index * 2 < list->count ? index + 1 : index - 1]);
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
