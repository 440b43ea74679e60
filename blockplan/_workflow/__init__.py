"""The steps of a job that need more than one stage."""
