# The shell and the environment of every recipe, and of every $(shell ...) after this file. What the
# rules make must not depend on how the user has set up a shell, a locale, gnuplot or Slurm.
#
# The rest of the environment is passed on, since a cluster or a study of one's own may need it.

# These change what bash does, or add to what it prints. An exported function could stand in for any
# command; those that load a cluster's environment modules stay.
SHELL_SETTINGS := BASH_ENV ENV CDPATH SHELLOPTS BASHOPTS BASH_COMPAT BASH_XTRACEFD GLOBIGNORE \
	EXECIGNORE FUNCNEST TMOUT $(filter-out BASH_FUNC_module% BASH_FUNC__module% BASH_FUNC_ml%, \
		$(filter BASH_FUNC_%,$(.VARIABLES)))

# These change the syntax or the output of awk, grep, sed, sort, tail and tar.
UTILITY_SETTINGS := POSIXLY_CORRECT POSIX_PEDANTIC _POSIX2_VERSION LANGUAGE GREP_OPTIONS AWKPATH \
	WHINY_USERS TAR_OPTIONS GZIP

# These choose gnuplot's terminal, its files and how it sets text. The script `draw` also keeps it
# from reading ~/.gnuplot.
GNUPLOT_SETTINGS := GNUTERM GNUPLOT_LIB GNUPLOT_FONTPATH GNUPLOT_DEFAULT_GDFONT GDFONTPATH \
	PANGOCAIRO_BACKEND PANGO_LANGUAGE FC_LANG FC_DEBUG FREETYPE_PROPERTIES

# Within an allocation, srun takes the shape of the whole job from the environment, and so would run
# a command once for each task. A command is one task on one node, and leaves the other processors to
# other commands. It also needs our PATH, our folder, and its output unlabelled on standard output.
SRUN_SETTINGS := SLURM_NTASKS_PER_NODE SLURM_NTASKS_PER_CORE SLURM_NTASKS_PER_SOCKET \
	SLURM_NTASKS_PER_GPU SLURM_LABELIO SLURM_STDOUTMODE SRUN_OUTPUT SLURM_WORKING_DIR \
	SLURM_EXPORT_ENV SRUN_EXPORT_ENV
ONE_TASK := SLURM_NTASKS=1 SLURM_NPROCS=1 SLURM_NNODES=1 SLURM_JOB_NUM_NODES=1 SLURM_EXACT=1

UNSET := $(SHELL_SETTINGS) $(UTILITY_SETTINGS) $(GNUPLOT_SETTINGS) $(SRUN_SETTINGS)

# The C locale gives awk and sort a decimal point. Only the variables that are set are named, which
# keeps the command short.
SHELL := env $(addprefix -u ,$(filter $(UNSET),$(.VARIABLES))) \
	LC_ALL=C $(if $(filter SLURM_%,$(.VARIABLES)),$(ONE_TASK)) bash
.SHELLFLAGS := -o pipefail -c

# Under `make -j` the cores are shared among the commands, so each tool takes one thread. A stale or
# ignored block is an error in a rule, unless make's command line has VS_STRICT=0.
TOOL_PATH = $(call quote,$(abspath $(BIN))):$(call quote,$(abspath $(SCRIPTS)))
TOOL_SETTINGS = VS_THREADS=$(or $(VS_THREADS),1) \
	VS_STRICT=$(if $(filter command line,$(origin VS_STRICT)),$(VS_STRICT),1)

# The start of a recipe that runs the tools, in the folder of the streams.
IN_STREAMS = cd $(STREAMS) && export $(TOOL_SETTINGS) PATH=$(TOOL_PATH):"$$PATH"
