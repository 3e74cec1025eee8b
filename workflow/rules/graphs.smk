rule build_wing:
    """Stage 1: a wing, and the part that each edge plays."""
    input:
        card=card("build_wing"),
    output:
        wing=layout.WING,
        edges=layout.EDGES,
    log:
        log_of("{wing}/build_wing"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    params:
        wing=lambda wildcards: wing_fields(study.wings[study.run(wildcards).wing]),
    shell:
        script_named("build_wing")


rule build_example:
    """Stage 1: the graph of Fig. 1."""
    input:
        card=card("build_example"),
    output:
        graph="results/examples/fig1-graph.tsv",
    log:
        log_of("build_example"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    params:
        edges=lambda wildcards: study.example,
    shell:
        script_named("build_example")


rule build_hopfield:
    """Stage 1: Hopfield's wing and its rates."""
    input:
        card=card("build_hopfield"),
    output:
        hopfield="results/examples/hopfield.json",
    log:
        log_of("build_hopfield"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    params:
        hopfield=lambda wildcards: study.hopfield,
    shell:
        script_named("build_hopfield")
