rule notebook:
    """Recompute one table."""
    output:
        notebook=report(layout.NOTEBOOK, category="Notebooks", subcategory="{paper}"),
        record=layout.RECORD,
    log:
        text=layout.log_of("notebook/{paper}/{table}"),
    priority: 1
    conda:
        CONDA
    resources:
        mem_mb=1000,
        runtime=lambda _: this_run.settings.notebook_timeout // 60 + 5,
        timeout_s=lambda _: this_run.settings.notebook_timeout,
    params:
        job=this_run.job("notebook/{paper}/{table}"),
    message:
        "notebook/{wildcards.paper}/{wildcards.table}"
    shell:
        RUN_TIMED_JOB


rule simulate:
    """Play one shard of the cycles of each of a table's policies."""
    input:
        this_run.inputs("simulate/{paper}/{table}/{shard}"),
    output:
        layout.SHARD,
    log:
        text=layout.log_of("simulate/{paper}/{table}/{shard}"),
    conda:
        CONDA
    resources:
        mem_mb=500,
        runtime=60,
    params:
        job=this_run.job("simulate/{paper}/{table}/{shard}"),
    message:
        "simulate/{wildcards.paper}/{wildcards.table}/{wildcards.shard}"
    shell:
        RUN_JOB
