/* What an elementary item's PICTURE and USAGE say about its bytes. */
#ifndef COBZ_SCHEMA_FIELD_TYPE_H
#define COBZ_SCHEMA_FIELD_TYPE_H

#include <stdbool.h>
#include <stdint.h>

/* The numbers of both enums are stored in files. */
enum field_kind {
    FIELD_TEXT = 0,   /* PIC A, PIC X and alphanumeric-edited */
    FIELD_ZONED = 1,  /* PIC 9 with USAGE DISPLAY or NATIONAL */
    FIELD_PACKED = 2, /* COMP-3 */
    FIELD_BINARY = 3, /* COMP, COMP-4, COMP-5, COMP-9, COMP-X */
    FIELD_EDITED = 4, /* numeric-edited, and external floating point */
    FIELD_FLOAT = 5,  /* COMP-1, COMP-2 */
    FIELD_DBCS = 6,   /* PIC G */
    FIELD_OPAQUE = 7, /* INDEX, pointers and PIC X COMP */
    FIELD_KINDS
};

enum field_sign {
    SIGN_NONE = 0,
    SIGN_TRAILING = 1, /* also any signed packed, binary or edited number */
    SIGN_LEADING = 2,
    SIGN_TRAILING_SEPARATE = 3,
    SIGN_LEADING_SEPARATE = 4,
    FIELD_SIGNS
};

#define FIELD_MAX_DIGITS 38

struct field_type {
    uint32_t size; /* in bytes, of one occurrence */
    enum field_kind kind;
    enum field_sign sign;
    uint8_t digits;       /* digit positions that are stored, so without P */
    int16_t scale;        /* the value is the stored digits times 10 to the power of -scale */
    bool alphabetic;      /* PIC A alone */
    bool national;        /* text, zoned or edited with two bytes a position, in UTF-16 */
    bool utf8;            /* PIC U: in UTF-8, whatever the code page of the file */
    bool native;          /* COMP-5: in the byte order of the machine that wrote it */
    bool low_byte_first;  /* COMP-9: little-endian on any machine */
    bool full_range;      /* COMP-5 and COMP-X: the size limits the value, not the PICTURE */
    bool no_sign_nibble;  /* COMP-6: packed digits alone */
    bool justified;       /* JUSTIFIED RIGHT */
    bool blank_when_zero; /* BLANK WHEN ZERO */
    bool decimal_comma;   /* in `mask` the comma is the decimal point */
    const char *mask;     /* edited items: the upper-case PICTURE with repeats written out */
    const struct edit_pattern *pattern; /* of the mask; NULL if it is yet to be worked out */
};

static inline bool field_is_number(const struct field_type *type)
{
    return type->kind >= FIELD_ZONED && type->kind <= FIELD_FLOAT;
}

/* Any number but COMP-1 and COMP-2. */
static inline bool field_is_exact_number(const struct field_type *type)
{
    return type->kind >= FIELD_ZONED && type->kind <= FIELD_EDITED;
}

/* COMP, COMP-4 or BINARY. */
static inline bool field_is_comp(const struct field_type *type)
{
    return type->kind == FIELD_BINARY && !type->native && !type->low_byte_first &&
           !type->full_range;
}

/* The digits that a number's bytes may hold, which can be more than its PICTURE has. A bit is
 * 0.30103 of a digit. */
static inline int field_digit_room(const struct field_type *type)
{
    return type->kind == FIELD_BINARY   ? (int)(type->size * 8 * 30103 / 100000 + 1)
           : type->kind == FIELD_PACKED ? (int)(2 * type->size - !type->no_sign_nibble)
                                        : type->digits;
}

/* The type with all the digits that its bytes have room for. Writing with it takes the binary and
 * packed values that are read as NUMBER_TOO_LARGE. */
static inline struct field_type field_widened(const struct field_type *type)
{
    struct field_type wide = *type;

    if (type->kind == FIELD_BINARY)
        wide.digits = FIELD_MAX_DIGITS;
    else if (type->kind == FIELD_PACKED && type->digits < FIELD_MAX_DIGITS)
        wide.digits = (uint8_t)(2 * type->size - !type->no_sign_nibble);
    return wide;
}

#endif
