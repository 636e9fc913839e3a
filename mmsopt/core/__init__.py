"""Instances, allocations, results, budgets and errors."""
