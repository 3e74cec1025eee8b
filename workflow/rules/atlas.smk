# The fields of arboreal.paper.atlas.survey.Survey.
SURVEY = config_of("alpha", "exponent_range", "seed", "threshold")
SURVEY |= {key: config["atlas"][key] for key in ("samples", "search_range")}


rule survey_wings:
    """A shard of the atlas: each wing sampled, optimised and put to the theorems."""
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
    """A row for each wing, and the theorems' score."""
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


rule plot_fan:
    """For docs/theorem.md: a comb becoming a fan."""
    input:
        code=code_of("plot_theorem"),
    output:
        **figure_files("theorem_fan"),
    log:
        "<logs>/plot_fan.log",
    conda:
        "../../environment.yml"
    params:
        picture="fan",
        style=config["style"],
        replaced=when_replaced("plot_fan"),
    script:
        "../scripts/plot_theorem.py"


use rule plot_fan as plot_cut with:
    output:
        **figure_files("theorem_cut"),
    log:
        "<logs>/plot_cut.log",
    params:
        picture="cut",
        style=config["style"],
        replaced=when_replaced("plot_cut"),


use rule plot_fan as plot_exception with:
    output:
        **figure_files("theorem_exception"),
    log:
        "<logs>/plot_exception.log",
    params:
        picture="exception",
        style=config["style"],
        replaced=when_replaced("plot_exception"),


THEOREM_PICTURES = [*rules.plot_fan.output, *rules.plot_cut.output, *rules.plot_exception.output]


rule theorem:
    input:
        THEOREM_PICTURES,


rule atlas:
    input:
        all_behind(*rules.plot_atlas.output, *THEOREM_PICTURES),
