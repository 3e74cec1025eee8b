from arboreal.files.wings import wing_fields


rule build_wing:
    """Stage 1: a wing, and the part that each edge plays."""
    input:
        code=code_of("build_wing"),
    output:
        wing="<results>/wings/{wing}/wing.json",
        edges="<results>/wings/{wing}/edges.tsv",
    log:
        "<logs>/{wing}/build_wing.log",
    priority: 1
    conda:
        "../../environment.yml"
    params:
        wing=lambda wildcards: wing_fields(study.wings[wing_named(wildcards)]),
    script:
        "../scripts/build_wing.py"


rule build_example:
    """Stage 1: the graph of Fig. 1."""
    input:
        code=code_of("build_example"),
    output:
        graph="<results>/examples/fig1-graph.tsv",
    log:
        "<logs>/build_example.log",
    priority: 1
    conda:
        "../../environment.yml"
    params:
        edges=study.example,
    script:
        "../scripts/build_example.py"


rule build_hopfield:
    """Stage 1: Hopfield's wing and its rates."""
    input:
        code=code_of("build_hopfield"),
    output:
        hopfield="<results>/examples/hopfield.json",
    log:
        "<logs>/build_hopfield.log",
    priority: 1
    conda:
        "../../environment.yml"
    params:
        hopfield=study.hopfield,
    script:
        "../scripts/build_hopfield.py"
