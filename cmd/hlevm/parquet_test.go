package main

import "testing"

func TestParquetScripts(t *testing.T) {
	t.Parallel()
	runScripts(t, "parquet", nil, nil)
}
