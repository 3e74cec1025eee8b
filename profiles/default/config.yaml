cores: all
rerun-incomplete: true
# The workflow takes a lock of its own in onstart, which a killed run does not leave behind.
nolock: true
# Snakemake's default, stated so that another profile's `mtime` cannot keep results of old code.
rerun-triggers: [code, input, mtime, params, software-env]
scheduler: greedy
show-failed-logs: true
