package sqlite

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

// The fallback is silent, so this test is what notices that a new version of the
// driver has turned the fast insert off.
func TestTheDriverOfGoModHasAHandle(t *testing.T) {
	db := openWriter(filepath.Join(t.TempDir(), "test.db"))
	defer db.Close()
	conn, err := db.Conn(t.Context())
	require.NoError(t, err)
	defer conn.Close()
	require.NoError(t, conn.Raw(func(driverConn any) error {
		require.True(t, handleOf(driverConn) != nil)
		HideHandle(t)
		require.True(t, handleOf(driverConn) == nil)
		return nil
	}))
}
