"""Which wings can discriminate optimally: the survey behind docs/atlas.md."""
