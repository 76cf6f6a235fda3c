# What the studies share: when a run counts as stabilised, and the search for where that ends.

criterion = A run is stabilised if it reaches t = 20 without a blow-up and with less than a \
	thousandth of its initial perturbation energy, and if its linear loop is stable or neutral.

# A verdict needs only the first and the last energy, and few digits of them.
VERDICT_DIGITS ?= 2
verdict = --samples 1 --digits $(VERDICT_DIGITS) | vs-energy | stabilised

# $(call largest,LOW HIGH PERCENT,DESIGN OPTIONS[,TIME]): the command that finds the largest value
# of the option written {} at which the run is stabilised.
largest = bisect $(strip $1) 'vs-simulate $(strip $2) --time $(or $3,20) $(verdict)'

# The end of a pipeline that turns a run into a row: its energies' integrals, and its peak.
summary = vs-energy | vs-show energy --digits 6 --csv | energy-summary
