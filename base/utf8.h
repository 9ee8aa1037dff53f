/* Single characters of UTF-8. */
#ifndef COBZ_BASE_UTF8_H
#define COBZ_BASE_UTF8_H

#include "base/span.h"

#define HIGH_SURROGATE 0xD800
#define LOW_SURROGATE 0xDC00

static inline bool is_surrogate(uint32_t character)
{
    return (character & ~0x7FFU) == HIGH_SURROGATE;
}

/* The size of the well-formed character that starts the text, which is not empty; or 0. */
static inline size_t utf8_take(struct span text, uint32_t *character)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    uint8_t first = text.data[0];
    size_t size = 1 + (first >= 0xC0) + (first >= 0xE0) + (first >= 0xF0);

    *character = size == 1 ? first : first & (0x7FU >> size);
    if (size > text.size || (first & 0xC0) == 0x80 || first > 0xF4)
        return 0;
    for (size_t i = 1; i < size; i++) {
        if ((text.data[i] & 0xC0) != 0x80)
            return 0;
        *character = *character << 6 | (text.data[i] & 0x3F);
    }
    return *character < least[size] || *character > 0x10FFFF || is_surrogate(*character) ? 0 : size;
}

/* Writes up to four bytes, and returns their end. */
static inline uint8_t *utf8_put(uint8_t *to, uint32_t character)
{
    unsigned more = (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);

    *to++ = (uint8_t)(more ? 0xFF80U >> more : 0) | character >> 6 * more;
    while (more-- > 0)
        *to++ = 0x80 | (character >> 6 * more & 0x3F);
    return to;
}

#endif
