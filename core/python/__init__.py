"""The interface for Python without QGIS: DataFrames and files in, DataFrames out."""
