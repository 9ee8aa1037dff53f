/* Tries the usual causes of a misfit in turn, by undoing each on a sample. */
#include "codec/survey/diagnosis.h"

#include "codec/survey/causes.h"

#include <inttypes.h>

#define TRIED_BYTES ((size_t)128 << 10)

struct audit diagnosis_try(struct diagnosis *job, const struct options *options, struct span bytes)
{
    survey_free(&job->other);
    buffer_clear(&job->sightings);
    return audit_afresh(&job->other, job->schema, options,
                        (struct chunk){bytes, true, job->sample.last}, &job->sightings);
}

/* A survey can always fall back on a view that is all text, so there must be numbers to show. */
bool diagnosis_fits(struct diagnosis *job, const struct options *options, struct span bytes)
{
    struct audit audit = diagnosis_try(job, options, bytes);

    return audit.records > 0 && audit.failed * 4 <= audit.records &&
           (job->audit.bad_numbers == 0 || audit.valid_numbers * 2 >= audit.records);
}

static bool blame_options(struct diagnosis *job)
{
    const struct options *given = job->options;
    const struct framing *framing = &job->other.framing;
    struct options options = diagnosis_open_options(job);

    if (!(given->encoding || given->framing || given->record_length) ||
        !diagnosis_fits(job, &options, job->sample.bytes))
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
    if (job->audit.bad_numbers == 0 || !diagnosis_fits(job, &options, job->sample.bytes))
        return false;
    buffer_printf(job->hint, "the encoding is %s, not %s (try --encoding %s)",
                  is_ebcdic ? "ASCII" : "EBCDIC", job->survey->encoding.name, options.encoding);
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

static bool find_cause(struct diagnosis *job)
{
    if (blame_options(job) || blame_encoding(job))
        return true;
    job->length = find_true_length(job);
    return blame_transfer(job) || blame_headers(job) || blame_file_header(job) ||
           blame_sizes(job) || blame_lossy_transfer(job) || blame_copybook(job);
}

bool diagnose_unseen(const struct survey *survey, const struct layout *layout, struct chunk sample,
                     struct buffer *hint)
{
    return blame_wrapping(sample.bytes, hint) || blame_unmoved_fields(survey, layout, sample, hint);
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
    found = diagnose_unseen(survey, layout, sample, hint) ||
            ((audit_is_misfit(&job.audit) || is_out_of_step(&job)) && find_cause(&job));
    survey_free(&job.other);
    buffer_free(&job.mended);
    buffer_free(&job.sightings);
    return found;
}
