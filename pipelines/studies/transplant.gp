eval page(7, 3.3)
load 'thresholds.gp'
set multiplot layout 1, 2 margins 0.11, 0.98, 0.16, 0.91 spacing 0.13
viscosities = system('cut -f 1 transplant.tsv | uniq')
layers(i) = rows('transplant.tsv', '$1 == '.word(viscosities, i))
set xlabel 'thickness δ'; set xrange [0.13:0.42]; set xtics 0.1

set ylabel 'growth rate'
set xzeroaxis linestyle GUIDE
eval panel('a', '')
plot for [i = 1:words(viscosities)] layers(i) using 2:4 with linespoints linetype i \
    title 'ν = '.word(viscosities, i)

set ylabel 'cost / cost of the viscous design'; set logscale y; set yrange [0.8:*]
unset key
eval panel('b', '')
plot 1 with lines linestyle GUIDE, for [i = 1:words(viscosities)] layers(i) \
    using 2:($4 < 0 ? $5 / $8 : NaN) with linespoints linetype i
unset multiplot
