/* Appending fields as IBM COBOL stores them. Sizes are in bytes, and what does not fit is cut, as
 * MOVE cuts it. This shares no logic with schema/, so that tests can check one by the other. */
#ifndef COBZ_SAMPLES_EBCDIC_H
#define COBZ_SAMPLES_EBCDIC_H

#include "base/buffer.h"

#include <time.h>

void ebcdic_text(struct buffer *out, size_t size, const char *text);
void ebcdic_zoned(struct buffer *out, size_t size, uint64_t value);
void ebcdic_signed_zoned(struct buffer *out, size_t size, int64_t value);
void ebcdic_packed(struct buffer *out, size_t size, int64_t value);
void ebcdic_binary(struct buffer *out, size_t size, int64_t value);

/* Days count from 1 January 1970. */
struct tm calendar_day(int day);
uint32_t calendar_yyyymmdd(int day);

#endif
