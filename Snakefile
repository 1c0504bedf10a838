include: "workflow/rules/common.smk"
include: "workflow/rules/download.smk"
include: "workflow/rules/clean.smk"
include: "workflow/rules/fit.smk"
include: "workflow/rules/forecast.smk"
include: "workflow/rules/batches.smk"
include: "workflow/rules/nowcast.smk"
include: "workflow/rules/season.smk"
include: "workflow/rules/evaluate.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/backtest.smk"
include: "workflow/rules/maps.smk"
include: "workflow/rules/spatial.smk"
include: "workflow/rules/methods.smk"
include: "workflow/rules/tables.smk"
include: "workflow/rules/thesis.smk"
include: "workflow/rules/export.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/prune.smk"


rule all:
    """Everything that the config asks for."""
    default_target: not (SNAKEMAKE.is_module and SNAKEMAKE.follows_other_rules)
    input:
        *TARGETS.targets,


RUN.adopt_rules()
os.chdir(START_FOLDER)
