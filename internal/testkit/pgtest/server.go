package pgtest

import (
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/internal/testkit/testenv"
)

// Server is a PostgreSQL that one test or benchmark has to itself.
type Server struct {
	URL               string
	bin, dir, options string
}

// NewServer starts a server, which is removed when the test ends.
func NewServer(t testing.TB) *Server {
	t.Helper()
	// Without fsync, a commit still survives a crash of the server, which is all that the
	// tests need.
	s, err := Launch(testenv.Env(t, "HLEVM_TEST_POSTGRES_BIN"), "-c fsync=off")
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, s.Remove()) })
	return s
}

// Launch starts a new server from the programs in the folder bin, with options for
// its command line. The caller must remove it.
func Launch(bin, options string) (*Server, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	port := listener.Addr().(*net.TCPAddr).Port
	s := &Server{
		URL: fmt.Sprintf("postgres://hlevm@127.0.0.1:%d/postgres?sslmode=disable", port),
		bin: bin, options: fmt.Sprintf("-h 127.0.0.1 -p %d -k '' %s", port, options),
	}
	if err = errors.Join(s.create(), listener.Close()); err == nil {
		err = s.start()
	}
	if err != nil {
		return nil, errors.Join(err, s.Remove())
	}
	return s, nil
}

func (s *Server) create() (err error) {
	// A test's own folder will not do, since only its owner can enter it.
	if s.dir, err = os.MkdirTemp("", "hlevm-postgres"); err != nil {
		return err
	}
	if os.Geteuid() == 0 {
		if err := exec.Command("chown", "nobody", s.dir).Run(); err != nil {
			return err
		}
	}
	return s.run("initdb", "--username", "hlevm", "--auth", "trust", "--encoding", "UTF8", "--no-sync")
}

// Remove stops the server and deletes its files.
func (s *Server) Remove() error {
	if s.dir == "" {
		return nil
	}
	_ = s.crash() // it may be down already
	return os.RemoveAll(s.dir)
}

// Start starts the server, and waits until it has recovered.
func (s *Server) Start(t testing.TB) {
	t.Helper()
	require.NoError(t, s.start())
}

// Crash stops the server at once, with no checkpoint.
func (s *Server) Crash(t testing.TB) {
	t.Helper()
	require.NoError(t, s.crash())
}

func (s *Server) start() error {
	return s.run("pg_ctl", "start", "--log", "log", "--options", s.options)
}

func (s *Server) crash() error { return s.run("pg_ctl", "stop", "--mode", "immediate") }

func (s *Server) run(program string, args ...string) error {
	args = append([]string{filepath.Join(s.bin, program), "--pgdata", "data"}, args...)
	if os.Geteuid() == 0 { // PostgreSQL refuses to run as root
		args = append([]string{"runuser", "-u", "nobody", "--"}, args...)
	}
	cmd := exec.Command(args[0], args[1:]...)
	cmd.Dir, cmd.Env = s.dir, append(os.Environ(), "LC_ALL=C")
	if out, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w: %s", program, err, out)
	}
	return nil
}
