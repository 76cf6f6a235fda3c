/* Where the numbers of a plain table are, judged from its first lines. */
#ifndef IO_IMPORT_TABLES_LAYOUT_H
#define IO_IMPORT_TABLES_LAYOUT_H

#include "io/import/tables/index.h"
#include "io/import/text/input.h"

struct layout {
    enum separator separator;
    bool separator_given; /* by the user, or by Excel's "sep=;" */
    const struct sample_line *lines;
    struct row rows[SAMPLE_LINES]; /* those lines, split */
    size_t count;
    size_t first;                 /* the first row of numbers */
    size_t margin;                /* columns that are empty throughout */
    bool header;                  /* the row before `first` names the columns */
    bool index;                   /* the column after the margin names the rows */
    enum index_evidence evidence; /* for an index, unless the user has said */
};

/* Finds the layout from the sample. It consumes a "sep=" line at the start of the input. */
void layout_init(struct layout *layout, struct input *input, struct import_hints hints);
void layout_clear(struct layout *layout);

static inline size_t layout_first_column(const struct layout *layout) {
    return layout->margin + layout->index;
}

static inline struct rows layout_rows(const struct layout *layout) {
    return (struct rows){layout->rows, layout->count, layout->margin, layout->separator};
}

#endif
