eval page(7, 2.7)
load 'channel.gp'
set yrange [-1.7:1.7]
set ytics 1
set key at screen 0.5, 0.01 center bottom vertical maxrows 1
sizes = '0.01 0.1 0.5 1'

set multiplot layout 1, 2 margins 0.07, 0.98, 0.27, 0.9 spacing 0.09
do for [which = 1:2] {
    eval panel('ab'[which:which], sprintf('mode ξ_%d', which))
    plot for [i = 1:words(sizes)] sprintf('mode%d-%s.tsv', which, word(sizes, i)) index 0 \
             using 2:3 with lines linestyle NONLINEAR linewidth 0.6 * i \
             title 'ε = '.word(sizes, i), \
         sprintf('mode%d-sum.tsv', which) index 0 using 2:3 with lines linestyle LINEAR \
             title '{/:Italic n} = 1 to 4'
    unset key
}
unset multiplot
