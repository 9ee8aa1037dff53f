/* Setting up the study of each column: which clues are on offer, and the values they will have. */
#include "codec/mix/study.h"

#define MAX_GATHERED 64
#define MIN_SAMPLE 512
#define OTHER_SHAPES 2
#define OTHER_COLUMNS 16 /* of each other shape */
#define LATER_COLUMNS 12

struct planning {
    struct mix_planner *planner;
    const struct mix_plan *plan;
    struct study *study;
    const uint32_t *rows[LAYOUT_MAX_SHAPES]; /* the numbers of each shape's rows */
    int64_t **clocks; /* for each column of dates or times: what CLOCK gives at each cell */
};

void mix_planner_free(struct mix_planner *planner)
{
    buffer_free(&planner->study);
    buffer_free(&planner->rows);
    buffer_free(&planner->clocks);
    buffer_free(&planner->gathered);
    buffer_free(&planner->search);
}

static bool list_rows(struct planning *job)
{
    const struct mix_column *shapes = &job->plan->columns[SHAPE_COLUMN];
    uint32_t *rows = buffer_renew(&job->planner->rows, shapes->count * sizeof *rows);
    uint32_t *next[LAYOUT_MAX_SHAPES];

    if (!rows)
        return false;
    for (uint32_t i = 0; i < LAYOUT_MAX_SHAPES; rows += job->plan->shapes[i++].row_count)
        job->rows[i] = next[i] = rows;
    for (uint32_t row = 0; row < shapes->count; row++)
        *next[shapes->values[row]]++ = row;
    return true;
}

static bool run_clocks(struct planning *job)
{
    const struct mix_plan *plan = job->plan;
    int64_t clocks[CLOCK_KINDS] = {0};
    size_t total = 0;

    for (uint32_t i = 0; i < plan->column_count; i++)
        total += clock_kind(&plan->columns[i]) ? plan->columns[i].count : 0;

    int64_t *values = buffer_renew(&job->planner->clocks,
                                   total * sizeof *values +
                                       plan->column_count * (sizeof values + sizeof(uint32_t)));
    if (!values)
        return false;
    job->clocks = (int64_t **)(values + total);

    uint32_t *done = memset(job->clocks + plan->column_count, 0, plan->column_count * sizeof *done);
    for (uint32_t i = 0; i < plan->column_count; i++) {
        job->clocks[i] = clock_kind(&plan->columns[i]) ? values : NULL;
        values += job->clocks[i] ? plan->columns[i].count : 0;
    }
    for (size_t row = 0; total > 0 && row < plan->columns[SHAPE_COLUMN].count; row++) {
        const struct mix_shape *shape = &plan->shapes[plan->columns[SHAPE_COLUMN].values[row]];

        for (const uint32_t *index = shape->order; index < shape->order + shape->cell_count;
             index++) {
            if (!job->clocks[*index])
                continue;

            int64_t *clock = &clocks[clock_kind(&plan->columns[*index])];
            int64_t value = plan->columns[*index].values[done[*index]];
            job->clocks[*index][done[*index]++] = *clock;
            *clock = is_entry(value) || value == 0 ? *clock : value;
        }
    }
    return true;
}

/* How many of some ascending numbers are below `bound`, given that `known` are. */
static size_t count_below(const uint32_t *numbers, size_t count, size_t known, uint32_t bound)
{
    if (known < count && numbers[known] >= bound)
        return known;
    while (known < count) {
        size_t middle = (known + count) / 2;

        if (numbers[middle] < bound)
            known = middle + 1;
        else
            count = middle;
    }
    return known;
}

static uint32_t row_of(const struct planning *job, size_t cell)
{
    const struct mix_column *subject = job->study->subject;

    return job->study->index == SHAPE_COLUMN ? (uint32_t)cell
                                             : job->rows[subject->shape][cell / subject->occurs];
}

/* How many cells of a column are coded before one of the subject. `*rows` carries on a search. */
static size_t cells_before(const struct planning *job, uint32_t index, size_t cell, size_t *rows)
{
    const struct mix_column *subject = job->study->subject;
    const struct mix_column *column = &job->plan->columns[index];

    if (index == SHAPE_COLUMN)
        return row_of(job, cell) + (column != subject);
    if (column->shape == subject->shape)
        return cell / subject->occurs * column->occurs +
               count_below(column->offsets, column->occurs, 0,
                           subject->offsets[cell % subject->occurs]);
    *rows = count_below(job->rows[column->shape], job->plan->shapes[column->shape].row_count, *rows,
                        row_of(job, cell));
    return *rows * column->occurs;
}

/* A column that keeps step with the subject is used where it lies. NULL if there is no more room.
 */
static const int64_t *values_of(const struct planning *job, struct clue clue)
{
    const struct study *study = job->study;
    const struct mix_column *column = &job->plan->columns[clue.column];
    struct buffer *gathered = &job->planner->gathered;
    size_t rows = 0;
    size_t done = cells_before(job, clue.column, study->start, &rows);

    if (column->shape == study->subject->shape && column->occurs == study->subject->occurs &&
        done > clue.lag && done - clue.lag - 1 + study->size <= column->count)
        return column->values + done - 1 - clue.lag;
    if (gathered->size >= MAX_GATHERED * study->size * sizeof(int64_t))
        return NULL;

    int64_t *values = buffer_extend(gathered, study->size * sizeof *values);
    for (size_t i = 0; i < study->size; i++) {
        done = cells_before(job, clue.column, study->start + i, &rows);
        values[i] = done > clue.lag ? column->values[done - 1 - clue.lag] : 0;
    }
    return values;
}

static void call(const struct planning *job, uint32_t index, uint32_t lag)
{
    struct study *study = job->study;
    struct clue clue = {index, lag, false};
    struct witness witness = {clue, study->subject, NULL};

    if (study->witness_count == MAX_WITNESSES)
        return;
    if (index == CLOCK) {
        witness.values = job->clocks[study->index] + study->start;
    } else {
        witness.column = &job->plan->columns[index];
        witness.values = values_of(job, clue);
    }
    if (witness.values)
        study->witnesses[study->witness_count++] = witness;
}

/* The shapes that most often come before a run of the subject's. */
static void call_other_shapes(const struct planning *job)
{
    const struct study *study = job->study;
    const int64_t *shapes = job->plan->columns[SHAPE_COLUMN].values;
    size_t votes[LAYOUT_MAX_SHAPES + 1] = {0};

    for (size_t i = 0; i < study->size; i += study->subject->occurs) {
        uint32_t row = row_of(job, study->start + i);

        if (row > 0 && shapes[row - 1] != study->subject->shape)
            votes[shapes[row - 1]]++;
    }
    for (unsigned round = 0; round < OTHER_SHAPES; round++) {
        size_t best = LAYOUT_MAX_SHAPES;

        for (size_t i = 0; i < LAYOUT_MAX_SHAPES; i++)
            best = votes[i] > votes[best] ? i : best;
        for (uint32_t i = 0;
             votes[best] > 0 && i < min_size(job->plan->shapes[best].column_count, OTHER_COLUMNS);
             i++)
            call(job, job->plan->shapes[best].first_column + i, 0);
        votes[best] = 0;
    }
}

static void call_own_shape(const struct planning *job)
{
    const struct study *study = job->study;
    const struct mix_shape *shape = &job->plan->shapes[study->subject->shape];
    uint32_t first = shape->first_column;
    uint32_t near = study->index - (uint32_t)min_size(study->index - first, 24);
    uint32_t leading = (uint32_t)min_size(first + 4, near);
    uint32_t later =
        (uint32_t)min_size(first + shape->column_count, study->index + 1 + LATER_COLUMNS);

    for (uint32_t i = study->index; i-- > near;)
        call(job, i, 0);
    for (uint32_t i = first; i < leading; i++)
        call(job, i, 0);
    for (uint32_t i = study->index + 1; i < later; i++)
        call(job, i, 0);
    for (uint32_t i = study->index; i-- > near && i + 3 >= study->index;)
        call(job, i, 1);
    if (study->index > first + 3)
        call(job, first, 1);
    if (job->plan->layout->shape_count > 1) {
        call(job, SHAPE_COLUMN, 1);
        call_other_shapes(job);
    }
    for (uint32_t i = near; i-- > leading && study->witness_count < MAX_WITNESSES;)
        call(job, i, 0);
}

static void call_witnesses(const struct planning *job)
{
    const struct study *study = job->study;
    uint32_t occurs = study->subject->occurs;

    for (uint32_t lag = 0; lag < 3; lag++)
        call(job, study->index, lag);
    for (uint32_t lag = occurs - 2; occurs > 1 && lag <= occurs; lag++)
        if (lag > 2)
            call(job, study->index, lag);
    if (job->clocks[study->index])
        call(job, CLOCK, 0);
    if (study->index == SHAPE_COLUMN)
        call_other_shapes(job);
    else
        call_own_shape(job);
}

static void take_sample(struct study *study)
{
    int64_t next_entry = FIRST_ENTRY;
    size_t at = 0;

    study->sample_size =
        min_size(study->size, max_size(MIN_SAMPLE, min_size(study->size / 8, MAX_SAMPLE)));
    for (size_t i = 0; i < study->sample_size; i++) {
        size_t start = i * study->size / study->sample_size;
        size_t place =
            start + (fold(i, 0) >> 32) % ((i + 1) * study->size / study->sample_size - start);

        for (; at < study->start + place; at++)
            next_entry += study->subject->values[at] == next_entry;
        study->sample[i] = (uint32_t)place;
        study->is_new[i] = study->values[place] == next_entry;
    }
}

static bool plan_column(const struct planning *job, uint32_t index)
{
    struct study *study = job->study;
    struct mix_column *subject = &job->plan->columns[index];
    size_t skipped = min_size(subject->occurs + 3, subject->count / 8);

    if (column_breadth(subject) == 1 || subject->count < 16)
        return true;
    study->subject = subject;
    study->index = index;
    study->size = min_size(subject->count - skipped, MAX_WINDOW);
    study->start = skipped + (subject->count - skipped - study->size) / 2;
    study->values = subject->values + study->start;
    study->witness_count = 0;
    buffer_clear(&job->planner->gathered);
    if (!buffer_reserve(&job->planner->gathered, MAX_GATHERED * study->size * sizeof(int64_t)))
        return false;
    call_witnesses(job);
    take_sample(study);
    return choose_predictors(study, &job->planner->search) &&
           choose_keys(study, &job->planner->search);
}

bool mix_planner_run(struct mix_planner *planner, struct mix_plan *plan)
{
    struct planning job = {.planner = planner,
                           .plan = plan,
                           .study = buffer_renew(&planner->study, sizeof *job.study)};
    bool ok = job.study && list_rows(&job) && run_clocks(&job);

    if (ok) {
        job.study->plan = plan;
        logistic_fill(&job.study->tables);
    }
    for (uint32_t i = 0; ok && i < plan->column_count; i++)
        ok = plan_column(&job, i);
    return ok;
}
