package archive

import (
	"path/filepath"
	"strconv"

	"github.com/hlevm/hlevm/indexer/internal/sieve"
	"github.com/hlevm/hlevm/indexer/internal/wire"
)

// skim reads the header and the system transactions of a file that has been listed.
func (s *Source) skim(n uint64, into *sieve.Skim) bool {
	s.mu.RLock()
	folders := s.folders[(n-1)/1000]
	s.mu.RUnlock()
	if len(folders) == 0 {
		return false
	}
	var digits [20]byte
	room := fileRooms.Get().(*fileRoom)
	defer fileRooms.Put(room)
	file, ok := readSmall(folders[0]+string(filepath.Separator)+string(strconv.AppendUint(digits[:0], n, 10))+suffix, room[:])
	return ok && wire.SkimFile(file, n, into)
}
