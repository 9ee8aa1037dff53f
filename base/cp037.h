/* The commonest EBCDIC code page. */
#ifndef COBZ_BASE_CP037_H
#define COBZ_BASE_CP037_H

#include <stdint.h>

/* Code page 037 and ISO 8859-1 hold the same 256 characters. Stored data relies on these tables. */
extern const uint8_t cp037_to_latin1[256];
extern const uint8_t latin1_to_cp037[256];

#endif
