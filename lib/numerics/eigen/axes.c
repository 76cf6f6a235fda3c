/* If a cluster of discs holds only one distinct eigenvalue, and the spectrum is symmetric about an
 * axis that the cluster touches, that eigenvalue lies on the axis, provided that the cluster's
 * image meets no other. A real matrix is always symmetric about the real axis. It is symmetric
 * about the imaginary one if its graph is bipartite, as that of an undamped oscillator is. For an
 * exact matrix, exact counts of the eigenvalues supply what is missing. */
#include "numerics/eigen/axes.h"

#include "arith/exact/field.h"
#include "arith/exact/spectrum.h"
#include "base/memory.h"

#include <stdlib.h>

struct cluster {
    size_t size;
    bool at_zero, at_real_axis, at_imaginary_axis;
    bool mirrors_other; /* its mirror image meets another cluster */
};

struct survey {
    struct partition parts;
    struct cluster *clusters;
    struct spectrum_counts
        counts; /* what they are if the discs tell all distinct eigenvalues apart */
};

/* What is known beyond the discs. */
struct knowledge {
    bool zeros;    /* the clusters at zero hold only that eigenvalue */
    bool distinct; /* every other cluster holds one distinct eigenvalue */
    bool mirrored; /* the mirror image of an eigenvalue is one too, wherever the discs allow it */
};

static bool is_bipartite(const struct ballmat *m) {
    struct partition
        sides; /* of two copies of the indices, with each entry joining opposite copies */
    partition_init(&sides, 2 * m->rows);
    for (size_t i = 0; i < m->rows; i++)
        for (size_t k = m->start[i]; k < m->start[i + 1]; k++) {
            partition_join(&sides, i, m->rows + m->col[k]);
            partition_join(&sides, m->rows + i, m->col[k]);
        }
    partition_finish(&sides);
    const bool bipartite = sides.part_of[0] != sides.part_of[m->rows];
    partition_clear(&sides);
    return bipartite;
}

static void survey_init(struct survey *s, const struct poles *poles) {
    const size_t n = poles_count(poles);
    bool mirror_matters = false;
    *s = (struct survey){0};
    poles_clusters(&s->parts, poles);
    s->clusters = memory_alloc(s->parts.count, sizeof *s->clusters);
    for (size_t i = 0; i < n; i++) {
        struct cluster *c = &s->clusters[s->parts.part_of[i]];
        const struct mag error = pole_error(poles, i);
        c->size++;
        c->at_zero |= mag_le(eigenvalue_modulus(&poles->values, i), error);
        c->at_imaginary_axis |= mag_le(mat_magnitude(&poles->values, i, 0), error);
        c->at_real_axis |= mag_le(mat_magnitude(&poles->values, i, 1), error);
        mirror_matters |= c->at_imaginary_axis;
    }
    for (size_t i = 0; mirror_matters && i < n; i++)
        for (size_t j = 0; j < n; j++)
            if (s->parts.part_of[i] != s->parts.part_of[j] && poles_mirror_overlap(poles, i, j))
                s->clusters[s->parts.part_of[i]].mirrors_other = true;
    for (size_t k = 0; k < s->parts.count; k++) {
        const struct cluster *c = &s->clusters[k];
        s->counts.zeros += c->at_zero ? c->size : 0;
        s->counts.distinct += !c->at_zero;
        s->counts.mirrored += !c->at_zero && (c->at_imaginary_axis || c->mirrors_other);
    }
}

static bool is_single(const struct cluster *c, struct knowledge known) {
    return c->size == 1 || (known.distinct && !c->at_zero);
}

static bool is_real(const struct cluster *c, struct knowledge known) {
    return (c->at_zero && known.zeros) || (c->at_real_axis && is_single(c, known));
}

static bool is_imaginary(const struct cluster *c, struct knowledge known, bool bipartite) {
    return (c->at_zero && known.zeros) ||
           (c->at_imaginary_axis && is_single(c, known) && !c->mirrors_other &&
            (bipartite || (known.mirrored && !c->at_zero)));
}

static bool all_decided(const struct survey *s, struct knowledge known, bool bipartite) {
    for (size_t k = 0; k < s->parts.count; k++) {
        const struct cluster *c = &s->clusters[k];
        if (c->at_real_axis != is_real(c, known) ||
            c->at_imaginary_axis != is_imaginary(c, known, bipartite))
            return false;
    }
    return true;
}

static struct knowledge compare_counts(const struct survey *s, struct spectrum_counts exact) {
    struct knowledge known = {.zeros = exact.zeros == s->counts.zeros};
    known.distinct = known.zeros && exact.distinct == s->counts.distinct;
    known.mirrored = known.distinct && exact.mirrored == s->counts.mirrored;
    return known;
}

/* Returns false if smaller discs are needed. The proof is costly, so it waits until a guess says
 * that it will decide. */
static bool count_exactly(struct knowledge *known, const struct survey *s,
                          const struct axes_question *q, bool bipartite) {
    struct ratmat exact;
    struct spectrum_counts counts;
    uint64_t prime = 0;
    bool enough = true;
    for (int k = 0; k < q->attempt; k++)
        prime = field_next_prime(prime);
    q->source.exact(&exact, q->source.context, q->indices);
    if (!exact.too_wide) {
        enough = all_decided(s, compare_counts(s, spectrum_guess(&exact, &prime)), bipartite);
        if (enough && spectrum_prove(&counts, &exact)) {
            *known = compare_counts(s, counts);
            enough = all_decided(s, *known, bipartite);
        }
    }
    ratmat_clear(&exact);
    return enough;
}

static void mark(struct poles *poles, size_t i, bool imaginary, bool real) {
    struct pole *pole = &poles->bounds[i];
    pole->imaginary = imaginary;
    pole->real = real;
    if (imaginary)
        mpfr_set_zero(mat_at(&poles->values, i, 0), 1);
    if (real)
        mpfr_set_zero(mat_at(&poles->values, i, 1), 1);
    if (imaginary && real)
        pole->radius = ZERO_RADIUS;
}

bool axes_settle(struct poles *poles, const struct axes_question *question) {
    const bool bipartite = is_bipartite(question->block);
    const bool exact =
        question->source.exact && mag_is_zero(ballmat_radius_norm(question->block).data);
    struct knowledge known = {0};
    struct survey s;
    if (!mag_is_finite(poles->bounds[0].radius.rounding))
        return false;
    survey_init(&s, poles);
    const bool settled = !exact || all_decided(&s, known, bipartite) ||
                         count_exactly(&known, &s, question, bipartite);
    for (size_t i = 0; i < poles_count(poles); i++) {
        const struct cluster *c = &s.clusters[s.parts.part_of[i]];
        mark(poles, i, is_imaginary(c, known, bipartite), is_real(c, known));
    }
    free(s.clusters);
    partition_clear(&s.parts);
    return settled;
}
