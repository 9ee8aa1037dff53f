/* A verdict as warnings. */
#include "codec/survey/verdict.h"

#include "codec/survey/diagnosis.h"

#include <inttypes.h>
#include <limits.h>

/* A moved number shows only where it starts with a zero, and only in records of its type. */
#define LEAST_MOVED 2
#define RECORDS_FOR_ONE_MOVED 16

/* Real files have a bad record now and then. */
#define LEAST_FAILING 3
#define RECORDS_FOR_ONE_FAILING 8

struct verdict_lines {
    const struct verdict *verdict;
    const struct messages *messages; /* or NULL */
    struct buffer line;
    size_t count;
};

static void send(struct verdict_lines *job)
{
    if (job->messages && !job->line.failed)
        messages_send(job->messages, COBZ_WARNING, "%.*s", (int)job->line.size, job->line.data);
    buffer_clear(&job->line);
    job->count++;
}

static void send_each(struct verdict_lines *job, const struct buffer *lines)
{
    for (size_t at = 0; at < lines->size && !lines->failed;
         at += strlen((const char *)lines->data + at) + 1) {
        buffer_printf(&job->line, "%s", lines->data + at);
        send(job);
    }
}

static const char *label_of(const struct verdict_lines *job, uint32_t item)
{
    return job->verdict->survey->schema->items[item].label;
}

static void put_records(struct verdict_lines *job, const struct fault_count *fault, const char *one,
                        const char *many)
{
    if (fault->count == 1)
        buffer_printf(&job->line, "record %" PRIu64 " %s", fault->first_record, one);
    else
        buffer_printf(&job->line, "%s%" PRIu64 " records, from record %" PRIu64 " on, %s",
                      job->verdict->is_partial ? "at least " : "", fault->count,
                      fault->first_record, many);
}

static void put_late_types(struct verdict_lines *job)
{
    struct buffer flags = {0};

    if (job->messages && verdict_put_late_types(job->verdict, &flags))
        buffer_printf(&job->line, " (try %s)", flags.data);
    else
        buffer_printf(&job->line,
                      "; --when FIELD=VALUE:VIEW or --when other:VIEW gives them a view");
    buffer_free(&flags);
}

static void say_types(struct verdict_lines *job)
{
    const struct evidence *evidence = &job->verdict->evidence;
    const struct evidence *sampled = &job->verdict->notes.evidence;

    if (job->verdict->lacks_rules) {
        buffer_printf(&job->line, "the records are of types that were not stored with them (try ");
        put_type_flags(job->verdict->survey, &job->line);
        buffer_printf(&job->line, ")");
        send(job);
    }
    if (evidence->faults[FAULT_TYPE].count > 0) {
        put_records(job, &evidence->faults[FAULT_TYPE], "is of an unknown type",
                    "are of unknown types");
        buffer_printf(&job->line, ", by %s",
                      label_of(job, evidence->faults[FAULT_TYPE].first_item));
    } else if (evidence->strange.count > 0 && sampled->strange.count == 0 &&
               job->verdict->survey->type_doubt.kind == TYPE_DOUBT_NONE) {
        buffer_printf(&job->line,
                      "by record %" PRIu64
                      " there are records that fit another view of %s than the first ones do",
                      evidence->strange.first_record, label_of(job, evidence->strange.first_item));
    } else {
        return;
    }
    put_late_types(job);
    send(job);
}

static void put_end_records(struct buffer *line, const char *end, uint32_t count)
{
    if (count == 1)
        buffer_printf(line, "the %s record", end);
    else
        buffer_printf(line, "the %s %u records", end, count);
}

static void say_ends(struct verdict_lines *job)
{
    const struct evidence *evidence = &job->verdict->evidence;
    const struct framing *framing = &job->verdict->survey->framing;
    struct doubtful_ends ends = verdict_doubtful_ends(job->verdict);
    uint32_t leading = ends.leading;
    uint32_t trailing = ends.trailing;
    bool may_lack_header = leading > 0 && framing->header_records == 0;
    bool may_lack_trailer = trailing > 0 && framing->trailer_records == 0;
    struct buffer *line = &job->line;

    if (leading + trailing == 0)
        return;
    if (leading > 0) {
        put_end_records(line, "first", leading);
        buffer_printf(line, " may be a header%s", trailing ? ", and " : "");
    }
    if (trailing > evidence->trailing_blanks) {
        put_end_records(line, "last", trailing);
        buffer_printf(line, " may be a trailer");
    } else if (trailing > 0) {
        buffer_printf(line, "the file ends in %u empty line%s", trailing, trailing == 1 ? "" : "s");
    }
    buffer_printf(line, "; %s taken for data", leading + trailing == 1 ? "it was" : "they were");
    if (may_lack_header || may_lack_trailer)
        buffer_printf(line, ", which%s%s would confirm",
                      may_lack_header ? " --header-records 0" : "",
                      may_lack_trailer ? " --trailer-records 0" : "");
    buffer_printf(line, " (try");
    if (leading > 0)
        buffer_printf(line, " --header-records %u", framing->header_records + leading);
    if (trailing > 0)
        buffer_printf(line, " --trailer-records %u", framing->trailer_records + trailing);
    buffer_printf(line, ")");
    send(job);
}

static bool many_have_moved(const struct evidence *evidence)
{
    return evidence->moved.count >= LEAST_MOVED &&
           evidence->moved.count * RECORDS_FOR_ONE_MOVED >= evidence->fitted;
}

/* Such numbers have a value, so nothing else is said of them. */
static void say_moved(struct verdict_lines *job)
{
    const struct verdict *verdict = job->verdict;
    const struct evidence *seen =
        many_have_moved(&verdict->notes.evidence) ? &verdict->notes.evidence : &verdict->evidence;

    if (!many_have_moved(seen))
        return;
    buffer_printf(&job->line,
                  "in many records %s has blanks or letters where its PICTURE has none, as if the "
                  "data lay elsewhere than the copybook says; validate lists them",
                  label_of(job, seen->moved.first_item));
    send(job);
}

/* The records at the start had one length, and most later ones are cut in the wrong places. */
static bool may_be_computed(const struct verdict *verdict)
{
    const struct fault_count *faults = verdict->evidence.faults;

    return verdict->survey->framing.kind == FRAMING_FIXED &&
           !options_state_places(&verdict->options) && verdict->surveyed > 0 &&
           faults[FAULT_COUNT].first_record > verdict->surveyed &&
           faults[FAULT_COUNT].count * 2 >
               verdict->evidence.records - faults[FAULT_COUNT].first_record;
}

static void say_foreign(struct verdict_lines *job)
{
    const struct verdict *verdict = job->verdict;
    bool is_ebcdic = verdict->survey->encoding.family == FAMILY_EBCDIC;

    if (verdict->evidence.foreign.count > 0)
        buffer_printf(&job->line, "by record %" PRIu64 " there are records",
                      verdict->evidence.foreign.first_record);
    else if (verdict->notes.evidence.foreign.count > 0)
        buffer_printf(&job->line, "some records are");
    else
        return;
    buffer_printf(&job->line, " in %s, but all were read as %s", is_ebcdic ? "ASCII" : "EBCDIC",
                  verdict->survey->encoding.name);
    send(job);
}

static bool many_fail(const struct evidence *evidence)
{
    return evidence->failing.count >= LEAST_FAILING &&
           evidence->failing.count * RECORDS_FOR_ONE_FAILING >= evidence->fitted;
}

static void say_failing(struct verdict_lines *job)
{
    const struct verdict *verdict = job->verdict;
    const struct evidence *seen =
        many_fail(&verdict->evidence) ? &verdict->evidence : &verdict->notes.evidence;

    if (verdict->cause.size > 0 || verdict_misfit(verdict) || !many_fail(seen))
        return;
    buffer_printf(&job->line, "many records have invalid numbers, as in %s; validate lists them",
                  label_of(job, seen->failing.first_item));
    send(job);
}

static void say_faults(struct verdict_lines *job)
{
    static const struct {
        enum fault fault;
        const char *one;
        const char *many;
    } wordings[] = {
        {FAULT_SURPLUS, "has bytes that are in no field", "have bytes that are in no field"},
        {FAULT_LENGTH, "is cut short, or longer than the copybook",
         "are cut short, or longer than the copybook"},
        {FAULT_COUNT, "has an invalid count", "have an invalid count"},
    };
    const struct verdict *verdict = job->verdict;

    for (size_t i = 0; i < COUNT_OF(wordings); i++) {
        const struct fault_count *fault = &verdict->evidence.faults[wordings[i].fault];

        if (fault->count == 0)
            continue;
        put_records(job, fault, wordings[i].one, wordings[i].many);
        if (wordings[i].fault == FAULT_COUNT)
            buffer_printf(&job->line, " in %s", label_of(job, fault->first_item));
        if (wordings[i].fault == FAULT_COUNT && may_be_computed(verdict))
            buffer_printf(&job->line, ", as if their lengths varied (try --framing computed)");
        send(job);
    }
    const struct evidence *misfit = verdict_misfit(verdict);
    const struct evidence *seen =
        verdict->evidence.viewless.count > 0 ? &verdict->evidence : &verdict->notes.evidence;

    /* A query counts no invalid number in views that overlay each other. */
    if (verdict->cause.size == 0 && !misfit && seen->viewless.count > 0) {
        buffer_printf(&job->line,
                      "some records fit none of the views that REDEFINE each other, not even that "
                      "of %s; validate lists them",
                      label_of(job, seen->viewless.first_item));
        send(job);
    }
    if (verdict->cause.size == 0 && !misfit)
        say_moved(job);
    if (verdict->cause.size == 0 && misfit) {
        buffer_printf(&job->line, "most records do not fit the copybook, first in %s",
                      label_of(job, misfit->failing.first_item));
        send(job);
    }
}

/* The sample's records have no numbers, so they come after any that the job has met. */
static void say_conventions(struct verdict_lines *job, bool toss_ups)
{
    const struct verdict *verdict = job->verdict;
    struct convention_evidence evidence = verdict->evidence.conventions;

    convention_evidence_add(&evidence, &verdict->notes.evidence.conventions, UNKNOWN_RECORDS);
    for (enum convention convention = 0; convention < CONVENTIONS; convention++) {
        struct rival rival = convention_rival(&verdict->plan.conventions, &evidence, convention);
        bool is_likelier = rival.margin <= -TOSS_UP_BITS;

        if (rival.margin >= TOSS_UP_BITS || rival.first_record == 0 || (!is_likelier && !toss_ups))
            continue;
        buffer_printf(&job->line, "%s was read as %s, but ", label_of(job, rival.first_item),
                      convention_choice_name(&verdict->plan.conventions, convention,
                                             verdict->plan.conventions.taken[convention]));
        if (is_likelier && rival.first_record < UNKNOWN_RECORDS)
            buffer_printf(&job->line, "by record %" PRIu64 " ", rival.first_record);
        buffer_printf(&job->line, "%s %s (try ", is_likelier ? "it is" : "may as well be",
                      convention_choice_name(&verdict->plan.conventions, convention, rival.choice));
        convention_put_flags(convention, rival.choice, &job->line);
        buffer_printf(&job->line, ")");
        send(job);
    }
}

static void say_page(struct verdict_lines *job)
{
    const struct verdict *verdict = job->verdict;
    const struct evidence *evidence = &verdict->evidence;
    struct buffer doubt = {0};
    const struct page_sighting *where =
        page_put_doubt(&evidence->page, evidence->records, &verdict->survey->encoding, &doubt);
    /* Lines are longer by their multibyte characters if their columns count characters. */
    uint64_t misfit =
        evidence->faults[evidence->faults[FAULT_SURPLUS].count ? FAULT_SURPLUS : FAULT_LENGTH]
            .first_record;

    if (where && !doubt.failed) {
        buffer_printf(
            &job->line, "record %" PRIu64 ", %s: %.*s%s)", where->first_record,
            label_of(job, where->first_item), (int)doubt.size - 1, doubt.data,
            where == &evidence->page.signs[SIGN_OF_UTF8] && misfit == where->first_record &&
                    evidence->faults[FAULT_SURPLUS].count + evidence->faults[FAULT_LENGTH].count > 0
                ? " --columns characters"
                : "");
        send(job);
    }
    buffer_free(&doubt);
}

static void say_late_dates(struct verdict_lines *job)
{
    struct buffer flags = {0};

    verdict_put_late_dates(job->verdict, &flags);
    if (flags.size > 0 && !flags.failed) {
        buffer_printf(
            &job->line,
            "a record type that comes late has dates, which were not read as such (try%s)",
            flags.data);
        send(job);
    }
    buffer_free(&flags);
}

size_t verdict_report(const struct verdict *verdict, unsigned topics,
                      const struct messages *messages)
{
    struct verdict_lines job = {.verdict = verdict, .messages = messages};

    if (!verdict->survey)
        return 0;
    /* Whoever stored a settled survey was told of all that is open, or stated it. */
    bool is_open = !verdict->survey->settled;

    if (topics & SAY_FAULTS && verdict->cause.size > 0) {
        buffer_printf(&job.line, "%s", verdict->cause.data);
        send(&job);
    }
    say_ends(&job);
    say_types(&job);
    if (verdict->cause.size == 0 && !verdict_misfit(verdict))
        say_foreign(&job);
    say_conventions(&job, is_open);
    if (is_open) {
        say_page(&job);
        send_each(&job, &verdict->notes.toss_ups);
    }
    if ((is_open || verdict->survey->dates_are_open) && topics & SAY_DATES)
        send_each(&job, &verdict->notes.date_toss_ups);
    if (is_open && topics & SAY_LATE_DATES)
        say_late_dates(&job);
    if (topics & SAY_FAULTS)
        say_faults(&job);
    if (topics & SAY_NUMBERS)
        say_failing(&job);
    if (is_open)
        send_each(&job, &verdict->notes.guesses);
    buffer_free(&job.line);
    return job.count;
}
