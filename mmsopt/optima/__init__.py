"""Shares, λ*, α, the frontier and strong normalization, in terms of cover."""
