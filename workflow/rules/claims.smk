rule check_theory:
    """The claims that hold for any graph."""
    input:
        graph=rules.build_example.output.graph,
        hopfield=rules.build_hopfield.output.hopfield,
        counts=rules.count_hypercubes.output.counts,
        card=card("check_theory"),
    output:
        claims="results/examples/claims.json",
    log:
        log_of("check_theory"),
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    shell:
        script_named("check_theory")


rule list_claims:
    """Every claim, with its status."""
    input:
        theory=rules.check_theory.output.claims,
        wing=of_main(layout.WING),
        check=of_main(layout.CHECK),
        summary=rules.summarise.output.summary,
        best=rules.summarise.output.best,
        card=card("list_claims"),
    output:
        table="results/claims.tsv",
        page="results/claims.md",
    log:
        log_of("list_claims"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    shell:
        script_named("list_claims")


rule conclude:
    """Comes last, and fails if a claim has failed."""
    input:
        claims=rules.list_claims.output.table,
        summary=rules.summarise.output.summary,
        macros=rules.write_macros.output.macros,
        figures=FIGURES,
        swept=of_sweep("summary.json"),
        checks=of_sweep("check.json"),
        winners=of_sweep("best.json"),
        card=card("conclude"),
    output:
        findings="results/findings.txt",
    log:
        log_of("conclude"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    shell:
        script_named("conclude")


onsuccess:
    announce()
