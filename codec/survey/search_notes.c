/* The lines of a survey's notes. */
#include "codec/survey/search_notes.h"

#include "codec/records/framing_text.h"

static void put_places(const struct candidate *candidate, const struct candidate *other,
                       struct buffer *text)
{
    struct framing framing = candidate->framing;

    /* The length of these is measured, and stating it would fix it. */
    if (!framing.rigid && (framing_has_lines(&framing) || framing_has_headers(&framing) ||
                           framing.kind == FRAMING_COMPUTED))
        framing.record_length = 0;
    framing_put_flags(&framing, text);
    if (framing.title_size == 0 && other->framing.title_size > 0)
        buffer_printf(text, " --header 0");
    if (candidate->schema != other->schema)
        put_compiler_flags(candidate->schema, true, text);
}

void search_put_notes(const struct search *search, struct survey_notes *notes)
{
    const struct candidate *best = &search->best;
    const struct candidate *second = &search->second;

    notes->ends_unevenly = !best->score.ends_evenly;
    if (!search->given)
        return;
    if (second->score.cost < INT64_MAX &&
        second->score.cost - best->score.cost < (int64_t)TOSS_UP_BITS * BIT &&
        score_is_exact(&second->score, &second->framing)) {
        buffer_printf(&notes->toss_ups, "the file was read with ");
        put_places(best, second, &notes->toss_ups);
        buffer_printf(&notes->toss_ups, ", but fits the copybook in another way as well (try ");
        put_places(second, best, &notes->toss_ups);
        buffer_printf(&notes->toss_ups, ")");
        buffer_put_byte(&notes->toss_ups, 0);
    }
    size_t part = length_within_records(search);

    if (part > 0) {
        buffer_printf(&notes->toss_ups,
                      "each record of %u bytes may be several: its text has control characters, "
                      "and the bytes repeat every %zu (try --record-length %zu)",
                      best->framing.record_length, part, part);
        buffer_put_byte(&notes->toss_ups, 0);
    }
    if (best->schema == search->given)
        return;
    buffer_printf(
        &notes->guesses,
        "the records do not fit the copybook as IBM's compiler lays it out, so it was read with");
    put_compiler_flags(best->schema, false, &notes->guesses);
    buffer_printf(&notes->guesses, "; state that to confirm it");
    buffer_put_byte(&notes->guesses, 0);
}

static void put_skipped(const char *where, uint32_t size, const char *of, const char *flag,
                        bool may_be_records, struct survey_notes *notes)
{
    buffer_printf(&notes->guesses, "the %s %u byte%s%s %s taken for a %s, and %s in no field; ",
                  where, size, size == 1 ? "" : "s", of, size == 1 ? "was" : "were", flag,
                  size == 1 ? "is" : "are");
    if (may_be_records)
        buffer_printf(&notes->guesses, "--%s %u confirms it (try --%s 0)", flag, size, flag);
    else
        buffer_printf(&notes->guesses, "check that, and state the size with --%s", flag);
    buffer_put_byte(&notes->guesses, 0);
    notes->skips_bytes = true;
}

static void put_type_doubt(const struct survey *survey, struct buffer *lines)
{
    type_doubt_describe(survey, lines);
    if (survey->type_doubt.kind == TYPE_DOUBT_TOSS_UP) {
        buffer_printf(lines, " (try ");
        type_doubt_put_flags(survey, lines);
        buffer_printf(lines, ")");
    } else {
        buffer_printf(lines, "; --when can name the field");
    }
    buffer_put_byte(lines, 0);
}

/* A filler may be left off, and trimming takes any part of it. But records that all end in the same
 * part of one, with their blanks, were written with another layout. */
static bool records_end_inside_filler(const struct survey *survey, const struct survey_notes *notes)
{
    const struct schema *schema = survey->schema;
    const struct item *last = &schema->items[schema->item_count - 1];
    size_t length = survey->framing.record_length;

    return survey->padded && survey->framing.kind != FRAMING_FIXED &&
           survey->framing.kind != FRAMING_BLOCKED && !lengths_may_vary(schema) &&
           last->is_filler && last->offset < length && length < last->offset + last->size &&
           notes->evidence.faults[FAULT_LENGTH].count == 0 &&
           !length_rule_of(survey, notes->picks, notes->pick_count).trimmed;
}

void survey_put_notes(const struct survey *survey, const struct options *options,
                      const struct file_sample *sample, struct survey_notes *notes)
{
    const struct framing *framing = &survey->framing;

    if (survey->type_doubt.kind != TYPE_DOUBT_NONE)
        put_type_doubt(survey, &notes->toss_ups);
    if (framing->title_size > (sample_has_mark(sample) ? BYTE_ORDER_MARK_SIZE : 0) &&
        !options->header.is_set)
        put_skipped("first", framing->title_size, "", "header", framing_has_lines(framing), notes);
    if (framing->trailer_size > 0 && !options->trailer.is_set)
        put_skipped("last", framing->trailer_size, "", "trailer", false, notes);
    if (framing->prefix_size > 0 && framing->kind != FRAMING_LENGTH && !options->prefix.is_set)
        put_skipped("first", framing->prefix_size, " of each record", "prefix", false, notes);
    if (!options->record_length && records_end_inside_filler(survey, notes)) {
        buffer_printf(&notes->guesses,
                      "the records end inside the last FILLER, at %u bytes of %u; check that the "
                      "copybook is up to date, and state the length with --record-length",
                      framing->record_length, survey->schema->record_length);
        buffer_put_byte(&notes->guesses, 0);
    }
    if (options->dialect && strcasecmp(options->dialect, "rm") == 0 &&
        survey->schema->features.comp > 0) {
        buffer_printf(&notes->guesses, "COMP was read as binary; where RM/COBOL wrote it with a "
                                       "digit in each byte, the values are wrong");
        buffer_put_byte(&notes->guesses, 0);
    }
}
