/* Lets a variable of an enumerated type receive a choice from a list of names. */
#ifndef BASE_CHOICE_H
#define BASE_CHOICE_H

/* The option tables and stream_get_choice store the index of a name through an `int *`. An
 * enumeration is compatible with int or unsigned, either of which may be written that way. A
 * pointer to anything else does not compile. */
#define AS_CHOICE(pointer) _Generic((pointer), int * : (pointer), unsigned * : (int *)(pointer))

#endif
