/* How the machine that wrote a file spelled its characters and numbers. */
#ifndef COBZ_SCHEMA_ENCODING_H
#define COBZ_SCHEMA_ENCODING_H

#include "base/cp037.h"
#include "base/error.h"
#include "base/span.h"

/* All that compression knows of an encoding. The numbers are stored in files. */
enum family {
    FAMILY_ASCII = 0,
    FAMILY_EBCDIC = 1,
};

/* How an ASCII zoned number is written with its sign. Both are always read. */
enum overpunch {
    OVERPUNCH_IBM = 0,   /* { and A-I for plus, } and J-R for minus */
    OVERPUNCH_ASCII = 1, /* plain digits for plus, p-y for minus */
};

#define ENCODING_NAME_SIZE 32
#define NO_CHARACTER 0xFFFD

struct encoding {
    char name[ENCODING_NAME_SIZE]; /* "ascii", "latin1", "cp037" and so on */
    enum family family;
    enum overpunch overpunch;
    bool little_endian;       /* COMP-5, and IEEE floats */
    bool ieee_float;          /* COMP-1 and COMP-2, which are otherwise IBM hexadecimal */
    bool multibyte;           /* UTF-8, or a page with shifts such as cp930 */
    uint32_t to_unicode[256]; /* for single bytes; NO_CHARACTER where the page has none */
};

/* Sets the name, family and table, and the rest to IBM's ways. ascii, latin1, utf-8 and cp037 are
 * built in; other names go to iconv. An unknown name is a usage error. */
bool encoding_open(struct encoding *encoding, const char *name, cobz_error *error);

/* The same for an open encoding, which keeps its ways with numbers. */
bool encoding_change_page(struct encoding *encoding, const char *name, cobz_error *error);

/* The single byte for a Unicode character, or -1 if the page has none. */
int encoding_byte(const struct encoding *encoding, uint32_t character);

static inline uint8_t family_byte(enum family family, char ascii)
{
    return family == FAMILY_EBCDIC ? latin1_to_cp037[(uint8_t)ascii] : (uint8_t)ascii;
}

static inline uint8_t family_character(enum family family, uint8_t byte)
{
    return family == FAMILY_EBCDIC ? cp037_to_latin1[byte] : byte;
}

static inline uint8_t family_blank(enum family family)
{
    return family == FAMILY_EBCDIC ? 0x40 : 0x20;
}

static inline uint8_t family_zero(enum family family)
{
    return family == FAMILY_EBCDIC ? 0xF0 : 0x30;
}

#endif
