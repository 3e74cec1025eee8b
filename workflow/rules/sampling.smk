rule sample_rates:
    """Stage 3: a shard of equilibrium rates."""
    input:
        wing=layout.WING,
        card=card("sample_rates"),
    output:
        rates=bulky(layout.RATES),
    log:
        log_of("{wing}/{draws}/{shard}/sample_rates"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=30,
    params:
        seed=settings.seed,
        exponent_range=of_run("exponent_range"),
    shell:
        script_named("sample_rates")
