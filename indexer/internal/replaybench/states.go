package main

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"

	"github.com/hlevm/hlevm/indexer/internal/replay"
)

// start makes the state before block 1 of any chain with that many users.
func start(ctx context.Context, dir string, users int) error {
	_, alloc, err := deployMarket()
	if err != nil {
		return err
	}
	state, err := replay.Open(dir, replay.Options{Network: net})
	if err != nil {
		return err
	}
	r, w := io.Pipe()
	defer r.Close()
	go func() { w.CloseWithError(writeDump(w, alloc, users)) }()
	return errors.Join(state.StartFromDump(ctx, r, &replay.Origin{}), state.Close())
}

// writeDump writes the market and its users, each list in order as in a real dump.
func writeDump(to io.Writer, contracts types.GenesisAlloc, users int) error {
	holders, slots := make([]common.Address, users), make([]common.Hash, users)
	for i := range users {
		holders[i] = user(i)
		slots[i] = balanceSlot(holders[i])
	}
	holders = slices.AppendSeq(holders, maps.Keys(contracts))
	slices.SortFunc(holders, common.Address.Cmp)
	slices.SortFunc(slots, common.Hash.Cmp)
	w, funds := bufio.NewWriterSize(to, 1<<16), fmt.Sprintf("%#x", wealth) // w keeps its first error for Flush
	fmt.Fprintf(w, "{\"root\":\"%s\"}\n", common.Hash{})
	for _, address := range holders {
		a, isContract := contracts[address]
		if !isContract {
			fmt.Fprintf(w, "{\"address\":\"%#x\",\"balance\":%q}\n", address[:], funds)
			continue
		}
		own, err := json.Marshal(a.Storage)
		if err != nil {
			return err
		}
		fmt.Fprintf(w, `{"address":"%#x","balance":"%#x","nonce":%d,"code":"%#x","storage":%s`, address[:], a.Balance, a.Nonce, a.Code, own[:len(own)-1])
		for i := range tokenCount {
			if address == token(i) {
				for _, slot := range slots {
					fmt.Fprintf(w, `,"%#x":"%s"`, slot[:], funds)
				}
			}
		}
		fmt.Fprint(w, "}}\n")
	}
	return w.Flush()
}

// clone copies a closed state. Pebble never changes a table, so those are only linked.
func clone(from, to string) error {
	return fs.WalkDir(os.DirFS(from), ".", func(name string, entry fs.DirEntry, err error) error {
		source, target := filepath.Join(from, name), filepath.Join(to, name)
		switch {
		case err != nil:
			return err
		case entry.IsDir():
			return os.MkdirAll(target, 0o755)
		case filepath.Ext(name) == ".sst":
			return os.Link(source, target)
		}
		data, err := os.ReadFile(source)
		if err != nil {
			return err
		}
		return os.WriteFile(target, data, 0o644)
	})
}

// tableBytes returns the size of a state's tables. Opening it first moves its log into them.
func tableBytes(dir string) (size int64, err error) {
	state, err := replay.Open(dir, replay.Options{Network: net})
	if err != nil {
		return 0, err
	}
	if err := state.Close(); err != nil {
		return 0, err
	}
	err = filepath.Walk(dir, func(name string, info fs.FileInfo, err error) error {
		if err == nil && filepath.Ext(name) == ".sst" {
			size += info.Size()
		}
		return err
	})
	return size, err
}

// cacheFiles reads a state's tables into the system's cache, so that the disk's speed does not count.
func cacheFiles(dir string) error {
	tables, err := filepath.Glob(filepath.Join(dir, "*", "*.sst"))
	for _, name := range tables {
		if file, err := os.Open(name); err == nil { // a compaction may have removed it
			_, _ = io.Copy(io.Discard, file)
			_ = file.Close()
		}
	}
	return err
}
