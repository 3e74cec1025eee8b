rule enumerate_trees:
    """Stage 2: a wing's trees, each with its class (Eq. 15)."""
    input:
        wing=layout.WING,
        card=card("enumerate_trees"),
    output:
        trees=layout.TREES,
        count_file=layout.TREE_COUNT,
    log:
        log_of("{wing}/enumerate_trees"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    params:
        most_trees=settings.most_trees,
    shell:
        script_named("enumerate_trees")


rule enumerate_example:
    """Stage 2: the trees of Fig. 1, and their images under Φ."""
    input:
        graph=rules.build_example.output.graph,
        card=card("enumerate_example"),
    output:
        trees="results/examples/fig1-trees.tsv",
    log:
        log_of("enumerate_example"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    shell:
        script_named("enumerate_example")


rule count_hypercubes:
    """Stage 2: the hypercubes' trees, counted and listed. Slow and independent, so started early."""
    input:
        card=card("count_hypercubes"),
    output:
        counts="results/examples/hypercubes.tsv",
    log:
        log_of("count_hypercubes"),
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    params:
        sites=settings.hypercube_sites,
    shell:
        script_named("count_hypercubes")
