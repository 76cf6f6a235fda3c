/* libmatio is loaded when a MAT file is first read, and is not linked. With HDF5 it brings in some
 * thirty other libraries, which would slow the start of every tool. */
#include "io/binary/matfile.h"

#if defined(WITHOUT_MATIO) || !__has_include(<matio.h>)

bool matfile_visit(const char *path, variable_visitor *visit, void *context, struct error *err) {
    (void)path, (void)visit, (void)context;
    return FAIL_INPUT(err, "this build cannot read MAT files, because libmatio was missing; "
                           "install it with 'make deps' and build again");
}

#else

#include "io/binary/array.h"
#include "io/binary/framing.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <matio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

/* The Makefile gives the versioned name, so that the library loaded matches the header. */
#ifndef MATIO_LIBRARY
#define MATIO_LIBRARY "libmatio.so"
#endif

/* clang-format off */
#define MATIO_FUNCTIONS(X) \
    X(Mat_LogInitFunc) X(Mat_Open) X(Mat_Close) \
    X(Mat_VarReadNextInfo) X(Mat_VarReadDataAll) X(Mat_VarFree) \
    X(Mat_VarGetNumberOfFields) X(Mat_VarGetStructFieldnames) X(Mat_VarGetStructFieldByIndex)
/* clang-format on */

static struct {
#define DECLARE(name) __typeof__(name) *(name);
    MATIO_FUNCTIONS(DECLARE)
    uncompress_function *uncompress; /* from the zlib that libmatio uses, if it does */
    bool loaded;
    char complaint[200]; /* the first error that libmatio has logged since it was last emptied */
} matio;

static void keep_complaint(int level, const char *message) {
    if (!*matio.complaint && (level & (MATIO_LOG_LEVEL_ERROR | MATIO_LOG_LEVEL_CRITICAL)))
        snprintf(matio.complaint, sizeof matio.complaint, "%.*s", (int)strcspn(message, "\n"),
                 message);
}

/* Older releases of libmatio ask for this signature.
 * NOLINTNEXTLINE(readability-non-const-parameter) */
static void keep_mutable_complaint(int level, char *message) {
    keep_complaint(level, message);
}

static bool fail_in_library(struct error *err) {
    return FAIL_INPUT(err, "libmatio cannot read it%s%s", *matio.complaint ? ": " : "",
                      matio.complaint);
}

/* ISO C has no conversion from an object pointer to a function pointer, so the bytes are copied. */
static bool find_function(void *pointer, void *library, const char *name) {
    void *address = dlsym(library, name);
    memcpy(pointer, &address, sizeof address);
    return address != NULL;
}

static bool load_library(struct error *err) {
    if (matio.loaded)
        return true;
    void *library = dlopen(MATIO_LIBRARY, RTLD_LAZY);
#define FIND(name) &&find_function(&matio.name, library, #name)
    if (!(library MATIO_FUNCTIONS(FIND)))
        return FAIL_INPUT(err, "a MAT file needs libmatio, which 'make deps' installs: %s",
                          dlerror());
    find_function(&matio.uncompress, library, "uncompress");
    typedef int old_registration(const char *, void (*)(int, char *));
    matio.Mat_LogInitFunc("vs", _Generic(matio.Mat_LogInitFunc, old_registration *
                                         : keep_mutable_complaint, default
                                         : keep_complaint));
    return matio.loaded = true;
}

static bool find_element_type(struct element_type *type, enum matio_types given) {
    static const struct element_type TYPES[] = {
        [MAT_T_INT8] = {ELEMENT_SIGNED, 1},  [MAT_T_UINT8] = {ELEMENT_UNSIGNED, 1},
        [MAT_T_INT16] = {ELEMENT_SIGNED, 2}, [MAT_T_UINT16] = {ELEMENT_UNSIGNED, 2},
        [MAT_T_INT32] = {ELEMENT_SIGNED, 4}, [MAT_T_UINT32] = {ELEMENT_UNSIGNED, 4},
        [MAT_T_INT64] = {ELEMENT_SIGNED, 8}, [MAT_T_UINT64] = {ELEMENT_UNSIGNED, 8},
        [MAT_T_SINGLE] = {ELEMENT_FLOAT, 4}, [MAT_T_DOUBLE] = {ELEMENT_FLOAT, 8},
    };
    if ((size_t)given >= sizeof TYPES / sizeof *TYPES)
        return false;
    *type = (struct element_type){TYPES[given].kind, TYPES[given].size, HOST_IS_BIG_ENDIAN};
    return type->size > 0;
}

/* Puts element k of `data`, which for a complex matrix is a pair of arrays. */
static bool put_element(struct array *a, size_t i, size_t j, const void *data, bool is_complex,
                        size_t k, struct error *err) {
    const size_t offset = k * a->type.size;
    const mat_complex_split_t *parts = data;
    if (!is_complex)
        return array_put(a, i, j, (const char *)data + offset, NULL, err);
    return parts->Re && parts->Im ? array_put(a, i, j, (const char *)parts->Re + offset,
                                              (const char *)parts->Im + offset, err)
                                  : fail_in_library(err);
}

static bool put_dense(struct array *a, const matvar_t *v, struct error *err) {
    const size_t rows = a->matrix.rows, cols = a->matrix.cols;
    if (v->nbytes < rows * cols * a->type.size)
        return fail_in_library(err);
    for (size_t i = 0; i < rows; i++)
        for (size_t j = 0; j < cols; j++)
            if (!put_element(a, i, j, v->data, v->isComplex, i + j * rows, err))
                return false;
    return true;
}

/* Column j has the entries from jc[j] up to jc[j + 1], and ir has their rows. */
static bool put_sparse(struct array *a, const matvar_t *v, struct error *err) {
    const mat_sparse_t *s = v->data;
    if (!s->jc || s->njc != a->matrix.cols + 1 || s->jc[0] != 0)
        return FAIL_INPUT(err, "its list of columns is damaged");
    for (size_t j = 0; j < a->matrix.cols; j++) {
        if (s->jc[j] > s->jc[j + 1])
            return FAIL_INPUT(err, "its list of columns is damaged");
        for (size_t k = s->jc[j]; k < s->jc[j + 1]; k++) {
            if (!s->ir || !s->data || k >= s->nir || k >= s->ndata || s->ir[k] >= a->matrix.rows)
                return FAIL_INPUT(err, "its list of entries is damaged");
            if (!put_element(a, s->ir[k], j, s->data, v->isComplex, k, err))
                return false;
        }
    }
    return true;
}

/* A variable or one of its fields. The data of the whole variable is read when it is first needed.
 */
struct place {
    mat_t *file;
    matvar_t *whole, *part;
    bool *has_data;
};

static bool check_matrix(const matvar_t *v, struct error *err) {
    const double stored =
        v->class_type == MAT_C_SPARSE ? 0 : (double)v->dims[0] * (double)v->dims[1];
    return array_check_size(v->dims[0], v->dims[1], stored, err);
}

/* The check is made again with the data, since only that has the shape of a sparse matrix in a file
 * of level 4. */
static bool read_matrix(struct decimals *d, const struct variable *variable, struct error *err) {
    const struct place *at = variable->source;
    const matvar_t *v = at->part;
    if (!check_matrix(v, err))
        return false;
    *matio.complaint = '\0';
    *at->has_data = *at->has_data || matio.Mat_VarReadDataAll(at->file, at->whole) == 0;
    struct array array = {.matrix = {.rows = v->dims[0], .cols = v->dims[1]}};
    if (!*at->has_data || *matio.complaint || !v->data ||
        !find_element_type(&array.type, v->data_type))
        return fail_in_library(err);
    const bool ok =
        check_matrix(v, err) &&
        (v->class_type == MAT_C_SPARSE ? put_sparse(&array, v, err) : put_dense(&array, v, err)) &&
        array_finish(d, &array, err);
    array_clear(&array);
    return ok;
}

/* Returns NULL for a matrix of numbers, and otherwise what the variable is. */
static const char *describe(const matvar_t *v) {
    if (v->class_type == MAT_C_CHAR)
        return "text";
    if (v->class_type == MAT_C_CELL)
        return "a cell array";
    if (v->class_type == MAT_C_STRUCT)
        return "an array of structures";
    if (v->class_type < MAT_C_SPARSE || v->class_type > MAT_C_UINT64 || v->rank < 2 || !v->dims)
        return v->class_type == MAT_C_FUNCTION ? "a function" : "an object";
    for (int k = 2; k < v->rank; k++)
        if (v->dims[k] != 1)
            return "an array of more than two dimensions";
    return v->dims[0] == 0 || v->dims[1] == 0 ? "empty" : NULL;
}

struct walk {
    variable_visitor *visit;
    void *context;
    struct text name;
    struct error *err;
};

static bool visit_part(struct walk *w, struct place at) {
    const matvar_t *v = at.part;
    if (v->class_type != MAT_C_STRUCT || v->rank != 2 || v->dims[0] * v->dims[1] != 1)
        return w->visit(w->context, &(struct variable){w->name.data, describe(v), read_matrix, &at},
                        w->err);
    char *const *fields = matio.Mat_VarGetStructFieldnames(v);
    const size_t length = w->name.length;
    for (size_t k = 0; fields && k < matio.Mat_VarGetNumberOfFields(at.part); k++) {
        struct place field = at;
        field.part = matio.Mat_VarGetStructFieldByIndex(at.part, k, 0);
        w->name.length = length;
        text_printf(&w->name, ".%s", fields[k] ? fields[k] : "");
        if (field.part && !visit_part(w, field))
            return false;
    }
    return true;
}

/* MATLAB keeps the contents of its objects in an array of bytes without a name, which is no
 * variable of the user's. libmatio does not find the names of the objects themselves. */
static bool visit_variables(struct walk *w, mat_t *file, const struct text *states) {
    static const char MISFILED[] = "sparse and logical, which Octave saves wrongly; use double()";
    size_t count = 0;
    bool ok = true;
    for (matvar_t *v; ok && (v = matio.Mat_VarReadNextInfo(file)); count++) {
        const bool named = v->name && *v->name;
        bool has_data = false;
        w->name.length = 0;
        text_puts(&w->name, named ? v->name : "a variable");
        if (count < states->length && states->data[count] == VARIABLE_MISFILED)
            ok = w->visit(w->context, &(struct variable){w->name.data, MISFILED}, w->err);
        else if (named || v->class_type != MAT_C_UINT8)
            ok = visit_part(w, (struct place){file, v, v, &has_data});
        matio.Mat_VarFree(v);
        *matio.complaint = '\0';
    }
    return ok && ((count >= states->length && !*matio.complaint) || fail_in_library(w->err));
}

static bool check_whole(struct text *variables, const char *path, struct error *err) {
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return FAIL_INPUT(err, "a MAT file cannot be read from a pipe; give the name of the file");
    const size_t length = (size_t)status.st_size;
    const int file = open(path, O_RDONLY);
    void *bytes = file < 0 ? MAP_FAILED : mmap(NULL, length, PROT_READ, MAP_PRIVATE, file, 0);
    const bool ok = bytes != MAP_FAILED
                        ? framing_check(variables, bytes, length, matio.uncompress, err)
                        : FAIL_INPUT(err, "cannot read: %s", strerror(errno));
    if (bytes != MAP_FAILED)
        munmap(bytes, length);
    if (file >= 0)
        close(file);
    return ok;
}

bool matfile_visit(const char *path, variable_visitor *visit, void *context, struct error *err) {
    struct text states = {0};
    struct walk walk = {visit, context, {0}, err};
    *matio.complaint = '\0';
    bool ok = load_library(err) && check_whole(&states, path, err);
    mat_t *file = ok ? matio.Mat_Open(path, MAT_ACC_RDONLY) : NULL;
    ok = ok && (file ? visit_variables(&walk, file, &states) : fail_in_library(err));
    if (file)
        matio.Mat_Close(file);
    text_clear(&walk.name);
    text_clear(&states);
    return ok;
}

#endif
