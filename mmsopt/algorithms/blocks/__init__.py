"""The paper's building blocks. They work in integers, on goods and agents by index."""
