/* Setting up the process's heap for jobs that last milliseconds. */
#ifndef COBZ_CLI_HEAP_H
#define COBZ_CLI_HEAP_H

/* Call it before any thread starts. It changes speed alone, and does nothing without glibc. */
void heap_start(void);

#endif
