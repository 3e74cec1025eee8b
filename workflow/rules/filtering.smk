rule filter_sets:
    """Stage 5: the sets of a shard that satisfy Eqs. 34 and 35."""
    input:
        wing=layout.WING,
        trees=trees_if_summed,
        rates=layout.RATES,
        coefficients=layout.COEFFICIENTS,
        card=card("filter_sets"),
    output:
        accepted=bulky(layout.ACCEPTED),
        flags=bulky(layout.FLAGS),
    log:
        log_of("{wing}/{draws}/{run}/{shard}/filter_sets"),
    priority: 2
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=60,
    params:
        alpha=of_run("alpha"),
        exponent_range=of_run("exponent_range"),
    shell:
        script_named("filter_sets")


rule tally_shard:
    """A shard's share of the histogram. Later stages go first, to free the disk."""
    input:
        accepted=accepted_shard(layout.ACCEPTED),
        flags=accepted_shard(layout.FLAGS),
        card=card("tally_shard"),
    output:
        tally=layout.TALLY,
        best=layout.BEST,
    log:
        log_of("{wing}/{draws}/{run}/{shard}/tally_shard"),
    priority: 3
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    params:
        edges=lambda wildcards: study.bin_edges(wildcards.wing),
        proximal=lambda wildcards: len(study.wings[wildcards.wing].proximal),
        most_optimal_sets=settings.most_optimal_sets,
    shell:
        script_named("tally_shard")
