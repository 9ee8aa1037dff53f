/* Recognises records, headers and fields that have another size than the copybook says. */
#include "codec/survey/causes.h"
#include "codec/survey/period.h"
#include "codec/survey/slip.h"

#include <inttypes.h>
#include <stdlib.h>

#define LARGEST_HEADER 16
#define NEAR_LENGTHS 64

static struct options fixed_options(const struct diagnosis *job, size_t length)
{
    return (struct options){
        .when = job->options->when, .framing = "fixed", .record_length = length};
}

static bool has_remainder(const struct diagnosis *job, size_t length)
{
    return job->file_size != UNKNOWN_SIZE &&
           (job->file_size - job->survey->framing.title_size) % length != 0;
}

size_t find_true_length(const struct diagnosis *job)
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

bool blame_headers(struct diagnosis *job)
{
    size_t size = job->length - job->schema->record_length;
    struct options options = fixed_options(job, job->length);

    if (size == 0 || size > LARGEST_HEADER || size & 1 ||
        (!records_start_with_controls(job) && diagnosis_fits(job, &options, job->sample.bytes)) ||
        !diagnosis_fits(job, &options, span_from(job->sample.bytes, size)))
        return false;
    buffer_printf(
        job->hint,
        "the record length is %zu, and the fields fit after the first %zu bytes: either a record "
        "header that is no standard RDW comes first (add a FILLER for it), or an early field is "
        "too short",
        job->length, size);
    return true;
}

bool blame_file_header(struct diagnosis *job)
{
    size_t size =
        job->length > 0 && has_remainder(job, job->length) ? job->file_size % job->length : 0;
    struct options options = fixed_options(job, job->length);

    if (size == 0 || job->audit.bad_numbers == 0 ||
        job->length != job->survey->framing.record_length ||
        !diagnosis_fits(job, &options, span_from(job->sample.bytes, size)))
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
bool blame_sizes(struct diagnosis *job)
{
    struct options options = job->length > 0 ? fixed_options(job, job->length) : *job->options;
    struct audit audit = diagnosis_try(job, &options, job->sample.bytes);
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

/* Text fits at any length, so there only the file's size and its rhythm can show a wrong one. */
bool is_out_of_step(const struct diagnosis *job)
{
    const struct framing *framing = &job->survey->framing;
    size_t length;

    if (framing->kind != FRAMING_FIXED || !has_remainder(job, framing->record_length) ||
        period_stands_out(job->sample.bytes, framing->record_length))
        return false;
    length = find_true_length(job);
    return length != framing->record_length && period_stands_out(job->sample.bytes, length);
}
