eval page(7, 2.5)
load 'channel.gp'
set yrange [-1.4:1.4]
set ytics 1
set key at screen 0.5, 0.01 center bottom vertical maxrows 1

set multiplot layout 1, 2 margins 0.07, 0.98, 0.28, 0.9 spacing 0.09
do for [i = 1:2] {
    layout = word('aligned staggered', i)
    eval panel('ab'[i:i], layout)
    plot 0 linetype 7 linewidth 0.8 title 'flat', \
         'setup.tsv' index 0 using 2:3 with lines linetype 1 linewidth 2.5 title 'displaced', \
         'layout-'.layout.'.vs' index 'name: actuators' with points linetype 2 title 'actuator'
    unset key
}
unset multiplot
