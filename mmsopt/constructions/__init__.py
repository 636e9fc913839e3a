"""The paper's families of instances. Each carries what is claimed of it in its metadata."""
