rule collect:
    """Join all papers' records and simulations."""
    input:
        this_run.inputs("collect"),
    output:
        report(layout.COMPARISON, category="Results"),
        report(layout.CLAIMS, category="Results"),
        layout.AUDIT,
    log:
        text=layout.log_of("collect"),
    localrule: True
    conda:
        CONDA
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        job=this_run.job("collect"),
    message:
        "collect"
    shell:
        RUN_JOB


rule site:
    """Write the HTML report."""
    input:
        this_run.inputs("site"),
    output:
        layout.INDEX,
    log:
        text=layout.log_of("site"),
    localrule: True
    conda:
        CONDA
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        job=this_run.job("site"),
    message:
        "site"
    shell:
        RUN_JOB


rule pdf:
    """Write the supplement."""
    input:
        this_run.inputs("pdf"),
    output:
        report(layout.PDF, category="Results"),
    log:
        text=layout.log_of("pdf"),
    localrule: True
    conda:
        CONDA
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        job=this_run.job("pdf"),
    message:
        "pdf"
    shell:
        RUN_JOB


rule junit:
    """Compare with the baseline."""
    input:
        this_run.inputs("junit"),
    output:
        layout.JUNIT,
    log:
        text=layout.log_of("junit"),
    localrule: True
    conda:
        CONDA
    resources:
        mem_mb=500,
        runtime=10,
    params:
        job=this_run.job("junit"),
    message:
        "junit"
    shell:
        RUN_JOB


rule archive:
    """Pack the results with all that made them."""
    input:
        this_run.inputs("archive"),
    output:
        layout.ARCHIVE,
    log:
        text=layout.log_of("archive"),
    localrule: True
    conda:
        CONDA
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        job=this_run.job("archive"),
    message:
        "archive"
    shell:
        RUN_JOB
