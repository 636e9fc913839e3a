"""Long work in units: worker processes, here or on a cluster, and a store to resume from."""
