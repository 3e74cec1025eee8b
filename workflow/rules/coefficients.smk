rule compute_coefficients:
    """Stage 4: the eight coefficients of a shard."""
    input:
        wing=layout.WING,
        trees=trees_if_summed,
        rates=layout.RATES,
        card=card("compute_coefficients"),
    output:
        coefficients=bulky(layout.COEFFICIENTS),
    log:
        log_of("{wing}/{draws}/{run}/{shard}/compute_coefficients"),
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=60,
    params:
        alpha=of_run("alpha"),
        exponent_range=of_run("exponent_range"),
    shell:
        script_named("compute_coefficients")


rule check_coefficients:
    """Stage 4: elimination against Eq. 30, or against the butterfly if trees are too many."""
    input:
        wing=layout.WING,
        trees=layout.TREES,
        count_file=layout.TREE_COUNT,
        card=card("check_coefficients"),
    output:
        check=layout.CHECK,
    log:
        log_of("{wing}/{draws}/{run}/check_coefficients"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        alpha=of_run("alpha"),
        exponent_range=of_run("exponent_range"),
        seed=settings.seed,
        samples=min(settings.samples, settings.check_samples),
    shell:
        script_named("check_coefficients")
