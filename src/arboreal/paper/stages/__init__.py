"""What the stages of the workflow do, whether a shard passes through on disk or in memory."""
