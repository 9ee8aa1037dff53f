/* The page's map of the record. */
#ifndef COBZ_CLI_ANALYZE_RECORD_MAP_H
#define COBZ_CLI_ANALYZE_RECORD_MAP_H

#include "cli/analyze/report.h"

/* Each field links to the element whose id is "f" and its item's number. */
void print_record_map(const struct report *report);

#endif
