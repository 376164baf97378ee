# Snakemake takes its default target from this file alone, never from an included one.
rule all:
    input:
        lambda wildcards: this_run.targets(wildcards),


include: "workflow/Snakefile"
