# The notation in which studies are written. rules.mk turns it into rules.
#
# A variable named like a file, NAME.vs, NAME.tsv or NAME.txt, is the command that writes that file
# into $(BUILD)/streams. The files, tools and scripts among its words are its prerequisites. The
# command may also name a file that lies beside the study, or in the folder where make runs.
#
#     slow.vs = vs-simulate $(call design,-N 31 --pairs 64 --cost 100) | vs-energy
#
# A figure is a name in FIGURES or STUDIES, the files it plots, and a script NAME.gp beside it:
#
#     STUDIES += slow
#     slow.data = slow.vs
#
# It may also set:
#
#     slow.title, slow.caption   plain text for the gallery
#     slow.number, slow.differs  the number of the paper's figure, and where ours differs from it
#     slow.loads                 gnuplot files beside its script, which that script loads
#     slow.extra                 further files of $(PICTURES), with rules of their own
#     slow-finding.txt           a command that prints what its data show, for the gallery
#     slow.conclusion            its line in the gallery's grid, in place of the finding's first sentence
#
# The gallery opens with the picture in OPENING. Its grid begins with the studies in LEADING, which
# are about the viscous layer, and those in PRACTICAL, which are about real actuators.
# A picture in UNLISTED is made only by name, and stays out of the gallery.

empty :=
space := $(empty) $(empty)
comma := ,

# What every picture depends on, besides its own script and data.
DRAWING := $(PIPELINES)/style.gp $(SCRIPTS)/draw

# $(call words_of,COMMAND) cuts it into words. The shell's syntax is not parsed. Each punctuation
# mark just becomes a space, so that
#
#     cat <(sheet-curves <run.vs)|vs-pack A=/data/a.csv
#
# has the words cat, sheet-curves, run.vs, vs-pack and A=/data/a.csv.
SHELL_PUNCTUATION := ' " | < ; ( )
words_of = $(call blank_out,$(SHELL_PUNCTUATION),$1)

# $(call blank_out,MARKS,TEXT) replaces the first mark, and calls itself for the others.
blank_out = $(if $1,$(call blank_out,$(call but_first,$1),$(subst $(firstword $1), ,$2)),$2)
but_first = $(wordlist 2,$(words $1),$1)

# A path may stand in A=FILE:NAME.
path_words = $(subst :, ,$(subst =, ,$1))
absolute_words = $(filter-out / /dev/%,$(filter /%,$(call path_words,$1)))

# $(call with_plain_paths,COMMAND) has a link in place of each full path that make cannot name.
with_plain_paths = $(if $(and $(findstring /,$1),$(call absolute_words,$(call words_of,$1))),$(call \
	plain_paths,command,$1),$1)

# make splits a call at each comma, as in --wavenumbers 1,2. This puts the pieces together again.
rejoin = $1$(if $2,$(comma)$(call rejoin,$2,$3,$4,$5,$6,$7,$8,$9,$(10),$(11),$(12),$(13),$(14),$(15),$(16)))

# $(call design,OPTIONS): the name of the stream with that model and its gain. The options make the
# name, so studies that ask for the same design share it.
design = $(call named_design,$(call with_plain_paths,$(rejoin)))
design_name = design$(subst /,_,$(subst --,-,$(subst $(comma),+,$(subst $(space),,$(call words_of,$1))))).vs
named_design = $(eval $(design_name) := vs-model $(strip $1) | vs-care | vs-gain)$(design_name)

# $(call modal_design,OPTIONS): the same in the modal basis of the intensities. Its B and K are
# sparse, so the streams are far smaller, and the poles and energies are the same.
modal_design = $(call design,$(rejoin) --basis modal)

# $(call sweep,NAME,VALUES,COMMAND): one file for each value, with the value in place of each % in
# NAME and COMMAND. It gives their names. Write $$(call design,...) for a design that depends on %.
sweep = $(call each_value,$1,$2,$(call rejoin,$3,$4,$5,$6,$7,$8,$9,$(10),$(11),$(12),$(13),$(14),$(15),$(16)))
each_value = $(foreach value,$2,$(eval $(subst %,$(value),$1 := $3))$(subst %,$(value),$1))

# $(call unless_default,OPTION,VALUE,DEFAULT): keeps a default out of the name of a design.
unless_default = $(if $(filter-out $3,$2),$1 $2)

# The end of a pipeline that gives a model with sensors its regulator and its Kalman filter.
compensator = vs-care | vs-gain | vs-care --filter | vs-gain --filter
