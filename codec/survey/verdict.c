/* Reaching a verdict. */
#include "codec/survey/verdict.h"

#include "codec/records/layout.h"
#include "codec/survey/diagnosis.h"

#include <inttypes.h>
#include <stdlib.h>

#define PICKS_KEPT ((size_t)64 << 10)
#define UNKNOWN_KEPT ((size_t)256 << 10)
#define LEAST_TO_REFUSE 4 /* records: a few that fail show nothing about the reading */

bool verdict_plan(struct verdict *verdict, const struct span *records, size_t count,
                  cobz_error *error)
{
    monitor_plan_free(&verdict->plan);
    if (!monitor_plan_build(&verdict->plan, verdict->survey, &verdict->options, verdict->depth,
                            records, count, error))
        return false;
    verdict->plan.was_sampled = verdict->was_sampled;
    return true;
}

bool verdict_mark_sampled(struct verdict *verdict, const struct span *records, size_t count,
                          cobz_error *error)
{
    struct walk walk;
    bool ok = walk_open(&walk, &verdict->plan.list.plan, error);

    for (size_t i = 0; ok && i < count; i++) {
        walk_record(&walk, records[i]);
        if (walk.view != NO_ITEM)
            verdict->was_sampled[walk.view] = true;
    }
    walk_close(&walk);
    return ok;
}

static bool verdict_open(struct verdict *verdict, struct survey *survey,
                         const struct schema *schema, const struct options *options,
                         struct file_sample *sample, enum check_depth depth, cobz_error *error)
{
    *verdict = (struct verdict){.options = *options, .depth = depth};
    if (!survey_sample(survey, schema, options, sample, &verdict->notes, error))
        return false;
    if (!schema)
        return true;
    verdict->survey = survey;
    verdict->options.stored = NULL;
    verdict->surveyed = options->stored ? 0 : sample->head_count;
    diagnose(&(struct diagnosis){survey, schema, &verdict->options, sample, &verdict->notes,
                                 &verdict->cause});
    for (size_t i = 0; i < verdict->notes.pick_count && verdict->picks.size < PICKS_KEPT; i++)
        buffer_put_sized(&verdict->picks, verdict->notes.picks[i]);
    size_t picks = verdict->notes.pick_count;

    verdict->notes.pick_count = 0;
    verdict->was_sampled = calloc(schema->item_count, sizeof *verdict->was_sampled);
    return ((verdict->was_sampled && !verdict->cause.failed && !verdict->picks.failed) ||
            fail_memory(error)) &&
           verdict_plan(verdict, sample->records.records, sample->records.count, error) &&
           verdict_mark_sampled(verdict, verdict->notes.picks, picks, error);
}

bool verdict_survey(struct verdict *verdict, struct chunker *chunker, cobz_input *input,
                    struct buffer *head, const struct schema *schema, const struct options *options,
                    size_t read_ahead, enum check_depth depth, cobz_error *error)
{
    struct file_sample sample;

    *verdict = (struct verdict){0};

    bool ok = sample_input(&sample, chunker, input, head, schema, options, read_ahead, error) &&
              verdict_open(verdict, &chunker->survey, schema, options, &sample, depth, error) &&
              (!schema || (chunker->layout = layout_build(&chunker->survey, error)));

    sample_free(&sample);
    return ok;
}

bool verdict_open_stored(struct verdict *verdict, const struct survey *stored,
                         const struct options *options, struct chunk chunk, enum check_depth depth,
                         cobz_error *error)
{
    struct file_sample sample =
        sample_of(span_slice(chunk.bytes, 0, sample_head_size(stored->schema->record_length)),
                  chunk.first && chunk.last);
    struct options recalling = *options;

    sample.head.first = chunk.first;
    sample.head.last = chunk.last && sample.head.bytes.size == chunk.bytes.size;
    recalling.stored = stored;

    bool ok = verdict_open(verdict, &verdict->recalled, stored->schema, &recalling, &sample, depth,
                           error);

    verdict->lacks_rules = verdict->recalled.types.count > stored->types.count;
    sample_free(&sample);
    return ok;
}

void verdict_close(struct verdict *verdict)
{
    monitor_plan_free(&verdict->plan);
    survey_free(&verdict->recalled);
    survey_notes_free(&verdict->notes);
    buffer_free(&verdict->cause);
    buffer_free(&verdict->picks);
    buffer_free(&verdict->unknown);
    buffer_free(&verdict->late);
    free(verdict->was_sampled);
    verdict->was_sampled = NULL;
    verdict->survey = NULL;
}

void verdict_add(struct verdict *verdict, const struct monitor *monitor)
{
    evidence_add(&verdict->evidence, &monitor->evidence);
    if (verdict->unknown.size < UNKNOWN_KEPT)
        buffer_put(&verdict->unknown, monitor->unknown.data, monitor->unknown.size);
    if (verdict->late.size < UNKNOWN_KEPT)
        buffer_put(&verdict->late, monitor->late.data, monitor->late.size);
}

static bool most_fail(const struct evidence *evidence)
{
    return evidence->fitted >= LEAST_TO_REFUSE && evidence->failing.count * 2 > evidence->fitted;
}

const struct evidence *verdict_misfit(const struct verdict *verdict)
{
    const struct evidence *sampled = &verdict->notes.evidence;

    if (most_fail(sampled))
        return sampled;
    /* Until the job has met more records than the survey has fitted, the survey knows better. */
    return most_fail(&verdict->evidence) && verdict->evidence.records > sampled->fitted
               ? &verdict->evidence
               : NULL;
}

bool verdict_check_fit(const struct verdict *verdict, cobz_error *error)
{
    const struct evidence *evidence = verdict_misfit(verdict);

    if (!evidence || verdict->options.allow_misfit)
        return true;
    if (verdict->cause.size > 0)
        return fail(
            error, COBZ_ERROR_DATA,
            "most records do not fit the copybook (--allow-misfit shows them all the same): %s",
            verdict->cause.data);
    return fail(error, COBZ_ERROR_DATA,
                "most records do not fit the copybook, first in %s; validate lists their faults, "
                "and --allow-misfit shows them all the same",
                verdict->survey->schema->items[evidence->failing.first_item].label);
}

static bool is_stated_as_none(struct stated_count count)
{
    return count.is_set && count.value == 0;
}

struct doubtful_ends verdict_doubtful_ends(const struct verdict *verdict)
{
    const struct evidence *evidence = &verdict->evidence;
    struct doubtful_ends ends = {evidence->leading, evidence->trailing};

    if (!verdict->survey || verdict->survey->settled)
        return (struct doubtful_ends){0};
    if (most_are_troubled(&verdict->notes.evidence) &&
        verdict->notes.evidence.fitted > 2 * (uint64_t)(ends.leading + ends.trailing))
        ends = (struct doubtful_ends){0, evidence->trailing_blanks};
    if (is_stated_as_none(verdict->options.header_records))
        ends.leading = 0;
    if (is_stated_as_none(verdict->options.trailer_records))
        ends.trailing = 0;
    return ends;
}

bool verdict_doubts_ends(const struct verdict *verdict)
{
    struct doubtful_ends ends = verdict_doubtful_ends(verdict);

    return (ends.leading > 0 && !verdict->options.header_records.is_set) ||
           (ends.trailing > 0 && !verdict->options.trailer_records.is_set);
}

bool verdict_skips_bytes(const struct verdict *verdict)
{
    return verdict->survey && verdict->notes.skips_bytes && !verdict->survey->settled;
}

bool verdict_doubts_copybook(const struct verdict *verdict)
{
    return verdict->survey && !verdict->survey->settled &&
           (verdict->cause.size > 0 || verdict->survey->type_doubt.kind == TYPE_DOUBT_OUTDATED ||
            verdict->evidence.foreign.count + verdict->notes.evidence.foreign.count > 0);
}

bool verdict_check_strictly(const struct verdict *verdict, cobz_error *error)
{
    const struct fault_count *faults = verdict->evidence.faults;
    enum fault first = FAULT_NONE;

    for (enum fault fault = FAULT_NONE + 1; fault_is_error(fault); fault++)
        if (faults[fault].count > 0 &&
            (first == FAULT_NONE || faults[fault].first_record < faults[first].first_record))
            first = fault;
    if (first != FAULT_NONE)
        return fail(
            error, COBZ_ERROR_DATA, "record %" PRIu64 "%s%s: %s, which --strict does not allow",
            faults[first].first_record, faults[first].first_item == ROOT_ITEM ? "" : ", ",
            verdict->survey->schema->items[faults[first].first_item].label, fault_name(first));
    if (verdict_doubts_copybook(verdict))
        return fail(error, COBZ_ERROR_DATA,
                    "some records may not be as the copybook says, which --strict does not allow; "
                    "validate says why");
    if (verdict_doubts_ends(verdict))
        return fail(error, COBZ_ERROR_DATA,
                    "the file may have a header or a trailer, which --strict allows only if "
                    "--header-records or --trailer-records states how many records it has, or 0");
    return !verdict_skips_bytes(verdict) ||
           fail(error, COBZ_ERROR_DATA,
                "some bytes are in no record, which --strict allows only if a flag states them");
}
