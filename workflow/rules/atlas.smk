SURVEY = config_of("alpha", "exponent_range", "seed", "threshold")
SURVEY |= {key: config["atlas"][key] for key in ("samples", "search_range")}


rule survey_wings:
    """A shard of the atlas: each wing sampled, optimised and put to the theorem."""
    input:
        code=code_of("survey_wings"),
    output:
        rows="<results>/atlas-shards/{part}.json",
    log:
        "<logs>/atlas/{part}/survey_wings.log",
    conda:
        "../../environment.yml"
    resources:
        mem_mb=1000,
        runtime=120,
    params:
        survey=SURVEY,
        atlas=config["atlas"],
    script:
        "../scripts/survey_wings.py"


rule survey_trees:
    """The tail of the configured wing under each sampling tree."""
    input:
        wing=of_main(rules.build_wing.output.wing),
        code=code_of("survey_trees"),
    output:
        table="<results>/atlas-trees.tsv",
    log:
        "<logs>/survey_trees.log",
    priority: 1
    conda:
        "../../environment.yml"
    resources:
        mem_mb=1000,
        runtime=60,
    params:
        survey=SURVEY,
    script:
        "../scripts/survey_trees.py"


rule tabulate_atlas:
    """A row for each wing, and the theorem's score."""
    input:
        shards=expand(rules.survey_wings.output, part=range(config["atlas"]["shards"])),
        code=code_of("tabulate_atlas"),
    output:
        family="<results>/atlas.tsv",
        others="<results>/atlas-others.tsv",
        small="<results>/atlas-small.tsv",
        score="<results>/atlas-rule.tsv",
    log:
        "<logs>/tabulate_atlas.log",
    conda:
        "../../environment.yml"
    script:
        "../scripts/tabulate_atlas.py"


rule plot_atlas:
    """Where the paper's tail sits among all the wings."""
    input:
        wings=rules.tabulate_atlas.output.family,
        trees=rules.survey_trees.output.table,
        code=code_of("plot_atlas"),
    output:
        **figure_files("atlas"),
    log:
        "<logs>/plot_atlas.log",
    conda:
        "../../environment.yml"
    params:
        style=config["style"],
        survey=SURVEY,
        name=study.main.wing,
        replaced=when_replaced("plot_atlas"),
    script:
        "../scripts/plot_atlas.py"


rule atlas:
    input:
        all_behind(*rules.plot_atlas.output),
