MADE = [
    path.regex().pattern
    for rule in workflow.rules
    if Path(rule.snakefile).resolve().parent == ROOT / "workflow/rules"
    for path in rule.products()
]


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
