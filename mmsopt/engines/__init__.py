"""Engines that answer the cover question, and the methods they are built from."""
