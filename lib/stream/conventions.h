/* What the conventional block names mean, as vs-stream(5) lists them. The rest of the stream layer
 * treats all names alike. */
#ifndef STREAM_CONVENTIONS_H
#define STREAM_CONVENTIONS_H

#include "ball/load.h"

/* The scale to which the digits of a block's entries are relative. It is the row's for a name that
 * is not conventional. */
enum local_scale convention_scale(const char *name);

/* The command that makes a block of this name, for use in a message, or NULL if none is known. */
const char *convention_maker(const char *name);

/* Whether a block of this name tells how a result was reached, so that it may differ between two
 * good runs. */
bool convention_is_diagnostic(const char *name);

#endif
