/* Tries the usual causes of a misfit in turn: each is undone on a sample, to see if it then fits.
 */
#include "codec/survey/diagnosis.h"

#include "codec/survey/audit.h"
#include "codec/survey/period.h"

#include <inttypes.h>
#include <stdlib.h>

#define TRIED_BYTES ((size_t)128 << 10)
#define TRIED_RECORDS 8
#define LONGEST_PERIOD ((size_t)32 << 10)
#define LARGEST_HEADER 16
#define NEAR_LENGTHS 64

struct diagnosis {
    const struct survey *survey;
    const struct schema *schema;
    const struct options *options;
    struct chunk sample;
    uint64_t file_size;
    struct audit audit;
    size_t length;       /* that the records seem to have, or 0 */
    struct survey other; /* of the last trial */
    struct buffer mended;
    struct buffer sightings;
    struct buffer *hint;
};

static struct audit try_with(struct diagnosis *job, const struct options *options,
                             struct span bytes)
{
    survey_free(&job->other);
    buffer_clear(&job->sightings);
    return audit_afresh(&job->other, job->schema, options,
                        (struct chunk){bytes, true, job->sample.last}, &job->sightings);
}

/* A survey can always fall back on a view that is all text, so there must be numbers to show. */
static bool fits_with(struct diagnosis *job, const struct options *options, struct span bytes)
{
    struct audit audit = try_with(job, options, bytes);

    return audit.records > 0 && audit.failed * 4 <= audit.records &&
           (job->audit.bad_numbers == 0 || audit.valid_numbers * 2 >= audit.records);
}

/* The user's options, less those that say how to read the bytes. */
static struct options open_options(const struct diagnosis *job)
{
    return (struct options){.when = job->options->when};
}

static struct options fixed_options(const struct diagnosis *job, size_t length)
{
    return (struct options){
        .when = job->options->when, .framing = "fixed", .record_length = length};
}

static bool blame_options(struct diagnosis *job)
{
    const struct options *given = job->options;
    const struct framing *framing = &job->other.framing;
    struct options options = open_options(job);

    if (!(given->encoding || given->framing || given->record_length) ||
        !fits_with(job, &options, job->sample.bytes))
        return false;
    if (job->other.encoding.family != job->survey->encoding.family)
        buffer_printf(job->hint, "the encoding is %s, not %s (try --encoding %s)",
                      framing->family == FAMILY_EBCDIC ? "EBCDIC" : "ASCII",
                      job->survey->encoding.name, job->other.encoding.name);
    else if (framing->kind != job->survey->framing.kind)
        buffer_printf(job->hint, "%s (try --framing %s)",
                      framing_has_headers(framing) ? "the records have record headers"
                      : framing_has_lines(framing) ? "the records have line ends"
                                                   : "the records have no such marks between them",
                      framing_name(framing->kind));
    else
        buffer_printf(
            job->hint,
            "the record length is %" PRIu32 ", not %" PRIu32 " (try --record-length %" PRIu32 ")",
            framing->record_length, job->survey->framing.record_length, framing->record_length);
    return true;
}

static bool blame_encoding(struct diagnosis *job)
{
    bool is_ebcdic = job->survey->encoding.family == FAMILY_EBCDIC;
    struct options options = *job->options;

    options.encoding = is_ebcdic ? "latin1" : "cp037";
    if (job->audit.bad_numbers == 0 || !fits_with(job, &options, job->sample.bytes))
        return false;
    buffer_printf(job->hint, "the encoding is %s, not %s (try --encoding %s)",
                  is_ebcdic ? "ASCII" : "EBCDIC", job->survey->encoding.name, options.encoding);
    return true;
}

/* Translates the sample back, from UTF-8 if `widened`, and takes out the CR before each LF if
 * asked. */
static void untranslate(struct diagnosis *job, const uint8_t *table, bool widened,
                        bool drop_returns)
{
    struct span bytes = job->sample.bytes;

    buffer_clear(&job->mended);
    for (size_t i = 0; i < bytes.size; i++) {
        uint8_t byte = bytes.data[i];

        if (widened && (byte & 0xFE) == 0xC2 && i + 1 < bytes.size)
            byte = (uint8_t)(byte << 6) | (bytes.data[++i] & 0x3F);
        if (!drop_returns || byte != '\r' || i + 1 == bytes.size || bytes.data[i + 1] != '\n')
            buffer_put_byte(&job->mended, table ? table[byte] : byte);
    }
}

/* Translation tables differ in just the bytes that packed numbers are made of, so undoing it with
 * ours mends many of them, not all. */
static bool is_mended_by(struct diagnosis *job, const uint8_t *table, bool widened)
{
    struct options options = open_options(job);
    struct audit audit;

    untranslate(job, table, widened, false);
    audit = try_with(job, &options, buffer_span(&job->mended));
    return audit.valid_numbers > job->audit.valid_numbers &&
           (uint64_t)audit.bad_numbers * job->audit.records * 2 <
               (uint64_t)job->audit.bad_numbers * audit.records;
}

static bool blame_transfer(struct diagnosis *job)
{
    bool is_ascii = job->survey->encoding.family == FAMILY_ASCII;
    const uint8_t *table = is_ascii ? latin1_to_cp037 : cp037_to_latin1;
    struct options options = open_options(job);
    const char *harm = "translated the packed fields as if they were text";

    if (job->audit.bad_packed == 0)
        return false;
    if (!is_mended_by(job, table, false) && !is_mended_by(job, latin1_to_cp037, true)) {
        harm = "put a carriage return before every line feed byte";
        untranslate(job, NULL, false, true);
        if (job->mended.size == job->sample.bytes.size ||
            !fits_with(job, &options, buffer_span(&job->mended)))
            return false;
    }
    buffer_printf(job->hint, "a text-mode transfer has %s; fetch the file again in binary mode",
                  harm);
    return true;
}

static bool has_remainder(const struct diagnosis *job, size_t length)
{
    return job->file_size != UNKNOWN_SIZE &&
           (job->file_size - job->survey->framing.title_size) % length != 0;
}

static size_t find_true_length(const struct diagnosis *job)
{
    const struct framing *framing = &job->survey->framing;
    size_t period;

    if (framing->kind != FRAMING_FIXED && framing->kind != FRAMING_COMPUTED)
        return 0;
    period = period_find(job->sample.bytes, job->schema->record_length / 4,
                         min_size(2 * (size_t)job->schema->record_length + 1024, LONGEST_PERIOD));
    if (period > 0 && period != framing->record_length && !has_remainder(job, period) &&
        (framing->record_length % period != 0 || period * 2 >= framing->record_length))
        return period;
    if (!has_remainder(job, framing->record_length) || period == framing->record_length ||
        (period > 0 && framing->record_length % period == 0))
        return framing->record_length;
    for (size_t step = 2; step < 2 * NEAR_LENGTHS; step++) {
        size_t length =
            step & 1 ? framing->record_length - step / 2 : framing->record_length + step / 2;

        if (length > 0 && length <= SCHEMA_MAX_RECORD && !has_remainder(job, length) &&
            (job->file_size < TRIED_RECORDS * length ||
             period_stands_out(job->sample.bytes, length)))
            return length;
    }
    return period > 0 ? period : framing->record_length;
}

/* Whether a copybook that starts with characters meets control bytes in every record. */
static bool records_start_with_controls(const struct diagnosis *job)
{
    const struct item *first = job->schema->items;
    struct span bytes = span_slice(job->sample.bytes, 0, TRIED_RECORDS * job->length);

    while (first->is_group)
        first++;
    for (size_t at = 0; at < bytes.size; at += job->length)
        if (bytes.data[at] >= family_blank(job->survey->encoding.family))
            return false;
    return first->type.kind <= FIELD_ZONED && !first->type.national && !first->is_filler;
}

static bool blame_headers(struct diagnosis *job)
{
    size_t size = job->length - job->schema->record_length;
    struct options options = fixed_options(job, job->length);

    if (size == 0 || size > LARGEST_HEADER || size & 1 ||
        (!records_start_with_controls(job) && fits_with(job, &options, job->sample.bytes)) ||
        !fits_with(job, &options, span_from(job->sample.bytes, size)))
        return false;
    buffer_printf(
        job->hint,
        "the record length is %zu, and the fields fit after the first %zu bytes: either a record "
        "header that "
        "is no standard RDW comes first (add a FILLER for it), or an early field is too short",
        job->length, size);
    return true;
}

static bool blame_file_header(struct diagnosis *job)
{
    size_t size =
        job->length > 0 && has_remainder(job, job->length) ? job->file_size % job->length : 0;
    struct options options = fixed_options(job, job->length);

    if (size == 0 || job->audit.bad_numbers == 0 ||
        job->length != job->survey->framing.record_length ||
        !fits_with(job, &options, span_from(job->sample.bytes, size)))
        return false;
    buffer_printf(
        job->hint,
        "the first record starts at offset %zu, after a file header or a part of a record", size);
    return true;
}

static void put_slip(struct diagnosis *job, struct slip slip)
{
    buffer_printf(job->hint,
                  "from %s at offset %" PRIu32
                  " the layout is %d byte%s off: the data lies %s than the "
                  "copybook says; check the sizes of that field and those just before it",
                  job->schema->items[slip.item].name, slip.offset, abs(slip.distance),
                  abs(slip.distance) == 1 ? "" : "s", slip.distance > 0 ? "later" : "earlier");
}

/* Another length of the records, another place of the fields in them, or both. */
static bool blame_sizes(struct diagnosis *job)
{
    struct options options = job->length > 0 ? fixed_options(job, job->length) : *job->options;
    struct audit audit = try_with(job, &options, job->sample.bytes);
    const struct framing *framing = &job->other.framing;
    bool all_wrong = audit.wrong_lengths > 0 && audit.wrong_lengths * 4 >= audit.records * 3;
    size_t length = all_wrong ? audit.length : job->other.padded ? framing->record_length : 0;
    size_t expected = all_wrong ? audit.expected : job->schema->record_length;
    bool differs = length > 0 && length != expected &&
                   (all_wrong || length != job->survey->framing.record_length || length > expected);
    struct slip slip = {0};

    if (audit.bad_numbers * 2 >= audit.records)
        slip = slip_find(&job->other, job->sample.bytes, &audit, &job->sightings,
                         differs ? (int)(length - expected) : 0);
    if (differs)
        buffer_printf(job->hint, "the record length is %zu in the file and %zu in the copybook",
                      length, expected);
    if (slip.distance != 0) {
        buffer_printf(job->hint, "%s", differs ? "; " : "");
        put_slip(job, slip);
    } else if (differs && !audit_is_misfit(&audit)) {
        buffer_printf(job->hint, " (try --record-length %zu)", length);
    } else if (differs && audit.culprit != NO_ITEM) {
        buffer_printf(job->hint, "; the first field to fail is %s",
                      job->schema->items[audit.culprit].name);
    }
    return differs || slip.distance != 0;
}

/* A transfer that replaced what it could not translate cannot be undone, but has its own look. */
static bool blame_lossy_transfer(struct diagnosis *job)
{
    const struct audit *audit = &job->audit;

    if (job->survey->encoding.family != FAMILY_ASCII || audit->records < TRIED_RECORDS ||
        audit->bad_packed * 2 <= audit->packed ||
        (audit->bad_numbers - audit->bad_packed) * 8 > audit->records || audit->wrong_lengths > 1)
        return false;
    buffer_printf(job->hint,
                  "the text is ASCII and most packed fields fail, as after a text-mode transfer; "
                  "fetch the file again in binary mode");
    return true;
}

static bool blame_copybook(struct diagnosis *job)
{
    if (job->audit.records < TRIED_RECORDS || job->audit.failed * 8 < job->audit.records * 7 ||
        job->audit.culprit == NO_ITEM)
        return false;
    buffer_printf(job->hint,
                  "nearly every record fails, first in %s at offset %" PRIu32
                  "; check its PICTURE and USAGE, "
                  "and that the copybook is the one for this file",
                  job->schema->items[job->audit.culprit].name, job->audit.culprit_offset);
    return true;
}

/* Text fits at any length, so there only the file's size and its rhythm can show a wrong one. */
static bool is_out_of_step(const struct diagnosis *job)
{
    const struct framing *framing = &job->survey->framing;
    size_t length;

    if (framing->kind != FRAMING_FIXED || !has_remainder(job, framing->record_length) ||
        period_stands_out(job->sample.bytes, framing->record_length))
        return false;
    length = find_true_length(job);
    return length != framing->record_length && period_stands_out(job->sample.bytes, length);
}

static bool find_cause(struct diagnosis *job)
{
    if (blame_options(job) || blame_encoding(job))
        return true;
    job->length = find_true_length(job);
    return blame_transfer(job) || blame_headers(job) || blame_file_header(job) ||
           blame_sizes(job) || blame_lossy_transfer(job) || blame_copybook(job);
}

bool diagnose_misfit(const struct survey *survey, const struct layout *layout,
                     const struct options *options, struct chunk sample, uint64_t file_size,
                     struct buffer *hint)
{
    size_t size = max_size(TRIED_BYTES, TRIED_RECORDS * (size_t)survey->schema->record_length);
    struct diagnosis job = {
        survey,
        survey->schema,
        options,
        {span_slice(sample.bytes, 0, size), true, sample.last && sample.bytes.size <= size},
        file_size,
        .hint = hint};
    bool found;

    job.audit = audit_take(survey, layout, job.sample, NULL);
    found = diagnose_unmoved_fields(survey, layout, sample, hint) ||
            ((audit_is_misfit(&job.audit) || is_out_of_step(&job)) && find_cause(&job));
    survey_free(&job.other);
    buffer_free(&job.mended);
    buffer_free(&job.sightings);
    return found;
}
