/* The frame of a web page, and text in it. */
#ifndef COBZ_CLI_ANALYZE_HTML_H
#define COBZ_CLI_ANALYZE_HTML_H

#define HEAT_STEPS 6 /* the classes h0 to h5, from light to dark */

/* Prints all up to the body's content. The page may load nothing and run no script. */
void html_begin(const char *title);
void html_end(void);

/* Prints any bytes as text that is safe in an element or a quoted attribute. */
void html_text(const char *text);

#endif
