/* Surveying restored records as they were surveyed for compressing. A stored survey lacks what only
 * layout_build needs and does not say which findings were stated, so it guides a new one. */
#include "codec/survey/inquiry.h"

static void write_findings(const struct survey *survey, struct buffer *out)
{
    framing_write(&survey->framing, out);
    survey_write(survey, out);
}

static bool findings_agree(const struct survey *one, const struct survey *other)
{
    struct buffer ones = {0};
    struct buffer others = {0};

    write_findings(one, &ones);
    write_findings(other, &others);

    bool agree =
        !ones.failed && !others.failed && span_equal(buffer_span(&ones), buffer_span(&others));

    buffer_free(&ones);
    buffer_free(&others);
    return agree;
}

static void state_conventions(struct options *options, const struct encoding *encoding)
{
    if (!options->overpunch)
        options->overpunch = encoding->overpunch == OVERPUNCH_ASCII ? "ascii" : "ibm";
    if (!options->comp5)
        options->comp5 = encoding->little_endian ? "little" : "big";
    if (!options->floats)
        options->floats = encoding->ieee_float ? "ieee" : "ibm";
}

bool survey_recall(struct survey *survey, const struct schema *schema,
                   const struct options *options, struct chunk sample, cobz_error *error)
{
    const struct survey *stored = options->stored;

    if (!survey_take(survey, schema, options, sample, error))
        return false;
    if (!stored || survey->encoding.family != stored->encoding.family ||
        findings_agree(survey, stored))
        return true;
    survey_free(survey);

    struct options stated = *options;
    struct inquiry inquiry = {
        .survey = survey, .schema = schema, .options = &stated, .sample = sample, .stored = stored};

    state_conventions(&stated, &stored->encoding);
    if (!options->framing && !options->record_length) {
        inquiry.stored_framing = &stored->framing;
        stated.record_length = stored->framing.record_length;
    }
    return inquiry_run(&inquiry, error);
}
