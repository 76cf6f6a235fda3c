/* What the conventional block names mean, as vs-stream(5) lists them. The rest of the stream layer
 * treats all names alike. */
#ifndef IO_STREAM_CONVENTIONS_H
#define IO_STREAM_CONVENTIONS_H

#include "arith/ball/load.h"

/* The scale to which the digits of a block's entries are relative. It is the row's for a name that
 * is not conventional. */
enum local_scale convention_scale(const char *name);

/* The command that makes a block of this name, for use in a message, or NULL if none is known. */
const char *convention_maker(const char *name);

/* The result of an earlier tool without which that command does not make the block, or NULL. */
const char *convention_prerequisite(const char *name);

/* Whether a block of this name tells how a result was reached, so that it may differ between two
 * good runs. */
bool convention_is_diagnostic(const char *name);

/* The k-th conventional name, or NULL past the last. */
const char *convention_name(size_t k);

bool convention_is_known(const char *name);

/* False if a block of this name is never computed from `source`, even by a tool that has read it.
 */
bool convention_may_depend(const char *name, const char *source);

/* The number of leading columns, such as t or omega, that say when or where a row applies. They are
 * not results, and set no scale for the other columns. `labels` may be NULL. */
size_t convention_keys(const char *name, const char *labels);

/* Whether `name`, which is not empty, is in a list that is separated by spaces, or NULL. */
bool name_is_listed(const char *name, const char *list);

#endif
