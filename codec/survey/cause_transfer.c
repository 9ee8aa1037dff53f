/* Recognises a file that was changed on its way: translated by a text-mode transfer, or packed. */
#include "codec/survey/causes.h"

/* Translates the sample back, from UTF-8 if `widened`, and takes out the CR before each LF if
 * asked. */
static void untranslate(struct diagnosis *job, const uint8_t *table, bool widened,
                        bool drop_returns)
{
    struct span bytes = job->sample.bytes;

    buffer_clear(&job->mended);
    for (size_t i = 0; i < bytes.size; i++) {
        uint8_t byte = bytes.data[i];

        if (widened && (byte & 0xFE) == 0xC2 && i + 1 < bytes.size)
            byte = (uint8_t)(byte << 6) | (bytes.data[++i] & 0x3F);
        if (!drop_returns || byte != '\r' || i + 1 == bytes.size || bytes.data[i + 1] != '\n')
            buffer_put_byte(&job->mended, table ? table[byte] : byte);
    }
}

/* Translation tables differ in just the bytes that packed numbers are made of, so undoing it with
 * ours mends many of them, not all. */
static bool is_mended_by(struct diagnosis *job, const uint8_t *table, bool widened)
{
    struct options options = diagnosis_open_options(job);
    struct audit audit;

    untranslate(job, table, widened, false);
    audit = diagnosis_try(job, &options, buffer_span(&job->mended));
    return audit.valid_numbers > job->audit.valid_numbers &&
           (uint64_t)audit.bad_numbers * job->audit.records * 2 <
               (uint64_t)job->audit.bad_numbers * audit.records;
}

bool blame_transfer(struct diagnosis *job)
{
    bool is_ascii = job->survey->encoding.family == FAMILY_ASCII;
    const uint8_t *table = is_ascii ? latin1_to_cp037 : cp037_to_latin1;
    struct options options = diagnosis_open_options(job);
    const char *harm = "translated the packed fields as if they were text";

    if (job->audit.bad_packed == 0)
        return false;
    if (!is_mended_by(job, table, false) && !is_mended_by(job, latin1_to_cp037, true)) {
        harm = "put a carriage return before every line feed byte";
        untranslate(job, NULL, false, true);
        if (job->mended.size == job->sample.bytes.size ||
            !diagnosis_fits(job, &options, buffer_span(&job->mended)))
            return false;
    }
    buffer_printf(job->hint, "a text-mode transfer has %s; fetch the file again in binary mode",
                  harm);
    return true;
}

/* A transfer that replaced what it could not translate cannot be undone, but has its own look. */
bool blame_lossy_transfer(struct diagnosis *job)
{
    const struct audit *audit = &job->audit;

    if (job->survey->encoding.family != FAMILY_ASCII || audit->records < TRIED_RECORDS ||
        audit->bad_packed * 2 <= audit->packed ||
        (audit->bad_numbers - audit->bad_packed) * 8 > audit->records || audit->wrong_lengths > 1)
        return false;
    buffer_printf(job->hint,
                  "the text is ASCII and most packed fields fail, as after a text-mode transfer; "
                  "fetch the file again in binary mode");
    return true;
}

bool blame_wrapping(struct span sample, struct buffer *hint)
{
    static const struct {
        const char *tool;
        size_t offset;
        const char *magic;
    } wrappings[] = {
        {"gzip", 0, "\x1F\x8B\x08"},
        {"zstd", 0, "\x28\xB5\x2F\xFD"},
        {"xz", 0, "\xFD\x37\x7A\x58\x5A"},
        {"zip", 0, "PK\x03\x04"},
        {"bzip2", 4, "1AY&SY"},
        {"TSO TRANSMIT", 2, "\xC9\xD5\xD4\xD9\xF0\xF1"}, /* INMR01 */
    };

    for (size_t i = 0; i < COUNT_OF(wrappings); i++) {
        struct span magic = span_of_string(wrappings[i].magic);

        if (span_equal(span_slice(sample, wrappings[i].offset, magic.size), magic)) {
            buffer_printf(hint, "the file was packed with %s; unpack it first", wrappings[i].tool);
            return true;
        }
    }
    return false;
}
