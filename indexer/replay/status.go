package replay

import (
	"errors"
	"io/fs"
	"os"

	"github.com/ethereum/go-ethereum/common"

	engine "github.com/hlevm/hlevm/indexer/internal/replay"
)

// Status describes a state at one moment.
type Status struct {
	Network string `json:"network"`
	// The state after each block from Oldest to Latest is held. Block 0 is the genesis.
	Oldest uint64 `json:"oldest"`
	Latest uint64 `json:"latest"`
	// Hash is the latest block's. It is zero at a genesis whose hash is not known.
	Hash      common.Hash `json:"hash"`
	SizeBytes int64       `json:"sizeBytes"`
	// Case is the file that a run wrote because the next block did not give its receipts, or "".
	Case string `json:"case,omitempty"`
}

// Status describes the state.
func (s *State) Status() (Status, error) {
	span, _ := s.engine.Span()
	status := Status{Network: s.net.Name, Oldest: span.Oldest, Latest: span.Latest, Hash: span.Hash}
	path := engine.CasePath(s.dir, span.Latest+1)
	if _, err := os.Stat(path); err == nil {
		status.Case = path
	}
	err := fs.WalkDir(os.DirFS(s.dir), ".", func(_ string, entry fs.DirEntry, err error) error {
		var info fs.FileInfo
		if err == nil && !entry.IsDir() {
			if info, err = entry.Info(); err == nil {
				status.SizeBytes += info.Size()
			}
		}
		if errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrPermission) { // Pebble has just merged it away, or it is lost+found
			return nil
		}
		return err
	})
	return status, err
}
