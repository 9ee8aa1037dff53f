/* Codes a row in its shape's learned codes, under the same terms as a kernel does in Lyons'. */
#ifndef COBZ_CODEC_TRAINED_ROW_CODER_H
#define COBZ_CODEC_TRAINED_ROW_CODER_H

#include "codec/trained/learned.h"

row_encoder learned_encode_row;
row_decoder learned_decode_row;

/* The parts of encoding. The last two are false if their bits may decode to something else. */
uint32_t bitmap_of(const struct batch *batch, const uint8_t *row, const uint8_t *null_row);
bool bitmap_put(const struct batch *batch, uint32_t bitmap, struct bit_writer *out);
bool unit_put(const struct shape_plan *shape, const struct unit *unit, const uint8_t *row,
              struct bit_writer *out);

extern const struct accountant learned_accountant;

#endif
