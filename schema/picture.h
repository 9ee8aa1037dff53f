/* What a PICTURE string says, before USAGE has its word. */
#ifndef COBZ_SCHEMA_PICTURE_H
#define COBZ_SCHEMA_PICTURE_H

#include "schema/edited.h"

enum picture_class {
    PICTURE_ALPHABETIC,
    PICTURE_ALPHANUMERIC,
    PICTURE_NUMERIC,
    PICTURE_EDITED,
    PICTURE_NATIONAL,
    PICTURE_DBCS,
    PICTURE_UTF_8,
};

struct picture {
    enum picture_class class;
    uint32_t positions; /* characters that it takes as DISPLAY; UINT32_MAX if far too many */
    unsigned digits;
    int scale;
    bool is_signed;
    bool has_editing;
    bool decimal_comma;
    bool sign_was_separated;
    bool has_inner_sign;              /* as in 999-9999, which makes it text */
    char own_currency;                /* a letter that stands where $ would, or 0 */
    char mask[EDITED_MAX_LENGTH + 1]; /* with repeats written out; empty if too long for that */
};

/* Returns NULL, or what is wrong. `decimal_comma` decides where the picture itself does not. */
const char *picture_read(const char *text, bool decimal_comma, struct picture *picture);

/* S9(3).99 is no COBOL, but layouts written for other tools have it. */
bool picture_has_s_and_point(const struct picture *picture);

/* Turns the S of such a picture into a + before or after the digits. */
void picture_separate_sign(struct picture *picture, bool leading);

/* The digits between a period or comma of the mask and the next one, or the number's end. */
size_t picture_places_after(const struct picture *picture, const char *mark);

#endif
