"""Audits, reproductions, experiments, batches and the search for counterexamples."""
