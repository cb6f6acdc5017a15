"""The rules by which the analysis of one relation chooses its tests and reaches its verdict."""
