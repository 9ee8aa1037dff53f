/* The bytes of a text field as UTF-8, and back. */
#ifndef COBZ_SCHEMA_TEXT_H
#define COBZ_SCHEMA_TEXT_H

#include "base/buffer.h"
#include "schema/encoding.h"
#include "schema/field_type.h"

#include <iconv.h>

/* A thread needs one of its own. All zeros is closed. */
struct text_coder {
    const struct encoding *encoding;
    uint32_t characters[256];
    bool is_utf8;
    bool converts; /* through iconv, for a page with double bytes */
    iconv_t reader;
    iconv_t writer;
    struct buffer shifted;
};

bool text_coder_open(struct text_coder *coder, const struct encoding *encoding, cobz_error *error);
void text_coder_close(struct text_coder *coder);

/* Appends the text without its trailing blanks, and an INDEX or a pointer in hexadecimal. False if
 * some bytes are no character, and U+FFFD stands for them. */
bool text_read(struct text_coder *coder, const struct field_type *type, const uint8_t *bytes,
               struct buffer *text);

enum text_fit {
    TEXT_FITS,
    TEXT_TOO_LONG,
    TEXT_NO_CHARACTER,
};

/* Writes `type->size` bytes, padded with blanks. `*lacking` is set for TEXT_NO_CHARACTER. */
enum text_fit text_write(struct text_coder *coder, const struct field_type *type, struct span text,
                         uint8_t *bytes, struct span *lacking);

#endif
