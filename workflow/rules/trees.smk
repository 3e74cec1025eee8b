rule enumerate_trees:
    """Stage 2: a wing's trees, each with its class (Eq. 15)."""
    input:
        wing=rules.build_wing.output.wing,
        code=code_of("enumerate_trees"),
    output:
        trees="<results>/wings/{wing}/trees.npy",
        count_file="<results>/wings/{wing}/trees.json",
    log:
        "<logs>/{wing}/enumerate_trees.log",
    priority: 1
    conda:
        "../../environment.yml"
    params:
        most_trees=config["most_trees"],
    script:
        "../scripts/enumerate_trees.py"


rule enumerate_example:
    """Stage 2: the trees of Fig. 1, and their images under Φ."""
    input:
        graph=rules.build_example.output.graph,
        code=code_of("enumerate_example"),
    output:
        trees="<results>/examples/fig1-trees.tsv",
    log:
        "<logs>/enumerate_example.log",
    priority: 1
    conda:
        "../../environment.yml"
    script:
        "../scripts/enumerate_example.py"


rule count_hypercubes:
    """Stage 2: the hypercubes' trees, counted and listed."""
    input:
        code=code_of("count_hypercubes"),
    output:
        counts="<results>/examples/hypercubes.tsv",
    log:
        "<logs>/count_hypercubes.log",
    priority: 1
    conda:
        "../../environment.yml"
    params:
        sites=config["hypercube_sites"],
    script:
        "../scripts/count_hypercubes.py"
