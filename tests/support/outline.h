/* What a copybook comes to, in a form that a test can state. All last until the test ends. */
#ifndef COBZ_TESTS_OUTLINE_H
#define COBZ_TESTS_OUTLINE_H

#include "schema/schema.h"
#include "tests/support/scratch.h"

struct reading {
    const char *outline; /* "A@0+4 B@4+2 =6": each field's offset and size, and the record length */
    const char *messages; /* every diagnostic, with the scratch folder left out of file names */
};

/* Reads the text as the file book.cpy in the scratch folder. A refused one has an empty outline. */
struct reading outline_read(struct span text);

/* Fails the test unless the copybook has this outline without a diagnostic, and its stored source
 * gives the same. */
void assert_outline(const char *text, const char *outline);

/* Fails the test unless the copybook is refused, or accepted, with a diagnostic that holds `part`.
 */
void assert_refused(const char *text, const char *part);
void assert_warned(const char *text, const char *part, const char *outline);

/* Fails the test if the copybook is refused. The caller frees the schema. */
struct schema *schema_of(const char *text);

#endif
