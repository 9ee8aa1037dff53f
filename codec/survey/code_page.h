/* What the bytes of text show about its code page. */
#ifndef COBZ_CODEC_SURVEY_CODE_PAGE_H
#define COBZ_CODEC_SURVEY_CODE_PAGE_H

#include "base/buffer.h"
#include "schema/schema.h"

/* From any bytes, or from the fields of characters in records that have others too. */
enum family family_of_bytes(struct span bytes);
enum family family_of_fields(const struct schema *schema, const struct span *records, size_t count);

/* Whether bytes that should all be characters are plainly those of the other family. */
bool is_in_other_family(enum family family, struct span text);

/* Flags the bytes that are usual in text of the other family, and rare in that of this one. */
void family_mark_foreign(enum family family, bool is_foreign[256]);

/* How many of the first bytes are below X'80'. */
size_t ascii_length(struct span bytes);

static inline bool has_high_bytes(struct span bytes)
{
    return ascii_length(bytes) < bytes.size;
}

enum page_sign {
    SIGN_OF_UTF8,
    SIGN_OF_LATIN1,
    SIGN_OF_CP1252,    /* a byte that is a control character in ISO 8859-1 */
    SIGN_OF_VARIANT,   /* one on which the pages of EBCDIC differ */
    SIGN_OF_BACKSLASH, /* the one of those that is usual amid words in cp037 too */
    PAGE_SIGNS
};

/* All zeros is none. */
struct page_evidence {
    struct page_sighting {
        uint64_t count;
        uint64_t first_record; /* from 1 */
        uint32_t first_item;
        uint8_t variant; /* its row in the table */
    } signs[PAGE_SIGNS];
};

/* Flags the bytes that may be a sign of some page. */
void page_mark_bytes(enum family family, bool is_sign[256]);

/* Looks at the text of one field. What holds control bytes is no text. Returns whether it has a
 * sign. */
bool page_evidence_take(struct page_evidence *evidence, enum family family, struct span text,
                        uint64_t record, uint32_t item);

/* The same for bytes of ASCII's family that are all text, and no field. */
void page_evidence_take_bytes(struct page_evidence *evidence, struct span text);

void page_evidence_add(struct page_evidence *sum, const struct page_evidence *more,
                       uint64_t records_before);

/* The name of the extension of ASCII that the evidence shows, or "ascii". */
const char *page_shown(const struct page_evidence *evidence);

/* If another page than the one taken may be the right one, appends why and the flag for it, and
 * returns where that shows first; else NULL. */
const struct page_sighting *page_put_doubt(const struct page_evidence *evidence, uint64_t records,
                                           const struct encoding *taken, struct buffer *text);

#endif
