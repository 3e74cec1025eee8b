# Taken before the rule below exists, so that it does not remove its own log.
MADE = internals.product_patterns(workflow, ROOT / "workflow/rules")


rule clean:
    """Removes what these rules made, and nothing else."""
    log:
        "<logs>/clean.log",
    localrule: True
    conda:
        "../../environment.yml"
    params:
        outdir=str(PREFIX),
        patterns=lambda wildcards: MADE,
    script:
        "../scripts/clean.py"
