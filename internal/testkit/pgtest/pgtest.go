// Package pgtest gives tests a real PostgreSQL: the one that .ci/run starts, or
// one of their own.
package pgtest

import (
	"context"
	"crypto/rand"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/internal/testkit/testenv"
)

// Name returns a name that no other schema or role has.
func Name() string { return "test_" + strings.ToLower(rand.Text()) }

// Shared returns the URL of the shared server, for its superuser.
func Shared(t testing.TB) string {
	t.Helper()
	return testenv.Env(t, "HLEVM_TEST_POSTGRES")
}

// NewSchema returns the URL of an empty schema of the shared server.
func NewSchema(t testing.TB) string {
	t.Helper()
	server, name := Shared(t), Name()
	Exec(t, server, `CREATE SCHEMA `+name)
	t.Cleanup(func() { Exec(t, server, `DROP SCHEMA `+name+` CASCADE`) })
	return server + "&search_path=" + name
}

// Exec runs SQL statements. It also works during a test's cleanup.
func Exec(t testing.TB, url, statements string) {
	t.Helper()
	ctx := context.Background()
	conn, err := pgx.Connect(ctx, url)
	require.NoError(t, err)
	defer conn.Close(ctx)
	_, err = conn.Exec(ctx, statements)
	require.NoError(t, err)
}
