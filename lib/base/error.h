/* How the library reports failure: it returns false and describes the cause. */
#ifndef BASE_ERROR_H
#define BASE_ERROR_H

#include <stdbool.h>

/* The exit statuses of every tool. */
enum status { STATUS_DONE = 0, STATUS_NO = 1, STATUS_BAD_INPUT = 2 };

struct error {
    enum status status;
    char message[1024];
};

#define PRINTF_LIKE(text, first) __attribute__((format(printf, text, first)))

void error_set(struct error *err, enum status status, const char *format, ...) PRINTF_LIKE(3, 4);

/* Puts "context: " before the message. */
void error_prefix(struct error *err, const char *format, ...) PRINTF_LIKE(2, 3);

/* These set the error and evaluate to false, for use as `return FAIL_INPUT(err, "...")`. */
#define FAIL_INPUT(err, ...) (error_set(err, STATUS_BAD_INPUT, __VA_ARGS__), false)
#define FAIL_NO(err, ...) (error_set(err, STATUS_NO, __VA_ARGS__), false)

#endif
