SURVEY = settings.model_dump(include={"alpha", "exponent_range", "seed", "threshold"})
SURVEY |= settings.atlas.model_dump(include={"samples", "search_range"})


rule survey_wings:
    """A shard of the atlas: each wing sampled, optimised and put to the comb rule."""
    input:
        card=card("survey_wings"),
    output:
        rows="results/atlas-shards/{part}.json",
    log:
        log_of("atlas/{part}/survey_wings"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=120,
    params:
        survey=SURVEY,
        family=settings.atlas.model_dump(include={"vertices", "proximal", "excluded_exit_degrees"}),
        shards=settings.atlas.shards,
        sizes=settings.atlas.other_sizes,
        each=settings.atlas.others_of_each_size,
    shell:
        script_named("survey_wings")


rule survey_trees:
    """The tail of the configured wing under each sampling tree."""
    input:
        wing=of_main(layout.WING),
        card=card("survey_trees"),
    output:
        table="results/atlas-trees.tsv",
    log:
        log_of("survey_trees"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=60,
    params:
        survey=SURVEY,
    shell:
        script_named("survey_trees")


rule tabulate_atlas:
    """A row for each wing, and the comb rule's score."""
    input:
        shards=[f"results/atlas-shards/{part}.json" for part in range(settings.atlas.shards)],
        card=card("tabulate_atlas"),
    output:
        family="results/atlas.tsv",
        others="results/atlas-others.tsv",
        score="results/atlas-rule.tsv",
    log:
        log_of("tabulate_atlas"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        script_named("tabulate_atlas")


rule plot_atlas:
    input:
        wings=rules.tabulate_atlas.output.family,
        trees=rules.survey_trees.output.table,
        card=card("plot_atlas"),
    output:
        **layout.figure("atlas"),
    log:
        log_of("plot_atlas"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    params:
        style=dict(settings.style),
        survey=SURVEY,
        name=study.main.wing,
    shell:
        script_named("plot_atlas")


rule atlas:
    input:
        rules.plot_atlas.output,
