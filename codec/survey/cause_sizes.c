/* Recognises records and fields that have another size than the copybook says. */
#include "codec/survey/diagnosis.h"

#include <stdlib.h>

#define FURTHEST_SHIFT 128 /* bytes from its place at which a number is looked for */
#define RECORDS_SHIFTED 16
#define LEAST_BAD_NUMBERS 3
#define PLACES_TRIED 48
#define LEAST_GAIN 2          /* points for each record; one comes by chance, from a blank */
#define LEAST_GAIN_IF_SHORT 1 /* padding is usual, and a record that ends early is not */

uint32_t first_item_to_fail(const struct diagnosis *job)
{
    const struct item *items = job->survey->schema->items;
    struct scorer scorer = scorer_open(job->survey);
    uint32_t first = NO_ITEM;

    for (size_t i = 0; scorer.places && i < job->notes->pick_count; i++) {
        struct fit fit = fit_record(&scorer, job->notes->picks[i]);

        if (fit.bad_numbers > 0 &&
            (first == NO_ITEM || items[fit.first_bad].offset < items[first].offset))
            first = fit.first_bad;
    }
    scorer_close(&scorer);
    return first;
}

struct shifting {
    const struct survey_notes *notes;
    struct scorer scorer;
    size_t count; /* of the picks that are tried */
    struct buffer record;
};

/* The fit of a record if, from `offset` on, its bytes lie `distance` later than the fields. */
static struct fit fit_one_shifted(struct shifting *job, struct span record, size_t offset,
                                  int distance)
{
    struct span rest = span_from(record, offset + (size_t)distance);

    buffer_clear(&job->record);
    buffer_put(&job->record, record.data, min_size(offset, record.size));
    buffer_put(&job->record, rest.data, rest.size);
    return fit_record(&job->scorer, buffer_span(&job->record));
}

static struct fit fit_shifted(struct shifting *job, size_t offset, int distance, unsigned most_bad)
{
    struct fit sum = {0};

    for (size_t i = 0; i < job->count && sum.bad_numbers <= most_bad; i++)
        fit_add(&sum, fit_one_shifted(job, job->notes->picks[i], offset, distance));
    return sum;
}

/* A distance must turn nearly all the bad numbers but the `spared` ones into valid ones. */
static int best_distance(struct shifting *job, size_t offset, int likely, unsigned spared)
{
    struct fit before = fit_shifted(job, offset, 0, UINT32_MAX);
    unsigned mended = before.bad_numbers - (unsigned)min_size(spared, before.bad_numbers);

    for (int step = 1; step <= 2 * FURTHEST_SHIFT + 1 && mended >= LEAST_BAD_NUMBERS; step++) {
        int distance = step == 1 ? likely : step & 1 ? -step / 2 : step / 2;
        unsigned most_bad = spared + mended / 16;

        if (distance == 0 || (int)offset + distance < 0)
            continue;
        struct fit fit = fit_shifted(job, offset, distance, most_bad);

        if (fit.bad_numbers <= most_bad && fit.numbers >= before.numbers + mended / 2)
            return distance;
    }
    return 0;
}

static bool mends_the_rest(struct shifting *job, const struct item *item, int distance)
{
    size_t end = item->offset + item->size;

    if ((int)end + distance < 0)
        return false;
    struct fit fit = fit_shifted(job, end, distance, UINT32_MAX);

    return fit.bad_numbers <= job->count &&
           fit.numbers > fit_shifted(job, end, 0, UINT32_MAX).numbers;
}

/* If the first to fail has the wrong size itself, only those after it have moved. */
static int find_shift(const struct diagnosis *job, const struct item *item, int likely)
{
    struct shifting shifting = {job->notes,
                                scorer_open(job->survey),
                                min_size(job->notes->pick_count, RECORDS_SHIFTED),
                                {0}};
    int distance = shifting.scorer.places ? best_distance(&shifting, item->offset, likely, 0) : 0;

    if (shifting.scorer.places && distance != likely && likely != 0 &&
        mends_the_rest(&shifting, item, likely))
        distance = likely;
    else if (shifting.scorer.places && distance == 0)
        distance =
            best_distance(&shifting, item->offset + item->size, likely, (unsigned)shifting.count);
    scorer_close(&shifting.scorer);
    buffer_free(&shifting.record);
    return distance;
}

/* The length that most records have in the file, if the copybook gives them another; or 0. */
static size_t other_length(const struct diagnosis *job)
{
    const struct survey *survey = job->survey;
    const struct evidence *evidence = &job->notes->evidence;
    uint64_t wrong = evidence->faults[FAULT_LENGTH].count + evidence->faults[FAULT_SURPLUS].count;

    if (survey->padded && survey->framing.record_length < survey->schema->record_length &&
        !lengths_may_vary(survey->schema))
        return survey->framing.record_length;
    if (wrong * 2 < evidence->records || (!survey->padded && lengths_may_vary(survey->schema)))
        return 0;
    return survey->padded ? survey->framing.record_length : evidence->first_length;
}

static void put_lengths(size_t length, const struct schema *schema, bool goes_on,
                        struct buffer *text)
{
    buffer_printf(text, "the record length is %zu in the file and %u in the copybook%s", length,
                  schema->record_length, goes_on ? "; " : "");
}

static void put_shift(const struct item *item, int distance, struct buffer *text)
{
    buffer_printf(text,
                  "from %s at offset %u the layout is %d byte%s off: the data lies %s than the "
                  "copybook says; check the sizes of that field and those just before it",
                  item->name, item->offset, abs(distance), abs(distance) == 1 ? "" : "s",
                  distance > 0 ? "later" : "earlier");
}

bool blame_sizes(const struct diagnosis *job)
{
    const struct schema *schema = job->survey->schema;
    size_t length = other_length(job);
    bool differs = length > 0 && length != schema->record_length;
    uint32_t first = first_item_to_fail(job);
    size_t troubled;

    (void)fit_of_picks(job->survey, job->notes, &troubled);
    if (troubled * 2 < job->notes->pick_count)
        first = NO_ITEM;
    int distance = first == NO_ITEM
                       ? 0
                       : find_shift(job, &schema->items[first],
                                    differs ? (int)(length - schema->record_length) : 0);

    if (differs)
        put_lengths(length, schema, distance != 0, job->cause);
    if (distance != 0)
        put_shift(&schema->items[first], distance, job->cause);
    else if (differs && first != NO_ITEM)
        buffer_printf(job->cause, "; the first field to fail is %s", schema->items[first].name);
    else if (differs)
        buffer_printf(job->cause, "; the copybook may be out of date%s",
                      length > schema->record_length ? ", or lack a FILLER at its end" : "");
    return differs || distance != 0;
}

/* One of the records that are tried, which are from all over the file. */
static struct span spread_pick(const struct shifting *job, size_t index)
{
    return job->notes->picks[(2 * index + 1) * job->notes->pick_count / (2 * job->count)];
}

/* The points that the records gain by the shift; 0 as soon as too many gain nothing. */
static int gain_of_shift(struct shifting *job, const int *points, size_t offset, int distance)
{
    size_t misses = 0;
    int sum = 0;

    for (size_t i = 0; i < job->count; i++) {
        int gain = fit_one_shifted(job, spread_pick(job, i), offset, distance).points - points[i];

        sum += gain;
        misses += gain <= 0;
        if (misses > job->count / 4 || sum < -(int)job->count)
            return 0;
    }
    return sum;
}

bool blame_padding(const struct diagnosis *job)
{
    const struct schema *schema = job->survey->schema;
    size_t length = job->survey->framing.record_length;
    int distance = (int)length - (int)schema->record_length;
    struct shifting shifting = {job->notes,
                                scorer_open(job->survey),
                                min_size(job->notes->pick_count, RECORDS_SHIFTED),
                                {0}};
    const struct item *first = NULL;
    int best = (distance < 0 ? LEAST_GAIN_IF_SHORT : LEAST_GAIN) * (int)shifting.count;
    int points[RECORDS_SHIFTED] = {0};

    for (size_t i = 0; shifting.scorer.places && i < shifting.count; i++)
        points[i] = fit_record(&shifting.scorer, spread_pick(&shifting, i)).points;
    for (uint32_t i = ROOT_ITEM + 1, tried = 0; shifting.scorer.places && i < schema->item_count;
         i++) {
        const struct item *item = &schema->items[i];

        if (item->is_group || (int)item->offset + distance < 0 ||
            (uint64_t)tried * schema->item_count > (uint64_t)i * PLACES_TRIED)
            continue;
        int gain = gain_of_shift(&shifting, points, item->offset, distance);

        first = gain >= best ? item : first;
        best = gain > best ? gain : best;
        tried++;
    }
    scorer_close(&shifting.scorer);
    buffer_free(&shifting.record);
    if (first) {
        put_lengths(length, schema, true, job->cause);
        put_shift(first, distance, job->cause);
    }
    return first;
}
