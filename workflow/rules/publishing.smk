from arboreal.paper.archive.portable import portable_project
from arboreal.paper.archive.provenance import provenance


rule write_report:
    """One offline page."""
    input:
        findings=rules.conclude.output.findings,
        claims=rules.list_claims.output.table,
        figures=FIGURES,
        card=card("write_report"),
    output:
        page="results/report.html",
    log:
        log_of("write_report"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    params:
        template=lambda wildcards: (ROOT / "workflow/report/page.html").read_text("utf-8"),
        description=lambda wildcards: study.descriptions[study.main.wing],
        links=lambda wildcards: ledger.rule_graph(map(str, rules.conclude.output)),
    shell:
        script_named("write_report")


rule write_archive:
    """One file that stands alone."""
    input:
        results=archived_results,
        card=card("write_archive"),
    output:
        archive="results/archive.tar.gz",
    log:
        log_of("write_archive"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        project=lambda wildcards: portable_project(study),
        provenance=lambda wildcards: provenance(ROOT, settings.seed),
    shell:
        script_named("write_archive")


rule report:
    input:
        rules.write_report.output,


rule archive:
    input:
        rules.write_archive.output,


localrules:
    clean,


rule clean:
    """Removes what the workflow made, and nothing else."""
    log:
        log_of("clean"),
    conda:
        ENVIRONMENT
    shell:
        python_with("-m", "arboreal.paper.running.cleaning")
