/* The look that all pictures share. */
#ifndef UI_PLOT_STYLE_H
#define UI_PLOT_STYLE_H

#include "ui/plot/scene.h"

/* The line type for guides and other marks that carry no data. It follows those of the colours. */
enum { GREY_LINE = COLOURS + 1 };

/* Start a script with the terminal and the colours. The size of a page is in the pixels of a PNG,
 * and that of text is shared out among its panels. */
enum { PAGE_WIDTH = 1000, PAGE_HEIGHT = 700 };
void style_begin_page(struct text *script, enum plot_format format, double width, double height);
void style_begin_text(struct text *script, const struct request *request, size_t panels);

/* Appends `command`, such as "set title", and then a user's text. */
void style_text(struct text *script, const char *command, const char *text);

#endif
