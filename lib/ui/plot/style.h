/* The look that all pictures share. */
#ifndef UI_PLOT_STYLE_H
#define UI_PLOT_STYLE_H

#include "ui/plot/scene.h"

/* The line type for guides and other marks that carry no data. It follows those of the colours. */
enum { GREY_LINE = COLOURS + 1 };

/* Starts a script with the terminal and the colours. A picture with several rows of panels is made
 * taller, and text is shared out among them. */
void style_begin(struct text *script, const struct request *request, size_t panel_rows);

/* Appends `command`, such as "set title", and then a user's text. */
void style_text(struct text *script, const char *command, const char *text);

#endif
