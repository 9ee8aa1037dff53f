/* The cost of a reading: that of its bytes, less the evidence that fields give for it. */
#include "codec/survey/search.h"

#include "codec/records/cursor.h"
#include "codec/records/splitter.h"

/* A byte in no field is as dear as any other, and a little dearer, so that of two readings that
 * fit alike the one that explains more wins. */
#define UNEXPLAINED_COST (BIT / 2)
#define STRAY_COST (32 * BIT)
#define LENGTH_COST (4 * BIT) /* of one that neither the record before nor the copybook gives */
#define SHORT_COST (2 * BIT)
#define SHORT_FIXED_COST (8 * BIT)
#define UNSOUND_COST (16 * BIT) /* of a computed length that rests on an unknown type or count */

#define MOST_WORK 4096  /* fields judged for one candidate; later records are taken to fit alike */
#define LEAST_RECORDS 4 /* are fitted, even if they lie past the window */
#define LONGEST_RECORD ((size_t)128 << 10) /* that is seen whole at the window's end */

void search_use_schema(struct search *search, const struct schema *schema, int prior)
{
    search->survey->schema = schema;
    search->schema_prior = prior;
    if (schema && !search->options->record_length)
        search->plain.record_length = schema->record_length;
    for (uint32_t i = 0; schema && i < schema->item_count; i++)
        search->scorer.places[i] = schema->items[i].offset;
}

static struct chunk bytes_in_reach(const struct search *search, const struct framing *framing,
                                   size_t from)
{
    struct chunk head = search->sample->head;
    size_t reach = max_size(from, framing->title_size) + search->window + LONGEST_RECORD +
                   LEAST_RECORDS * (size_t)framing->record_length;
    struct span bytes = span_slice(head.bytes, from, reach - from);

    return (struct chunk){bytes, from == 0, head.last && from + bytes.size == head.bytes.size};
}

static const struct chunk_records *
list_records(struct search *search, const struct framing *framing, struct chunk chunk, size_t count)
{
    cobz_error unused;

    search->failed |=
        !chunk_records_list(&search->list, framing, search->layout, chunk, count, &unused);
    /* The last record at hand may be cut. */
    if (!chunk.last && search->list.count > 1 && search->list.end >= chunk.bytes.size)
        search->list.count--;
    return &search->list;
}

const struct chunk_records *search_list(struct search *search, const struct framing *framing,
                                        size_t count)
{
    return list_records(search, framing, search->sample->head, count);
}

static size_t records_in_window(const struct search *search, const struct framing *framing,
                                struct chunk chunk)
{
    struct record_cursor cursor = cursor_start(framing, search->layout, chunk);
    struct record_place place;
    size_t count = 0;

    while ((cursor.at < search->window || count < LEAST_RECORDS) && cursor_next(&cursor, &place))
        count++;
    return count;
}

static bool ends_evenly(const struct search *search, const struct framing *framing)
{
    struct span tail = sample_tail(search->sample);
    uint64_t outside = (uint64_t)framing->title_size + framing->trailer_size;
    size_t stride = (size_t)framing->record_length + framing->prefix_size;

    if (!framing_has_stride(framing) || stride == 0 || search->sample->file_size == UNKNOWN_SIZE ||
        search->sample->file_size < outside)
        return true;
    size_t rest = (search->sample->file_size - outside) % stride;

    return rest == 0 || (rest <= tail.size && framing->trailer_size == 0 &&
                         bytes_are_file_ending(framing->family, span_from(tail, tail.size - rest)));
}

struct scoring {
    struct search *search;
    const struct framing *framing;
    struct score score;
    size_t size_before;
    size_t work;
    int64_t fit_cost; /* of the records that were fitted */
    size_t fitted_bytes;
};

static int64_t cost_of_length(struct scoring *job, struct span record, size_t end)
{
    const struct framing *framing = job->framing;
    const struct schema *schema = job->search->survey->schema;
    bool is_short = record.size < end && !framing_has_lines(framing);

    job->score.shorts += is_short;
    if (framing->kind == FRAMING_COMPUTED) {
        struct row_walk walk = splitter_walk(job->search->layout, record, NULL);
        bool is_sound = walk.sound && walk.size == record.size;

        job->score.faulty += !is_sound;
        return is_sound ? 0 : UNSOUND_COST;
    }
    if (framing->kind == FRAMING_FIXED || framing->kind == FRAMING_BLOCKED)
        return is_short && schema ? SHORT_FIXED_COST : 0;
    return (record.size != end && record.size != job->size_before ? LENGTH_COST : 0) +
           (is_short ? SHORT_COST : 0);
}

/* The cost of all but the record's bytes. */
static int64_t cost_of_fit(struct scoring *job, struct span record)
{
    struct score *score = &job->score;

    if (!job->search->survey->schema)
        return cost_of_length(job, record, 0);
    struct fit fit = fit_record(&job->search->scorer, record);
    size_t unexplained = count_non_blank(job->framing->family, span_from(record, fit.end));
    int64_t points = fit.points;

    /* What speaks against the fields at hand would speak against those that it leaves unread. */
    if (points < 0 && unexplained > 0)
        points = points * (int64_t)record.size / (int64_t)max_size(fit.end, 1);
    job->work += fit.work;
    fit_add(&score->fit, fit);
    score->faulty += fit.faults > 0;
    score->failing += fit_fails(fit);
    score->unexplained += unexplained;
    score->digest = score->digest * 31 + (uint64_t)fit.points;
    return cost_of_length(job, record, fit.end) + (int64_t)unexplained * UNEXPLAINED_COST -
           points * BIT;
}

/* The part of a record that lies past the window counts for nothing. */
static size_t room_in_window(const struct search *search, struct record_place place)
{
    return search->window - min_size(place.start, search->window);
}

static bool is_stray(struct record_place place)
{
    return place.state == PLACE_STRAY || place.state == PLACE_MALFORMED;
}

static void score_fit(struct scoring *job, struct record_place place, struct span record)
{
    struct score *score = &job->score;
    size_t room = room_in_window(job->search, place);
    int64_t inside = (int64_t)min_size(room, place.size + 1);
    int64_t size = (int64_t)place.size + 1;
    bool is_fitted = job->work < MOST_WORK || score->records < LEAST_RECORDS;

    score->framed++;
    score->digest = (score->digest * 31 + place.start) * 31 + place.size;
    if (is_stray(place)) {
        score->records++;
        score->strays++;
        score->faulty++;
        score->failing++;
        score->cost += inside * UNEXPLAINED_COST + (room > 0 ? STRAY_COST : 0);
        return;
    }
    int64_t fit_cost = is_fitted ? cost_of_fit(job, record)
                                 : job->fit_cost * size / (int64_t)max_size(job->fitted_bytes, 1);

    if (is_fitted) {
        score->records++;
        job->fit_cost += fit_cost;
        job->fitted_bytes += place.size + 1;
    }
    score->cost += fit_cost * inside / size;
    job->size_before = record.size;
}

static const struct byte_model *model_in_use(struct search *search)
{
    const struct schema *schema = search->survey->schema;

    if (!search->model.is_binary || search->modelled != schema) {
        byte_model_free(&search->model);
        search->failed |= !byte_model_build(&search->model, schema, search->plain.family);
        search->modelled = schema;
    }
    return &search->model;
}

static int64_t cost_of_next(const struct byte_model *model, struct span bytes, size_t room,
                            struct span before[2])
{
    int64_t cost = cost_of_record(model, span_slice(bytes, 0, room), before);

    before[1] = before[0];
    before[0] = bytes;
    return cost;
}

/* Of the bytes in the window, as the search's list cuts them. */
static int64_t cost_of_bytes(struct search *search, const struct framing *framing,
                             struct span window)
{
    const struct byte_model *model = model_in_use(search);
    const struct chunk_records *list = &search->list;
    size_t prefix = framing->kind == FRAMING_LENGTH ? 0 : framing->prefix_size;
    struct span rest = span_from(window, list->end);
    struct span records[2] = {0};
    struct span prefixes[2] = {0};

    if (search->failed)
        return 0;
    int64_t cost = cost_of_loose_bytes(model, span_slice(window, 0, list->start));

    for (size_t i = 0, end = list->start; i < list->count; i++) {
        struct record_place place = list->places[i];
        struct span record = list->records[i];
        size_t room = room_in_window(search, place);

        if (list->skipped > 0 && place.start > end + framing->prefix_size)
            cost += cost_of_loose_bytes(model, span_slice(window, end, place.start - end));
        end = (size_t)place.start + place.size + place.tail;
        if (is_stray(place)) {
            cost += cost_of_loose_bytes(model, span_slice(list->stored[i], 0, room));
            continue;
        }
        cost += cost_of_next(model, record, room >= place.size ? SIZE_MAX : room, records);
        if (room > 0 && framing->form == RECORD_CHARACTERS && list->stored[i].size > record.size)
            cost += (int64_t)(list->stored[i].size - record.size) * BYTE_COST;
        if (room > 0 && place.state == PLACE_SOUND && prefix > 0)
            cost += (int64_t)prefix * UNEXPLAINED_COST +
                    cost_of_next(model, span_of(list->base + place.start - prefix, prefix),
                                 SIZE_MAX, prefixes);
    }
    return cost +
           (bytes_are_file_ending(framing->family, rest) ? 0 : cost_of_loose_bytes(model, rest));
}

static bool copybook_fits(const struct score *score, const struct framing *framing)
{
    return score_is_sound(score) &&
           score->unexplained <= score->records / 4 * (size_t)framing->record_length / 4;
}

/* With `must_fit`, the cost is INT64_MAX as soon as it is plain that the copybook does not fit. */
static struct score score_framing(struct search *search, const struct framing *framing, size_t from,
                                  bool must_fit)
{
    struct chunk chunk = bytes_in_reach(search, framing, from);
    const struct chunk_records *list =
        list_records(search, framing, chunk, records_in_window(search, framing, chunk));
    struct scoring job = {search, framing, .score.ends_evenly = ends_evenly(search, framing)};

    for (size_t i = 0;
         i < list->count && !(must_fit && job.score.faulty * RECORDS_FOR_ONE_FAULTY > list->count);
         i++)
        score_fit(&job, list->places[i], list->records[i]);
    if (must_fit && !copybook_fits(&job.score, framing))
        job.score.cost = INT64_MAX;
    else
        job.score.cost +=
            cost_of_bytes(search, framing, span_slice(chunk.bytes, 0, search->window)) +
            (job.score.ends_evenly ? 0 : PRIOR_REMAINDER * BIT);
    return job.score;
}

struct score search_score(struct search *search, const struct framing *framing, size_t from)
{
    return score_framing(search, framing, from, false);
}

bool score_explains_all(const struct score *score, const struct framing *framing)
{
    return score->records > 0 && score->failing * 8 <= score->records && score->strays == 0 &&
           score->unexplained == 0 && score->fit.too_large * 2 <= score->records &&
           (score->shorts == 0 || framing->kind == FRAMING_COMPUTED) && score->ends_evenly;
}

bool score_is_exact(const struct score *score, const struct framing *framing)
{
    return score_explains_all(score, framing) && score->faulty * 8 <= score->records;
}

/* Values that recur in a cycle make long records cheap, whatever is in them. That must not outweigh
 * a reading whose valid numbers account for the bytes that the other leaves over or fails on. */
static bool explains_more(const struct candidate *one, const struct candidate *other)
{
    return one->score.cost < INT64_MAX && score_explains_all(&one->score, &one->framing) &&
           one->score.fit.numbers >= one->score.records &&
           ((other->score.failing * 4 > other->score.records &&
             one->score.framed * 2 > other->score.framed) ||
            (other->score.unexplained > 0 && other->score.framed < one->score.framed));
}

void search_keep(struct search *search, const struct candidate *candidate)
{
    const struct candidate *best = &search->best;
    bool differs =
        candidate->score.digest != best->score.digest || candidate->schema != best->schema;

    if (explains_more(best, candidate))
        return;
    if (candidate->score.cost < best->score.cost || explains_more(candidate, best)) {
        if (differs)
            search->second = *best;
        search->best = *candidate;
    } else if (differs && candidate->score.cost < search->second.score.cost) {
        search->second = *candidate;
    }
}

static struct score offer(struct search *search, const struct framing *framing, int prior,
                          bool must_fit)
{
    struct candidate candidate = {*framing, search->survey->schema, {0}};

    if (search->failed ||
        !stated_framing_admits(&search->stated, search->survey, &candidate.framing))
        return candidate.score;
    must_fit = (must_fit && (!search->stated.has_kind || framing->form == RECORD_CHARACTERS)) ||
               search->schema_prior > 0;
    candidate.score = score_framing(search, &candidate.framing, 0, must_fit);
    if (candidate.score.cost < INT64_MAX) {
        candidate.score.cost += (int64_t)(prior + search->schema_prior) * BIT;
        search_keep(search, &candidate);
    }
    return candidate.score;
}

struct score search_offer(struct search *search, const struct framing *framing, int prior)
{
    return offer(search, framing, prior, false);
}

struct score search_offer_if_fit(struct search *search, const struct framing *framing, int prior)
{
    return offer(search, framing, prior, true);
}
