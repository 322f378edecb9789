# DuckDB is the reader that the Parquet files are tested with.
conda_install duckdb-cli=1.5.1
