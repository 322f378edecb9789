package rows

// Every database has these two tables, whatever its filter. Parquet has neither.
var (
	// PeriodTotals sums the stored transfers of each token by time. Package balances spells its keys.
	PeriodTotals = &Table{
		Name: "period_totals",
		Columns: []Column{
			required("series", Blob), required("period", Blob),
			required("transfers", Int), required("uncounted", Int), required("inferred", Int), required("unproved", Int),
			required("inflow", Amount), required("outflow", Amount), required("moved", Amount),
		},
		Key:   []string{"series", "period"},
		Since: 3,
	}
	// CoreMarkets has each asset that a stored CoreWriter action has named. name is NULL until Core has told it.
	CoreMarkets = &Table{Name: "core_markets", Columns: []Column{required("asset", Int), optional("name", Text)}, Key: []string{"asset"}, Since: 3}
)
