/* Codes decoded rows again, a step at a time, and puts each step's code into words. */
#include "codec/lyons/costs.h"

#include "codec/lyons/row.h"

#include <stdio.h>
#include <stdlib.h>

struct account {
    const struct plan *plan;
    const struct shape_plan *steps;
    const struct shape *shape;
    struct coding_memory *memory;
    struct field_cost *fields;
    uint32_t *field_of_step; /* the one in which it starts */
};

static void describe(const struct step *step, struct field_cost *cost)
{
    static const char *const names[] = {
        [0] = "constant",           [1] = "1-bit flag", [4] = "4-bit numeric",
        [5] = "5-bit alphabetic",   [7] = "7-bit text", [8] = "8-bit general",
        [6] = "6-bit alphanumeric",
    };
    char date[DATE_FORMAT_NAME_SIZE] = "";
    const char *name = names[step_width(step)];

    if (step->date.format.order) {
        date_format_name(step->date.format, date);
        name = step->date.earlier ? " from an earlier date" : " from a base day";
    }
    (void)snprintf(cost->coding, sizeof cost->coding, "%s%s%s%s", date, name,
                   step->optional ? ", null bit" : "",
                   step->grouped && step->form != FORM_CONSTANT ? ", group bit" : "");
}

/* A field of several steps is known by its date, or else by the last that is not constant. */
static void match_steps(struct account *account)
{
    const struct step *steps = steps_of(account->steps);
    uint32_t field = 0;

    for (uint32_t i = 0; i < account->shape->field_count; i++)
        describe(&(struct step){.form = FORM_CONSTANT}, &account->fields[i]);
    for (size_t i = 0; i < step_count(account->steps); i++) {
        while (field + 1 < account->shape->field_count &&
               account->shape->fields[field + 1].offset <= steps[i].offset)
            field++;
        account->field_of_step[i] = field;
        if (steps[i].form != FORM_CONSTANT &&
            !(i > 0 && account->field_of_step[i - 1] == field && steps[i - 1].date.format.order))
            describe(&steps[i], &account->fields[field]);
    }
}

static bool are_null(const struct account *account, const uint8_t *row, const struct step *first,
                     const struct step *last)
{
    return memcmp(row + first->offset, account->steps->null_row.data + first->offset,
                  last->offset + last->size - first->offset) == 0;
}

static uint64_t value_bits(const struct account *account, const uint8_t *row,
                           const struct step *step)
{
    uint8_t *start = account->memory->scratch.data + row_scratch_size(account->plan);
    struct bit_writer out = bit_writer_at(start);

    if (step->form != FORM_CONSTANT && !(step->optional && are_null(account, row, step, step)))
        account->plan->kernel->encode_step(step, row, &out);
    return step->optional + bits_written(&out, start);
}

static void charge_section(struct account *account, const struct section *section,
                           const uint8_t *row)
{
    const uint32_t *fields = account->field_of_step + (section->steps - steps_of(account->steps));
    unsigned count = bit_length(section->constant | section->optional | section->always);
    bool is_live = true;

    for (unsigned i = 0; i < count; i++) {
        const struct step *step = &section->steps[i];

        if (section->group_firsts >> i & 1) {
            is_live =
                !are_null(account, row, step, step + __builtin_ctzll(section->group_lasts >> i));
            account->fields[fields[i]].bits++;
        }
        if (is_live || !step->grouped)
            account->fields[fields[i]].bits += value_bits(account, row, step);
    }
}

static void charge_row(struct account *account, unsigned shape, const uint8_t *row)
{
    const struct section *sections = (const void *)account->steps->sections.data;
    const uint8_t *decoded = account->memory->scratch.data;

    for (size_t i = 0; i < account->steps->sections.size / sizeof *sections; i++)
        charge_section(account, &sections[i], row);
    if (row_measure(account->plan, shape, row, account->memory).patch_bytes == 0)
        return;
    for (uint32_t i = 0; i < account->shape->field_count; i++) {
        const struct layout_field *field = &account->shape->fields[i];

        account->fields[i].bits +=
            8 * count_differences(row + field->offset, decoded + field->offset, field->type.size);
    }
}

static void report(struct account *account, unsigned shape, struct buffer *out)
{
    const struct layout_field *fields = account->shape->fields;

    for (uint32_t i = 0; i < account->shape->field_count; i++)
        if (fields[i].series < i)
            account->fields[fields[i].series].bits += account->fields[i].bits;
    for (uint32_t i = 0; i < account->shape->field_count; i++) {
        account->fields[i].shape = shape;
        account->fields[i].field = i;
        if (fields[i].series >= i)
            buffer_put(out, &account->fields[i], sizeof *account->fields);
    }
}

static bool cost_shape(struct account account, unsigned shape, const struct rows *rows,
                       struct buffer *out)
{
    const uint8_t *row = rows->data;

    account.fields = calloc(account.shape->field_count, sizeof *account.fields);
    account.field_of_step = calloc(step_count(account.steps), sizeof *account.field_of_step);

    bool ok = account.fields && account.field_of_step;
    if (ok) {
        match_steps(&account);
        for (size_t i = 0; i < rows->count; i++) {
            if (rows->shapes[i] == shape)
                charge_row(&account, shape, row);
            row += account.plan->shapes[rows->shapes[i]].width + rows->gap;
        }
        report(&account, shape, out);
    }
    free(account.fields);
    free(account.field_of_step);
    return ok && !out->failed;
}

bool costs_of_rows(const struct plan *plan, const struct layout *layout, const struct rows *rows,
                   struct coding_memory *memory, struct buffer *field_costs)
{
    bool ok = coding_memory_fit(memory, plan);

    for (uint32_t i = 0; ok && rows->count > 0 && i < plan->shape_count; i++) {
        struct account account = {plan, &plan->shapes[i], &layout->shapes[i], memory, NULL, NULL};

        if (memchr(rows->shapes, (int)i, rows->count))
            ok = cost_shape(account, i, rows, field_costs);
    }
    return ok;
}
