/* Where COPY members are looked for, after the folder of the file that names them. */
#ifndef COBZ_PARSER_INCLUDE_PATH_H
#define COBZ_PARSER_INCLUDE_PATH_H

#include <stddef.h>

struct include_path {
    const char *const *folders;
    size_t count;
};

#endif
