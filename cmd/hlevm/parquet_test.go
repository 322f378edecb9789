package main

import "testing"

func TestParquetScripts(t *testing.T) { runScripts(t, "parquet", nil, nil) }
