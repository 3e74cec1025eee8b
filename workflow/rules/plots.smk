rule plot_fig1:
    """Stage 6: a graph, its trees and the map Φ."""
    input:
        graph=rules.build_example.output.graph,
        trees=rules.enumerate_example.output.trees,
        card=card("plot_fig1"),
    output:
        **layout.figure("fig1"),
    log:
        log_of("plot_fig1"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    params:
        style=dict(settings.style),
    shell:
        script_named("plot_fig1")


rule plot_fig2:
    """Stage 6: butterfly graphs."""
    input:
        hopfield=rules.build_hopfield.output.hopfield,
        card=card("plot_fig2"),
    output:
        **layout.figure("fig2"),
    log:
        log_of("plot_fig2"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    params:
        style=dict(settings.style),
    shell:
        script_named("plot_fig2")


rule plot_fig3:
    """Stage 6: the wing and its histogram."""
    input:
        wing=of_main(layout.WING),
        histogram=rules.summarise.output.histogram,
        summary=rules.summarise.output.summary,
        card=card("plot_fig3"),
    output:
        **layout.figure("fig3"),
    log:
        log_of("plot_fig3"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    params:
        style=dict(settings.style),
    shell:
        script_named("plot_fig3")


rule plot_curves:
    """Stage 6: ε(m) between the bounds of Eq. 19."""
    input:
        curves=rules.compute_curves.output.curves,
        card=card("plot_curves"),
    output:
        **layout.figure("error_ratio"),
    log:
        log_of("plot_curves"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    params:
        style=dict(settings.style),
    shell:
        script_named("plot_curves")


rule plot_sweep:
    """Stage 6: the runs of a sweep, compared."""
    input:
        table=rules.tabulate_sweep.output.table,
        card=card("plot_sweep"),
    output:
        **layout.figure("sweep"),
    log:
        log_of("plot_sweep"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    params:
        style=dict(settings.style),
    shell:
        script_named("plot_sweep")
