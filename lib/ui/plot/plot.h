/* Pictures of blocks. vs-plot(1) says which block is drawn how. */
#ifndef UI_PLOT_PLOT_H
#define UI_PLOT_PLOT_H

#include "io/stream/stream.h"
#include "ui/plot/strip.h"

/* Finds the format from the ending of a file's name. */
bool plot_format_of(enum plot_format *format, const char *path, struct error *err);

/* Set `request`, and leave the rest zero. */
struct plot {
    struct request request;
    struct scene scene;
    struct strip strip; /* fields take the place of a scene */
    size_t runs;
    struct text picture; /* its bytes, after plot_finish */
};

enum { MOST_SUBJECTS = 3 };

/* The blocks that are drawn under one name. The name "poles" stands for the open-loop, closed-loop
 * and estimator poles together, and "bode" and "nyquist" for views of a transfer function, unless a
 * block has that name. */
struct subject {
    const char *names[MOST_SUBJECTS];
    size_t count;
    enum view { VIEW_PLAIN, VIEW_BODE, VIEW_NYQUIST } view;
};

/* All that the name can stand for, and those of them that a stream has. */
struct subject plot_candidates(const char *name);
bool plot_find(struct subject *subject, const struct stream *stream, const char *name,
               struct error *err);

/* Adds one run to the picture. The stream is not needed afterwards. */
bool plot_add(struct plot *plot, const struct stream *stream, const struct subject *subject,
              const char *run_name, struct error *err);

bool plot_finish(struct plot *plot, struct error *err);
void plot_clear(struct plot *plot);

#endif
