/* Reads the numbers of the first records one by one, and tries them at other distances. */
#include "codec/survey/audit.h"

#include "codec/validate/fault.h"
#include "codec/validate/lengths.h"

#include <limits.h>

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
    struct sighting sighting = {item, offset, record - auditor->sample.data};
    enum fault fault;

    /* One that lies past the record's end may yet be found earlier in it. */
    if (auditor->sightings)
        buffer_put(auditor->sightings, &sighting, sizeof sighting);
    if (offset + type->size > auditor->walk.record.size)
        return true;
    fault = fault_of_number(type, &auditor->survey->encoding, record + offset);
    auditor->audit.valid_numbers += fault == FAULT_NONE;
    auditor->audit.bad_numbers += fault_is_error(fault);
    auditor->audit.packed += type->kind == FIELD_PACKED;
    auditor->audit.bad_packed += fault_is_error(fault) && type->kind == FIELD_PACKED;
    if (fault_is_error(fault))
        blame(&auditor->audit, item, offset);
    return !fault_is_error(fault);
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
                field.offset - run->shift >= walk->record.size + FURTHEST_SLIP)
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

/* The numbers that lie between two offsets of their records. */
struct search {
    const struct survey *survey;
    struct span sample;
    const struct sighting *list;
    size_t count;
    uint32_t from;
    uint32_t until;
};

struct outcome {
    unsigned valid;
    unsigned bad;
};

static struct outcome try_distance(const struct search *search, int distance, unsigned most_bad)
{
    struct outcome outcome = {0};

    for (const struct sighting *seen = search->list;
         seen < search->list + search->count && outcome.bad <= most_bad; seen++) {
        const struct field_type *type = &search->survey->schema->items[seen->item].type;
        struct span bytes =
            span_slice(search->sample, (size_t)seen->record + seen->offset + distance, type->size);
        enum fault fault = FAULT_LENGTH;

        if (seen->offset < search->from || seen->offset >= search->until)
            continue;
        if ((int)seen->offset + distance >= 0)
            fault = bytes.size < type->size
                        ? FAULT_EMPTY
                        : fault_of_number(type, &search->survey->encoding, bytes.data);
        outcome.valid += fault == FAULT_NONE;
        outcome.bad += fault_is_error(fault);
    }
    return outcome;
}

/* A distance must turn nearly all the failures into valid numbers. */
static int best_distance(const struct search *search, int likely)
{
    unsigned failures = try_distance(search, 0, UINT_MAX).bad;
    unsigned most_bad = failures / 16;
    int best = 0;

    for (int step = 1; step <= 2 * FURTHEST_SLIP + 1 && failures > 2; step++) {
        int distance = step == 1 ? likely : step & 1 ? -step / 2 : step / 2;
        struct outcome outcome = try_distance(search, distance, most_bad);

        if (outcome.bad > most_bad || outcome.valid * 2 < failures)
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
    struct search search = {survey,
                            sample,
                            (const struct sighting *)sightings->data,
                            sightings->size / sizeof(struct sighting),
                            audit->culprit_offset,
                            UINT32_MAX};
    struct slip slip = {audit->culprit, audit->culprit_offset, 0};
    const struct item *items = survey->schema->items;

    if (slip.item == NO_ITEM || search.count == 0)
        return slip;
    slip.distance = best_distance(&search, likely);
    /* If the first to fail has the wrong size itself, only those after it have moved. */
    search.from++;
    if (slip.distance == 0 || (likely != 0 && slip.distance != likely)) {
        int after = best_distance(&search, likely);

        slip.distance = slip.distance == 0 || after == likely ? after : slip.distance;
    }
    /* In a table the distance grows with every occurrence. */
    search.from--;
    for (uint32_t i = items[slip.item].parent; slip.distance == 0 && i != ROOT_ITEM;
         i = items[i].parent) {
        search.until = slip.offset - (items[slip.item].offset - items[i].offset) + items[i].size;
        slip.distance = items[i].is_table ? best_distance(&search, 0) : 0;
    }
    return slip;
}
