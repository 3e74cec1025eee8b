cores: all
# Receipts decide what is stale or half made (src/arboreal/paper/running/ledger.py).
rerun-triggers: mtime
ignore-incomplete: true
# The workflow holds its own lock, which a killed run does not leave behind.
nolock: true
scheduler: greedy
show-failed-logs: true
