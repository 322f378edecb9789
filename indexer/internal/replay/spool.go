package replay

import (
	"bufio"
	"bytes"
	"io"
	"math"
	"os"

	"github.com/ethereum/go-ethereum/common"
)

// spool is a list of slots that overflows from memory into a file.
type spool struct {
	path   string
	memory []byte
	file   *os.File
}

func (s *spool) add(key, value common.Hash) (err error) {
	if s.memory = append(append(s.memory, key[:]...), value[:]...); len(s.memory) < importBatchSize {
		return nil
	}
	if s.file == nil {
		if s.file, err = os.Create(s.path); err != nil {
			return err
		}
	}
	_, err = s.file.Write(s.memory)
	s.memory = s.memory[:0]
	return err
}

// drain gives each slot in order, and empties the list.
func (s *spool) drain(each func(key, value common.Hash)) error {
	var all io.Reader = bytes.NewReader(s.memory)
	s.memory = s.memory[:0]
	if s.file != nil {
		defer s.remove()
		all = io.MultiReader(bufio.NewReader(io.NewSectionReader(s.file, 0, math.MaxInt64)), all)
	}
	var pair [2 * common.HashLength]byte
	for {
		if _, err := io.ReadFull(all, pair[:]); err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
		each(common.Hash(pair[:common.HashLength]), common.Hash(pair[common.HashLength:]))
	}
}

// remove deletes the file, also one that a killed import left.
func (s *spool) remove() {
	if s.file != nil {
		_ = s.file.Close() // its contents are no longer needed
	}
	s.file = nil
	_ = os.Remove(s.path) // mostly there is none
}
