/* Dormand and Prince's explicit Runge-Kutta method of order 8, with error estimates of orders 5 and
 * 3 and dense output of order 7. It is the method DOP853 of Hairer, Nørsett and Wanner, Solving
 * Ordinary Differential Equations I, 2nd edition, section II.10; the control of the step follows
 * their section II.4. The coefficients are the published ones, rounded to double. */
#include "base/memory.h"
#include "numerics/ode/stepper.h"

#include <stdlib.h>

/* Stage END_STAGE is the rate at the end of the step, and so the first stage of the next one. The
 * stages after it serve the dense output. */
enum { ORDER = 8, END_STAGE = 12, ALL_STAGES = 16, DENSE_TERMS = 4 };

/* The method is stable for h|λ| up to about 6 in the left half plane. This leaves a margin. */
static const double STABLE_STEP = 5.7;

/* On y′ = λy, a step with hλ = ACCURATE_STEP tol^(1/8) has a relative error of the order of tol. */
static const double ACCURATE_STEP = 12;

/* The next step is this share of the one that would just meet the tolerance, so that few are
 * rejected. The estimate is only asymptotic, so one step changes h by no more than these factors.
 */
static const double SAFETY = 0.9, MOST_SHRINKING = 0.2, MOST_GROWTH = 5;

/* A step that could not have been this much longer was limited by its error. */
static const double TELLING_FACTOR = 1.5;

/* A step is stretched by up to this factor to reach t_stop, rather than leave a sliver. */
static const double MOST_STRETCH = 1.01;

/* The estimates are compared over this many components, since either may pass through zero in one.
 */
enum { NEIGHBOURS = 4 };

/* DOP853's weight of the squared third-order estimate beside the squared fifth-order one. */
static const double THIRD_ORDER_WEIGHT = 0.01;

static const double STAGE_WEIGHTS[ALL_STAGES][ALL_STAGES] = {
    {0},
    {0.05260015195876773},
    {0.0197250569845379, 0.0591751709536137},
    {0.02958758547680685, 0, 0.08876275643042054},
    {0.2413651341592667, 0, -0.8845494793282861, 0.924834003261792},
    {0.037037037037037035, 0, 0, 0.17082860872947386, 0.12546768756682242},
    {0.037109375, 0, 0, 0.17025221101954405, 0.06021653898045596, -0.017578125},
    {0.03709200011850479, 0, 0, 0.17038392571223998, 0.10726203044637328, -0.015319437748624402,
     0.008273789163814023},
    {0.6241109587160757, 0, 0, -3.3608926294469414, -0.868219346841726, 27.59209969944671,
     20.154067550477894, -43.48988418106996},
    {0.47766253643826434, 0, 0, -2.4881146199716677, -0.590290826836843, 21.230051448181193,
     15.279233632882423, -33.28821096898486, -0.020331201708508627},
    {-0.9371424300859873, 0, 0, 5.186372428844064, 1.0914373489967295, -8.149787010746927,
     -18.52006565999696, 22.739487099350505, 2.4936055526796523, -3.0467644718982196},
    {2.273310147516538, 0, 0, -10.53449546673725, -2.0008720582248625, -17.9589318631188,
     27.94888452941996, -2.8589982771350235, -8.87285693353063, 12.360567175794303,
     0.6433927460157636},
    {0.054293734116568765, 0, 0, 0, 0, 4.450312892752409, 1.8915178993145003, -5.801203960010585,
     0.3111643669578199, -0.1521609496625161, 0.20136540080403034, 0.04471061572777259},
    {0.056167502283047954, 0, 0, 0, 0, 0, 0.25350021021662483, -0.2462390374708025,
     -0.12419142326381637, 0.15329179827876568, 0.00820105229563469, 0.007567897660545699,
     -0.008298},
    {0.03183464816350214, 0, 0, 0, 0, 0.028300909672366776, 0.053541988307438566,
     -0.05492374857139099, 0, 0, -0.00010834732869724932, 0.0003825710908356584,
     -0.00034046500868740456, 0.1413124436746325},
    {-0.42889630158379194, 0, 0, 0, 0, -4.697621415361164, 7.683421196062599, 4.06898981839711,
     0.3567271874552811, 0, 0, 0, -0.0013990241651590145, 2.9475147891527724, -9.15095847217987},
};

static const double FIFTH_ORDER_ERROR[ALL_STAGES] = {0.01312004499419488,
                                                     0,
                                                     0,
                                                     0,
                                                     0,
                                                     -1.2251564463762044,
                                                     -0.4957589496572502,
                                                     1.6643771824549864,
                                                     -0.35032884874997366,
                                                     0.3341791187130175,
                                                     0.08192320648511571,
                                                     -0.022355307863886294};

static const double THIRD_ORDER_ERROR[ALL_STAGES] = {-0.18980075407240762,
                                                     0,
                                                     0,
                                                     0,
                                                     0,
                                                     4.450312892752409,
                                                     1.8915178993145003,
                                                     -5.801203960010585,
                                                     -0.4226823213237919,
                                                     -0.1521609496625161,
                                                     0.20136540080403034,
                                                     0.02265179219836082};

static const double DENSE_WEIGHTS[DENSE_TERMS][ALL_STAGES] = {
    {-8.428938276109013, 0, 0, 0, 0, 0.5667149535193777, -3.0689499459498917, 2.38466765651207,
     2.117034582445028, -0.871391583777973, 2.2404374302607883, 0.6315787787694688,
     -0.08899033645133331, 18.148505520854727, -9.194632392478356, -4.436036387594894},
    {10.427508642579134, 0, 0, 0, 0, 242.28349177525817, 165.20045171727028, -374.5467547226902,
     -22.113666853125306, 7.733432668472264, -30.674084731089398, -9.332130526430229,
     15.697238121770845, -31.139403219565178, -9.35292435884448, 35.81684148639408},
    {19.985053242002433, 0, 0, 0, 0, -387.0373087493518, -189.17813819516758, 527.8081592054236,
     -11.57390253995963, 6.8812326946963, -1.0006050966910838, 0.7777137798053443,
     -2.778205752353508, -60.19669523126412, 84.32040550667716, 11.99229113618279},
    {-25.69393346270375, 0, 0, 0, 0, -154.18974869023643, -231.5293791760455, 357.6391179106141,
     93.40532418362432, -37.45832313645163, 104.0996495089623, 29.8402934266605, -43.53345659001114,
     96.32455395918828, -39.17726167561544, -149.72683625798564},
};

struct dormand_prince {
    struct stepper base;
    struct mat stages; /* a row for each */
    struct mat point;  /* where the latest stage was evaluated */
    struct mat error, third_order_error;
    double ideal_step; /* that would just have met the tolerance in the last step; or 0 */
    bool has_end_stage, has_dense_stages;
    bool cubic_suffices; /* for samples, as where stability and not accuracy limits the step */
};

static struct stepper *create(struct ode_problem problem, const struct mat *initial,
                              double first_step) {
    struct dormand_prince *dp = memory_alloc(1, sizeof *dp);
    stepper_init(&dp->base, &DORMAND_PRINCE, problem, initial, first_step);
    mat_init(&dp->error, 1, initial->cols, initial->prec);
    mat_init(&dp->third_order_error, 1, initial->cols, initial->prec);
    mat_init(&dp->point, 1, initial->cols, initial->prec);
    mat_init(&dp->stages, ALL_STAGES, initial->cols, initial->prec);
    return &dp->base;
}

static void destroy(struct stepper *stepper) {
    struct dormand_prince *dp = (struct dormand_prince *)stepper;
    stepper_clear(stepper);
    MAT_CLEAR(&dp->error, &dp->third_order_error, &dp->point, &dp->stages);
    free(dp);
}

static void restart(struct stepper *stepper) {
    ((struct dormand_prince *)stepper)->has_end_stage = false;
    ((struct dormand_prince *)stepper)->ideal_step = 0;
}

/* out = origin + h Σ weights_k stage_k, where `origin` may be NULL. */
static void combine(struct mat *out, const struct dormand_prince *dp, const struct mat *origin,
                    double h, const double weights[ALL_STAGES]) {
    mat_zero(out);
    for (size_t k = 0; k < ALL_STAGES; k++) {
        const struct mat stage = mat_view(&dp->stages, k, 0, 1, out->cols);
        if (weights[k] != 0)
            mat_axpy(out, h * weights[k], &stage);
    }
    if (origin)
        mat_axpy(out, 1, origin);
}

/* Evaluates the stages first … end − 1 of a step h from `origin`. */
static bool take_stages(struct dormand_prince *dp, const struct mat *origin, double h, size_t first,
                        size_t end) {
    for (size_t k = first; k < end; k++) {
        struct mat stage = mat_row(&dp->stages, k);
        combine(&dp->point, dp, origin, h, STAGE_WEIGHTS[k]);
        if (!ode_rate(&stage, &dp->base.problem, &dp->point))
            return false;
    }
    return true;
}

/* With the estimates e₅ and e₃, the error is taken as e₅²/√(e₅² + 0.01 e₃²), which behaves like one
 * of order 8. This is the factor on e₅. */
static double reduction(double third_over_fifth) {
    return 1 / sqrt(1 + THIRD_ORDER_WEIGHT * third_over_fifth * third_over_fifth);
}

/* Leaves the end of a trial step in `point`, and returns its error ratio. */
static struct mag try_step(struct dormand_prince *dp, double h) {
    const struct ode_problem *problem = &dp->base.problem;
    if (!take_stages(dp, &dp->base.y, h, 1, END_STAGE + 1))
        return MAG_INFINITE;
    const struct mag for_samples =
        problem->set_tolerances(problem->context, &dp->base.y, &dp->point);
    combine(&dp->third_order_error, dp, NULL, h, THIRD_ORDER_ERROR);
    const struct mag third = problem->error_ratio(problem->context, &dp->third_order_error);
    combine(&dp->error, dp, NULL, h, FIFTH_ORDER_ERROR);
    const struct mag fifth = problem->error_ratio(problem->context, &dp->error);
    dp->cubic_suffices = mag_le(third, for_samples); /* the cubic's error is about 0.6 e₃ */
    return mag_is_regular(fifth) ? mag_scale(fifth, reduction(mag_to_double(mag_div(third, fifth))))
                                 : fifth;
}

/* Each few components are reduced by a factor of their own. Small, fast ones have a far larger
 * relative error than the norms show, and that matters if they grow later. */
static void reduce_error(struct dormand_prince *dp) {
    for (size_t j = 0; j < dp->error.cols; j += NEIGHBOURS) {
        const size_t width = dp->error.cols - j < NEIGHBOURS ? dp->error.cols - j : NEIGHBOURS;
        struct mat fifth = mat_view(&dp->error, 0, j, 1, width);
        const struct mat third = mat_view(&dp->third_order_error, 0, j, 1, width);
        const struct mag size = mat_norm(&fifth);
        if (mag_is_regular(size))
            mat_scale(&fifth, reduction(mag_to_double(mag_div(mat_norm(&third), size))));
    }
}

/* Where the steps must shrink steadily, as towards a singularity, every other one would be
 * rejected. So a shrinking is taken to go on (Gustafsson, ACM Trans. Math. Software 20, 1994). A
 * step far within the tolerance says too little about the ideal one. */
static double trend(struct dormand_prince *dp, double taken, double factor) {
    const double before = dp->ideal_step;
    dp->ideal_step = factor < TELLING_FACTOR ? taken * factor : 0;
    return before > 0 && dp->ideal_step > 0 ? fmin(1, dp->ideal_step / before) : 1;
}

static bool step(struct stepper *stepper, double t_stop, double h_min, double h_max) {
    struct dormand_prince *dp = (struct dormand_prince *)stepper;
    struct mat first = mat_row(&dp->stages, 0);
    const struct mat last = mat_row(&dp->stages, END_STAGE);
    if (dp->has_end_stage)
        mat_set(&first, &last);
    else if (!ode_rate(&first, &stepper->problem, &stepper->y))
        return false;
    double h = fmin(stepper->h_next, h_max), most_growth = MOST_GROWTH;
    dp->has_end_stage = false;
    for (h = fmax(h, fmin(h_min, h_max)); h >= h_min && stepper->t + h > stepper->t;) {
        const double t = stepper->t + MOST_STRETCH * h < t_stop ? stepper->t + h : t_stop;
        const double taken = t - stepper->t;
        const struct mag ratio = try_step(dp, taken);
        const double factor =
            fmax(MOST_SHRINKING, SAFETY * exp2(-mag_bits_over(ratio, MAG_ONE) / ORDER));
        if (mag_le(ratio, MAG_ONE)) {
            stepper_accept(stepper, t, &dp->point);
            reduce_error(dp);
            /* A step that t_stop cut well short says little about the next. */
            stepper->h_next =
                taken < h / 2 ? h : taken * fmin(factor * trend(dp, taken, factor), most_growth);
            dp->has_end_stage = true;
            dp->has_dense_stages = false;
            return true;
        }
        h = taken * factor;
        most_growth = 1; /* no growth right after a rejection */
    }
    return false;
}

/* The dense output is the cubic Hermite interpolant of the two ends, plus terms of higher order
 * that need three more stages. Those are left out where the cubic keeps the tolerance, or if they
 * fall outside the domain of the problem. */
static void sample(struct mat *y, struct stepper *stepper, double t) {
    struct dormand_prince *dp = (struct dormand_prince *)stepper;
    if (t >= stepper->t) {
        const struct mat now = mat_view(&stepper->y, 0, 0, 1, y->cols);
        mat_set(y, &now);
        return;
    }
    const double h = stepper->t - stepper->t_before, s = (t - stepper->t_before) / h;
    const struct mat before = mat_view(&stepper->y_before, 0, 0, 1, y->cols);
    if (!dp->has_dense_stages && !dp->cubic_suffices)
        dp->has_dense_stages = take_stages(dp, &stepper->y_before, h, END_STAGE + 1, ALL_STAGES);
    double weights[ALL_STAGES];
    for (size_t k = 0; k < ALL_STAGES; k++) {
        double high = 0;
        for (size_t term = DENSE_TERMS; dp->has_dense_stages && term-- > 0;)
            high = (high + DENSE_WEIGHTS[term][k]) * (term % 2 ? s : 1 - s);
        const double whole = STAGE_WEIGHTS[END_STAGE][k], start = k == 0, end = k == END_STAGE;
        weights[k] = s * (whole + (1 - s) * (start - whole + s * (2 * whole - start - end + high)));
    }
    combine(y, dp, &before, h, weights);
}

static double stability_limit(const struct stepper *stepper, double fastest_rate) {
    (void)stepper;
    return STABLE_STEP / fastest_rate;
}

static double accuracy_limit(const struct stepper *stepper, double growth_rate, double tolerance) {
    (void)stepper;
    return ACCURATE_STEP * pow(tolerance, 1.0 / ORDER) / growth_rate;
}

static const struct mat *error_estimate(const struct stepper *stepper) {
    return &((const struct dormand_prince *)stepper)->error;
}

const struct stepper_method DORMAND_PRINCE = {
    .create = create,
    .destroy = destroy,
    .restart = restart,
    .step = step,
    .sample = sample,
    .stability_limit = stability_limit,
    .accuracy_limit = accuracy_limit,
    .error_estimate = error_estimate,
};
