/* The cost of bytes, from their kind, the byte before them and the records above them. */
#include "codec/check/cost.h"

#include <stdlib.h>

/* Each is about the logarithm of one such character's share in business records. */
#define BLANK_COST (3 * BIT)
#define DIGIT_COST (9 * BIT / 2)
#define LOW_VALUE_COST (5 * BIT)
#define CAPITAL_COST (11 * BIT / 2)
#define SMALL_LETTER_COST (6 * BIT)
#define PUNCTUATION_COST (7 * BIT)

#define BINARY_COST (7 * BIT)
#define REPEATED_ZERO_COST (3 * BIT / 2)
#define PREDICTED_COST BIT

#define PIECE_SIZE 1024
#define VECTOR_SIZE 16

static uint8_t cost_of_character(uint8_t character)
{
    if (character == ' ' || character == 0)
        return character ? BLANK_COST : LOW_VALUE_COST;
    if (character >= '0' && character <= '9')
        return DIGIT_COST;
    if ((character | 0x20) >= 'a' && (character | 0x20) <= 'z')
        return character & 0x20 ? SMALL_LETTER_COST : CAPITAL_COST;
    return character > ' ' && character <= '~' ? PUNCTUATION_COST : BYTE_COST;
}

static void mark_binary(struct byte_model *model, const struct item *items, uint32_t group,
                        size_t shift)
{
    for (uint32_t i = group + 1; i < items[group].end; i = items[i].end) {
        const struct item *item = &items[i];

        for (size_t k = 0; item->is_group && k < item->max_occurs; k++)
            mark_binary(model, items, i, shift + k * item->size);
        if (!item->is_group && !field_is_characters(&item->type))
            memset(model->is_binary + item->offset + shift, ROW_BINARY,
                   (size_t)item->size * item->max_occurs);
    }
}

static void price_byte(uint8_t costs[BYTE_ROWS], enum family family, uint8_t byte)
{
    /* Packed digits look like ASCII, so other fields must cost the same in either family. */
    bool pads_binary =
        byte == 0 || byte == family_blank(FAMILY_ASCII) || byte == family_blank(FAMILY_EBCDIC);

    costs[0] = cost_of_character(family_character(family, byte));
    costs[ROW_BINARY] = byte ? BINARY_COST : LOW_VALUE_COST;
    costs[ROW_REPEATED] = byte == 0 || byte == family_blank(family) ? 0
                          : byte == family_zero(family)             ? REPEATED_ZERO_COST
                                                                    : costs[0];
    costs[ROW_REPEATED | ROW_BINARY] = pads_binary ? 0 : BINARY_COST;
    for (unsigned row = 0; row < ROW_PREDICTED; row++)
        costs[row | ROW_PREDICTED] = (uint8_t)min_size(costs[row], PREDICTED_COST);
}

bool byte_model_build(struct byte_model *model, const struct schema *schema, enum family family)
{
    *model = (struct byte_model){.size = schema ? schema->record_length : 0};
    for (unsigned byte = 0; byte < 256; byte++)
        price_byte(model->costs[byte], family, (uint8_t)byte);
    model->is_binary = calloc(model->size + 1, 1);
    if (model->is_binary && schema)
        mark_binary(model, schema->items, ROOT_ITEM, 0);
    return model->is_binary;
}

void byte_model_free(struct byte_model *model)
{
    free(model->is_binary);
    model->is_binary = NULL;
}

/* A loop of fixed length is one that compilers vectorise. */
static inline void mark_equal(uint8_t *restrict rows, struct span one, struct span other,
                              uint8_t row)
{
    size_t size = min_size(one.size, other.size);
    size_t at = 0;

    for (; at + VECTOR_SIZE <= size; at += VECTOR_SIZE)
        for (size_t i = 0; i < VECTOR_SIZE; i++)
            rows[at + i] |= one.data[at + i] == other.data[at + i] ? row : 0;
    for (; at < size; at++)
        rows[at] |= one.data[at] == other.data[at] ? row : 0;
}

/* Past the bytes whose `kinds` are given all are of the kind `other`. */
static int64_t cost_of(const struct byte_model *model, struct span kinds, uint8_t other,
                       struct span bytes, const struct span before[2])
{
    uint8_t rows[PIECE_SIZE];
    int64_t sum = 0;

    for (size_t at = 0; at < bytes.size; at += PIECE_SIZE) {
        struct span piece = span_slice(bytes, at, PIECE_SIZE);
        struct span known = span_slice(kinds, at, piece.size);
        size_t first = at == 0;

        memset(rows, other, piece.size);
        memcpy(rows, known.data, known.size);
        mark_equal(rows + first, span_from(piece, first), span_from(bytes, at + first - 1),
                   ROW_REPEATED);
        for (size_t i = 0; i < 2 && before; i++)
            mark_equal(rows, piece, span_from(before[i], at), ROW_PREDICTED);
#pragma GCC unroll 8
        for (size_t i = 0; i < piece.size; i++)
            sum += model->costs[piece.data[i]][rows[i]];
    }
    return sum;
}

int64_t cost_of_record(const struct byte_model *model, struct span record,
                       const struct span before[2])
{
    return cost_of(model, span_of(model->is_binary, model->size), 0, record, before);
}

int64_t cost_of_loose_bytes(const struct byte_model *model, struct span bytes)
{
    struct span no_kinds = span_of(model->is_binary, 0);

    int64_t as_text = cost_of(model, no_kinds, 0, bytes, NULL);
    int64_t as_binary = cost_of(model, no_kinds, ROW_BINARY, bytes, NULL);

    return as_text < as_binary ? as_text : as_binary;
}
