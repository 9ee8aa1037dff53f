/* Reads the numbers of the first records one by one, and tries them at other distances. */
#include "codec/survey/audit.h"

#include "codec/validate/fault.h"
#include "codec/validate/lengths.h"

#define RECORDS_AUDITED 24
#define ENOUGH_SOUND 6      /* more sound records than failed ones */
#define FIELDS_AUDITED 2048 /* in a record */
#define NUMBERS_AUDITED 256
#define FURTHEST_SLIP 128

struct auditor {
    const struct survey *survey;
    struct span sample;
    struct walk walk;
    struct buffer *sightings;
    struct audit audit;
};

static void blame(struct audit *audit, uint32_t item, uint32_t offset)
{
    if (audit->culprit == NO_ITEM || offset < audit->culprit_offset) {
        audit->culprit = item;
        audit->culprit_offset = offset;
    }
}

static bool audit_number(struct auditor *auditor, uint32_t item, uint32_t offset)
{
    const struct field_type *type = &auditor->survey->schema->items[item].type;
    const uint8_t *record = auditor->walk.record.data;
    enum fault fault = fault_of_number(type, &auditor->survey->encoding, record + offset);
    struct sighting sighting = {item, offset, record - auditor->sample.data, fault_is_error(fault)};

    auditor->audit.valid_numbers += fault == FAULT_NONE;
    auditor->audit.bad_numbers += sighting.fails;
    auditor->audit.packed += type->kind == FIELD_PACKED;
    auditor->audit.bad_packed += sighting.fails && type->kind == FIELD_PACKED;
    if (sighting.fails)
        blame(&auditor->audit, item, offset);
    if (auditor->sightings)
        buffer_put(auditor->sightings, &sighting, sizeof sighting);
    return !sighting.fails;
}

/* Binary numbers are left out: programs often fill them past their pictures. */
static bool audit_numbers(struct auditor *auditor)
{
    const struct walk *walk = &auditor->walk;
    size_t sighted = auditor->sightings ? auditor->sightings->size : 0;
    unsigned fields = 0;
    unsigned numbers = 0;
    bool sound = true;

    for (const struct walk_run *run = walk->runs; run < walk->runs + walk->run_count; run++) {
        for (uint32_t i = 0;
             i < run->count && fields++ < FIELDS_AUDITED && numbers < NUMBERS_AUDITED; i++) {
            struct walk_field field = walk->plan->fields[run->first + i];
            const struct item *item = &walk->plan->schema->items[field.item];

            if (item->is_filler || !has_exact_number(&item->type) ||
                item->type.kind == FIELD_BINARY ||
                field.offset - run->shift + item->size > walk->record.size)
                continue;
            numbers++;
            sound &= audit_number(auditor, field.item, field.offset - run->shift);
        }
    }
    if (sound && auditor->sightings)
        auditor->sightings->size = sighted;
    return sound;
}

static void audit_record(struct auditor *auditor, const struct length_rule *rule,
                         struct span record)
{
    struct audit *audit = &auditor->audit;
    struct walk *walk = &auditor->walk;
    uint32_t expected;

    walk_record(walk, record);
    expected = length_rule_apply(rule, walk);
    if (expected > 0) {
        audit->wrong_lengths++;
        audit->length = record.size;
        audit->expected = expected;
    }
    if (walk->fault_count > 0)
        blame(audit, walk->faults[0].cause, walk->faults[0].offset);
    audit->failed += !audit_numbers(auditor) || expected > 0 || walk->fault_count > 0;
    audit->records++;
}

struct audit audit_take(const struct survey *survey, const struct layout *layout,
                        struct chunk sample, struct buffer *sightings)
{
    struct auditor auditor = {survey, sample.bytes, .sightings = sightings,
                              .audit.culprit = NO_ITEM};
    struct audit *audit = &auditor.audit;
    struct length_rule rule = length_rule_of(survey, layout, sample);
    struct record_cursor cursor = cursor_start(&survey->framing, layout, sample);
    struct record_place place;
    struct walk_plan plan;
    cobz_error unused;

    if (walk_plan_build(&plan, survey->schema, &survey->encoding, &survey->types, survey->views,
                        &unused) &&
        walk_open(&auditor.walk, &plan, &unused)) {
        while (audit->records < RECORDS_AUDITED && cursor_next(&cursor, &place) &&
               (sample.last || cursor.at < sample.bytes.size) &&
               (sightings || audit->records - audit->failed < ENOUGH_SOUND + audit->failed))
            audit_record(&auditor, &rule, span_slice(sample.bytes, place.start, place.size));
    }
    walk_close(&auditor.walk);
    walk_plan_free(&plan);
    return *audit;
}

struct audit audit_afresh(struct survey *survey, const struct schema *schema,
                          const struct options *options, struct chunk sample,
                          struct buffer *sightings)
{
    struct audit audit = {.culprit = NO_ITEM};
    struct layout *layout = NULL;
    cobz_error unused;

    if (survey_take(survey, schema, options, sample, &unused) &&
        (layout = layout_build(survey, &unused)))
        audit = audit_take(survey, layout, sample, sightings);
    layout_free(layout);
    return audit;
}

struct outcome {
    unsigned valid;
    unsigned bad;
};

static struct outcome try_slip(const struct survey *survey, struct span sample,
                               const struct buffer *sightings, uint32_t from, int distance,
                               unsigned most_bad)
{
    const struct sighting *list = (const struct sighting *)sightings->data;
    struct outcome outcome = {0};

    for (size_t i = 0; i < sightings->size / sizeof *list && outcome.bad <= most_bad; i++) {
        const struct field_type *type = &survey->schema->items[list[i].item].type;
        struct span bytes =
            span_slice(sample, (size_t)list[i].record + list[i].offset + distance, type->size);
        enum fault fault;

        if (list[i].offset < from || bytes.size < type->size)
            continue;
        fault = (int)list[i].offset + distance < 0
                    ? FAULT_LENGTH
                    : fault_of_number(type, &survey->encoding, bytes.data);
        outcome.valid += fault == FAULT_NONE;
        outcome.bad += fault_is_error(fault);
    }
    return outcome;
}

static unsigned failures_from(const struct buffer *sightings, uint32_t from)
{
    const struct sighting *list = (const struct sighting *)sightings->data;
    unsigned count = 0;

    for (size_t i = 0; i < sightings->size / sizeof *list; i++)
        count += list[i].fails && list[i].offset >= from;
    return count;
}

/* A distance must turn nearly all the failures from an offset on into valid numbers. */
static int best_distance(const struct survey *survey, struct span sample,
                         const struct buffer *sightings, uint32_t from, int likely)
{
    unsigned failures = failures_from(sightings, from);
    unsigned most_bad = failures / 16;
    int best = 0;

    for (int step = 1; step <= 2 * FURTHEST_SLIP + 1 && failures > 2; step++) {
        int distance = step == 1 ? likely : step & 1 ? -step / 2 : step / 2;
        struct outcome outcome = try_slip(survey, sample, sightings, from, distance, most_bad);

        if (distance == 0 || outcome.bad > most_bad || outcome.valid * 2 < failures)
            continue;
        best = distance;
        if (outcome.bad == 0)
            break;
        most_bad = outcome.bad - 1;
    }
    return best;
}

struct slip slip_find(const struct survey *survey, struct span sample, const struct audit *audit,
                      const struct buffer *sightings, int likely)
{
    struct slip slip = {audit->culprit, audit->culprit_offset, 0};

    if (slip.item == NO_ITEM)
        return slip;
    slip.distance = best_distance(survey, sample, sightings, slip.offset, likely);
    /* If the first to fail has the wrong size itself, only those after it have moved. */
    if (slip.distance == 0 || (likely != 0 && slip.distance != likely)) {
        int after = best_distance(survey, sample, sightings, slip.offset + 1, likely);

        slip.distance = slip.distance == 0 || after == likely ? after : slip.distance;
    }
    return slip;
}
