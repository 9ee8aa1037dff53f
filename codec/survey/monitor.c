/* The pass of a monitor over records. */
#include "codec/survey/monitor.h"

#include "codec/records/cursor.h"
#include "codec/survey/even_records.h"
#include "schema/number.h"

#include <stdlib.h>

/* The values of one record in so many are looked at. A prime keeps out of step with cycles. */
#define RECORDS_FOR_ONE_FITTED 1021
/* Fields with a byte that may be a sign of a page. One that proves to be counts for many. */
#define SIGNS_JUDGED 1024
#define TRUE_SIGN_WEIGHT 32
#define FITTED_FOR_ONE_WEIGHED 4 /* once many values have shown their convention */
#define NEW_CODES_JUDGED 64
#define BYTES_PROBED 8 /* of a record, for the other family of encodings */
#define MOST_PROBES_MISSED 2
#define UNKNOWN_KEPT ((size_t)16 << 10)
#define PIECE_SIZE ((size_t)16 << 10) /* listed at a time, so that the list stays in the cache */
#define END_SIZE ((size_t)4 << 10)

/* Zeros show no byte order, so these are followed until some value does. */
static unsigned followed_classes(enum family family)
{
    return 1U << VALUES_COMP5 | 1U << VALUES_FLOAT | 1U << VALUES_NATIONAL |
           (unsigned)(family == FAMILY_ASCII) << VALUES_COMP;
}

static void count_add(struct fault_count *sum, const struct fault_count *more, uint64_t before)
{
    if (sum->count == 0)
        *sum = (struct fault_count){0, before + more->first_record, more->first_item};
    sum->count += more->count;
}

void evidence_add(struct evidence *sum, const struct evidence *more)
{
    if (sum->first_length == 0)
        sum->first_length = more->first_length;
    for (enum fault fault = FAULT_NONE; fault < FAULT_KINDS; fault++)
        count_add(&sum->faults[fault], &more->faults[fault], sum->records);
    count_add(&sum->failing, &more->failing, sum->records);
    count_add(&sum->moved, &more->moved, sum->records);
    count_add(&sum->foreign, &more->foreign, sum->records);
    count_add(&sum->viewless, &more->viewless, sum->records);
    count_add(&sum->strange, &more->strange, sum->records);
    sum->fitted += more->fitted;
    sum->gapped += more->gapped;
    sum->troubled += more->troubled;
    sum->leading = sum->records == 0 ? more->leading : sum->leading;
    sum->trailing = more->trailing;
    sum->trailing_blanks = more->trailing_blanks;
    convention_evidence_add(&sum->conventions, &more->conventions, sum->records);
    page_evidence_add(&sum->page, &more->page, sum->records);
    sum->records += more->records;
}

bool monitor_open(struct monitor *monitor, const struct monitor_plan *plan,
                  const struct validation *validation, cobz_error *error)
{
    static const struct validation unlisted;

    if (monitor->plan == plan)
        return true;
    monitor_close(monitor);
    monitor->scorer = scorer_open(plan->list.survey);
    if (!monitor->scorer.places)
        return fail_memory(error);
    if (!checker_open(&monitor->checker, &plan->list, validation ? validation : &unlisted, error))
        return false;
    if (plan->list.depth == CHECK_STRUCTURE && plan->key.is_usable &&
        !(monitor->structures = calloc(1, sizeof *monitor->structures)))
        return fail_memory(error);
    monitor->plan = plan;
    return true;
}

void monitor_close(struct monitor *monitor)
{
    if (monitor->structures)
        arena_free(&monitor->structures->masks);
    free(monitor->structures);
    checker_close(&monitor->checker);
    chunk_records_free(&monitor->list);
    buffer_free(&monitor->unknown);
    buffer_free(&monitor->late);
    scorer_close(&monitor->scorer);
    *monitor = (struct monitor){0};
}

void monitor_start(struct monitor *monitor)
{
    checker_start_chunk(&monitor->checker);
    buffer_clear(&monitor->unknown);
    buffer_clear(&monitor->late);
    monitor->evidence = (struct evidence){0};
    monitor->has_no_signs = false;
    monitor->codes_left = monitor->plan->codes.word_count > 0 ? NEW_CODES_JUDGED : 0;
    monitor->untold = monitor->plan->conventions.classes &
                      followed_classes(monitor->plan->list.survey->encoding.family);
    monitor->signs_left = monitor->plan->text ? SIGNS_JUDGED : 0;
}

/* Returns how far into the run's bytes the field with the sign reaches. */
static size_t take_sign(struct monitor *monitor, struct walk_run run, size_t at)
{
    const struct checklist *list = &monitor->plan->list;
    const struct chunk_records *source = monitor->checker.source;
    const struct framing *framing = &list->survey->framing;
    struct walk_field field =
        list->plan.fields[monitor->plan->field_at[list->fields[run.first].place + at]];
    size_t size = list->survey->schema->items[field.item].type.size;
    size_t offset = field.offset - run.shift;

    bool is_sign = page_evidence_take(
        &monitor->evidence.page, framing->family,
        source ? chunk_records_text(source, framing, monitor->checker.index, offset, size)
               : span_slice(monitor->checker.walk.record, offset, size),
        monitor->checker.records, field.item);
    monitor->signs_left -= min_size(monitor->signs_left, is_sign ? TRUE_SIGN_WEIGHT : 1);
    return field.offset + size - list->plan.fields[run.first].offset;
}

/* The record was walked. */
static inline void take_text(struct monitor *monitor)
{
    const struct monitor_plan *plan = monitor->plan;
    const struct checklist *list = &plan->list;
    const struct walk *walk = &monitor->checker.walk;

    for (const struct walk_run *run = walk->runs; run < walk->runs + walk->run_count; run++) {
        const struct walk_field *first = &list->plan.fields[run->first];
        const struct walk_field *last = first + run->count - 1;
        size_t base = list->fields[run->first].place;
        struct span bytes =
            span_slice(walk->record, first->offset - run->shift,
                       last->offset + list->items[last->item].number.size - first->offset);
        struct class_mask wanted = {plan->text + base, plan->zeros};
        uint64_t doubtful;

        for (size_t at = 0; monitor->signs_left > 0 &&
                            (at = plan->classifier.scan(&plan->classifier, bytes, wanted, at,
                                                        &doubtful)) < bytes.size;)
            at = take_sign(monitor, *run, at + (size_t)__builtin_ctzll(doubtful));
    }
}

static void keep_unknown(struct monitor *monitor, struct span record)
{
    if (monitor->unknown.size < UNKNOWN_KEPT)
        buffer_put_sized(&monitor->unknown, record);
}

static void count_record(struct monitor *monitor, struct fault_count *count, uint32_t item)
{
    count_add(count, &(struct fault_count){1, monitor->checker.records, item}, 0);
}

/* Text may hold anything, so it takes views of several fields, and a bad number in one. */
static uint32_t field_failing_in_all_views(const struct monitor *monitor, uint32_t area,
                                           struct span record)
{
    const struct item *items = monitor->plan->list.survey->schema->items;
    uint32_t bad = NO_ITEM;
    unsigned groups = 0;

    for (uint32_t view = area; view != NO_ITEM; view = items[view].next_view) {
        struct fit fit = fit_view(&monitor->scorer, view, record);

        if (fit.faults == 0)
            return NO_ITEM;
        groups += items[view].is_group;
        bad = bad == NO_ITEM && fit.bad_numbers > 0 ? fit.first_bad : bad;
    }
    return groups > 1 ? bad : NO_ITEM;
}

static uint32_t field_failing_in_overlay(const struct monitor *monitor, struct span record,
                                         struct fit fit)
{
    const struct monitor_plan *plan = monitor->plan;
    uint32_t bad = fit.bad_numbers > 0 && plan->list.items[fit.first_bad].overlay != NO_ITEM
                       ? fit.first_bad
                       : NO_ITEM;

    for (size_t i = 0; i < plan->area_count && fit.faults > 0 && bad == NO_ITEM; i++)
        bad = field_failing_in_all_views(monitor, plan->areas[i], record);
    return bad;
}

/* For a record with no fault in the views that suit it best. */
static void look_for_other_view(struct monitor *monitor, struct span record)
{
    const struct monitor_plan *plan = monitor->plan;

    for (size_t i = 0; i < plan->area_count; i++)
        if (fit_view_until_fault(&monitor->scorer, plan->list.survey->views[plan->areas[i]], record)
                .faults > 0) {
            count_record(monitor, &monitor->evidence.strange, plan->areas[i]);
            keep_unknown(monitor, record);
            return;
        }
}

/* A few bytes spare nearly every record the vote on its family. */
static bool may_be_foreign(const struct monitor_plan *plan, struct span record)
{
    size_t step = record.size / BYTES_PROBED;
    unsigned missed = 0;

    for (size_t i = 0; i < BYTES_PROBED && step > 0 && missed <= MOST_PROBES_MISSED; i++)
        missed += !plan->is_foreign[record.data[i * step]];
    return step > 0 && missed <= MOST_PROBES_MISSED;
}

/* For a record that should be all characters. Only the first that is foreign is noted. */
static void take_family(struct monitor *monitor, struct span record)
{
    enum family family = monitor->plan->list.survey->encoding.family;

    if (monitor->evidence.foreign.count == 0 &&
        (family == FAMILY_EBCDIC || has_high_bytes(record)) && is_in_other_family(family, record) &&
        (family == FAMILY_ASCII || fit_record(&monitor->scorer, record).faults > 0))
        count_record(monitor, &monitor->evidence.foreign, ROOT_ITEM);
}

static void take_values(struct monitor *monitor, struct span record, bool has_fault)
{
    const struct monitor_plan *plan = monitor->plan;
    struct evidence *evidence = &monitor->evidence;
    struct fit fit = fit_record(&monitor->scorer, record);
    uint32_t viewless = field_failing_in_overlay(monitor, record, fit);

    evidence->fitted++;
    evidence->troubled += has_fault || fit.bad_numbers > 0;
    evidence->gapped += fit.has_gap;
    if (fit_fails(fit))
        count_record(monitor, &evidence->failing, fit.first_bad);
    if (fit.moved != ROOT_ITEM)
        count_record(monitor, &evidence->moved, fit.moved);
    if (plan->is_display_only &&
        (fit.faults > 0 || plan->list.survey->encoding.family == FAMILY_ASCII))
        take_family(monitor, record);
    if (viewless != NO_ITEM)
        count_record(monitor, &evidence->viewless, viewless);
    if (fit.faults == 0)
        look_for_other_view(monitor, record);
}

static uint64_t faults_of_size(const struct checker *checker)
{
    return checker->counts[FAULT_LENGTH].count + checker->counts[FAULT_SURPLUS].count;
}

static bool has_new_code(const struct monitor *monitor, struct span record)
{
    const struct monitor_plan *plan = monitor->plan;

    return monitor->codes_left > 0 && record.size >= plan->codes.reach &&
           !structure_has_key(plan->usual_codes, &plan->codes, record.data);
}

/* Returns whether the record has a fault of structure. */
static bool take_structure(struct monitor *monitor, struct span record, unsigned position)
{
    struct checker *checker = &monitor->checker;
    const struct checklist *list = &monitor->plan->list;
    uint64_t before = faults_of_size(checker);

    checker_take(checker, record, position);

    bool has_wrong_size = faults_of_size(checker) > before;

    if (has_wrong_size && before == 0)
        monitor->evidence.first_length = (uint32_t)record.size;
    if (checker->walk.fault_count > 0 && checker->walk.faults[0].kind == WALK_UNKNOWN_TYPE)
        keep_unknown(monitor, record);
    if (monitor->plan->was_sampled && checker->walk.view != NO_ITEM &&
        !monitor->plan->was_sampled[checker->walk.view] && monitor->late.size < UNKNOWN_KEPT)
        buffer_put_sized(&monitor->late, record);
    else if (monitor->structures && !has_wrong_size && checker->walk.fault_count == 0 &&
             position == RECORD_BETWEEN && record.size >= monitor->plan->key.reach &&
             !has_new_code(monitor, record))
        structure_cache_add(monitor->structures, &monitor->plan->key, list, &checker->walk,
                            monitor->plan->text);
    return has_wrong_size || checker->walk.fault_count > 0;
}

/* ASCII alone is the sign of no page. */
static void glance_at_text(struct monitor *monitor, struct span bytes)
{
    monitor->has_no_signs = monitor->signs_left > 0 &&
                            monitor->plan->list.survey->encoding.family == FAMILY_ASCII &&
                            !has_high_bytes(bytes);
}

static bool seeks_signs(const struct monitor *monitor)
{
    return monitor->signs_left > 0 && !monitor->has_no_signs;
}

static inline const struct cached_structure *known_structure(const struct monitor *monitor,
                                                             struct span record)
{
    if (!monitor->structures || monitor->untold || record.size < monitor->plan->key.reach)
        return NULL;
    const struct cached_structure *slot =
        structure_slot(monitor->structures, &monitor->plan->key, record);

    return slot && slot->size > 0 ? slot : NULL;
}

static inline bool has_nothing_more(const struct monitor_plan *plan,
                                    const struct cached_structure *known, struct span record,
                                    bool with_text)
{
    return (known->end == record.size ||
            bytes_are_empty(plan->list.survey->encoding.family, span_from(record, known->end))) &&
           !(with_text && plan->classifier.has_doubt(&plan->classifier,
                                                     span_of(record.data + known->text_start,
                                                             known->text_end - known->text_start),
                                                     known->text + known->text_start));
}

/* While signs are sought, the classifier stops at text of the other family too. */
static bool probes_family(const struct monitor *monitor)
{
    return monitor->signs_left == 0 && monitor->plan->is_display_only;
}

static inline bool starts_foreign(const struct monitor_plan *plan, struct span record)
{
    return record.size > 0 && plan->is_foreign[record.data[0]] && may_be_foreign(plan, record);
}

/* Whether a record between the ends of the file has nothing to add to the evidence but itself. */
static inline bool is_routine(const struct monitor *monitor, struct span record)
{
    const struct cached_structure *known = known_structure(monitor, record);

    return known && has_nothing_more(monitor->plan, known, record, seeks_signs(monitor)) &&
           !(probes_family(monitor) && starts_foreign(monitor->plan, record));
}

static void take_new_code(struct monitor *monitor, struct span record)
{
    monitor->codes_left--;
    if (fit_record(&monitor->scorer, record).faults == 0)
        look_for_other_view(monitor, record);
}

static void take_record(struct monitor *monitor, struct span record, unsigned position,
                        bool is_fitted)
{
    struct checker *checker = &monitor->checker;
    bool is_weighed = is_fitted && monitor->evidence.fitted % FITTED_FOR_ONE_WEIGHED == 0;
    unsigned classes = is_weighed  ? monitor->plan->conventions.classes
                       : is_fitted ? conventions_unshown(&monitor->plan->conventions,
                                                         &monitor->evidence.conventions)
                                   : monitor->untold;
    bool has_fault = take_structure(monitor, record, position);

    if (seeks_signs(monitor))
        take_text(monitor);
    if (classes)
        monitor->untold &= ~conventions_weigh(&monitor->plan->conventions, &checker->walk, classes,
                                              checker->records, &monitor->evidence.conventions);
    if (is_fitted)
        take_values(monitor, record, has_fault);
    else if (has_new_code(monitor, record))
        take_new_code(monitor, record);
    if (!is_fitted && monitor->plan->is_display_only && may_be_foreign(monitor->plan, record))
        take_family(monitor, record);
}

static void sum_up(struct monitor *monitor)
{
    monitor->evidence.records = monitor->checker.records;
    memcpy(monitor->evidence.faults, monitor->checker.counts, sizeof monitor->evidence.faults);
}

void monitor_take_pick(struct monitor *monitor, struct span record, unsigned position,
                       bool is_fitted)
{
    unsigned untold = monitor->untold;

    monitor->checker.source = NULL;
    monitor->untold =
        conventions_unshown(&monitor->plan->conventions, &monitor->evidence.conventions);
    take_record(monitor, record, position, is_fitted);
    monitor->untold = untold;
    sum_up(monitor);
}

void monitor_take_text(struct monitor *monitor, struct span record)
{
    monitor->checker.source = NULL;
    monitor->untold = 0;
    if (!is_routine(monitor, record))
        take_record(monitor, record, RECORD_BETWEEN, false);
}

/* The first record of a file is too often unlike the others to stand for them. */
static size_t records_before_fitted(const struct monitor *monitor)
{
    return (RECORDS_FOR_ONE_FITTED + LONGEST_END -
            monitor->checker.records % RECORDS_FOR_ONE_FITTED) %
           RECORDS_FOR_ONE_FITTED;
}

bool monitor_take_list(struct monitor *monitor, const struct chunk_records *list, unsigned ends,
                       cobz_error *error)
{
    struct checker *checker = &monitor->checker;
    size_t next = records_before_fitted(monitor);

    checker->source = list;
    glance_at_text(monitor, span_of(list->base + list->start, list->end - list->start));
    for (size_t i = 0; i < list->count; i++) {
        unsigned position =
            ends & ((i == 0 ? RECORD_FIRST : 0) | (i + 1 == list->count ? RECORD_LAST : 0));

        checker->index = i;
        if (list->places[i].state == PLACE_STRAY || list->places[i].state == PLACE_MALFORMED)
            checker_take_stray(checker, list->records[i]);
        else if (i != next && position == RECORD_BETWEEN && is_routine(monitor, list->records[i]))
            checker->records++;
        else
            take_record(monitor, list->records[i], position, i == next);
        next += i == next ? RECORDS_FOR_ONE_FITTED : 0;
    }
    monitor_take_ends(monitor, list, ends);
    sum_up(monitor);
    return !(checker_failed(checker) || monitor->unknown.failed) || fail_memory(error);
}

/* How many of the `most` records from `at` on have the usual length, and are routine. */
static size_t count_routine(const struct monitor *monitor, const uint8_t *at, size_t stride,
                            size_t most)
{
    const struct monitor_plan *plan = monitor->plan;
    const struct framing *framing = &plan->list.survey->framing;
    const struct cached_structure *known = NULL;
    size_t size = framing->record_length;
    bool with_text = seeks_signs(monitor);
    size_t count = 0;

    for (; count < most && ends_evenly_at(framing, at + size, stride - size);
         count++, at += stride) {
        struct span record = span_of(at, size);

        if (!known || !structure_has_key(known->words, &plan->key, at))
            known = known_structure(monitor, record);
        if (!known || !has_nothing_more(plan, known, record, with_text))
            break;
    }
    return count;
}

/* How many of the `most` records from `at` on come before one that may be foreign. */
static size_t count_native(const struct monitor_plan *plan, const uint8_t *at, size_t stride,
                           size_t most)
{
    size_t size = plan->list.survey->framing.record_length;
    bool has_doubt = false;
    size_t count = 0;

#pragma GCC unroll 8
    for (size_t i = 0; i < most; i++)
        has_doubt |= plan->is_foreign[at[i * stride]];
    if (!has_doubt)
        return most;
    while (count < most && !starts_foreign(plan, span_of(at + count * stride, size)))
        count++;
    return count;
}

/* Takes the records at the start of the bytes that have the usual length, with no list of them.
 * Returns their bytes. */
static size_t take_even_records(struct monitor *monitor, struct span bytes)
{
    const struct survey *survey = monitor->plan->list.survey;
    size_t stride = survey->padded ? even_stride(&survey->framing) : 0;
    size_t size = survey->framing.record_length;
    size_t at = 0;

    monitor->checker.source = NULL;
    for (size_t left = 0; stride > 0 && at + stride <= bytes.size;) {
        if (left == 0) {
            left = min_size(bytes.size - at, PIECE_SIZE + stride) / stride;
            glance_at_text(monitor, span_slice(bytes, at, left * stride));
        }
        size_t before_fitted = records_before_fitted(monitor);
        size_t count =
            count_routine(monitor, bytes.data + at, stride, min_size(left, before_fitted));

        if (probes_family(monitor) && monitor->evidence.foreign.count == 0)
            count = count_native(monitor->plan, bytes.data + at, stride, count);
        monitor->checker.records += count;
        if (count == 0 && !ends_evenly_at(&survey->framing, bytes.data + at + size, stride - size))
            break;
        if (count == 0)
            take_record(monitor, span_of(bytes.data + at, size), RECORD_BETWEEN,
                        before_fitted == 0);
        left -= max_size(count, 1);
        at += max_size(count, 1) * stride;
    }
    return at;
}

bool monitor_take_chunk(struct monitor *monitor, const struct layout *layout, struct chunk chunk,
                        unsigned ends, cobz_error *error)
{
    const struct framing *framing = &monitor->plan->list.survey->framing;
    bool has_trailer = chunk.last && (framing->trailer_size > 0 || framing->trailer_records > 0);
    size_t end = has_trailer ? 0
                             : chunk.bytes.size - min_size(chunk.bytes.size,
                                                           END_SIZE + 2 * (size_t)LONGEST_END *
                                                                          framing->record_length);

    for (size_t at = 0; at < chunk.bytes.size;) {
        if (at > 0 && at < end)
            at += take_even_records(monitor, span_slice(chunk.bytes, at, end - at));
        struct chunk piece = {span_from(chunk.bytes, at), chunk.first && at == 0, chunk.last};
        size_t target =
            at == 0 ? END_SIZE + 2 * (size_t)LONGEST_END * framing->record_length : PIECE_SIZE;
        size_t size = at + target < end ? framing_cut(framing, layout, piece, target) : 0;

        if (size > 0 && size < piece.bytes.size)
            piece = (struct chunk){span_slice(piece.bytes, 0, size), piece.first, false};
        monitor->checker.source_offset = at;
        at += piece.bytes.size;
        if (!chunk_records_list(&monitor->list, framing, layout, piece, ALL_RECORDS, error) ||
            !monitor_take_list(monitor, &monitor->list,
                               ends & ((monitor->checker.source_offset == 0 ? RECORD_FIRST : 0) |
                                       (at == chunk.bytes.size ? RECORD_LAST : 0)),
                               error))
            return false;
    }
    return true;
}
