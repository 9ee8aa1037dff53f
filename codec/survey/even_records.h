/* Records of one length, which can be stepped through without a cursor. */
#ifndef COBZ_CODEC_SURVEY_EVEN_RECORDS_H
#define COBZ_CODEC_SURVEY_EVEN_RECORDS_H

#include "codec/records/cursor.h"

/* From one record of the usual length to the next; 0 if the framing has more than line ends. */
static inline size_t even_stride(const struct framing *framing)
{
    if (framing->record_length == 0 || framing->prefix_size > 0 || framing->form != RECORD_PLAIN ||
        (framing->kind != FRAMING_FIXED && !framing_has_lines(framing)))
        return 0;
    return framing->record_length + framing_line_end_size(framing);
}

/* Whether such a record ends at `end`, with the framing's line end of `tail` bytes. */
static inline bool ends_evenly_at(const struct framing *framing, const uint8_t *end, size_t tail)
{
    if (tail == 2)
        return end[0] == CARRIAGE_RETURN && end[1] == framing->line_end;
    return tail == 0 ||
           (end[0] == framing->line_end && (end[-1] != CARRIAGE_RETURN || framing->rigid));
}

#endif
