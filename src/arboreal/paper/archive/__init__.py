"""The report, the archive and its verification."""
