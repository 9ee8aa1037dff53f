/* Writes text, zoned, packed and binary fields in code page 037. */
#include "samples/generator/ebcdic.h"

#include "base/word.h"
#include "schema/encoding.h"

#define SECONDS_IN_DAY 86400

static uint8_t sign_nibble(int64_t value)
{
    return value < 0 ? 0xD : 0xC;
}

void ebcdic_text(struct buffer *out, size_t size, const char *text)
{
    uint8_t *field = buffer_extend(out, size);

    for (size_t i = 0; field && i < size; i++)
        field[i] = family_byte(FAMILY_EBCDIC, *text ? *text++ : ' ');
}

void ebcdic_zoned(struct buffer *out, size_t size, uint64_t value)
{
    uint8_t *field = buffer_extend(out, size);

    for (; field && size > 0; value /= 10)
        field[--size] = 0xF0 | value % 10;
}

void ebcdic_signed_zoned(struct buffer *out, size_t size, int64_t value)
{
    ebcdic_zoned(out, size - 1, magnitude_of(value) / 10);
    buffer_put_byte(out, sign_nibble(value) << 4 | magnitude_of(value) % 10);
}

void ebcdic_packed(struct buffer *out, size_t size, int64_t value)
{
    uint8_t *field = buffer_extend(out, size);
    uint8_t low = sign_nibble(value);

    for (uint64_t rest = magnitude_of(value); field && size > 0; rest /= 100) {
        field[--size] = rest % 10 << 4 | low;
        low = rest / 10 % 10;
    }
}

void ebcdic_binary(struct buffer *out, size_t size, int64_t value)
{
    while (size-- > 0)
        buffer_put_byte(out, (uint8_t)((uint64_t)value >> 8 * size));
}

struct tm calendar_day(int day)
{
    time_t seconds = (time_t)day * SECONDS_IN_DAY;
    struct tm date = {0};

    gmtime_r(&seconds, &date);
    return date;
}

uint32_t calendar_yyyymmdd(int day)
{
    struct tm date = calendar_day(day);

    return (date.tm_year + 1900) * 10000 + (date.tm_mon + 1) * 100 + date.tm_mday;
}
