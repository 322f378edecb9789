package node

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/hlevm/hlevm/indexer/archive"
	"github.com/hlevm/hlevm/internal/codec/atomicfile"
)

// continueArchive makes the archive hold the node's chain and nothing else. A kill can leave
// it without the latest block, or with blocks that a revert had undone.
func (n *Node) continueArchive() error {
	first, head := n.EVM.Base()+1, n.EVM.Head().Number()
	var used bool
	var beyond []uint64
	err := filepath.WalkDir(n.archive+string(filepath.Separator), func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || filepath.Ext(path) == ".tmp" {
			return err
		}
		used = true
		if number, ok := archive.Number(entry.Name()); ok && number > head {
			beyond = append(beyond, number)
		}
		return nil
	})
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return fmt.Errorf("the archive folder: %w", err)
	}
	// No revert undoes the first block, and its hash is this chain's alone.
	if used && !n.archived(first) {
		return fmt.Errorf("the archive folder %s is not that of the chain in %s: name that one, or an empty or new folder", n.archive, n.state.path)
	}
	slices.Sort(beyond)
	if len(beyond) > 0 {
		n.log.Warn(fmt.Sprintf("the chain ends at block %d, so %d later blocks are taken out of the archive", head, len(beyond)))
	}
	for _, number := range slices.Backward(beyond) {
		if err := os.Remove(filepath.Join(n.archive, archive.Key(number))); err != nil {
			return err
		}
	}
	for number := first; number <= head; number++ {
		if n.archived(number) {
			continue
		}
		if err := archive.Write(n.archive, n.EVM.Block(number), n.Network.ChainID); err != nil {
			return err
		}
	}
	if n.fork != nil {
		return nil
	}
	return n.writeGenesis()
}

// archived reports whether the archive has the chain's block of a number.
func (n *Node) archived(number uint64) bool {
	file, err := os.ReadFile(filepath.Join(n.archive, archive.Key(number)))
	if err != nil {
		return false
	}
	b, err := archive.Decode(file, number)
	return err == nil && b.Hash == n.EVM.Block(number).Hash
}

// writeGenesis puts the state before block 1 in the archive, as geth's alloc JSON.
func (n *Node) writeGenesis() error {
	if n.archive == "" {
		return nil
	}
	alloc, err := n.EVM.Alloc()
	if err != nil {
		return err
	}
	data, err := json.MarshalIndent(alloc, "", " ")
	if err != nil {
		return err
	}
	return atomicfile.Write(filepath.Join(n.archive, "genesis.json"), append(data, '\n'))
}
