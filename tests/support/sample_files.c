/* Puts a sample's records and its copybook where the shell's lines find them. */
#include "tests/support/sample_files.h"

#include "tests/support/scratch.h"

struct span sample_files_write(const struct sample *sample, size_t records)
{
    struct buffer data = {0};

    sample_generate(sample, 1, records, &data);
    scratch_write("layout.cpy", scratch_load(scratch_format("samples/%s.cpy", sample->name)));
    scratch_write("data.dat", buffer_span(&data));
    return scratch_keep(&data);
}
