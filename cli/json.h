/* Printing a report as JSON. */
#ifndef COBZ_CLI_JSON_H
#define COBZ_CLI_JSON_H

#include <jansson.h>

/* A string of `text`. If that is not UTF-8, its bytes past ASCII become question marks. */
json_t *json_text(const char *text);

/* Prints and releases `report`; NULL means that memory ran out. Returns the exit status. */
int print_json(json_t *report);

#endif
