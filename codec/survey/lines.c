/* The candidates with line ends, the title above such records, and their usual length. */
#include "codec/survey/search.h"

#include "base/word.h"
#include "codec/records/cursor.h"
#include "codec/records/record_form.h"
#include "codec/survey/code_page.h"

#define LINES_JUDGED 64
#define TEXT_JUDGED 1024
#define BYTES_FOR_ONE_CONTROL 32 /* in text */
#define BYTES_SEARCHED ((size_t)64 << 10)
#define SHORTEST_LINE_SHARE 4     /* of the copybook, on average, among binary fields */
#define LONGEST_SHORT_RECORD 1024 /* costs little to score, so is always tried */
#define MAX_TITLE_LINES 200
#define MAX_DOUBTFUL_LINES 8    /* in a title */
#define LONGEST_PLAIN_LINE 8192 /* on average, without a copybook */
#define USUAL_LENGTH_BITS 8     /* of evidence, for a line that has it */

/* A transfer may put ASCII line ends after EBCDIC records. */
static const uint8_t line_ends[] = {LINE_FEED, EBCDIC_NEW_LINE, EBCDIC_LINE_FEED};

/* Whether most records may have the `usual` length just by being of one type or equally full. */
static bool may_be_chance(const struct schema *schema, const struct framing *framing, size_t usual,
                          size_t longest, bool all)
{
    if (!schema || usual > schema->record_length)
        return false;
    if (!lengths_may_vary(schema))
        return longest > usual && longest <= schema->record_length;
    return usual < schema->record_length || (!all && framing_has_headers(framing));
}

void measure_records(const struct search *search, struct framing *framing, bool *padded,
                     const struct span *records, size_t count)
{
    size_t usual = 0;
    size_t votes = 0;
    size_t longest = 0;
    size_t matches = 0;
    size_t filled = 0;

    for (size_t i = 0; i < count; i++) {
        size_t size = records[i].size;

        if (size == 0)
            continue;
        usual = votes == 0 ? size : usual;
        votes = size == usual ? votes + 1 : votes - 1;
        longest = max_size(longest, size);
        filled++;
    }
    for (size_t i = 0; i < count; i++)
        matches += records[i].size == usual;
    *padded = usual > 0 && matches > 1 && matches * 8 >= filled * 7 &&
              !may_be_chance(search->survey->schema, framing, usual, longest, matches == filled);
    if (!search->options->record_length && !framing->rigid && framing->form != RECORD_VARCHARS)
        framing->record_length = (uint32_t)min_size(*padded ? usual : longest, SCHEMA_MAX_RECORD);
    *padded &= framing->record_length == usual;
}

static bool is_text(const struct search *search, struct span bytes)
{
    size_t controls = 0;

    bytes = span_slice(bytes, 0, TEXT_JUDGED);
    for (size_t i = 0; i < bytes.size; i++) {
        uint8_t character = family_character(search->plain.family, bytes.data[i]);

        controls += character < ' ' && character != '\t' && character != '\n' && character != '\r';
    }
    return controls <= bytes.size / BYTES_FOR_ONE_CONTROL + 1;
}

enum line_kind {
    LINE_RECORD,
    LINE_DOUBTFUL, /* nothing speaks for a record, and little against */
    LINE_TOO_LONG, /* the same, but for its length */
    LINE_BLANK,
    LINE_TITLE
};

/* A line that might be a damaged record stays one, so that validation sees it. `usual` is the
 * length of nearly all lines, or 0. */
static enum line_kind judge_line(const struct search *search, struct span line, size_t usual)
{
    if (usual > 0 && line.size == usual)
        return LINE_RECORD;
    if (span_is_all(line, family_blank(search->plain.family)))
        return LINE_BLANK;
    struct fit fit = fit_record(&search->scorer, line);

    if (fit_is_no_record(fit))
        return LINE_TITLE;
    if (fit.numbers > 0 && fit.faults == 0)
        return LINE_RECORD;
    return usual > 0 && line.size > usual ? LINE_TOO_LONG : LINE_DOUBTFUL;
}

static uint32_t title_size(struct search *search, const struct framing *framing)
{
    const struct chunk_records *lines = search_list(search, framing, 2 * (size_t)MAX_TITLE_LINES);
    struct framing measured = *framing;
    size_t size = framing->title_size;
    size_t doubts = 0;
    bool may_follow_records = false;
    bool padded;

    measure_records(search, &measured, &padded, lines->records, lines->count);
    for (size_t i = 0; i < min_size(lines->count, MAX_TITLE_LINES); i++) {
        enum line_kind kind =
            judge_line(search, lines->records[i], padded ? measured.record_length : 0);

        if (kind == LINE_RECORD)
            return (uint32_t)size;
        if (!is_text(search, lines->records[i]))
            break;
        doubts += kind == LINE_DOUBTFUL || kind == LINE_TOO_LONG;
        may_follow_records = kind == LINE_DOUBTFUL || (may_follow_records && kind != LINE_TITLE);
        if (doubts <= MAX_DOUBTFUL_LINES &&
            (kind == LINE_TITLE || (kind == LINE_BLANK && !may_follow_records)))
            size = (size_t)lines->places[i].start + lines->places[i].size + lines->places[i].tail;
    }
    return framing->title_size;
}

static void offer_with_title(struct search *search, struct framing framing, int prior)
{
    const struct options *options = search->options;

    if (!stated_framing_admits(&search->stated, search->survey, &framing))
        return;
    if (search->given && !options->header.is_set && !options->header_records.is_set)
        framing.title_size = title_size(search, &framing);
    (framing.form == RECORD_PLAIN ? search_offer : search_offer_if_fit)(search, &framing, prior);
}

/* False if the byte cannot end this file's lines. */
static bool set_line_end(const struct search *search, uint8_t byte, bool has_return,
                         struct framing *framing)
{
    enum framing_kind stated = search->stated.framing.kind;

    *framing = search->plain;
    framing->line_end = byte;
    framing->rigid = search->given && !search->is_display_only;
    framing->kind = has_return ? FRAMING_CRLF : byte == EBCDIC_NEW_LINE ? FRAMING_NL : FRAMING_LF;
    if (!search->stated.has_kind)
        return byte == LINE_FEED || framing->family == FAMILY_EBCDIC;
    framing->kind = stated;
    return framing_has_lines(framing) && (stated == FRAMING_NL) == (byte == EBCDIC_NEW_LINE) &&
           (byte != EBCDIC_LINE_FEED || framing->family == FAMILY_EBCDIC);
}

struct line_count {
    size_t lines;
    size_t returns;
    size_t size; /* of those lines, and of any unended rest */
};

static struct line_count count_lines(struct span bytes, uint8_t byte)
{
    struct line_count count = {0};

    while (count.lines < LINES_JUDGED && count.size < bytes.size) {
        const uint8_t *end = memchr(bytes.data + count.size, byte, bytes.size - count.size);

        count.size = end ? (size_t)(end + 1 - bytes.data) : bytes.size;
        count.lines += end != NULL;
        count.returns += end && end > bytes.data && end[-1] == CARRIAGE_RETURN;
    }
    return count;
}

bool starts_as_text(const struct search *search)
{
    struct span head = search->sample->head.bytes;

    return is_text(search, head) &&
           is_text(search, span_from(head, min_size(head.size / 2, BYTES_SEARCHED)));
}

/* Whether lines of the framing's length follow each other. */
static bool ends_recur(const struct search *search, const struct framing *framing, size_t tail)
{
    struct span bytes = span_from(search->sample->head.bytes, framing->title_size);
    size_t stride = framing->record_length + tail;
    size_t count = 0;

    for (size_t end = stride; end <= bytes.size && count < LINES_JUDGED; end += stride, count++)
        if (bytes.data[end - 1] != framing->line_end ||
            (tail == 2 && bytes.data[end - 2] != CARRIAGE_RETURN))
            return count >= LINES_JUDGED / 8;
    return count > 0;
}

static bool offer_even_lines(struct search *search, uint8_t byte, size_t length, size_t tail,
                             int prior)
{
    struct framing framing;

    if (!set_line_end(search, byte, tail == 2, &framing) || length == 0)
        return false;
    framing.record_length = (uint32_t)length;
    if (!ends_recur(search, &framing, tail) ||
        (tail == 1 && !framing.rigid &&
         search->sample->head.bytes.data[framing.title_size + length - 1] == CARRIAGE_RETURN))
        return false;
    search_offer(search, &framing, prior);
    return true;
}

void offer_lines_of(struct search *search, size_t length)
{
    for (size_t i = 0; i < COUNT_OF(line_ends); i++)
        for (size_t tail = 2; tail > 0; tail--)
            if (length > tail &&
                offer_even_lines(search, line_ends[i], length - tail, tail, PRIOR_OTHER_LENGTH - 1))
                break;
}

/* Binary fields hold the byte of a line end now and then, which cuts a long record into crumbs. */
static bool ends_may_be_chance(const struct search *search, struct line_count count)
{
    size_t average = count.size / count.lines;

    return !search->given || search_has_sure_marks(search) ||
           (search_is_convinced(search) &&
            search->best.score.fit.numbers >= search->best.score.records) ||
           (average * SHORTEST_LINE_SHARE < search->plain.record_length &&
            search->plain.record_length > LONGEST_SHORT_RECORD);
}

static void offer_any_lines(struct search *search, uint8_t byte)
{
    size_t length = search->plain.record_length;
    struct span bytes =
        span_slice(search->sample->head.bytes, 0, max_size(BYTES_SEARCHED, 8 * length));
    struct framing framing;

    if (!set_line_end(search, byte, false, &framing))
        return;
    struct line_count count = count_lines(bytes, byte);

    if (count.lines == 0 || (!search->stated.has_kind &&
                             count.size / count.lines > max_size(LONGEST_PLAIN_LINE, 2 * length)))
        return;
    if (!search->stated.has_kind && !search->starts_as_text && ends_may_be_chance(search, count))
        return;
    (void)set_line_end(search, byte, count.returns * 2 > count.lines, &framing);
    offer_with_title(search, framing, PRIOR_LINES);
    if (framing.rigid && framing.family == FAMILY_ASCII && memchr(bytes.data, 0, count.size)) {
        framing.rigid = false;
        framing.form = RECORD_ESCAPED;
        offer_with_title(search, framing, PRIOR_FORM);
    }
}

void offer_lines(struct search *search)
{
    size_t length = search->plain.record_length;

    for (size_t i = 0; i < COUNT_OF(line_ends); i++)
        if (!offer_even_lines(search, line_ends[i], length, 2, PRIOR_LINES) &&
            !offer_even_lines(search, line_ends[i], length, 1, PRIOR_LINES))
            offer_any_lines(search, line_ends[i]);
}

static int points_of_line(const struct search *search, struct span line, size_t usual)
{
    struct fit fit = fit_record(&search->scorer, line);
    bool has_surplus = count_non_blank(FAMILY_ASCII, span_from(line, fit.end)) > 0;

    return fit.points + ((line.size == usual) - has_surplus) * USUAL_LENGTH_BITS;
}

int evidence_for_characters(struct search *search)
{
    const struct sampled_records *sample = &search->sample->records;
    struct framing framing = search->survey->framing;
    struct buffer expanded = {0};
    size_t usual = search->survey->schema->record_length;
    size_t judged = 0;
    int bits = 0;

    for (size_t i = 0; i < sample->count && search->survey->padded; i++)
        if (!has_high_bytes(sample->records[i]) &&
            sample->records[i].size == framing.record_length) {
            usual = framing.record_length;
            break;
        }
    framing.form = RECORD_CHARACTERS;
    for (size_t i = 0; i < sample->count && judged < LINES_JUDGED; i++) {
        if (!has_high_bytes(sample->records[i]))
            continue;
        buffer_clear(&expanded);
        (void)form_expand(&framing, sample->records[i], &expanded, NULL);
        search->failed |= expanded.failed;
        bits += points_of_line(search, buffer_span(&expanded), usual) -
                points_of_line(search, sample->records[i], usual);
        judged++;
    }
    buffer_free(&expanded);
    return bits;
}
