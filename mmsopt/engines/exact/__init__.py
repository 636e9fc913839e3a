"""The exact engine: searches in integers. Floats and LPs only guide them."""
