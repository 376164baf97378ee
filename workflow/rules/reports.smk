rule collect:
    """Join all papers' records and simulations."""
    input:
        session.inputs("collect"),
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
        python=sys.executable,
        job=session.job("collect"),
    message:
        "collect"
    shell:
        RUN_JOB


rule site:
    """Write the HTML report."""
    input:
        session.inputs("site"),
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
        python=sys.executable,
        job=session.job("site"),
    message:
        "site"
    shell:
        RUN_JOB


rule pdf:
    """Write the supplement."""
    input:
        session.inputs("pdf"),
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
        python=sys.executable,
        job=session.job("pdf"),
    message:
        "pdf"
    shell:
        RUN_JOB


rule junit:
    """Compare with the baseline."""
    input:
        session.inputs("junit"),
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
        python=sys.executable,
        job=session.job("junit"),
    message:
        "junit"
    shell:
        RUN_JOB


rule archive:
    """Pack the results with all that made them."""
    input:
        session.inputs("archive"),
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
        python=sys.executable,
        job=session.job("archive"),
    message:
        "archive"
    shell:
        RUN_JOB
