/* Generated sample files in a test's scratch folder. */
#ifndef COBZ_TESTS_SAMPLE_FILES_H
#define COBZ_TESTS_SAMPLE_FILES_H

#include "samples/generator/generator.h"

/* Writes data.dat and layout.cpy, and returns the data, which lasts until the test ends. */
struct span sample_files_write(const struct sample *sample, size_t records);

#endif
