/* What happens to an unfinished file when a signal ends the command. */
#ifndef COBZ_CLI_SIGNALS_H
#define COBZ_CLI_SIGNALS_H

/* Makes a file-size limit an ordinary write error, as a full disk is. */
void signals_start(void);

/* Between these two calls, no signal that ends the command is delivered to this thread. */
void signals_hold(void);
void signals_release(void);

/* Has this file removed if a signal ends the command; NULL for none. `path` is not copied. */
void signals_remove_on_exit(const char *path);

#endif
