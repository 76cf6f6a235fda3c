eval page(7, 3.4)
fit_line = system('cat precision-fit.tsv')
ours(x) = word(fit_line, 1) * x + word(fit_line, 2)
papers(x) = 1.3843 * x - 9.1422
n_ln_n(n) = n * log(n)

set ylabel 'decimal digits {/:Italic p}'
set yrange [0:380]
set key at screen 0.53, 0.01 center bottom vertical maxrows 3

set multiplot layout 1, 2 margins 0.09, 0.98, 0.29, 0.92 spacing 0.11
do for [i = 1:2] {
    across(n) = i == 1 ? n : n_ln_n(n)
    set xlabel word('"{/:Italic N}" "{/:Italic N} ln {/:Italic N}"', i)
    set xrange [0:across(65)]
    eval panel('ab'[i:i], '')
    plot sample [n = 3:64] '+' using (across(n)):(ours(n_ln_n(n))) with lines linetype 1 \
             title sprintf('our fit: %.4f {/:Italic N} ln {/:Italic N} − %.2f', \
                           ours(1) - ours(0), -ours(0)), \
         [n = 3:64] '+' using (across(n)):(papers(n_ln_n(n))) with lines linetype 7 \
             dashtype (12, 10) linewidth 1 \
             title 'paper: 1.3843 {/:Italic N} ln {/:Italic N} − 9.14', \
         'precision.tsv' using (across($1)):2 with points linetype 1 title 'Kalman matrix', \
         '' using (across($1)):3 with linespoints linetype 2 title 'vs-care, working digits', \
         '' using (across($1)):4 with linespoints linetype 3 title 'vs-care, first approximation'
    unset key
}
unset multiplot
