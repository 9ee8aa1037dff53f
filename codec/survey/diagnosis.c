/* Tries the usual causes of a misfit in turn, by undoing each on the start of the file. */
#include "codec/survey/diagnosis.h"

#include "codec/records/framing_text.h"

#define LEAST_RECORDS 8 /* to say that nearly all fail */
#define LEAST_SHIFTED 4 /* to say that fields with no fault lie elsewhere */

struct fit fit_of_picks(const struct survey *survey, const struct survey_notes *notes,
                        size_t *troubled)
{
    struct scorer scorer = scorer_open(survey);
    struct fit sum = {0};

    *troubled = 0;
    for (size_t i = 0; scorer.places && i < notes->pick_count; i++) {
        struct fit fit = fit_record(&scorer, notes->picks[i]);

        fit_add(&sum, fit);
        *troubled += fit.bad_numbers > 0;
    }
    scorer_close(&scorer);
    return sum;
}

/* A survey can always fall back on a view that is all text, so there must be numbers to show. */
struct second_survey survey_again(const struct diagnosis *job, const struct options *options,
                                  struct span bytes)
{
    struct file_sample sample = sample_of(bytes, job->sample->head.last);
    struct survey_notes notes = {0};
    struct second_survey other = {0};
    size_t troubled;
    cobz_error unused;

    if (survey_sample(&other.survey, job->schema, options, &sample, &notes, &unused)) {
        other.fit = fit_of_picks(&other.survey, &notes, &troubled);
        other.skips_bytes = notes.skips_bytes;
        other.records = notes.pick_count;
        other.fits = notes.evidence.fitted > 0 &&
                     notes.evidence.troubled * 4 <= notes.evidence.fitted && !notes.ends_unevenly &&
                     (job->notes->evidence.failing.count == 0 ||
                      (size_t)other.fit.numbers * 2 >= other.records);
    }
    survey_notes_free(&notes);
    sample_free(&sample);
    return other;
}

static void put_count(const char *flag, struct stated_count stated, uint32_t found,
                      struct buffer *text)
{
    if (stated.is_set && stated.value != found)
        buffer_printf(text, " --%s %u", flag, found);
}

/* The flags that overrule those of the options, each after a blank. */
static void put_corrections(const struct diagnosis *job, const struct survey *other,
                            struct buffer *text)
{
    const struct options *options = job->options;
    const struct framing *framing = &other->framing;

    if (other->encoding.family != job->survey->encoding.family)
        buffer_printf(text, " --encoding %s", other->encoding.name);
    if (options->framing) {
        buffer_printf(text, " --framing ");
        framing_put_name(framing, text);
    }
    put_count("record-length",
              (struct stated_count){options->record_length > 0, options->record_length},
              framing->record_length, text);
    put_count("prefix", options->prefix, framing->kind == FRAMING_LENGTH ? 0 : framing->prefix_size,
              text);
    put_count("header", options->header, framing->title_size, text);
    put_count("trailer", options->trailer, framing->trailer_size, text);
    put_count("header-records", options->header_records, 0, text);
    put_count("trailer-records", options->trailer_records, 0, text);
    if (options->escapes)
        buffer_printf(text, " --escapes %s", framing->form == RECORD_ESCAPED ? "nul" : "none");
    if (options->columns)
        buffer_printf(text, " --columns %s",
                      framing->form == RECORD_CHARACTERS ? "characters" : "bytes");
    if (options->varchar)
        buffer_printf(text, " --varchar %s",
                      framing->form == RECORD_VARCHARS ? "unpadded" : "padded");
    if (other->schema->record_length != job->survey->schema->record_length || options->odo ||
        options->dialect)
        put_compiler_flags(other->schema, true, text);
    if (options->dialect || options->overpunch || options->comp || options->comp5 ||
        options->packed_b)
        put_convention_flags(other, text);
}

static bool blame_reading(const struct diagnosis *job, const struct options *options)
{
    struct second_survey other = survey_again(job, options, job->sample->head.bytes);
    struct buffer flags = {0};

    if (other.fits)
        put_corrections(job, &other.survey, &flags);
    if (flags.size > 0 && other.survey.encoding.family != job->survey->encoding.family)
        buffer_printf(job->cause, "the encoding is %s, not %s",
                      other.survey.encoding.family == FAMILY_EBCDIC ? "EBCDIC" : "ASCII",
                      job->survey->encoding.name);
    else if (flags.size > 0)
        buffer_printf(job->cause,
                      "the records fit the copybook, but not as the options state them");
    if (flags.size > 0 && other.skips_bytes)
        buffer_printf(job->cause, "; see what is found without them");
    else if (flags.size > 0)
        buffer_printf(job->cause, " (try %.*s)", (int)flags.size - 1, flags.data + 1);
    survey_free(&other.survey);
    buffer_free(&flags);
    return job->cause->size > 0;
}

static bool blame_options(const struct diagnosis *job)
{
    struct options open = options_without_reading(job->options);

    return (options_state_places(job->options) || options_state_values(job->options)) &&
           blame_reading(job, &open);
}

static bool blame_family(const struct diagnosis *job)
{
    struct options options = *job->options;

    options.encoding = job->survey->encoding.family == FAMILY_EBCDIC ? "latin1" : "cp037";
    return job->notes->evidence.failing.count > 0 && blame_reading(job, &options);
}

static bool blame_copybook(const struct diagnosis *job)
{
    const struct evidence *evidence = &job->notes->evidence;
    uint32_t item = first_item_to_fail(job);

    if (evidence->fitted < LEAST_RECORDS || evidence->troubled * 8 < evidence->fitted * 7 ||
        item == NO_ITEM)
        return false;
    buffer_printf(
        job->cause,
        "nearly every record fails, first in %s at offset %u; check its PICTURE and USAGE, "
        "and that the copybook is the one for this file",
        job->survey->schema->items[item].name, job->survey->schema->items[item].offset);
    return true;
}

/* Lines may all have lost as many blanks. Then their texts do not run into each other too. */
static bool lines_end_in_a_field(const struct diagnosis *job)
{
    const struct schema *schema = job->survey->schema;
    const struct evidence *evidence = &job->notes->evidence;
    size_t length = job->survey->framing.record_length;

    if (!job->survey->padded || !framing_has_lines(&job->survey->framing) ||
        schema_has_areas(schema) || evidence->fitted < LEAST_RECORDS ||
        evidence->gapped * 4 < evidence->fitted * 3)
        return false;
    for (const struct item *item = schema->items; item < schema->items + schema->item_count; item++)
        if (!item->is_group && !item->is_filler && item->offset < length &&
            length < item->offset + item->size)
            return true;
    return false;
}

void diagnose(const struct diagnosis *job)
{
    const struct survey *survey = job->survey;
    const struct framing *framing = &survey->framing;
    bool is_troubled = most_are_troubled(&job->notes->evidence);
    bool has_other_length = !job->options->record_length && !survey->settled &&
                            framing->record_length != survey->schema->record_length &&
                            !lengths_may_vary(survey->schema);
    /* Fields that no record reaches may all be text, and so be no fault. */
    bool is_short = has_other_length && framing->record_length < survey->schema->record_length &&
                    (framing->kind == FRAMING_FIXED || lines_end_in_a_field(job));

    if (blame_wrapping(job) ||
        ((is_troubled || job->notes->ends_unevenly || job->notes->pick_count == 0) &&
         blame_options(job)))
        return;
    if (is_troubled || is_short)
        (void)(blame_family(job) || blame_transfer(job) || blame_sizes(job) ||
               blame_lossy_transfer(job) || blame_copybook(job));
    else if (has_other_length && survey->padded && job->notes->pick_count >= LEAST_SHIFTED)
        (void)blame_padding(job);
}
