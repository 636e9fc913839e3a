"""Cover questions as integer programs, written once for every solver."""
