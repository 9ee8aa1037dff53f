/* Reads the model of `trained`, as docs/format/trained.md lays it out. */
#include "codec/trained/learned.h"

#include "codec/lyons/model.h"
#include "codec/trained/row_coder.h"

#include <stdlib.h>

static void free_code(struct unit *unit)
{
    trained_dictionary_free(&unit->dictionary);
    if (unit->kind == UNIT_NUMBER)
        number_code_free(&unit->number);
    else if (unit->kind == UNIT_RADIX)
        free(unit->radix.places);
    else if (unit->kind == UNIT_TEXT)
        text_code_free(unit->text);
}

static void free_learned(struct learned *learned)
{
    if (!learned)
        return;
    for (size_t i = 0; i < learned->unit_count; i++) {
        struct unit *unit = &learned->units[i];

        for (uint32_t j = 0; unit->kind == UNIT_PHRASE && j < unit->member_count; j++)
            free_code(&unit->members[j]);
        if (unit->kind == UNIT_PHRASE)
            free(unit->members);
        free_code(unit);
    }
    for (size_t i = 0; i < learned->batch_count; i++)
        trained_dictionary_free(&learned->batches[i].bitmaps);
    free(learned->units);
    free(learned->batches);
    free(learned->constants);
    free(learned);
}

void learned_plan_free(struct plan *plan)
{
    for (uint32_t i = 0; plan && i < plan->shape_count; i++)
        free_learned(plan->shapes[i].learned);
    plan_free(plan);
}

static bool read_single(struct unit *unit, const struct shape_plan *shape, const struct step *step,
                        unsigned kind, struct byte_reader *in)
{
    unit->offset = step->offset;
    unit->size = step->size;
    unit->step = step;
    if (step->form == FORM_CONSTANT)
        return true;
    if (!trained_dictionary_read(&unit->dictionary, unit->size, in))
        return false;
    if (kind >= UNIT_PHRASE)
        read_fail(in);
    unit->kind = in->failed ? UNIT_LYONS : kind;
    switch (unit->kind) {
    case UNIT_NUMBER:
        return number_code_read(&unit->number, step, step - steps_of(shape), in);
    case UNIT_RADIX:
        return radix_code_read(&unit->radix, unit->size, in);
    case UNIT_TEXT:
        unit->text = calloc(1, sizeof *unit->text);
        return unit->text && text_code_read(unit->text, in);
    default:
        return true;
    }
}

static bool read_phrase(struct unit *unit, const struct shape_plan *shape, const struct step *first,
                        struct byte_reader *in)
{
    size_t count = 1 + read_at_most(in, steps_of(shape) + step_count(shape) - first - 1);

    unit->offset = first->offset;
    unit->size = first[count - 1].offset + first[count - 1].size - first->offset;
    unit->step = first;
    unit->kind = UNIT_PHRASE;
    unit->members = calloc(count, sizeof *unit->members);
    if (!unit->members)
        return false;
    unit->member_count = count;

    bool ok = trained_dictionary_read(&unit->dictionary, unit->size, in);
    for (size_t i = 0; ok && i < count; i++)
        ok = read_single(&unit->members[i], shape, &first[i],
                         first[i].form == FORM_CONSTANT ? UNIT_LYONS : read_byte(in), in);
    return ok;
}

static bool read_units(struct learned *learned, const struct shape_plan *shape,
                       struct byte_reader *in)
{
    const struct step *end = steps_of(shape) + step_count(shape);

    for (const struct step *step = steps_of(shape); step < end && !in->failed;) {
        if (step->form == FORM_CONSTANT) {
            learned->constants[learned->constant_count++] = step++;
            continue;
        }

        struct unit *unit = &learned->units[learned->unit_count++];
        unsigned head = read_byte(in);
        unsigned kind = head & ~UNIT_OPTIONAL;

        unit->optional = head & UNIT_OPTIONAL;
        if (!(kind == UNIT_PHRASE ? read_phrase(unit, shape, step, in)
                                  : read_single(unit, shape, step, kind, in)))
            return false;
        step += kind == UNIT_PHRASE ? unit->member_count : 1;
    }
    return true;
}

static bool read_batches(struct learned *learned, struct byte_reader *in)
{
    for (size_t first = 0; first < learned->unit_count; first += BATCH_UNITS) {
        struct batch *batch = &learned->batches[learned->batch_count++];

        batch->units = learned->units + first;
        for (size_t i = 0; i < min_size(learned->unit_count - first, BATCH_UNITS); i++)
            *(batch->units[i].optional ? &batch->optional : &batch->always) |= 1U << i;
        if (batch->optional && !trained_dictionary_read(&batch->bitmaps, BITMAP_SIZE, in))
            return false;
    }
    return true;
}

static bool read_shape(struct shape_plan *shape, struct byte_reader *in)
{
    size_t steps = step_count(shape);
    struct learned *learned = shape->learned = calloc(1, sizeof *learned);

    if (!learned)
        return false;
    learned->units = calloc(steps, sizeof *learned->units);
    learned->batches = calloc(steps / BATCH_UNITS + 1, sizeof *learned->batches);
    learned->constants = calloc(steps, sizeof(const struct step *));

    /* On top of Lyons' code: words for a bitmap, a phrase and a value, and the longest escape. */
    shape->most_bits += steps * (3 * HUFFMAN_MAX_BITS + 1 + BITS_AT_ONCE) +
                        (uint64_t)shape->width * (TEXT_MAX_BITS + TOKEN_BITS);
    return learned->units && learned->batches && learned->constants &&
           read_units(learned, shape, in) && read_batches(learned, in);
}

struct plan *learned_plan_read(struct span stored, const struct layout *layout, cobz_error *error)
{
    struct byte_reader in = byte_reader_of(stored);
    struct plan *plan = model_read(read_sized(&in), layout, error);
    bool has_memory = true;

    if (!plan)
        return NULL;

    const struct row_coder *coder = row_coder_for(cpu_level());
    plan->encode_row = coder->encode_row;
    plan->decode_row = coder->decode_row;
    for (uint32_t i = 0; has_memory && !in.failed && i < plan->shape_count; i++)
        has_memory = read_shape(&plan->shapes[i], &in);
    if ((has_memory || fail_memory(error)) &&
        (read_finished(&in) || fail(error, COBZ_ERROR_DAMAGED, "the trained model is not valid")))
        return plan;
    learned_plan_free(plan);
    return NULL;
}
