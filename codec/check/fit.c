/* Scoring bytes against fields. Points are rough logarithms of how much likelier the bytes are if
 * the field is really there. */
#include "codec/check/fit.h"

#include "base/word.h"
#include "schema/literal.h"

#include <stdlib.h>

#define FIELDS_IN_VIEW 64
#define FIELDS_IN_RECORD 256
#define FIELDS_IN_ALL 2048   /* with the views that are tried and dropped */
#define OCCURRENCES_JUDGED 2 /* of a table whose occurrences have one size */
#define TEXT_STEP 16
#define TEXT_JUDGED ((size_t)3 * TEXT_STEP)
#define EBCDIC_TAB 0x05

#define FAULT_POINTS (-8)
#define MOST_DIGIT_POINTS 6 /* a point for each byte of a number, up to this */
#define PACKED_SIGN_POINTS 2
#define IRREGULAR_POINTS (-3)
#define SMALL_BINARY_POINTS 2
#define TOO_LARGE_POINTS (-3)
#define USED_FILLER_POINTS (-2)
#define USED_SPARE_POINTS (-4) /* the part of an area that its view leaves over */
#define LISTED_POINTS 3        /* for a value that the copybook names, and against any other */
#define INDICATOR_POINTS 3     /* for a null indicator or a VARCHAR's length that is valid */

enum text_mark {
    HAS_CONTROL = 1,
    HAS_GAP = 2, /* of two blanks or more, before a character */
};

struct judging {
    const struct scorer *scorer;
    struct span record;
    unsigned fields_left;
    unsigned work;
    bool is_of_view; /* and not of a whole record, which may just be cut short */
    bool stops_at_fault;
    uint32_t irregular;      /* the first such number, or ROOT_ITEM */
    size_t irregular_blanks; /* that it starts with */
    struct fit fit;
};

struct scorer scorer_open(const struct survey *survey)
{
    struct scorer scorer = {survey, calloc(survey->schema->item_count, sizeof(uint32_t)), false};

    for (uint32_t i = 0; scorer.places && i < survey->schema->item_count; i++)
        scorer.places[i] = survey->schema->items[i].offset;
    return scorer;
}

void scorer_close(struct scorer *scorer)
{
    free(scorer->places);
    scorer->places = NULL;
}

static void add_fault(struct fit *fit)
{
    fit->faults++;
    fit->points += FAULT_POINTS;
}

static void add_bad_number(struct fit *fit, uint32_t item)
{
    add_fault(fit);
    if (fit->bad_numbers++ == 0)
        fit->first_bad = item;
}

size_t count_non_blank(enum family family, struct span bytes)
{
    return bytes.size - span_count(bytes, family_blank(family)) - span_count(bytes, 0);
}

/* Loops of fixed length with narrow sums are those that compilers vectorise. */
static unsigned marks_in_text(enum family family, struct span bytes)
{
    uint8_t blank = family_blank(family);
    uint8_t tab = family == FAMILY_EBCDIC ? EBCDIC_TAB : '\t';
    uint8_t text[2 + TEXT_JUDGED] = {0};
    uint8_t marks = 0;

    bytes.size = min_size(bytes.size, TEXT_JUDGED);
    memset(text + 2, blank, TEXT_JUDGED);
    memcpy(text + 2, bytes.data, bytes.size);
    for (const uint8_t *at = text; at < text + bytes.size; at += TEXT_STEP)
        for (size_t i = 0; i < TEXT_STEP; i++)
            marks |=
                ((at[i + 2] != 0) & (at[i + 2] < blank) & (at[i + 2] != tab) ? HAS_CONTROL : 0) |
                ((at[i + 2] != blank) & (at[i + 1] == blank) & (at[i] == blank) ? HAS_GAP : 0);
    return marks;
}

static bool follows_blank(const struct judging *job, struct span bytes)
{
    return bytes.data > job->record.data &&
           bytes.data[-1] == family_blank(job->scorer->survey->encoding.family);
}

/* Data that lies too late starts a number with blanks, and runs as far into a filler. A filler that
 * is in use holds more than that, or one character all through. */
static bool runs_into_filler(const struct judging *job, struct span filler)
{
    uint8_t blank = family_blank(job->scorer->survey->encoding.family);
    size_t used = length_without_trailing(filler, blank);

    used = length_without_trailing(span_slice(filler, 0, used), 0);
    if (filler.data[0] == blank || follows_blank(job, filler))
        return false;
    return used < filler.size
               ? used <= job->irregular_blanks
               : used == job->irregular_blanks && !span_is_all(filler, filler.data[0]);
}

/* Text starts at the left of its field, so blanks before a character mark where fields begin. */
static void judge_text(struct judging *job, const struct item *item, struct span bytes)
{
    enum family family = job->scorer->survey->encoding.family;
    uint8_t blank = family_blank(family);

    if (bytes_are_empty(family, bytes))
        return;
    unsigned marks = item->is_filler ? 0 : marks_in_text(family, bytes);

    if (item->is_filler && !item->value && job->irregular != ROOT_ITEM &&
        job->fit.moved == ROOT_ITEM && runs_into_filler(job, bytes))
        job->fit.moved = job->irregular;
    if (!item->is_filler && bytes.data[0] != blank)
        job->fit.has_gap = marks & HAS_GAP || (job->fit.has_gap && !follows_blank(job, bytes));
    if (item->is_filler)
        job->fit.points += item->value ? 0 : USED_FILLER_POINTS;
    else if (marks & HAS_CONTROL)
        add_fault(&job->fit);
    else if (marks & HAS_GAP || bytes.data[0] == blank)
        job->fit.points--;
    else if (follows_blank(job, bytes))
        job->fit.points++;
}

/* Reads a number, in the byte order that makes it smaller if that is not known. */
static enum number_state read_number(const struct scorer *scorer, const struct field_type *type,
                                     const uint8_t *bytes, struct number *number)
{
    const struct encoding *encoding = &scorer->survey->encoding;
    enum number_state state = number_read(type, encoding, bytes, number);
    uint8_t reversed[sizeof(uint64_t)];
    struct number other;

    if (type->kind != FIELD_BINARY || !scorer->any_byte_order || type->size > sizeof reversed)
        return state;
    for (size_t i = 0; i < type->size; i++)
        reversed[i] = bytes[type->size - 1 - i];
    enum number_state other_state = number_read(type, encoding, reversed, &other);

    if (!number_has_value(state) || !number_has_value(other_state) ||
        other.magnitude >= number->magnitude)
        return state;
    *number = other;
    return other_state;
}

static inline void judge_magnitude(struct fit *fit, const struct field_type *type,
                                   uint128 magnitude)
{
    if (!type->full_range && magnitude >= power_of_ten(type->digits)) {
        fit->too_large++;
        fit->points += TOO_LARGE_POINTS;
    } else if (type->size > 1 && magnitude >> 8 * (type->size - 1) == 0) {
        fit->points += SMALL_BINARY_POINTS;
    }
}

/* The magnitude of a binary number of up to 8 bytes. */
static uint64_t binary_magnitude(uint64_t bits, size_t size, bool is_signed)
{
    return is_signed && bits >> (8 * size - 1) ? (0 - bits) & low_bits(8 * size) : bits;
}

/* Two bytes of ASCII are too often letters by chance. */
static bool is_words(enum family family, struct span bytes)
{
    for (size_t i = 0; i < bytes.size; i++) {
        uint8_t character = family_character(family, bytes.data[i]);

        if (character != ' ' && (uint8_t)(character - '0') > 9 &&
            (uint8_t)(character - 'A') > 'Z' - 'A')
            return false;
    }
    return bytes.size >= (family == FAMILY_ASCII ? 4 : 2) && !bytes_are_empty(family, bytes);
}

/* As read_number would, but quickly: records may hold hundreds of these. */
static void judge_binary(struct judging *job, uint32_t index, struct span bytes)
{
    const struct field_type *type = &job->scorer->survey->schema->items[index].type;
    unsigned too_large = job->fit.too_large;
    uint64_t bits = 0;

    for (size_t i = 0; i < bytes.size; i++)
        bits = bits << 8 | bytes.data[i];
    bool is_signed = type->sign != SIGN_NONE;
    uint64_t big = binary_magnitude(bits, bytes.size, is_signed);
    uint64_t little =
        binary_magnitude(__builtin_bswap64(bits) >> (64 - 8 * bytes.size), bytes.size, is_signed);
    bool is_little = job->scorer->any_byte_order
                         ? little < big
                         : field_is_little_endian(type, &job->scorer->survey->encoding);

    judge_magnitude(&job->fit, type, is_little ? little : big);
    if (job->fit.too_large > too_large && job->fit.moved == ROOT_ITEM &&
        is_words(job->scorer->survey->encoding.family, bytes))
        job->fit.moved = index;
}

static bool ends_in_sign(const struct field_type *type)
{
    return type->mask && strchr("+-RB", type->mask[strlen(type->mask) - 1]);
}

static size_t leading_blanks(enum family family, struct span bytes)
{
    size_t blanks = 0;

    while (blanks < bytes.size && bytes.data[blanks] == family_blank(family))
        blanks++;
    return blanks;
}

/* For an irregular number. Blanks may pad one in place of its leading zeros. With both, and a digit
 * next, it lies later than its field; with blanks at its end, earlier. */
static bool has_moved(const struct judging *job, const struct field_type *type, struct span bytes)
{
    enum family family = job->scorer->survey->encoding.family;
    size_t end = (size_t)(bytes.data - job->record.data) + bytes.size;
    size_t whole = bytes.size - min_size(type->scale > 0 ? type->scale : 0, bytes.size);
    size_t blanks = leading_blanks(family, bytes);

    if (!type->national && bytes.data[bytes.size - 1] == family_blank(family) &&
        type->sign != SIGN_TRAILING_SEPARATE && !ends_in_sign(type))
        return true;
    return type->kind == FIELD_ZONED && !type->national && blanks > 0 && blanks + 1 < whole &&
           bytes.data[blanks] == family_zero(family) &&
           (uint8_t)(bytes.data[blanks + 1] - family_zero(family)) <= 9 && end < job->record.size &&
           (uint8_t)(job->record.data[end] - family_zero(family)) <= 9;
}

static void judge_number(struct judging *job, uint32_t index, struct span bytes)
{
    const struct field_type *type = &job->scorer->survey->schema->items[index].type;
    struct number number = {0};
    enum number_state state = read_number(job->scorer, type, bytes.data, &number);
    int size = (int)min_size(bytes.size, MOST_DIGIT_POINTS);

    if (type->kind == FIELD_BINARY) {
        judge_magnitude(&job->fit, type, number.magnitude);
    } else if (state == NUMBER_VALID) {
        job->fit.points += size + (type->kind == FIELD_PACKED ? PACKED_SIGN_POINTS : 0);
        job->fit.numbers++;
        job->fit.has_gap &= !follows_blank(job, bytes);
    } else if (state == NUMBER_EMPTY || state == NUMBER_TOO_LARGE) {
        job->fit.points -= !type->blank_when_zero && type->kind != FIELD_EDITED;
    } else if (state == NUMBER_IRREGULAR) {
        job->fit.points += IRREGULAR_POINTS;
        job->fit.faults++;
        if (job->irregular == ROOT_ITEM) {
            job->irregular = index;
            job->irregular_blanks = leading_blanks(job->scorer->survey->encoding.family, bytes);
        }
        if (job->fit.moved == ROOT_ITEM && has_moved(job, type, bytes))
            job->fit.moved = index;
    } else {
        add_bad_number(&job->fit, index);
        job->fit.bad_packed += type->kind == FIELD_PACKED;
    }
    job->fit.packed += type->kind == FIELD_PACKED;
}

/* False if the record does not hold a count of at most `most` there. */
static bool read_count(const struct scorer *scorer, uint32_t counter, struct span record,
                       uint32_t most, uint32_t *count)
{
    const struct field_type *type = &scorer->survey->schema->items[counter].type;
    struct span bytes = span_slice(record, scorer->places[counter], type->size);
    struct number number;

    if (bytes.size < type->size || !field_is_exact_number(type) ||
        !number_has_value(read_number(scorer, type, bytes.data, &number)) || number.negative ||
        number.magnitude > most)
        return false;
    *count = (uint32_t)number.magnitude;
    return true;
}

/* Judges what Db2 adds to a column, and returns how many of its bytes are its value. */
static size_t judge_column(struct judging *job, uint32_t index, size_t offset)
{
    const struct schema *schema = job->scorer->survey->schema;
    const struct item *item = &schema->items[index];
    size_t place = offset + item->null_indicator;
    uint32_t length;

    if (item->null_indicator && place < job->record.size) {
        uint8_t indicator = job->record.data[place];

        if (indicator == 0 || indicator == null_mark(schema->compiler.nulls))
            job->fit.points += INDICATOR_POINTS;
        else
            add_bad_number(&job->fit, index);
        if (indicator != 0)
            return 0;
    }
    if (item->length_item == NO_ITEM || offset > job->record.size)
        return item->type.size;
    if (!read_count(job->scorer, item->length_item, job->record, item->type.size, &length)) {
        add_bad_number(&job->fit, item->length_item);
        return 0;
    }
    job->fit.points += INDICATOR_POINTS;
    return item->type.kind == FIELD_TEXT && !item->type.national ? length : item->type.size;
}

/* A line may have lost its trailing blanks, but not its last digits. */
static bool is_cut_by_line_end(const struct judging *job, const struct field_type *type,
                               struct span bytes)
{
    const struct survey *survey = job->scorer->survey;

    return type->kind == FIELD_ZONED && type->sign != SIGN_TRAILING_SEPARATE &&
           framing_has_lines(&survey->framing) && !bytes_are_empty(survey->encoding.family, bytes);
}

static void judge_field(struct judging *job, uint32_t index, size_t offset)
{
    const struct item *item = &job->scorer->survey->schema->items[index];
    const struct encoding *encoding = &job->scorer->survey->encoding;
    const struct field_type *type = &item->type;
    size_t size = item->null_indicator || item->length_item != NO_ITEM
                      ? judge_column(job, index, offset)
                      : type->size;
    struct span bytes = span_slice(job->record, offset, size);

    job->fields_left--;
    job->work++;
    if (type->kind == FIELD_TEXT && !type->national && !type->utf8)
        judge_text(job, item, bytes);
    if (bytes.size < type->size) {
        if (job->is_of_view && is_cut_by_line_end(job, type, bytes))
            add_fault(&job->fit);
        return;
    }
    if (type->kind == FIELD_BINARY && bytes.size > 0 && bytes.size <= sizeof(uint64_t))
        judge_binary(job, index, bytes);
    else if (field_is_exact_number(type))
        judge_number(job, index, bytes);
    if ((item->condition_count == 0 && !item->value) || bytes_are_empty(encoding->family, bytes))
        return;
    if (item->condition_count > 0)
        job->fit.points +=
            any_condition_holds(item, encoding, bytes.data) ? LISTED_POINTS : -LISTED_POINTS;
    else if (item->value && item->value->kind <= LITERAL_NUMBER)
        job->fit.points +=
            literal_matches(item->value, type, encoding, bytes.data) ? LISTED_POINTS : -1;
}

uint32_t occurrences_in(const struct scorer *scorer, const struct item *item, struct span record,
                        bool *wrong)
{
    uint32_t count = item->max_occurs;

    if (item->depending_on != NO_ITEM &&
        !read_count(scorer, item->depending_on, record, item->max_occurs, &count))
        *wrong = true;
    return count;
}

size_t area_size(const struct schema *schema, uint32_t area)
{
    size_t size = 0;

    for (uint32_t view = area; view != NO_ITEM; view = schema->items[view].next_view)
        size = max_size(size, (size_t)schema->items[view].size * schema->items[view].max_occurs);
    return size;
}

uint32_t area_that_varies(const struct schema *schema)
{
    for (uint32_t i = 1; i < schema->item_count; i++) {
        const struct item *item = &schema->items[i];

        if (item->redefines != NO_ITEM && item->size != schema->items[item->redefines].size &&
            item->offset + area_size(schema, item->redefines) == schema->record_length)
            return item->redefines;
    }
    return NO_ITEM;
}

static bool is_done(const struct judging *job, size_t offset)
{
    return job->fields_left == 0 || job->work >= FIELDS_IN_ALL || offset >= job->record.size ||
           (job->stops_at_fault && job->fit.faults > 0);
}

static size_t judge_item(struct judging *job, uint32_t index, size_t offset);

/* These return the bytes by which what follows has moved up, since tables fall short of their
 * greatest size. */
static size_t judge_best_view(struct judging *job, uint32_t area, size_t offset)
{
    const struct item *items = job->scorer->survey->schema->items;
    bool stops_at_fault = job->stops_at_fault;

    /* Points choose among the views, so each is judged in full. */
    job->stops_at_fault = false;

    struct judging best = *job;
    size_t missing = judge_item(&best, area, offset);

    for (uint32_t view = items[area].next_view; view != NO_ITEM; view = items[view].next_view) {
        struct judging other = *job;

        other.work = best.work;
        size_t other_missing = judge_item(&other, view, offset);

        best.work = other.work;
        if (other.fit.points > best.fit.points) {
            best = other;
            missing = other_missing;
        }
    }
    *job = best;
    job->stops_at_fault = stops_at_fault;
    return missing;
}

static size_t judge_area(struct judging *job, uint32_t area, size_t offset)
{
    const struct survey *survey = job->scorer->survey;

    uint32_t view = record_types_use_position(&survey->types)
                        ? VIEW_UNRULED
                        : record_types_view(&survey->types, survey->schema, area, job->record);

    if (view < VIEW_UNKNOWN)
        return judge_item(job, view, offset);
    if (view == VIEW_UNKNOWN)
        add_fault(&job->fit);
    size_t missing = judge_best_view(job, area, offset);

    /* Which view it is stays a guess, so the bytes of any are accounted for. */
    if (job->fit.end < job->record.size)
        job->fit.end =
            min_size(job->record.size, offset + area_size(survey->schema, area) - missing);
    return missing;
}

static size_t judge_group(struct judging *job, uint32_t group, size_t offset)
{
    const struct item *items = job->scorer->survey->schema->items;
    size_t missing = 0;

    for (uint32_t i = group + 1; i < items[group].end; i = items[i].end) {
        size_t at = offset + items[i].offset - items[group].offset - missing;

        if (items[i].redefines != NO_ITEM)
            continue;
        if (is_done(job, at) && (!items[group].is_variable || at >= job->record.size)) {
            job->fit.end = offset + items[group].size - missing;
            break;
        }
        if (items[i].next_view != NO_ITEM) {
            missing += judge_area(job, i, at);
        } else if (items[i].is_group || items[i].is_table || is_done(job, at)) {
            missing += judge_item(job, i, at);
        } else {
            job->scorer->places[i] = (uint32_t)at;
            judge_field(job, i, at);
            job->fit.end = at + items[i].size + (items[i].null_indicator > 0);
        }
    }
    return missing;
}

static size_t judge_item(struct judging *job, uint32_t index, size_t offset)
{
    const struct schema *schema = job->scorer->survey->schema;
    const struct item *item = &schema->items[index];
    bool wrong = false;
    size_t count = occurrences_in(job->scorer, item, job->record, &wrong);
    size_t missing = 0;

    if (wrong)
        add_bad_number(&job->fit, item->depending_on);
    job->scorer->places[index] = (uint32_t)offset;
    for (size_t i = 0; i < count && (i < OCCURRENCES_JUDGED || missing > 0); i++) {
        size_t at = offset + i * item->size - missing;

        if (item->is_group)
            missing += judge_group(job, index, at);
        else if (!is_done(job, at))
            judge_field(job, index, at);
    }
    if (!item->is_group || item->is_table)
        job->fit.end = offset + count * item->size - missing + (item->null_indicator > 0);
    return schema->compiler.tables_stay ? 0 : missing + (item->max_occurs - count) * item->size;
}

/* Bytes of the area beyond the view should be empty, or not there at all. */
static int points_for_size(const struct scorer *scorer, uint32_t view, struct span record)
{
    const struct survey *survey = scorer->survey;
    const struct item *item = &scorer->survey->schema->items[view];
    size_t size = (size_t)item->size * item->max_occurs;
    size_t spare = area_size(scorer->survey->schema, area_of(scorer->survey->schema, view)) - size;
    size_t end = item->offset + size;

    if (item->is_variable)
        return 0;
    if (!survey->padded && record.size == end)
        return -FAULT_POINTS;
    if (!survey->padded && record.size < end && framing_has_headers(&survey->framing))
        return FAULT_POINTS;
    return bytes_are_empty(survey->encoding.family, span_slice(record, end, spare))
               ? 0
               : USED_SPARE_POINTS;
}

static struct fit judge_view(const struct scorer *scorer, uint32_t view, struct span record,
                             bool stops_at_fault)
{
    struct judging job = {.scorer = scorer,
                          .record = record,
                          .fields_left = FIELDS_IN_VIEW,
                          .is_of_view = true,
                          .stops_at_fault = stops_at_fault};

    (void)judge_item(&job, view, scorer->survey->schema->items[view].offset);
    job.fit.points += points_for_size(scorer, view, record);
    return job.fit;
}

struct fit fit_view(const struct scorer *scorer, uint32_t view, struct span record)
{
    return judge_view(scorer, view, record, false);
}

struct fit fit_view_until_fault(const struct scorer *scorer, uint32_t view, struct span record)
{
    return judge_view(scorer, view, record, true);
}

struct fit fit_record(const struct scorer *scorer, struct span record)
{
    struct judging job = {.scorer = scorer, .record = record, .fields_left = FIELDS_IN_RECORD};

    (void)judge_group(&job, ROOT_ITEM, 0);
    job.fit.work = job.work;
    return job.fit;
}
