/* Runs gnuplot, with no shell, and keeps a user's text from being taken for its commands. */
#ifndef UI_PLOT_GNUPLOT_H
#define UI_PLOT_GNUPLOT_H

#include "base/text.h"

/* Runs the script and appends what it prints. No file name is ever passed to gnuplot. */
bool gnuplot_run(struct text *output, const struct text *script, struct error *err);

/* Appends a string constant that shows these bytes, or the start of them if they are many. */
void gnuplot_quote(struct text *script, const char *bytes, size_t length);

#endif
