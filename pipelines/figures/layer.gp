PAGE_WIDTH = 8; PAGE_HEIGHT = 1.7
eval page(PAGE_WIDTH, PAGE_HEIGHT)
load 'field.gp'
set multiplot
eval both_layers(0.1)
unset multiplot
