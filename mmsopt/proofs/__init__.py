"""Proofs of results: a prover that writes them, and a checker that stands alone."""
