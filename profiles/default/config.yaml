cores: all
rerun-incomplete: true
# The workflow takes a lock of its own in onstart, which a killed run does not leave behind.
nolock: true
scheduler: greedy
show-failed-logs: true
