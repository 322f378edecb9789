package postgres

import (
	"context"
	"errors"
	"fmt"
	"regexp"

	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlquery"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
)

var (
	// reading matches how a query begins. It does not match after a nested comment,
	// so such a query is refused.
	reading = regexp.MustCompile(`(?i)^(?:[\s(]|--[^\r\n]*[\r\n]|/\*(?:[^*/]|\*+[^*/]|/+[^*/])*\*+/)*(?:select|with|values|table|explain|show)\b`)
	// acting matches the functions that act on the server or the session, or run text as a statement.
	acting = regexp.MustCompile(`(?i)\b(set_config|pg_(?:try_)?advisory_\w+|pg_(?:terminate|cancel)_backend|pg_logical_\w+|pg_\w+_replication_slot|` +
		`query_to_xml\w*|ts_stat|ts_rewrite|dblink\w*|lo_(?:import|export))\b`)
)

func (*dialect) Translate(_ context.Context, _ sqlstore.Querier, tables []*rows.Table, query string) (sqlquery.Statement, error) {
	statement, err := sqlquery.Postgres(query, tables)
	if err != nil {
		return statement, err
	}
	return statement, checkReadOnly(statement.SQL)
}

// checkReadOnly refuses a statement that a read-only transaction would let change something.
func checkReadOnly(statement string) error {
	if !reading.MatchString(statement) {
		return errors.New("it is open read-only: a query begins with SELECT, WITH, VALUES, TABLE, EXPLAIN or SHOW")
	}
	if name := acting.FindString(statement); name != "" {
		return fmt.Errorf("it is open read-only, and %s does more than read", name)
	}
	return nil
}
