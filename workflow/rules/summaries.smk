rule summarise:
    """The totals, the histogram and the optimal sets."""
    input:
        **summary_inputs(lambda wildcards: study.main),
        card=card("summarise"),
    output:
        **layout.summary_files("results"),
    log:
        log_of("summarise"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    params:
        **summary_params(lambda wildcards: study.main),
    shell:
        script_named("summarise")


rule summarise_swept:
    """The same for one run of a sweep."""
    input:
        **summary_inputs(study.run),
        card=card("summarise_swept", script="summarise"),
    output:
        **layout.summary_files(layout.RUN_FOLDER),
    log:
        log_of("{wing}/{draws}/{run}/summarise_swept"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    params:
        **summary_params(study.run),
    shell:
        script_named("summarise")


rule tabulate_sweep:
    """A row for each run of a sweep."""
    input:
        summaries=of_sweep("summary.json"),
        card=card("tabulate_sweep"),
    output:
        table="results/sweep.tsv",
    log:
        log_of("tabulate_sweep"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    shell:
        script_named("tabulate_sweep")


rule compute_curves:
    """ε(m) for Hopfield's graph and for the best sampled set."""
    input:
        hopfield=rules.build_hopfield.output.hopfield,
        wing=of_main(layout.WING),
        best=rules.summarise.output.best,
        card=card("compute_curves"),
    output:
        curves="results/curves.tsv",
    log:
        log_of("compute_curves"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    params:
        alpha=settings.alpha,
    shell:
        script_named("compute_curves")


rule write_macros:
    """The headline numbers, for LaTeX."""
    input:
        summary=rules.summarise.output.summary,
        best=rules.summarise.output.best,
        counts=rules.count_hypercubes.output.counts,
        card=card("write_macros"),
    output:
        macros="results/numbers.tex",
    log:
        log_of("write_macros"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    shell:
        script_named("write_macros")
