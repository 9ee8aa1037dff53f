/* The steps of a survey: the records' places, their conventions, their types and their dates. */
#include "codec/survey/survey.h"

#include "codec/records/framing_text.h"
#include "codec/records/layout.h"
#include "codec/survey/dates.h"
#include "codec/survey/search.h"
#include "codec/survey/search_notes.h"

#include <stdlib.h>

#define LEAST_PICKS 32    /* more where the copybook is short */
#define ITEMS_PICKED 4096 /* in all the picks */
#define MOST_EVEN_PICKS 128
#define PICKS_FITTED 48 /* at most: enough to tell whether most records fit */
#define PICKS_OF_A_TYPE 4
#define LINES_ENOUGH_BITS (TOSS_UP_BITS / 2)

struct surveying {
    struct search search;
    struct options options;
    const struct survey *stored; /* or NULL */
    struct survey_notes *notes;
    size_t even_picks; /* the first ones, each for as much of the file */
};

void survey_notes_free(struct survey_notes *notes)
{
    buffer_free(&notes->toss_ups);
    buffer_free(&notes->date_toss_ups);
    buffer_free(&notes->guesses);
}

static bool study_schema(struct search *search, const struct schema *schema,
                         const struct survey *stored, cobz_error *error)
{
    const struct options *options = search->options;
    struct survey *survey = search->survey;

    if (!schema)
        return options->when.count + options->date.count == 0 ||
               fail(error, COBZ_ERROR_USAGE, "--when and --date need a copybook (-b)");
    if (stored && stored->schema != schema &&
        !(survey->own_schema = schema_recompile(schema, &stored->schema->compiler, error)))
        return false;
    if (!stored && !state_compiler(options, schema, &survey->own_schema, error))
        return false;
    survey->schema = search->given = survey->own_schema ? survey->own_schema : schema;
    survey->dates = calloc(schema->item_count, sizeof *survey->dates);
    survey->views = calloc(schema->item_count, sizeof *survey->views);
    search->is_display_only = is_display_only(survey->schema);
    return (survey->dates && survey->views) || fail_memory(error);
}

static bool check_computed(const struct search *search, cobz_error *error)
{
    const struct layout *layout = search->layout;

    if (search->survey->framing.kind == FRAMING_COMPUTED && search->stated.has_kind &&
        (layout->flat || (layout->merged && area_that_varies(search->given) != NO_ITEM)))
        return fail(error, COBZ_ERROR_USAGE,
                    "the copybook has too many record types for the framing computed: the limit is "
                    "%d, and each DEPENDING ON table adds up to two; "
                    "take out the types that the file lacks, or transfer it with its RDWs",
                    LAYOUT_MAX_SHAPES);
    return true;
}

/* Starts the record types with the user's rules, and the stored ones for other areas. */
static bool start_types(struct surveying *job, cobz_error *error)
{
    struct survey *survey = job->search.survey;

    return search_reset_types(&job->search, error) &&
           (!job->stored ||
            record_types_fill_areas(&survey->types, survey->schema, &job->stored->types) ||
            fail_memory(error));
}

static bool recall_places(struct surveying *job, cobz_error *error)
{
    struct survey *survey = job->search.survey;

    survey->encoding = job->stored->encoding;
    survey->framing = job->stored->framing;
    survey->settled = job->stored->settled;
    survey->dates_are_open = job->stored->dates_are_open;
    if ((job->options.encoding &&
         !encoding_change_page(&survey->encoding, job->options.encoding, error)) ||
        !state_conventions(&job->options, &survey->encoding, error) || !start_types(job, error))
        return false;
    if (survey->framing.kind == FRAMING_COMPUTED)
        job->search.layout = layout_build(survey, error);
    return survey->framing.kind != FRAMING_COMPUTED || job->search.layout;
}

static void pick_records(struct surveying *job)
{
    const struct file_sample *sample = job->search.sample;
    const struct schema *schema = job->search.survey->schema;
    size_t wanted = schema
                        ? min_size(LEAST_PICKS + ITEMS_PICKED / schema->item_count, MOST_EVEN_PICKS)
                        : MOST_EVEN_PICKS;

    job->notes->pick_count = job->even_picks = min_size(wanted, sample->records.count);
    for (size_t i = 0; i < job->even_picks; i++)
        job->notes->picks[i] = sample_pick(sample, i, job->even_picks);
}

/* Whether the record is of a type that lacks picks. If so it counts as one of each that it is. */
static bool is_wanted(const struct survey *survey, struct span record, uint8_t *found)
{
    bool wanted = false;

    for (size_t k = 0; k < survey->types.count; k++) {
        const struct type_rule *rule = &survey->types.rules[k];

        if (found[k] < PICKS_OF_A_TYPE && rule->test_count > 0 &&
            type_rule_passed(rule, survey->schema, record, family_blank(survey->types.family)) ==
                rule->test_count) {
            found[k]++;
            wanted = true;
        }
    }
    return wanted;
}

static bool pick_each_type(struct surveying *job, cobz_error *error)
{
    const struct sampled_records *sample = &job->search.sample->records;
    const struct survey *survey = job->search.survey;
    struct survey_notes *notes = job->notes;

    if (survey->types.count == 0 || job->even_picks == sample->count)
        return true;
    struct key_memo unwanted = {.key = STRUCTURE_KEY_EMPTY};
    uint8_t *found = calloc(survey->types.count, sizeof *found);

    if (!found)
        return fail_memory(error);
    structure_key_add_types(&unwanted.key, survey);
    for (size_t i = 0; i < sample->count && notes->pick_count < MAX_PICKS; i++) {
        struct key_result *result = key_memo_find(&unwanted, sample->records[i]);

        result->is_known = result->is_known || !is_wanted(survey, sample->records[i], found);
        if (!result->is_known)
            notes->picks[notes->pick_count++] = sample->records[i];
    }
    free(found);
    return true;
}

static bool list_records(struct surveying *job, cobz_error *error)
{
    struct search *search = &job->search;
    struct survey *survey = search->survey;
    struct framing *framing = &survey->framing;
    const struct sampled_records *records = &search->sample->records;
    struct framing measured = *framing;

    if (!sample_list_records(search->sample, framing, search->layout, error))
        return false;
    pick_records(job);
    if (!framing_has_lines(framing) && !framing_has_headers(framing)) {
        survey->padded = framing->kind != FRAMING_COMPUTED && framing->record_length > 0;
        return true;
    }
    measure_records(search, &measured, &survey->padded, records->records, records->count);
    if (!job->stored)
        *framing = measured;
    survey->padded &= measured.record_length == framing->record_length;
    return true;
}

/* For a file that is all text. A stretch may start or end inside a character, so its records are
 * used. */
static bool find_page(struct surveying *job, cobz_error *error)
{
    const struct file_sample *sample = job->search.sample;
    struct page_evidence evidence = {0};

    page_evidence_take_bytes(&evidence,
                             span_from(sample->head.bytes, job->search.survey->framing.title_size));
    bool has_later_signs = has_high_bytes(buffer_span(&sample->memory));

    for (size_t i = sample->head_count; has_later_signs && i < sample->records.count; i++)
        page_evidence_take_bytes(&evidence, sample->records.records[i]);
    return encoding_change_page(&job->search.survey->encoding,
                                sample_has_mark(sample) ? "utf-8" : page_shown(&evidence), error);
}

static bool find_columns(struct surveying *job, cobz_error *error)
{
    struct survey *survey = job->search.survey;

    if (job->options.columns || !framing_has_lines(&survey->framing) ||
        survey->framing.form != RECORD_PLAIN || strcmp(survey->encoding.name, "utf-8") != 0)
        return true;
    int bits = evidence_for_characters(&job->search);

    if (bits > 0 && bits < LINES_ENOUGH_BITS) {
        buffer_printf(&job->notes->toss_ups,
                      "columns were counted in bytes, but the lines fit as well if they count "
                      "characters (try --columns characters)");
        buffer_put_byte(&job->notes->toss_ups, 0);
    }
    if (bits < LINES_ENOUGH_BITS)
        return true;
    survey->framing.form = RECORD_CHARACTERS;
    return list_records(job, error);
}

static unsigned position_of(const struct sampled_records *sample, struct span record)
{
    return (sample->starts_file && record.data == sample->records[0].data ? RECORD_FIRST : 0) |
           (sample->ends_file && record.data == sample->records[sample->count - 1].data
                ? RECORD_LAST
                : 0);
}

static bool shows_nothing(const struct convention_evidence *evidence, enum convention convention,
                          const struct monitor_plan *plan)
{
    return convention_rival(&plan->conventions, evidence, convention).first_record == 0;
}

bool survey_adopt(struct survey *survey, const struct monitor_plan *plan,
                  const struct evidence *evidence, const struct evidence *earlier)
{
    const char *page = page_shown(&evidence->page);
    bool changed = false;
    cobz_error unused;

    for (enum convention convention = 0; convention < CONVENTIONS; convention++) {
        struct rival rival =
            convention_rival(&plan->conventions, &evidence->conventions, convention);

        if (rival.margin < 0 &&
            (!earlier ||
             (rival.first_record && shows_nothing(&earlier->conventions, convention, plan)))) {
            convention_choose(convention, rival.choice, &survey->encoding);
            changed = true;
        }
    }
    if (strcmp(survey->encoding.name, "ascii") == 0 && strcmp(page, "ascii") != 0)
        changed |= encoding_change_page(&survey->encoding, page, &unused);
    return changed;
}

enum weighing {
    WEIGH_TO_CHOOSE = 1, /* the conventions and the code page */
    WEIGH_FIT = 2,
};

/* Leaves the evidence of the picks in the notes, unless `*changed` is set. */
static bool weigh_picks(struct surveying *job, unsigned purposes, bool *changed, cobz_error *error)
{
    struct survey *survey = job->search.survey;
    const struct sampled_records *sample = &job->search.sample->records;
    struct survey_notes *notes = job->notes;
    size_t step = job->even_picks / PICKS_FITTED + 1;
    bool may_change = purposes & WEIGH_TO_CHOOSE;
    struct monitor_plan plan;
    struct monitor monitor = {0};
    bool ok = monitor_plan_build(&plan, survey, &job->options, CHECK_STRUCTURE, sample->records,
                                 sample->count, error) &&
              monitor_open(&monitor, &plan, NULL, error);

    if (ok) {
        monitor_start(&monitor);
        for (size_t i = 0; i < notes->pick_count; i++) {
            monitor_take_pick(&monitor, notes->picks[i], position_of(sample, notes->picks[i]),
                              purposes & WEIGH_FIT && i < job->even_picks && i % step == 0);
            if (i + 1 == job->even_picks)
                notes->evidence = monitor.evidence;
        }
        /* Accents may be rare, so all the text is searched. */
        bool seeks_page = may_change &&
                          (!job->search.is_display_only || framing_has_headers(&survey->framing)) &&
                          strcmp(survey->encoding.name, "ascii") == 0 &&
                          (has_high_bytes(job->search.sample->head.bytes) ||
                           has_high_bytes(buffer_span(&job->search.sample->memory)));

        for (size_t i = 0; seeks_page && i < sample->count && monitor.signs_left > 0; i++)
            monitor_take_text(&monitor, sample->records[i]);
        notes->evidence.conventions = monitor.evidence.conventions;
        *changed = may_change && survey_adopt(survey, &plan, &monitor.evidence, NULL);
    }
    monitor_close(&monitor);
    monitor_plan_free(&plan);
    return ok;
}

/* Types are told by values, and so need the conventions; and only the right view shows those. */
static bool find_types(struct surveying *job, cobz_error *error)
{
    struct survey *survey = job->search.survey;
    bool changed = false;

    if (survey->framing.kind == FRAMING_COMPUTED || !schema_has_areas(survey->schema))
        return true;
    if (!start_types(job, error) ||
        !(job->stored || job->search.is_display_only ||
          weigh_picks(job, WEIGH_TO_CHOOSE, &changed, error)) ||
        (changed && !start_types(job, error)) ||
        !(find_record_types(survey, &job->search.sample->records) || fail_memory(error)))
        return false;
    return true;
}

static bool find_conventions(struct surveying *job, cobz_error *error)
{
    bool changed = false;

    return pick_each_type(job, error) &&
           weigh_picks(job, WEIGH_FIT | (job->stored ? 0 : WEIGH_TO_CHOOSE), &changed, error) &&
           (!changed || weigh_picks(job, WEIGH_FIT, &changed, error));
}

static bool find_dates(struct surveying *job, cobz_error *error)
{
    struct survey *survey = job->search.survey;
    struct date_samples found;
    bool ok = date_samples_gather(&found, survey, job->notes->picks, job->notes->pick_count) ||
              fail_memory(error);

    if (ok && job->stored)
        memcpy(survey->dates, job->stored->dates,
               survey->schema->item_count * sizeof *survey->dates);
    else if (ok)
        date_samples_recognise(&found, survey);
    ok = ok && state_dates(survey, &job->options, error);
    if (ok)
        date_samples_put_doubts(&found, survey, &job->options, &job->notes->date_toss_ups);
    date_samples_free(&found);
    return ok;
}

static bool find_places(struct surveying *job, cobz_error *error)
{
    struct search *search = &job->search;
    const struct options *options = &job->options;
    struct survey *survey = search->survey;

    if (job->stored)
        return recall_places(job, error) && list_records(job, error);
    if ((options->encoding && !encoding_open(&survey->encoding, options->encoding, error)) ||
        !search_run(search, error) || !check_computed(search, error) || !list_records(job, error))
        return false;
    search_put_notes(search, job->notes);
    if (!options->encoding && survey->encoding.family == FAMILY_ASCII &&
        (!search->given || search->is_display_only) && !framing_has_headers(&survey->framing) &&
        !find_page(job, error))
        return false;
    return !search->given || find_columns(job, error);
}

/* A stored survey holds unless the options put the records elsewhere, or in the other family. */
static const struct survey *stored_survey(const struct options *options)
{
    struct encoding stated;
    cobz_error unused;

    if (!options->stored || options_state_places(options) ||
        (options->encoding && (!encoding_open(&stated, options->encoding, &unused) ||
                               stated.family != options->stored->encoding.family)))
        return NULL;
    return options->stored;
}

static bool survey_once(struct survey *survey, const struct schema *schema,
                        const struct options *options, struct file_sample *sample,
                        struct survey_notes *notes, cobz_error *error)
{
    struct surveying job = {.options = *options, .stored = stored_survey(options), .notes = notes};

    *survey = (struct survey){0};
    job.search = (struct search){.survey = survey, .options = &job.options, .sample = sample};

    bool ok = study_schema(&job.search, schema, job.stored, error) && find_places(&job, error) &&
              (!schema || (find_types(&job, error) && find_conventions(&job, error) &&
                           find_dates(&job, error))) &&
              (!job.search.failed || fail_memory(error));

    if (ok && schema)
        survey_put_notes(survey, options, sample, notes);
    search_free(&job.search);
    if (!ok)
        survey_free(survey);
    return ok;
}

static void put_reading(const struct survey *survey, struct buffer *flags)
{
    framing_put_flags(&survey->framing, flags);
    put_type_flags(survey, flags);
}

static bool read_alike(const struct survey *one, const struct survey *other)
{
    struct buffer flags[2] = {0};

    put_reading(one, &flags[0]);
    put_reading(other, &flags[1]);

    bool alike = span_equal(buffer_span(&flags[0]), buffer_span(&flags[1]));

    buffer_free(&flags[0]);
    buffer_free(&flags[1]);
    return alike;
}

/* A reading is stored without its toss-ups. A search that comes to the same one finds them again.
 */
static void recall_toss_ups(const struct survey *stored, const struct file_sample *sample,
                            struct buffer *toss_ups)
{
    struct file_sample again = sample_of(sample->head.bytes, sample->head.last);
    struct survey_notes notes = {0};
    struct survey survey;
    cobz_error unused;

    if (survey_once(&survey, stored->schema, &(struct options){0}, &again, &notes, &unused) &&
        read_alike(&survey, stored)) {
        buffer_clear(toss_ups);
        buffer_put(toss_ups, notes.toss_ups.data, notes.toss_ups.size);
    }
    survey_free(&survey);
    survey_notes_free(&notes);
    sample_free(&again);
}

bool survey_sample(struct survey *survey, const struct schema *schema,
                   const struct options *options, struct file_sample *sample,
                   struct survey_notes *notes, cobz_error *error)
{
    const struct survey *stored = stored_survey(options);

    if (!survey_once(survey, schema, options, sample, notes, error))
        return false;
    if (stored && !stored->settled && schema == stored->schema && sample->head.first &&
        options->when.count == 0)
        recall_toss_ups(stored, sample, &notes->toss_ups);
    return true;
}

bool survey_take(struct survey *survey, const struct schema *schema, const struct options *options,
                 struct chunk bytes, cobz_error *error)
{
    struct file_sample sample = sample_of(bytes.bytes, bytes.last);
    struct survey_notes notes = {0};
    bool ok = survey_sample(survey, schema, options, &sample, &notes, error);

    survey_notes_free(&notes);
    sample_free(&sample);
    return ok;
}

bool sample_input(struct file_sample *sample, struct chunker *chunker, cobz_input *input,
                  struct buffer *head, const struct schema *schema, const struct options *options,
                  size_t read_ahead, cobz_error *error)
{
    size_t length = max_size(options->record_length, schema ? schema->record_length : 0);
    size_t size = options->header.value + sample_head_size(length);
    /* The head may hold the first bytes of the file, and the input then only the rest. */
    bool is_whole_file = input->seekable && input->position == head->size;

    *sample = (struct file_sample){0};
    if (!chunker_start(chunker, input, head, max_size(size, read_ahead), error))
        return false;
    *sample = sample_of(span_slice(buffer_span(head), 0, size), head->size <= size);
    chunker->sample = sample->head;
    return !is_whole_file || !schema || sample_read_stretches(sample, input, length, error);
}

bool survey_input(struct chunker *chunker, cobz_input *input, struct buffer *head,
                  const struct schema *schema, const struct options *options, size_t read_ahead,
                  cobz_error *error)
{
    struct survey_notes notes = {0};
    struct file_sample sample;
    bool ok = sample_input(&sample, chunker, input, head, schema, options, read_ahead, error) &&
              survey_sample(&chunker->survey, schema, options, &sample, &notes, error) &&
              (!schema || (chunker->layout = layout_build(&chunker->survey, error)));

    survey_notes_free(&notes);
    sample_free(&sample);
    return ok;
}
