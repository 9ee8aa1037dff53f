/* DECIMAL-POINT IS COMMA is said in the program, so a copybook mostly shows it only by its
 * pictures. */
#ifndef COBZ_SCHEMA_DECIMAL_POINT_H
#define COBZ_SCHEMA_DECIMAL_POINT_H

#include "schema/builder.h"

/* Warns if a picture speaks against the answer. */
bool pictures_show_decimal_comma(const struct builder *builder);

#endif
