include: "workflow/Snakefile"


rule all:
    """Every number and figure of the paper."""
    default_target: True
    input:
        rules.conclude.output,
