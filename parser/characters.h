/* The bytes of a copybook, however it was saved, as plain UTF-8 lines. */
#ifndef COBZ_PARSER_CHARACTERS_H
#define COBZ_PARSER_CHARACTERS_H

#include "base/buffer.h"

#define MAX_SOURCE_MIB 8 /* of all the files together, and again after REPLACING */
#define MAX_SOURCE_BYTES ((size_t)MAX_SOURCE_MIB << 20)

/* Appends lines that each end in LF. Outside quotes, tabs are written out and a word processor's
 * blanks, dashes and quotes become ASCII. Stops once the text is over MAX_SOURCE_BYTES. */
void characters_decode(struct span bytes, struct buffer *text);

/* What must stand before decoded text so that decoding it again changes nothing: a byte order mark
 * if it could pass for EBCDIC or for cards, and else nothing. */
struct span characters_heading(struct span text);

/* How many characters UTF-8 text holds. */
size_t characters_count(struct span text);

/* How many bytes its first `count` characters take; all of them if there are fewer. */
size_t characters_size(struct span text, size_t count);

#endif
