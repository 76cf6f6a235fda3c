eval page(9, 3.4)
load 'thresholds.gp'
set multiplot layout 1, 3 margins 0.08, 0.985, 0.24, 0.92 spacing 0.09
eval logarithmic('x')
set xlabel 'cost of control {/:Italic r}'
set xrange [0.007:140]; unset mxtics

penalty(i) = word('intensity velocity', i)
integrals(i, n) = rows('penalty-integrals.tsv', sprintf('$1 == "%s" && $2 == %d', penalty(i), n))
set key at screen 0.5, 0.01 center bottom vertical maxrows 1 width -5
do for [k = 1:2] {
    if (k == 1) {
        eval logarithmic('y'); set yrange [1e-3:0.1]
        set ylabel '∫ ‖{/:Italic y}‖^2 d{/:Italic t}'
    } else {
        eval arithmetic('y'); set yrange [0:*]; set ytics 0.04
        set ylabel '∫ ‖{/:Italic Bg}‖^2 d{/:Italic t}'
    }
    eval panel('ab'[k:k], word('perturbation actuation', k))
    plot for [n = 1:4:3] for [i = 1:2] integrals(i, n) using 3:3 + k with linespoints linetype i \
        dashtype 1 + (n > 1) pointtype (n == 1 ? 3 : 2) + 2 * i \
        title penalty(i).' penalty, {/:Italic n}_0 = '.n
    unset key
}

set ylabel AMPLITUDE; set yrange [0.5:0.8]; set ytics 0.1
eval panel('c', 'nonlinear')
series(i) = thresholds(rows('penalty.tsv', '$1 == "'.penalty(i).'"'), '$2', 3, 'linetype '.i, '')
eval 'plot '.series(1).', '.series(2)
unset multiplot
