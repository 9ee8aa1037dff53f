/* Names the likely cause when a file does not fit its copybook. */
#include "codec/survey/diagnosis.h"

#include <inttypes.h>

bool diagnose_misfit(const struct survey *survey, const struct layout *layout,
                     const struct options *options, struct chunk sample, uint64_t file_size,
                     struct buffer *hint)
{
    uint32_t length = survey->framing.record_length;

    (void)layout;
    (void)options;
    (void)sample;
    if (survey->framing.kind != FRAMING_FIXED || length == 0 || file_size == UNKNOWN_SIZE ||
        length >= survey->schema->record_length || file_size % length != 0 ||
        survey->types.count > 0)
        return false;
    buffer_printf(hint, "the records have %" PRIu32 " bytes, and the copybook describes %" PRIu32,
                  length, survey->schema->record_length);
    return true;
}
