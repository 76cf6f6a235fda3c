/* The linear model of the sheet: see vs-sheet(7). */
#ifndef PLANTS_SHEET_MODEL_MODEL_H
#define PLANTS_SHEET_MODEL_MODEL_H

#include "plants/sheet/model/parameters.h"

/* Adds the matrices and the parameters. `digits` may be 0: enough for every later tool. */
bool model_put(struct stream *stream, const struct model *model, long digits, struct error *err);

#endif
