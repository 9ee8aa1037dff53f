/* Drawing numbers, names and places. Make one draw in a statement: C leaves the order of two open,
 * and the bytes would depend on the compiler. */
#ifndef COBZ_SAMPLES_DRAW_H
#define COBZ_SAMPLES_DRAW_H

#include "samples/generator/generator.h"

/* Both ends are included. */
int draw_between(struct generator *generator, int least, int most);

bool draw_percent(struct generator *generator, int percent);

/* Below `limit`, and the smaller the likelier, as with real names and amounts. */
uint32_t draw_skewed(struct generator *generator, uint32_t limit);

const char *draw_first_name(struct generator *generator);

/* These append a field, or for a place three: a city of 20 bytes, its state of 2, its ZIP of 5. */
void draw_last_name(struct generator *generator, struct buffer *out, size_t size);
void draw_initial(struct generator *generator, struct buffer *out);
void draw_street(struct generator *generator, struct buffer *out, size_t size);
void draw_place(struct generator *generator, struct buffer *out);

#endif
